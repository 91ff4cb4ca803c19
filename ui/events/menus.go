package events

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/survey"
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

// showEventMenu picks an event and offers what can be done with it.
func (t *Table) showEventMenu(event survey.Event, at fyne.Position) {
	if t.OnMark == nil || t.OnNote == nil {
		return
	}
	t.pick(event)
	has, _ := t.remark(event)
	mark := func(mark string) *fyne.MenuItem {
		return &fyne.MenuItem{Label: "Mark as " + mark, Checked: has == mark, Action: func() {
			if has == mark {
				mark = ""
			}
			t.OnMark(event, mark)
		}}
	}
	t.popUp(at, mark(right), mark(wrong), fyne.NewMenuItem("Write a note…", func() { t.OnNote(event) }))
}

func (t *Table) popUp(absolute fyne.Position, items ...*fyne.MenuItem) {
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), fyne.CurrentApp().Driver().CanvasForObject(t), absolute)
}

func (t *Table) showHeadingMenu(index int, at fyne.Position) {
	items := []*fyne.MenuItem{fyne.NewMenuItem("Add a column…", t.OnAddColumn)}
	if measure := t.columns[index].measure; measure != "" {
		items = append(items, fyne.NewMenuItem("Remove this column", func() { t.OnRemoveColumn(measure) }))
	}
	t.popUp(at, items...)
}
