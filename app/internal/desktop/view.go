package desktop

import (
	"slices"

	"zonescope/app/internal/workbench"
	"zonescope/engine/survey"
	"zonescope/io/workspace"
	"zonescope/ui/signalplot"
)

// view is what a workspace keeps of the panes.
func (w *window) view() workspace.View {
	view := workspace.View{ByEnd: w.byEnd()}
	if w.ownLanes {
		view.Lanes = w.plot.Lanes()
	}
	if log := w.bench.Log(); log != nil && w.axis.View() != w.axis.Bounds() {
		view.Visible = workbench.StretchOf(w.axis.View(), log.Tick)
	}
	return view
}

// restoreView shows a workspace's lanes and view. Otherwise the user's lanes
// stay for as long as the pattern does, and the log has their channels.
func (w *window) restoreView(r workbench.Request) {
	lanes := w.plot.Lanes()
	if r.ReplacesPattern() {
		lanes, w.ownLanes = r.View.Lanes, true
	}
	lanes = w.plottable(lanes)
	if w.ownLanes = w.ownLanes && lanes != nil; w.ownLanes {
		w.setLanes(lanes)
	}
	w.updateLanes()
	if !r.Whole {
		return
	}
	w.setByEnd(r.View.ByEnd)
	if visible := workbench.SpanOf(r.View.Visible, w.bench.Log().Tick); visible.Length() > 0 {
		w.axis.SetView(visible)
	}
}

// plottable is the lanes without what the log lacks.
func (w *window) plottable(lanes [][]string) (kept [][]string) {
	for _, lane := range lanes {
		lane = slices.DeleteFunc(slices.Clone(lane), func(name string) bool { return w.bench.CheckExpression(name) != nil })
		if len(lane) > 0 {
			kept = append(kept, lane)
		}
	}
	return kept
}

// updateLanes plots what the pattern reads, unless the user has chosen the lanes.
func (w *window) updateLanes() {
	header := w.bench.Log().Header
	switch b, named := w.bench.Basis(), w.bench.NamedChannels(); {
	case w.ownLanes:
	case b != nil:
		w.setLanes(signalplot.DefaultLanes(header, b.Program))
	case w.bench.Findings().Basis != nil: // they belong to the stale result
	case len(named) > 0:
		w.setLanes(slices.Collect(slices.Chunk(named, 1)))
	default:
		w.setLanes(signalplot.DefaultLanes(header, nil))
	}
}

func (w *window) resetLanes() {
	w.ownLanes = false
	w.updateLanes()
}

func (w *window) setLanes(lanes [][]string) {
	if !slices.EqualFunc(lanes, w.plot.Lanes(), slices.Equal) {
		w.plot.SetLanes(lanes)
	}
	w.channels.SetShown(lanes)
}

func (w *window) byEnd() bool { return w.resultMap.Axes() == survey.ByEnd }

func (w *window) setByEnd(byEnd bool) {
	axes := survey.ByDuration
	if byEnd {
		axes = survey.ByEnd
	}
	w.resultMap.SetAxes(axes)
}
