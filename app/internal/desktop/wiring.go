package desktop

import (
	"fyne.io/fyne/v2"

	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/engine/survey"
	"zonescope/io/workspace"
)

// wire sends what the user does in the panes to the workbench.
func (w *window) wire() {
	bench := w.bench
	w.axis.OnChange = bench.LookAt
	w.events.Follow(w.axis)
	w.why.Follow(w.axis)

	w.editor.OnEdit = bench.Edit
	w.editor.OnSourceEdit = bench.EditSource
	w.editor.OnSearch = w.search
	w.editor.OnBind = bench.Bind
	w.editor.OnShow = w.layout.bringToFront
	w.editor.OnEnlarge = w.layout.toggleEnlarged

	w.plot.OnSelect = bench.Select
	w.plot.OnPick = bench.Pick
	w.plot.OnLearn = w.findLike
	w.plot.OnSeek = bench.Seek
	w.plot.OnThreshold = w.moveThreshold
	w.plot.OnLanes = func(lanes [][]string) {
		w.lanes.own = true
		w.channels.SetShown(lanes)
	}

	w.resultMap.OnPick = bench.PickCell
	w.resultMap.OnMove = bench.Select
	w.resultMap.OnHover = w.plot.SetPreview
	w.resultMap.OnAxes = func(survey.Axes) { w.menus.update() }

	w.events.OnPick = bench.Pick
	w.wireEventTable()
	w.events.OnMark = func(event survey.Event, mark string) { w.setMark(event.Span, workspace.Mark(mark)) }
	w.events.OnNote = func(event survey.Event) { w.writeNote(event.Span) }
	w.events.OnThreshold = bench.SetThreshold

	w.channels.OnToggle = w.plot.Toggle
	w.channels.OnDrag = func(at fyne.Position, _ string) {
		w.plot.DragOver(at)
		w.editor.HoverChannel(at)
	}
	w.channels.OnDrop = w.dropChannel
	w.channels.Validate = bench.CheckExpression
}

func (w *window) moveThreshold(t pattern.Threshold, value float64, done bool) {
	w.bench.Edit(w.bench.Draft().Pattern.WithThreshold(t, value), done)
}

func (w *window) dropChannel(at fyne.Position, name string) {
	w.editor.HoverChannel(fyne.NewPos(-1, -1))
	if !w.plot.Drop(at, name) {
		w.bench.Suggest(name, func(s workbench.Suggestion) { w.editor.DropChannel(at, s.Channel, s.Value, s.Word) })
	}
}
