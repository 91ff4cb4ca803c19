package desktop

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/internal/pane/control"
	"zonescope/io/workspace"
)

// marks is the commands for marks and notes, and for learning from them.
type marks struct{ *window }

func (m *marks) menu() *fyne.Menu {
	mark := func(label string, key fyne.KeyName, mark workspace.Mark) command {
		return command{
			label: label, key: plain(key), act: func() { m.toggleMark(mark) }, enabled: m.hasSelection,
			checked: func() bool { return m.hasSelection() && m.selectedRemark().Mark == mark },
		}
	}
	return fyne.NewMenu("Marks", m.menus.paneItems(
		mark("Mark as right", fyne.KeyR, workspace.Right),
		mark("Mark as wrong", fyne.KeyW, workspace.Wrong),
		command{label: "Write a note…", key: plain(fyne.KeyT), act: func() { m.writeNote(m.bench.Selector.Selection().Span()) }, enabled: m.hasSelection},
		separator,
		command{label: "Find more like this", key: plain(fyne.KeyM), act: m.plot.Learn, enabled: m.hasLog},
		command{label: "Learn again from the marks", key: plain(fyne.KeyL), act: m.learnAgain, enabled: m.hasExample},
		separator,
		command{label: "All marks and notes…", act: m.list, enabled: func() bool { return len(m.bench.Remarks.All()) > 0 }},
		separator,
		m.waivers.commands()[0], m.waivers.commands()[1],
		command{label: "All waivers…", act: m.waivers.list, enabled: func() bool { return len(m.bench.Project.Waivers()) > 0 }},
	)...)
}

func (m *marks) hasSelection() bool { return m.bench.Selector.Selection().Stretch.Length() > 0 }

func (m *marks) selectedRemark() workbench.Remark {
	return m.bench.Remarks.At(m.bench.Selector.Selection().Span())
}

func (m *marks) toggleMark(mark workspace.Mark) {
	if m.selectedRemark().Mark == mark {
		mark = ""
	}
	m.bench.Remarks.Mark(m.bench.Selector.Selection().Span(), mark)
}

func (m *marks) writeNote(span signal.Span) {
	r := m.bench.Remarks.At(span)
	m.dialogs.askText("Note on "+m.spanName(span), "What happened here?", r.Note, "Keep the note", func(note string) {
		r.Note = strings.TrimSpace(note)
		m.bench.Remarks.Set(r)
	})
}

func (m *marks) spanName(span signal.Span) string {
	return m.axis.Moment(span.From) + " to " + m.axis.Moment(span.To)
}

// list lists all marks and notes, also those where the pattern has no event.
func (m *marks) list() {
	var list *widget.List
	list = widget.NewList(func() int { return len(m.bench.Remarks.All()) }, func() fyne.CanvasObject {
		return container.NewBorder(nil, nil, nil, control.FlatButton("Delete", theme.DeleteIcon(), nil), &widget.Label{Truncation: fyne.TextTruncateEllipsis})
	}, func(i int, row fyne.CanvasObject) {
		r, parts := m.bench.Remarks.All()[i], row.(*fyne.Container).Objects
		parts[0].(*widget.Label).SetText(m.spanName(r.Span) + " · " + cmp.Or(string(r.Mark), "not marked") + strings.TrimSuffix(" · "+r.Note, " · "))
		parts[1].(*widget.Button).OnTapped = func() {
			m.bench.Remarks.Delete(i)
			list.Refresh()
		}
	})
	hint := widget.NewLabel("Click one to go there. They are saved with the project.")
	done := m.dialogs.show("Marks and notes", container.NewVBox(hint, container.NewGridWrap(fyne.NewSize(620, 300), list)), answer{"Close", nothing})
	list.OnSelected = func(i int) {
		span := m.bench.Remarks.All()[i].Span
		done.Tapped(nil)
		m.bench.Selector.Select(span)
		m.axis.Reveal(span)
	}
}

func (m *marks) refresh() {
	found := m.bench.Matcher.Findings()
	m.events.SetDemand(m.panes.demand, waiversOn(found))
	m.events.SetRemarks(m.bench.Remarks.On(found))
	m.plot.OnMissed = nil
	if m.hasExample() {
		m.plot.OnMissed = m.learnMissed
	}
}
