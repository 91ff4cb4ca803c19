package desktop

import (
	"slices"

	"zonescope/app/internal/workbench"
	"zonescope/ui/signalplot"
)

// lanes says what the plot shows. Until the user arranges the lanes, they follow the pattern.
type lanes struct {
	// own says that the user has arranged them.
	own bool
	// kept is those that were on show before the pattern named a channel. They
	// stay, and the pattern's are added below.
	kept [][]string
	// asked says that the workbench has been asked for the log's first channels.
	asked bool
}

// firstLanes is how many channels a log shows before there is a pattern.
const firstLanes = 3

// restoreLanes shows a workspace's lanes. Otherwise the user's lanes stay for as
// long as the pattern does, and the log has their channels.
func (w *window) restoreLanes(r workbench.Request) {
	shown, own := w.plot.Lanes(), w.lanes.own
	if r.ReplacesPattern() {
		shown, own = r.View.Lanes, true
	}
	shown = w.plottable(shown)
	if w.lanes = (lanes{own: own && shown != nil}); w.lanes.own {
		w.setLanes(shown)
	}
	w.updateLanes()
}

// plottable is the lanes without what the log lacks.
func (w *window) plottable(lanes [][]string) [][]string {
	return without(lanes, func(name string) bool { return w.bench.CheckExpression(name) != nil })
}

// without takes names out of lanes, and drops the lanes that this empties.
func without(lanes [][]string, unwanted func(name string) bool) (kept [][]string) {
	for _, lane := range lanes {
		if lane = slices.DeleteFunc(slices.Clone(lane), unwanted); len(lane) > 0 {
			kept = append(kept, lane)
		}
	}
	return kept
}

func onePerLane(names []string) [][]string { return slices.Collect(slices.Chunk(names, 1)) }

// updateLanes plots what the pattern reads, unless the user has arranged the lanes.
func (w *window) updateLanes() {
	var wanted [][]string
	switch b, named := w.bench.Basis(), w.bench.NamedChannels(); {
	case w.lanes.own || !w.hasLog():
		return
	case b != nil && len(b.Program.Channels()) > 0:
		wanted = signalplot.DefaultLanes(b.Log.Header, b.Program)
	case b == nil && w.bench.Findings().Basis != nil:
		return // the lanes belong to the stale result
	case len(named) > 0:
		wanted = onePerLane(named)
	case w.lanes.kept != nil || w.lanes.asked:
	case w.showsOnlyThisLog():
		w.lanes.kept = w.plot.Lanes()
	default:
		w.lanes.asked = true
		w.bench.FirstChannels(firstLanes, func(names []string) {
			w.lanes.kept = onePerLane(names)
			w.updateLanes()
		})
	}
	kept := w.plottable(w.lanes.kept)
	shown := slices.Concat(kept...)
	w.setLanes(append(kept, without(wanted, func(name string) bool { return slices.Contains(shown, name) })...))
}

// showsOnlyThisLog reports whether there are lanes, and none is left over from another kind of log or pattern.
func (w *window) showsOnlyThisLog() bool {
	shown := w.plot.Lanes()
	return len(shown) > 0 && slices.EqualFunc(shown, w.plottable(shown), slices.Equal)
}

// keepLanes lets another pattern add its channels to the lanes that the user has arranged.
func (w *window) keepLanes() {
	if w.lanes.own {
		w.lanes = lanes{kept: w.plot.Lanes()}
	}
}

func (w *window) resetLanes() {
	w.lanes = lanes{}
	w.setLanes(nil)
	w.updateLanes()
}

func (w *window) setLanes(lanes [][]string) {
	w.plot.SetLanes(lanes)
	w.channels.SetShown(lanes)
}
