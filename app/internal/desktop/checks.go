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

	"zonescope/app/internal/checksview"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/control"
)

// checks is the Checks view, which takes the place of the other panes while it shows,
// and what those panes show of the checks. The commands on the plan are in plans.go.
type checks struct {
	*window
	view   *checksview.View
	hidden fyne.CanvasObject // the other panes
	toggle *widget.Button
	// hiddenText is that of the pattern when the other panes went out of sight.
	hiddenText string
	others     []charts.EventLane

	bar     *fyne.Container
	barText *widget.Label
	update  *widget.Button
	next    *widget.Button
}

func (ch *checks) build(panes fyne.CanvasObject) fyne.CanvasObject {
	ch.hidden = panes
	ch.view = checksview.New(ch.bench, ch.Canvas(), checksview.Actions{
		OpenPlan: ch.opener.chooseProject, AddFolder: ch.plans.chooseLogFolder, Save: func() { ch.saver.save(nothing) }, Open: ch.openCell,
		Write: ch.plans.writeCheck, Header: ch.bench.Channels.Header,
		LogMenu: func(log *workbench.Log) *fyne.Menu {
			return popUpMenu(ch.plans.logCommands(func() *workbench.Log { return log }))
		},
		AddMenu:    func() *fyne.Menu { return popUpMenu(ch.plans.addCommands()) },
		ReportMenu: func() *fyne.Menu { return popUpMenu(ch.plans.reportCommands()) },
		CheckMenu: func(check *workbench.Check) *fyne.Menu {
			return popUpMenu(ch.plans.checkCommands(func() *workbench.Check { return check }))
		},
	})
	ch.view.Hide()
	ch.plot.OnOther = ch.openOther

	ch.barText = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	ch.update = &widget.Button{Text: "Update the check", Importance: widget.HighImportance, OnTapped: ch.plans.updateCheck}
	ch.next = control.FlatButton("Next failure (F8)", theme.NavigateNextIcon(), func() { ch.goToFailure(true) })
	ch.bar = container.NewVBox(container.NewBorder(nil, nil, nil, container.NewHBox(ch.update, ch.next), ch.barText), widget.NewSeparator())
	ch.bar.Hide()
	return container.NewBorder(ch.bar, nil, nil, nil, container.NewStack(panes, ch.view))
}

func (ch *checks) button() fyne.CanvasObject {
	ch.toggle = control.FlatButton("Checks", theme.ListIcon(), ch.toggleShown)
	return ch.toggle
}

// popUpMenu is for a menu that is made anew each time it shows.
func popUpMenu(commands []command) *fyne.Menu {
	m := menuItems{covered: func() bool { return false }}
	menu := fyne.NewMenu("", m.items(commands...)...)
	m.update()
	return menu
}

func (ch *checks) toggleShown() { ch.setShown(!ch.view.Visible()) }

func (ch *checks) setShown(shown bool) {
	if shown == ch.view.Visible() {
		return
	}
	ch.editor.Finish()
	ch.hiddenText = ch.bench.Editor.Draft().Text
	control.SetVisible(ch.hidden, !shown)
	control.SetVisible(ch.view, shown)
	ch.Canvas().Unfocus()
	ch.toggle.Importance = widget.LowImportance
	if shown {
		ch.toggle.Importance = widget.HighImportance
		ch.notice.endWelcome()
		ch.view.Reveal()
		ch.view.Focus()
	}
	ch.toggle.Refresh()
	ch.showBar()
	ch.statusBar.refresh()
	ch.menus.update()
}

func (ch *checks) refresh(c workbench.Change) {
	if ch.view.Visible() && ch.bench.Editor.Draft().Text != ch.hiddenText {
		ch.setShown(false) // a menu has changed the pattern, which must not go unseen
	}
	if ch.view.Visible() && c.Has(workbench.ProjectChanged) {
		ch.view.Update()
	}
	ch.showOthers()
	ch.showBar()
}

// searchWhatShows is for Ctrl+F, which means the filter while the checks show.
func (ch *checks) searchWhatShows() {
	if ch.view.Visible() {
		ch.view.FocusFilter()
	} else {
		ch.editor.Search()
	}
}

// writeRequirement is for Ctrl+R, which starts a new column while the checks show.
func (ch *checks) writeRequirement() {
	if ch.view.Visible() {
		ch.view.Edit(nil)
	} else {
		ch.editor.Check()
	}
}

