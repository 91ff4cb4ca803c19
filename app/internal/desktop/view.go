package desktop

import (
	"zonescope/app/internal/workbench"
	"zonescope/engine/survey"
	"zonescope/io/workspace"
)

// view is what a workspace keeps of the panes.
func (w *window) view() workspace.View {
	view := workspace.View{ByEnd: w.byEnd()}
	if w.lanes.own || w.lanes.kept != nil {
		view.Lanes = w.plot.Lanes()
	}
	if log := w.bench.Log(); log != nil && w.axis.View() != w.axis.Bounds() {
		view.Visible = workbench.StretchOf(w.axis.View(), log.Tick)
	}
	return view
}

// restoreView shows what a workspace has kept of the panes.
func (w *window) restoreView(r workbench.Request) {
	w.restoreLanes(r)
	if !r.Whole {
		return
	}
	w.setByEnd(r.View.ByEnd)
	if visible := workbench.SpanOf(r.View.Visible, w.bench.Log().Tick); visible.Length() > 0 {
		w.axis.SetView(visible)
	}
}

func (w *window) byEnd() bool { return w.resultMap.Axes() == survey.ByEnd }

func (w *window) setByEnd(byEnd bool) {
	axes := survey.ByDuration
	if byEnd {
		axes = survey.ByEnd
	}
	w.resultMap.SetAxes(axes)
}
