// Package checksview is the pane that shows a project: a grid of logs against
// checks, with a filter above it and the details of one cell below.
package checksview

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/control"
)

// Actions is what the pane leaves to the window.
type Actions struct {
	OpenPlan, AddFolder, Save func()
	// Open shows a log and a check. One of the two may be nil.
	Open func(workbench.Place)
	// AddMenu offers ways to add what is open. CheckMenu and LogMenu offer what can be done with those.
	AddMenu   func() *fyne.Menu
	CheckMenu func(*workbench.Check) *fyne.Menu
	LogMenu   func(*workbench.Log) *fyne.Menu
	// ReportMenu offers the exports of all results.
	ReportMenu func() *fyne.Menu
	// Write adds a check or, unless old is nil, replaces that.
	Write func(old *workbench.Check, c spec.Check) (*workbench.Check, error)
	// Header is that of the open log, or nil.
	Header func() *signal.Header
}

// View is the pane.
type View struct {
	widget.BaseWidget
	project *workbench.Project
	results *workbench.Results
	actions Actions
	canvas  fyne.Canvas

	view     workbench.GridView
	grid     workbench.Grid
	selected workbench.Place
	hovered  workbench.Place

	table    *table
	editor   *checkEditor
	filter   *widget.Entry
	only     *widget.Select
	message  *widget.Label
	card     *widget.Card // keeps the grid's lines out of the message
	summary  *widget.Label
	details  *widget.Label
	progress *widget.ProgressBar
	track    fyne.CanvasObject
	cancel   *widget.Button
	content  fyne.CanvasObject
}

// New makes the pane for a workbench, in the window that has this canvas.
func New(bench *workbench.Workbench, canvas fyne.Canvas, actions Actions) *View {
	v := &View{project: bench.Project, results: bench.Results, actions: actions, canvas: canvas}
	v.ExtendBaseWidget(v)
	v.table, v.editor = newTable(v), newCheckEditor(v)
	v.message = &widget.Label{Alignment: fyne.TextAlignCenter}
	v.card = widget.NewCard("", "", v.message)
	v.summary = &widget.Label{Truncation: fyne.TextTruncateEllipsis, TextStyle: fyne.TextStyle{Bold: true}}
	v.details = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	v.progress = &widget.ProgressBar{TextFormatter: func() string { return "" }}
	v.track = container.NewCenter(container.NewGridWrap(fyne.NewSize(160, 8), v.progress))
	v.cancel = control.FlatButton("Cancel", theme.CancelIcon(), func() { v.results.SetPaused(!v.results.Paused()) })
	state := container.NewBorder(nil, nil, nil, container.NewHBox(v.track, v.cancel), v.summary)
	body := container.NewStack(v.table, container.NewCenter(v.card), v.editor.completions)
	v.content = container.NewBorder(container.NewVBox(v.makeTools(), state, v.editor.Container), container.NewVBox(widget.NewSeparator(), v.details), nil, nil, body)
	return v
}

func (v *View) makeTools() fyne.CanvasObject {
	v.filter = widget.NewEntry()
	v.filter.PlaceHolder = "Filter logs or checks by name"
	v.filter.OnChanged = func(text string) {
		v.view.Words = text
		v.rearrange()
	}
	v.filter.OnSubmitted = func(string) { v.Focus() }
	v.only = widget.NewSelect([]string{
		workbench.AllLogs: "All logs", workbench.Failing: "Failing logs",
		workbench.Unsettled: "Undecided or untested", workbench.NeverTriggered: "Never triggered",
	}, nil)
	v.only.Selected, v.only.PlaceHolder = v.only.Options[0], "Undecided or untested  "
	v.only.OnChanged = func(string) {
		v.view.Only = workbench.Only(v.only.SelectedIndex())
		v.rearrange()
		v.Focus()
	}
	buttons := container.NewHBox(
		control.FlatButton("Open project", theme.FileTextIcon(), v.actions.OpenPlan),
		control.FlatButton("Add a folder of logs", theme.FolderOpenIcon(), v.actions.AddFolder),
		control.FlatButton("Type a requirement", theme.DocumentCreateIcon(), func() { v.Edit(nil) }),
		v.menuButton("Add what is open", theme.ContentAddIcon(), v.actions.AddMenu),
		control.FlatButton("Save", theme.DocumentSaveIcon(), v.actions.Save),
		v.menuButton("Report", theme.DocumentPrintIcon(), v.actions.ReportMenu))
	filters := container.NewHBox(control.FixedWidth(200, v.filter), v.only)
	return container.NewPadded(container.NewBorder(nil, nil, nil, filters, container.NewHScroll(buttons)))
}

