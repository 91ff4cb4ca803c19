package machine

import (
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Run finds a run of the last [Intervals.FirstEnd] that ends within the times that it gave.
// It reports false where that takes a [Machine]: if another run might have fewer
// transitions, or if this one would have to move between two ticks. The next call may
// overwrite the run.
func (m *Intervals) Run(ends zone.Range) (Run, bool) {
	g := m.graph
	ends = ends.Whole()
	if ends.Empty() || !m.plan.equalPaths {
		return Run{}, false
	}
	run := &m.run
	run.Edges, run.Times = run.Edges[:0], append(run.Times[:0], ends.Roundest())
	for node := g.last; node != g.first; {
		var begins zone.Range
		found := slices.IndexFunc(g.arriving[node], func(stay int) bool {
			begins = m.latestBeginnings(stay, run.Times[len(run.Times)-1])
			return !begins.Empty()
		})
		if found < 0 {
			return Run{}, false
		}
		s := &g.stays[g.arriving[node][found]]
		node, run.Edges, run.Times = s.from, append(run.Edges, s.edge), append(run.Times, begins.Roundest())
	}
	slices.Reverse(run.Edges)
	slices.Reverse(run.Times)
	return *run, true
}

// latestBeginnings is the last interval of whole ticks at which a run can begin a stay that is to end at a time.
func (m *Intervals) latestBeginnings(stay int, end signal.Time) zone.Range {
	s := &m.graph.stays[stay]
	begins, reached, holds := zone.At(end).Minus(s.length).Whole(), m.nodes[s.from].reached, m.track.holds[m.track.columns[s.location]]
	after := sort.Search(len(reached), func(i int) bool { return reached[i].Lo.Whole().Plus(begins.Hi) < zone.Zero })
	hold := min(m.queues[stay].hold, len(holds)-1) // the pass has come no further
	for hold >= 0 && holds[hold].From >= end {
		hold--
	}
	if after == 0 || hold < 0 || holds[hold].To < end {
		return nowhere
	}
	return begins.Meet(reached[after-1].Whole()).Meet(zone.Since(holds[hold].From))
}
