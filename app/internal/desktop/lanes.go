package desktop

import (
	"slices"

	"zonescope/app/internal/workbench"
	"zonescope/internal/charts"
)

// lanes says what the plot shows: what the open check reads, and below it the lanes that are kept.
type lanes struct {
	*window
	arrangement
}

type arrangement struct {
	// kept is the lanes that were on show before the check named a channel, or if own is set those
	// that the user has arranged. The latter stay for any log and check, also while a log lacks them.
	kept [][]string
	own  bool
	// asked says that the log's first channels need not be looked for.
	asked bool
	// read is what the check reads, and dismissed what of that the user has taken off the plot.
	read, dismissed []string
}

// firstLanes is how many channels a log shows before there is a pattern.
const firstLanes = 3

// arranged takes the lanes as the user has just left them.
func (l *lanes) arranged(lanes [][]string) {
	l.dismissed = slices.Concat(lacking(onePerLane(l.read), lanes)...)
	l.kept, l.own, l.asked = slices.Concat(lanes, l.absent()), true, true
	l.channels.SetShown(lanes)
}

// absent is the kept lanes that the log lacks.
func (l *lanes) absent() [][]string { return lacking(l.kept, l.plottable(l.kept)) }

// stored is the lanes as a project holds them.
func (l *lanes) stored() (lanes [][]string, only bool) {
	if l.own {
		return slices.Concat(l.plot.Lanes(), l.absent()), true
	}
	return l.kept, false
}

// restore shows the lanes of a project.
func (l *lanes) restore(lanes [][]string, only bool) {
	l.arrangement = arrangement{kept: lanes, own: only, read: l.read}
	if only && l.plottable(lanes) != nil {
		l.dismissed = l.read
	}
	l.update()
}

// opened follows the opening of another log or check.
func (l *lanes) opened() {
	l.asked = false
	if !l.own {
		l.kept = nil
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
	var wanted [][]string
	switch b, named := l.bench.Matcher.Basis(), l.bench.Channels.InPattern(); {
	case b != nil && len(b.Channels()) > 0:
		wanted = l.plot.Apart(lanesOf(b))
		if b.Requirement != nil && !l.own { // the parts of a case need the room
			l.kept = nil
		}
	case b == nil && l.bench.Matcher.Findings().Basis != nil:
		return // the lanes belong to the stale result
	case len(named) > 0:
		wanted = onePerLane(named)
	case l.asked || l.plottable(l.kept) != nil:
	case l.showsOnlyThisLog():
		l.kept = append(l.plot.Lanes(), l.kept...)
	default:
		l.asked = true
		l.bench.Channels.First(firstLanes, func(names []string) {
			if l.plottable(l.kept) == nil { // else lanes have been arranged or restored meanwhile
				l.kept = append(onePerLane(names), l.kept...)
			}
			l.update()
		})
	}
	kept := l.plottable(l.kept)
	l.read = slices.Concat(wanted...)
	l.set(append(lacking(wanted, append(onePerLane(l.dismissed), kept...)), kept...))
}

// showsOnlyThisLog reports whether there are lanes, and none is left over from another kind of log or pattern.
func (l *lanes) showsOnlyThisLog() bool {
	shown := l.plot.Lanes()
	return len(shown) > 0 && slices.EqualFunc(shown, l.plottable(shown), slices.Equal)
}

// keep lets another check show all that it reads above the lanes that the user has arranged.
func (l *lanes) keep() { l.dismissed = nil }

func (l *lanes) reset() {
	l.arrangement = arrangement{}
	l.set(nil)
	l.update()
}

func (l *lanes) set(lanes [][]string) {
	l.plot.SetLanes(lanes)
	l.channels.SetShown(lanes)
}
