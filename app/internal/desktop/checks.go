package desktop

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/campaign"
	"zonescope/app/internal/checksview"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
)

// checks is the Checks view, which takes the place of the other panes while it shows,
// and the ties between it and what those have open. Plans and their files are in plans.go.
type checks struct {
	*campaign.Campaign
	view   *checksview.View
	panes  fyne.CanvasObject
	toggle *widget.Button
	// hidden is the text of the pattern when the panes went out of sight.
	hidden string

	// open is the check whose pattern the panes have, if they have one's.
	open *campaign.Check
	// opening is the cell that is on its way into the panes.
	opening *arrival
	// worst is the event or the miss to select once the events are found.
	worst *signal.Span

	lanes []charts.EventLane

	bar     *fyne.Container
	barText *widget.Label
	update  *widget.Button
	next    *widget.Button
}

type arrival struct {
	check   *campaign.Check
	request workbench.Request
	worst   signal.Span
}

func (w *window) makeChecks(panes fyne.CanvasObject) fyne.CanvasObject {
	c := &w.checks
	c.Campaign, c.panes = campaign.New(campaign.Host{Post: fyne.Do, Changed: w.showChecks}, workbench.RecoveryFile(w.unsavedPlans())), panes
	c.view = checksview.New(c.Campaign, w.Canvas(), checksview.Actions{
		OpenPlan: w.choosePlan, AddFolder: w.chooseLogFolder, Save: func() { w.savePlan(func() {}) }, Open: w.openCell,
		AddMenu: func() *fyne.Menu { return popUpMenu(w.addCommands()) },
		CheckMenu: func(check *campaign.Check) *fyne.Menu {
			return popUpMenu(w.checkCommands(func() *campaign.Check { return check }))
		},
	})
	c.view.Hide()
	w.plot.OnOther = w.openOther

	c.barText = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	c.update = &widget.Button{Text: "Update the check", Importance: widget.HighImportance, OnTapped: w.updateCheck}
	c.next = flatButton("Next failure (F8)", theme.NavigateNextIcon(), func() { w.goToFailure(true) })
	c.bar = container.NewVBox(container.NewBorder(nil, nil, nil, container.NewHBox(c.update, c.next), c.barText), widget.NewSeparator())
	c.bar.Hide()
	return container.NewBorder(c.bar, nil, nil, nil, container.NewStack(panes, c.view))
}

func (w *window) makeChecksButton() fyne.CanvasObject {
	w.checks.toggle = flatButton("Checks", theme.ListIcon(), w.toggleChecks)
	return w.checks.toggle
}

// popUpMenu is for a menu that is made anew each time it shows.
func popUpMenu(commands []command) *fyne.Menu {
	m := menus{covered: func() bool { return false }}
	menu := fyne.NewMenu("", m.items(commands...)...)
	m.update()
	return menu
}

func (w *window) toggleChecks() { w.setChecksShown(!w.checks.view.Visible()) }

func (w *window) setChecksShown(shown bool) {
	c := &w.checks
	if shown == c.view.Visible() {
		return
	}
	w.editor.Finish()
	setVisible(c.panes, !shown)
	setVisible(c.view, shown)
	w.Canvas().Unfocus()
	if c.toggle.Importance = widget.LowImportance; shown {
		c.toggle.Importance = widget.HighImportance
		c.hidden = w.bench.Draft().Text
		w.endWelcome()
		c.view.Reveal()
		c.view.Focus()
	}
	c.toggle.Refresh()
	w.showCheckBar()
	w.menus.update()
}

// showChecks shows what has changed in the campaign.
func (w *window) showChecks() {
	c := &w.checks
	if !slices.Contains(c.Checks(), c.open) {
		c.open = nil
	}
	if c.view.Visible() {
		c.view.Update()
	}
	w.showOthers()
	w.showCheckBar()
	w.menus.update()
}

// followWorkbench keeps the ties to what the panes have open.
func (w *window) followWorkbench(change workbench.Change) {
	c := &w.checks
	if c.view.Visible() && w.bench.Draft().Text != c.hidden {
		w.setChecksShown(false) // a menu has changed the pattern, which must not go unseen
	}
	if change.Has(workbench.PatternReplaced) {
		c.open, c.worst = nil, nil
	}
	if change.Has(workbench.LogReplaced|workbench.LogReread) && w.hasLog() {
		c.worst = nil
		c.LookAt(w.bench.Log().Log)
	}
	if found := w.bench.Findings(); c.worst != nil && found.Complete && w.current(found.Basis) {
		worst := *c.worst
		c.worst = nil
		if i := slices.IndexFunc(found.Events, func(e survey.Event) bool { return e.Span == worst }); i >= 0 {
			w.bench.Pick(found.Events[i])
		} else if found.Closest != nil {
			w.bench.Pick(survey.Event{Best: found.Closest})
		}
	}
	if change.Has(workbench.PatternReplaced | workbench.LogReplaced | workbench.LogReread) {
		w.showOthers()
	}
	w.showCheckBar()
}

