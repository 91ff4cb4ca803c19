// Package checksview is the pane that shows a campaign: a grid of logs against
// checks, with a filter above it and the details of one cell below.
package checksview

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/campaign"
)

// Actions is what the pane leaves to the window.
type Actions struct {
	OpenPlan, AddFolder, Save func()
	// Open shows a log and a check. One of the two may be nil.
	Open func(campaign.Place)
	// AddMenu offers ways to add the open pattern, and CheckMenu what can be done with a check.
	AddMenu   func() *fyne.Menu
	CheckMenu func(*campaign.Check) *fyne.Menu
}

// View is the pane.
type View struct {
	widget.BaseWidget
	campaign *campaign.Campaign
	actions  Actions
	canvas   fyne.Canvas

	view     campaign.View
	grid     campaign.Grid
	selected campaign.Place
	hovered  campaign.Place

	table    *table
	filter   *widget.Entry
	only     *widget.Select
	message  *widget.Label
	card     *widget.Card // keeps the grid's lines out of the message
	summary  *widget.Label
	details  *widget.Label
	progress *widget.ProgressBar
	track    fyne.CanvasObject
	cancel   *widget.Button
	save     *widget.Button
	content  fyne.CanvasObject
}

// New makes the pane for a campaign, in the window that has this canvas.
func New(c *campaign.Campaign, canvas fyne.Canvas, actions Actions) *View {
	v := &View{campaign: c, actions: actions, canvas: canvas}
	v.ExtendBaseWidget(v)
	v.table = newTable(v)
	v.message = &widget.Label{Alignment: fyne.TextAlignCenter}
	v.card = widget.NewCard("", "", v.message)
	v.summary = &widget.Label{Truncation: fyne.TextTruncateEllipsis, TextStyle: fyne.TextStyle{Bold: true}}
	v.details = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	v.progress = &widget.ProgressBar{TextFormatter: func() string { return "" }}
	v.track = container.NewCenter(container.NewGridWrap(fyne.NewSize(160, 8), v.progress))
	v.cancel = flatButton("Cancel", theme.CancelIcon(), v.cancelOrResume)
	state := container.NewBorder(nil, nil, nil, container.NewHBox(v.track, v.cancel), v.summary)
	body := container.NewStack(v.table, container.NewCenter(v.card))
	v.content = container.NewBorder(container.NewVBox(v.makeTools(), state), container.NewVBox(widget.NewSeparator(), v.details), nil, nil, body)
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
	v.only = widget.NewSelect([]string{campaign.AllLogs: "All logs", campaign.Failing: "Failing logs", campaign.NeverTriggered: "Never triggered"}, nil)
	v.only.Selected, v.only.PlaceHolder = v.only.Options[0], "Never triggered  "
	v.only.OnChanged = func(string) {
		v.view.Only = campaign.Only(v.only.SelectedIndex())
		v.rearrange()
		v.Focus()
	}
	var add *widget.Button
	add = flatButton("Add the open pattern", theme.ContentAddIcon(), func() {
		below := fyne.CurrentApp().Driver().AbsolutePositionForObject(add).AddXY(0, add.Size().Height)
		widget.ShowPopUpMenuAtPosition(v.actions.AddMenu(), v.canvas, below)
	})
	v.save = flatButton("Save plan", theme.DocumentSaveIcon(), v.actions.Save)
	buttons := container.NewHBox(
		flatButton("Open plan", theme.FileTextIcon(), v.actions.OpenPlan),
		flatButton("Add a folder of logs", theme.FolderOpenIcon(), v.actions.AddFolder),
		add, v.save)
	filters := container.NewHBox(container.NewGridWrap(fyne.NewSize(240, v.filter.MinSize().Height), v.filter), v.only)
	return container.NewPadded(container.NewBorder(nil, nil, buttons, filters))
}

func flatButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, Importance: widget.LowImportance, OnTapped: tapped}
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

// Grid is the rows and columns as they are filtered and sorted now.
func (v *View) Grid() campaign.Grid { return v.campaign.Grid(v.view) }

// Selected is the cell that was last opened or reached with the keys.
func (v *View) Selected() campaign.Place { return v.selected }

// Select marks a cell.
func (v *View) Select(place campaign.Place) {
	v.selected, v.hovered = place, campaign.Place{}
	if v.Visible() {
		v.Update()
		v.table.reveal()
	}
}

// Reveal brings the pane up to date after it was hidden, and scrolls to the selected cell.
func (v *View) Reveal() { v.Select(v.selected) }

func (v *View) cancelOrResume() {
	if v.campaign.Paused() {
		v.campaign.Resume()
	} else {
		v.campaign.Cancel()
	}
}

// rearrange follows a change of the filter or the order.
func (v *View) rearrange() {
	v.Update()
	v.table.ScrollToTop()
}

// Update shows the campaign as it is now.
func (v *View) Update() {
	if !slices.Contains(v.campaign.Checks(), v.view.By) {
		v.view.By = nil
	}
	// A log that has changed on disk is a new row under the old name.
	for _, log := range v.campaign.Logs() {
		if v.selected.Log != nil && log.Path == v.selected.Log.Path {
			v.selected.Log = log
		}
	}
	v.grid = v.Grid()
	v.table.update()
	v.message.SetText(v.whyEmpty())
	setVisible(v.card, v.message.Text != "")
	v.summary.SetText(v.summarize())
	v.showDetails()

	share, busy := v.campaign.Progress()
	v.progress.SetValue(share)
	setVisible(v.track, busy)
	setVisible(v.cancel, busy || v.campaign.Paused() && share < 1)
	if v.cancel.Text, v.cancel.Icon = "Cancel", theme.CancelIcon(); v.campaign.Paused() {
		v.cancel.Text, v.cancel.Icon = "Resume", theme.MediaPlayIcon()
	}
	v.cancel.Refresh()
	if len(v.campaign.Checks()) == 0 {
		v.save.Disable()
	} else {
		v.save.Enable()
	}
}

func setVisible(object fyne.CanvasObject, visible bool) {
	if visible {
		object.Show()
	} else {
		object.Hide()
	}
}

func (v *View) whyEmpty() string {
	const (
		addChecks = "Open a plan, drop pattern files here, or add the open pattern as a check."
		addLogs   = "Add a folder of logs, or drop logs here. New logs in a folder are checked as they arrive."
	)
	noChecks, noLogs := len(v.campaign.Checks()) == 0, len(v.campaign.Logs()) == 0
	switch _, busy := v.campaign.Progress(); {
	case noLogs && busy:
		return "Looking for logs…"
	case noLogs && noChecks:
		return "Here many logs are checked against many patterns.\n\n" + addChecks + "\n" + addLogs
	case noLogs && v.campaign.HasSources():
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

func (v *View) hover(place campaign.Place) {
	v.hovered = place
	v.showDetails()
}

// showDetails explains the cell under the pointer, or else the selected one, in three lines.
func (v *View) showDetails() {
	place := v.hovered
	if place == (campaign.Place{}) {
		place = v.selected
	}
	var lines [3]string
	copy(lines[:], v.explain(place))
	v.details.SetText(fmt.Sprintf("%s\n%s\n%s", lines[0], lines[1], lines[2]))
}