func (v *View) menuButton(label string, icon fyne.Resource, menu func() *fyne.Menu) (button *widget.Button) {
	button = control.FlatButton(label, icon, func() {
		below := fyne.CurrentApp().Driver().AbsolutePositionForObject(button).AddXY(0, button.Size().Height)
		widget.ShowPopUpMenuAtPosition(menu(), v.canvas, below)
	})
	return button
}

// CreateRenderer is for Fyne.
func (v *View) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(v.content) }

// Landmarks tells the window tests of work in the background.
func (v *View) Landmarks() map[string]fyne.Position {
	if v.track.Visible() {
		return map[string]fyne.Position{"busy": {}}
	}
	return nil
}

// Focus gives the keyboard to the grid.
func (v *View) Focus() { v.canvas.Focus(v.table) }

// FocusFilter gives it to the filter.
func (v *View) FocusFilter() { v.canvas.Focus(v.filter) }

// Edit opens the fields of a check above the grid, or with nil those of a new requirement.
func (v *View) Edit(check *workbench.Check) { v.editor.open(check) }

// Grid is the rows and columns as they are filtered and sorted now.
func (v *View) Grid() workbench.Grid { return v.results.Grid(v.view) }

// Selected is the cell that was last opened or reached with the keys.
func (v *View) Selected() workbench.Place { return v.selected }

// Select marks a cell.
func (v *View) Select(place workbench.Place) {
	v.selected, v.hovered = place, workbench.Place{}
	if v.Visible() {
		v.Update()
		v.table.reveal()
	}
}

// Reveal brings the pane up to date after it was hidden, and scrolls to the selected cell.
func (v *View) Reveal() { v.Select(v.selected) }

// rearrange follows a change of the filter or the order.
func (v *View) rearrange() {
	v.Update()
	v.table.ScrollToTop()
}

// Update shows the project as it is now.
func (v *View) Update() {
	if !slices.Contains(v.project.Checks(), v.view.By) {
		v.view.By = nil
	}
	// A log that has changed on disk is a new row under the old name.
	for _, log := range v.project.Logs() {
		if v.selected.Log != nil && log.Path == v.selected.Log.Path {
			v.selected.Log = log
		}
	}
	if v.editor.check != nil && !slices.Contains(v.project.Checks(), v.editor.check) {
		v.editor.close()
	}
	v.grid = v.Grid()
	v.table.update()
	v.message.SetText(v.whyEmpty())
	control.SetVisible(v.card, v.message.Text != "")
	v.summary.SetText(v.summarize())
	v.showDetails()

	share, busy := v.results.Progress()
	v.progress.SetValue(share)
	control.SetVisible(v.track, busy)
	control.SetVisible(v.cancel, busy || v.results.Paused() && share < 1)
	v.cancel.Text, v.cancel.Icon = "Cancel", theme.CancelIcon()
	if v.results.Paused() {
		v.cancel.Text, v.cancel.Icon = "Resume", theme.MediaPlayIcon()
	}
	v.cancel.Refresh()
}

func (v *View) whyEmpty() string {
	const (
		addChecks = "Type a requirement (Ctrl+R), open a project or a table of requirements, or drop pattern files here."
		addLogs   = "Add a folder of logs, or drop logs here. New logs in a folder are checked as they arrive."
	)
	noChecks, noLogs := len(v.project.Checks()) == 0, len(v.project.Logs()) == 0
	switch _, busy := v.results.Progress(); {
	case noLogs && busy:
		return "Looking for logs…"
	case noLogs && noChecks:
		return "Here many logs are checked against many requirements and patterns.\n\n" + addChecks + "\n" + addLogs
	case noLogs && len(v.project.Plan().Logs) > 0:
		return "There are no logs in the folder yet. They are checked as they arrive."
	case noLogs:
		return addLogs
	case noChecks:
		return addChecks
	case len(v.grid.Logs) == 0:
		return "No log fits the filter."
	}
	return ""
}

func (v *View) hover(place workbench.Place) {
	v.hovered = place
	v.showDetails()
}

// showDetails explains the cell under the pointer, or else the selected one, in three lines.
func (v *View) showDetails() {
	place := v.hovered
	if place == (workbench.Place{}) {
		place = v.selected
	}
	var lines [3]string
	copy(lines[:], v.explain(place))
	for i, line := range lines {
		lines[i] = advice.Reword(line)
	}
	v.details.SetText(fmt.Sprintf("%s\n%s\n%s", lines[0], lines[1], lines[2]))
}