// openedForChecks completes the opening of a cell. Whatever else is opened brings the panes back too.
func (w *window) openedForChecks(r workbench.Request) {
	c := &w.checks
	a := c.opening
	if c.opening = nil; a != nil && r.Pattern.Path == a.request.Pattern.Path && r.Pattern.Source == a.request.Pattern.Source {
		c.open, c.worst = a.check, &a.worst
		w.showOthers()
	}
	w.setChecksShown(false)
	w.showCheckBar()
}

// openCell shows a cell's log and pattern at the worst event. Without a check it opens
// the log alone, and without a log the pattern alone.
func (w *window) openCell(place campaign.Place) {
	var worst signal.Span
	if place.Log != nil {
		w.checks.view.Select(place)
		if place.Check != nil {
			worst = w.checks.Cell(place.Log, place.Check).Worst
		}
	}
	w.openAt(place, worst)
}

func (w *window) openAt(place campaign.Place, worst signal.Span) {
	c := &w.checks
	var r workbench.Request
	if log := place.Log; log != nil && !w.isOpen(log) {
		r.Log.Path, r.Log.Import = log.Path, c.Import()
	}
	if check := place.Check; check != nil {
		r.Whole, r.Score, r.Threshold, r.Pattern, r.View.ByEnd = true, w.bench.Score(), check.Threshold, check.Stored(), w.byEnd()
		c.opening = &arrival{check, r, worst}
	} else if r.Log.Path == "" {
		w.setChecksShown(false)
		return
	}
	w.editor.Finish()
	// A pattern that a check holds is not lost, so it is not worth a question at each F8.
	switch held := c.open != nil && w.draft().Is(c.open.Rule); {
	case !held:
		w.open(r)
	case w.bench.DropsRemarks(r):
		w.afterSavingRemarks(func() { w.bench.Open(r) })
	default:
		w.bench.Open(r)
	}
}

// isOpen reports whether the panes show a log as it is on disk, and as the checks read it.
func (w *window) isOpen(log *campaign.Log) bool {
	open := w.bench.Log()
	return open != nil && open.Source.Path == log.Path && !w.bench.Outdated().Log &&
		slices.Equal(workbench.Overruled(open.Source.Import), workbench.Overruled(w.checks.Import()))
}

func (w *window) hasFailures() bool {
	n := w.checks.Count(w.checks.Logs(), w.checks.Checks())
	return n.Failed+n.Errors > 0
}

func (w *window) goToFailure(forward bool) {
	c := &w.checks
	if place, found := c.NextFailure(c.view.Grid(), c.view.Selected(), forward); found {
		w.openCell(place)
	}
}

// showOthers gives each other check that has events on the open log a thin lane.
func (w *window) showOthers() {
	var lanes []charts.EventLane
	for _, check := range w.checks.Checks() {
		if events := w.checks.Events(check); check != w.checks.open && len(events) > 0 {
			lanes = append(lanes, charts.EventLane{Name: check.Name, Events: events})
		}
	}
	same := func(a, b charts.EventLane) bool { return a.Name == b.Name && &a.Events[0] == &b.Events[0] }
	if !slices.EqualFunc(lanes, w.checks.lanes, same) {
		w.checks.lanes = lanes
		w.plot.SetOthers(lanes)
	}
}

func (w *window) openOther(name string, event signal.Span) {
	for _, check := range w.checks.Checks() {
		if check.Name == name && slices.Contains(w.checks.Events(check), event) {
			w.checks.view.Select(campaign.Place{Log: w.openRow(), Check: check})
			w.openAt(campaign.Place{Check: check}, event)
			return
		}
	}
}

// openRow is the row of the log that the panes have open, or nil.
func (w *window) openRow() *campaign.Log {
	logs := w.checks.Logs()
	if i := slices.IndexFunc(logs, func(log *campaign.Log) bool { return w.hasLog() && log.Path == w.bench.Log().Source.Path }); i >= 0 {
		return logs[i]
	}
	return nil
}

// showCheckBar says which check the open pattern is, and whether it has been edited since.
func (w *window) showCheckBar() {
	c := &w.checks
	edited := w.checkEdited()
	if setVisible(c.bar, c.open != nil && (edited || !c.view.Visible())); !c.bar.Visible() {
		return
	}
	text := fmt.Sprintf("The open pattern differs from the check %s.", c.open.Name)
	if !edited {
		text = fmt.Sprintf("%s is %s in the checks.", c.open.Name, checksview.Demand(c.open))
		if row := w.openRow(); row != nil && c.Cell(row, c.open).Known {
			cell := c.Cell(row, c.open)
			text = fmt.Sprintf("%s: %s is %s, and on %s: %s.", cell.Status, c.open.Name, checksview.Demand(c.open), filepath.Base(row.Path), cell.Summary())
		}
	}
	setText(c.barText, oneLine(text))
	setVisible(c.update, edited)
	setVisible(c.next, w.hasFailures())
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
