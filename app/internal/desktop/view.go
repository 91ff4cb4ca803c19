package desktop

import (
	"zonescope/app/internal/workbench"
	"zonescope/engine/survey"
	"zonescope/io/workspace"
)

// view is what a workspace keeps of the panes.
func (pn *panes) view() workspace.View {
	view := workspace.View{ByEnd: pn.byEnd()}
	if pn.lanes.own || pn.lanes.kept != nil {
		view.Lanes = pn.plot.Lanes()
	}
	if log := pn.bench.Reader.Log(); log != nil && pn.axis.View() != pn.axis.Bounds() {
		view.Visible = workbench.StretchOf(pn.axis.View(), log.Tick)
	}
	return view
}

// restoreView shows what a workspace has kept of the panes.
func (pn *panes) restoreView(view workspace.View) {
	pn.setByEnd(view.ByEnd)
	if visible := workbench.SpanOf(view.Visible, pn.bench.Reader.Log().Tick); visible.Length() > 0 {
		pn.axis.SetView(visible)
	}
}

func (pn *panes) byEnd() bool { return pn.resultMap.Axes() == survey.ByEnd }

func (pn *panes) setByEnd(byEnd bool) {
	axes := survey.ByDuration
	if byEnd {
		axes = survey.ByEnd
	}
	pn.resultMap.SetAxes(axes)
}
