package desktop

import (
	"slices"

	"zonescope/app/internal/workbench"
	"zonescope/internal/charts"
)

// lanes says what the plot shows. Until the user arranges the lanes, they follow the pattern.
type lanes struct {
	*window
	arrangement
}

type arrangement struct {
	// own says that the user has arranged them.
	own bool
	// kept is those that were on show before the pattern named a channel. They
	// stay, and the pattern's are added above, where they are in sight.
	kept [][]string
	// asked says that the workbench has been asked for the log's first channels.
	asked bool
	// read is what the check has been seen to read. Only the user has taken any of it off the plot.
	read []string
}

// firstLanes is how many channels a log shows before there is a pattern.
const firstLanes = 3

// restore shows a workspace's lanes. Otherwise the user's lanes stay for as
// long as the pattern does, and the log has their channels.
func (l *lanes) restore(newPattern bool, stored [][]string) {
	shown, own := l.plot.Lanes(), l.own
	if newPattern {
		shown, own = stored, true
	}
	shown = l.plottable(shown)
	l.arrangement = arrangement{own: own && shown != nil}
	if l.own {
		l.set(shown)
	}
	l.update()
}

// plottable is the lanes without what the log lacks.
func (l *lanes) plottable(lanes [][]string) [][]string {
	return without(lanes, func(name string) bool { return l.bench.Channels.Check(name) != nil })
}

// without takes names out of lanes, and drops the lanes that this empties.
func without(lanes [][]string, unwanted func(name string) bool) (kept [][]string) {
	for _, lane := range lanes {
		if rest := slices.DeleteFunc(slices.Clone(lane), unwanted); len(rest) > 0 {
			kept = append(kept, rest)
		}
	}
	return kept
}

func onePerLane(names []string) [][]string { return slices.Collect(slices.Chunk(names, 1)) }

// lanesOf is those that show what a check reads.
func lanesOf(b *workbench.Basis) [][]string {
	if b.Requirement != nil {
		return charts.RequirementLanes(b.Log.Header, b.Requirement)
	}
	return charts.DefaultLanes(b.Log.Header, b.Program)
}

// addNewlyRead puts what the check has come to read above the lanes that the user has arranged.
func (l *lanes) addNewlyRead() {
	if b := l.bench.Matcher.Basis(); b != nil && len(b.Channels()) > 0 {
		wanted, shown := lanesOf(b), l.plot.Lanes()
		l.set(append(lacking(wanted, append(shown, l.read)), shown...))
		l.read = slices.Concat(wanted...)
	}
}

// lacking is some lanes without the names that others have.
func lacking(lanes, others [][]string) [][]string {
	names := slices.Concat(others...)
	return without(lanes, func(name string) bool { return slices.Contains(names, name) })
}

// update plots what the check reads.
func (l *lanes) update() {
	if !l.hasLog() {
		return
	}
	if l.own {
		l.addNewlyRead()
		return
	}
	var wanted [][]string
	switch b, named := l.bench.Matcher.Basis(), l.bench.Channels.InPattern(); {
	case b != nil && len(b.Channels()) > 0:
		wanted = l.plot.Apart(lanesOf(b))
	case b == nil && l.bench.Matcher.Findings().Basis != nil:
		return // the lanes belong to the stale result
	case len(named) > 0:
		wanted = onePerLane(named)
	case l.kept != nil || l.asked:
	case l.showsOnlyThisLog():
		l.kept = l.plot.Lanes()
	default:
		l.asked = true
		l.bench.Channels.First(firstLanes, func(names []string) {
			l.kept = onePerLane(names)
			l.update()
		})
	}
	kept := l.plottable(l.kept)
	l.read = slices.Concat(wanted...)
	l.set(append(lacking(wanted, kept), kept...))
}

// showsOnlyThisLog reports whether there are lanes, and none is left over from another kind of log or pattern.
func (l *lanes) showsOnlyThisLog() bool {
	shown := l.plot.Lanes()
	return len(shown) > 0 && slices.EqualFunc(shown, l.plottable(shown), slices.Equal)
}

// keep lets another pattern add its channels to the lanes that the user has arranged.
func (l *lanes) keep() {
	if l.own {
		l.arrangement = arrangement{kept: l.plot.Lanes()}
	}
}

func (l *lanes) reset() {
	l.arrangement = arrangement{}
	l.set(nil)
	l.update()
}

func (l *lanes) set(lanes [][]string) {
	l.plot.SetLanes(lanes)
	l.channels.SetShown(lanes)
}
