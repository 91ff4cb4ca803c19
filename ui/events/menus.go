package events

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/wording"
)

// The marks that an event can have.
const (
	right = "right"
	wrong = "wrong"
)

// SetRemarks gives the mark of each event, which is "right", "wrong" or empty, and its note.
func (t *Table) SetRemarks(remark func(survey.Event) (mark, note string)) {
	t.remark = remark
	t.update()
}

// SetDemand says what a check asks of the pattern. Waiver gives the reason for which
// an event or a case is waived, if it is, and is nil where none is. Call it before [Table.SetRemarks].
func (t *Table) SetDemand(demand wording.Demand, waiver func(signal.Span) string) {
	t.demand, t.waiver = demand, waiver
}

// showMenu picks a row and offers what can be done with it.
func (t *Table) showMenu(index int, at fyne.Position) {
	if r := t.shown; t.OnMark != nil && t.OnNote != nil {
		r.pick(index)
		t.popUp(at, r.menu(index)...)
	}
}

func (t *Table) caseMenu(found charts.Finding) []*fyne.MenuItem {
	return append(t.Commands(), fyne.NewMenuItem("Write a note…", func() { t.OnNote(survey.Event{Span: found.Span}) }))
}

func (t *Table) eventMenu(event survey.Event) []*fyne.MenuItem {
	has, _ := t.remark(event)
	mark := func(mark string) *fyne.MenuItem {
		return &fyne.MenuItem{Label: "Mark as " + mark, Checked: has == mark, Action: func() {
			if has == mark {
				mark = ""
			}
			t.OnMark(event, mark)
		}}
	}
	return append([]*fyne.MenuItem{mark(right), mark(wrong), fyne.NewMenuItem("Write a note…", func() { t.OnNote(event) })}, t.Commands()...)
}

func (t *Table) popUp(absolute fyne.Position, items ...*fyne.MenuItem) {
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), fyne.CurrentApp().Driver().CanvasForObject(t), absolute)
}

func (t *Table) showHeadingMenu(index int, at fyne.Position) {
	if t.cases != nil {
		return
	}
	items := []*fyne.MenuItem{fyne.NewMenuItem("Add a column…", t.OnAddColumn)}
	if measure := t.shown.columns[index].measure; measure != "" {
		items = append(items, fyne.NewMenuItem("Remove this column", func() { t.OnRemoveColumn(measure) }))
	}
	t.popUp(at, items...)
}
