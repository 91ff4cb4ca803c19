package desktop

import (
	"fyne.io/fyne/v2"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/engine/survey"
	"zonescope/internal/requirement"
	"zonescope/io/workspace"
)

// wire sends what the user does in the panes to the workbench.
func (pn *panes) wire() {
	bench := pn.bench
	pn.axis.OnChange = bench.Matcher.LookAt
	pn.events.Follow(pn.axis)
	pn.why.Follow(pn.axis)

	pn.editor.OnEdit = bench.Editor.Edit
	pn.editor.OnSourceEdit = bench.Editor.EditSource
	pn.editor.OnSearch = pn.search
	pn.editor.Requirement.OnAssert = pn.assert
	pn.editor.Requirement.OnFind = bench.Editor.CloseRequirement
	pn.editor.Requirement.OnKeep = func() { pn.plans.addOpen(spec.Assert) }
	pn.editor.Requirement.OnMode = func(checking bool) { pn.layout.showForm(checking, pn.channels) }
	pn.editor.Requirement.OnPickChannel = pn.dropChannel
	pn.editor.OnBind = bench.Editor.Bind
	pn.editor.OnShow = pn.layout.bringToFront
	pn.editor.OnEnlarge = pn.layout.toggleEnlarged

	pn.plot.OnSelect = bench.Selector.Select
	pn.plot.OnPick = bench.Selector.Pick
	pn.plot.OnLearn = pn.marks.findLike
	pn.plot.OnSeek = bench.Player.Seek
	pn.plot.OnThreshold = pn.moveThreshold
	pn.plot.OnLanes = pn.lanes.arranged

	pn.resultMap.OnPick = bench.Selector.PickCell
	pn.resultMap.OnMove = bench.Selector.Select
	pn.resultMap.OnHover = pn.plot.SetPreview
	pn.resultMap.OnAxes = func(survey.Axes) { pn.menus.update() }

	pn.events.OnPick = bench.Selector.Pick
	pn.events.OnPickCase, pn.plot.OnPickCase, pn.resultMap.OnPickCase = pn.pick, pn.pick, pn.pick
	pn.events.Commands = func() []*fyne.MenuItem { return popUpMenu(pn.waivers.commands()).Items }
	pn.wireEventTable()
	pn.events.OnMark = func(event survey.Event, mark string) { pn.bench.Remarks.Mark(event.Span, workspace.Mark(mark)) }
	pn.events.OnNote = func(event survey.Event) { pn.marks.writeNote(event.Span) }
	pn.events.OnThreshold = bench.Editor.SetThreshold

	pn.channels.OnToggle = pn.plot.Toggle
	pn.channels.OnDrag = func(at fyne.Position, _ string) {
		pn.plot.DragOver(at)
		pn.editor.HoverChannel(at)
	}
	pn.channels.OnDrop = pn.dropChannel
	pn.channels.Deriver = deriver{pn.window}
	pn.channels.Validate = bench.Channels.Check
	pn.signals.wire()
}

func (pn *panes) moveThreshold(t pattern.Threshold, value float64, done bool) {
	pn.bench.Editor.Edit(pn.bench.Editor.Draft().Pattern.WithThreshold(t, value), done)
}

func (pn *panes) dropChannel(at fyne.Position, name string) {
	pn.editor.HoverChannel(fyne.NewPos(-1, -1))
	if !pn.plot.Drop(at, name) {
		pn.bench.Channels.Suggest(name, func(s workbench.Suggestion) { pn.editor.DropChannel(at, s.Channel, s.Value, s.Word) })
	}
}

// assert opens a requirement, and like search keeps the lanes.
func (pn *panes) assert(text string, stl, done bool) {
	if text != "" {
		pn.lanes.keep()
		pn.notice.endWelcome()
	}
	pn.bench.Editor.Assert(requirement.Source{Text: text, STL: stl}, done)
}

// search shows the pattern of a typed line. As with a template, the lanes that the user has arranged stay.
func (pn *panes) search(next *pattern.Pattern, done bool) {
	if next != nil {
		pn.lanes.keep()
		pn.notice.endWelcome()
	}
	pn.bench.Editor.Search(pn.editor.Line(), next, done)
}
