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
	"zonescope/io/workspace"
)

func (w *window) marksMenu() *fyne.Menu {
	mark := func(label string, key fyne.KeyName, mark workspace.Mark) command {
		return command{
			label: label, key: plain(key), act: func() { w.toggleMark(mark) }, enabled: w.hasSelection,
			checked: func() bool { return w.hasSelection() && w.selectedRemark().Mark == mark },
		}
	}
	return fyne.NewMenu("Marks", w.menus.items(
		mark("Mark as right", fyne.KeyR, workspace.Right),
		mark("Mark as wrong", fyne.KeyW, workspace.Wrong),
		command{label: "Write a note…", key: plain(fyne.KeyT), act: func() { w.writeNote(w.bench.Selection().Span()) }, enabled: w.hasSelection},
		separator,
		command{label: "Find more like this", key: plain(fyne.KeyM), act: w.plot.Learn, enabled: w.hasLog},
		command{label: "Learn again from the marks", key: plain(fyne.KeyL), act: w.learnAgain, enabled: w.hasExample},
		separator,
		command{label: "All marks and notes…", act: w.listRemarks, enabled: func() bool { return len(w.bench.Remarks()) > 0 }},
	)...)
}

func (w *window) hasSelection() bool { return w.bench.Selection().Stretch.Length() > 0 }

func (w *window) selectedRemark() workbench.Remark { return w.bench.Remark(w.bench.Selection().Span()) }

func (w *window) toggleMark(mark workspace.Mark) {
	if w.selectedRemark().Mark == mark {
		mark = ""
	}
	w.setMark(w.bench.Selection().Span(), mark)
}

func (w *window) writeNote(span signal.Span) {
	r := w.bench.Remark(span)
	w.askText("Note on "+w.spanName(span), "What happened here?", r.Note, "Keep the note", func(note string) {
		r.Note = strings.TrimSpace(note)
		w.bench.SetRemark(r)
	})
}

func (w *window) spanName(span signal.Span) string {
	return w.axis.Moment(span.From) + " to " + w.axis.Moment(span.To)
}

// listRemarks also shows those that the table cannot, as the pattern has no event there.
func (w *window) listRemarks() {
	var list *widget.List
	list = widget.NewList(func() int { return len(w.bench.Remarks()) }, func() fyne.CanvasObject {
		return container.NewBorder(nil, nil, nil, flatButton("Delete", theme.DeleteIcon(), nil), &widget.Label{Truncation: fyne.TextTruncateEllipsis})
	}, func(i int, row fyne.CanvasObject) {
		r, parts := w.bench.Remarks()[i], row.(*fyne.Container).Objects
		parts[0].(*widget.Label).SetText(w.spanName(r.Span) + " · " + cmp.Or(string(r.Mark), "not marked") + strings.TrimSuffix(" · "+r.Note, " · "))
		parts[1].(*widget.Button).OnTapped = func() {
			w.bench.DeleteRemark(r)
			list.Refresh()
		}
	})
	hint := widget.NewLabel("Click one to go there. They are kept when you save the workspace.")
	done := w.showDialog("Marks and notes", container.NewVBox(hint, container.NewGridWrap(fyne.NewSize(620, 300), list)), answer{"Close", func() {}})
	list.OnSelected = func(i int) {
		span := w.bench.Remarks()[i].Span
		done.Tapped(nil)
		w.bench.Select(span)
		w.axis.Reveal(span)
	}
}

func (w *window) showRemarks() {
	w.events.SetRemarks(w.bench.Remarks().On(w.bench.Findings().Events))
	if w.plot.OnMissed = nil; w.hasExample() {
		w.plot.OnMissed = w.learnMissed
	}
}

// afterSavingRemarks does what would lose the marks and notes, once the user has
// saved them or given them up.
func (w *window) afterSavingRemarks(then func()) {
	if !w.bench.RemarksUnsaved() {
		then()
		return
	}
	w.ask("Save the marks and notes?", "The changes to the marks and notes on "+w.bench.Log().Name()+" are not saved. A workspace keeps them.",
		cancel, answer{"Don't save", then}, answer{"Save the workspace…", func() { w.saveWorkspace(then) }})
}