// openCell shows a cell's log and pattern at the worst event. Without a check it opens
// the log alone, and without a log the pattern alone.
func (ch *checks) openCell(place workbench.Place) {
	var worst signal.Span
	if place.Log != nil {
		ch.view.Select(place)
		if place.Check != nil {
			worst = ch.bench.Results.Cell(place.Log, place.Check).Worst
		}
	}
	ch.openAt(place, worst)
}

func (ch *checks) openAt(place workbench.Place, event signal.Span) {
	// The opening is made last, as keeping the open check's changes may update the very check to open.
	open := func() { ch.bench.Open(ch.bench.Project.Opening(place, event)) }
	switch {
	case place.Check != nil:
		ch.saver.afterKeeping(open)
	case ch.bench.Project.Opening(place, event).HasLog():
		open()
	default:
		ch.setShown(false)
	}
}

func (ch *checks) hasFailures() bool {
	n := ch.bench.Results.CountAll()
	return n.Of[campaign.Fail]+n.Of[campaign.Undecided]+n.Of[campaign.Error] > 0
}

func (ch *checks) goToFailure(forward bool) {
	open, _ := ch.bench.Project.OpenCheck()
	from := ch.view.Selected()
	if !slices.Contains(ch.bench.Project.Logs(), from.Log) && open != nil { // as in a project that has just been opened
		from = workbench.Place{Log: ch.openRow(), Check: open}
	}
	if place, found := ch.bench.Results.NextFailure(ch.view.Grid(), from, forward); found {
		ch.openCell(place)
	}
}

// showOthers gives each other check that has events on the open log a thin lane.
func (ch *checks) showOthers() {
	var lanes []charts.EventLane
	open, _ := ch.bench.Project.OpenCheck()
	for _, check := range ch.bench.Project.Checks() {
		if events := ch.bench.Results.Events(check); check != open && len(events) > 0 {
			lanes = append(lanes, charts.EventLane{Name: check.Title(), Events: events})
		}
	}
	same := func(a, b charts.EventLane) bool { return a.Name == b.Name && &a.Events[0] == &b.Events[0] }
	if !slices.EqualFunc(lanes, ch.others, same) {
		ch.others = lanes
		ch.plot.SetOthers(lanes)
	}
}

func (ch *checks) openOther(name string, event signal.Span) {
	for _, check := range ch.bench.Project.Checks() {
		if check.Title() == name && slices.Contains(ch.bench.Results.Events(check), event) {
			ch.view.Select(workbench.Place{Log: ch.openRow(), Check: check})
			ch.openAt(workbench.Place{Check: check}, event)
			return
		}
	}
}

// openRow is the row of the file that the panes have open, or nil.
func (ch *checks) openRow() *workbench.Log {
	logs := ch.bench.Project.Logs()
	if i := slices.IndexFunc(logs, func(log *workbench.Log) bool { return ch.hasLog() && log.Path == ch.bench.Reader.Log().Source.Path }); i >= 0 {
		return logs[i]
	}
	return nil
}

// showBar says which check the open pattern is, and whether it has been edited since.
func (ch *checks) showBar() {
	check, edited := ch.bench.Project.OpenCheck()
	updatable := ch.plans.checkEdited()
	control.SetVisible(ch.bar, check != nil && (updatable || !ch.view.Visible()))
	if !ch.bar.Visible() {
		return
	}
	name, row := check.Title(), ch.openRow()
	text := "In the checks: " + checksview.Statement(check)
	if edited {
		text = fmt.Sprintf("What is open differs from the check %s.", name)
	} else if row != nil && ch.bench.Results.Cell(row, check).Known {
		cell := ch.bench.Results.Cell(row, check)
		text = fmt.Sprintf("%s on %s: %s. %s", cell.Status, filepath.Base(row.Path), strings.TrimSuffix(cell.Summary(), "."), checksview.Statement(check))
		if cell.Status != campaign.Waived && slices.ContainsFunc(cell.Waivers, func(w campaign.Waiver) bool { return w.Problem != "" }) {
			text += " A waiver of it has no effect."
		}
	}
	control.SetText(ch.barText, strings.Join(strings.Fields(advice.Reword(text)), " "))
	control.SetVisible(ch.update, updatable)
	control.SetVisible(ch.next, ch.hasFailures())
}
