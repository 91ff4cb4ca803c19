package machine

import (
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Run finds a run behind the last [Intervals.FirstEnd], which must have heeded only the [Stays].
// It ends within the times that that gave. It reports false where it takes a [Machine] to find one: if another
// run might have fewer transitions, or if this one breaks a guard or would have to move between two
// ticks. The next call may overwrite the run.
func (m *Intervals) Run(ends zone.Range) (Run, bool) {
	g := m.graph
	ends = ends.Whole()
	if ends.Empty() || !m.plan.equalPaths {
		return Run{}, false
	}
	run := &m.run
	run.Times, m.path = append(run.Times[:0], ends.Roundest()), m.path[:0]
	for node := g.last; node != g.first; {
		var begins zone.Range
		found := slices.IndexFunc(g.arriving[node], func(stay int) bool {
			begins = m.latestBeginnings(stay, run.Times[len(run.Times)-1])
			return !begins.Empty()
		})
		if found < 0 {
			return Run{}, false
		}
		m.path = append(m.path, g.arriving[node][found])
		run.Times = append(run.Times, begins.Roundest())
		node = g.stays[m.path[len(m.path)-1]].from
	}
	slices.Reverse(m.path)
	slices.Reverse(run.Times)
	run.Edges = run.Edges[:0]
	for _, stay := range m.path {
		run.Edges = append(run.Edges, g.stays[stay].edge.index)
	}
	return *run, m.plan.Suffices(Stays, run.Times[len(m.path)]-run.Times[0]) || m.plan.allows(m.path, run.Times)
}

// allows reports whether a run of some stays meets its guards. Times has its start, and then the end of each stay.
func (p *Plan) allows(path []int, times []signal.Time) bool {
	stamps := slices.Repeat(times[:1], p.now+1)
	for i, stay := range path {
		e := p.forward.stays[stay].edge
		stamps[p.now] = times[i+1]
		if slices.ContainsFunc(e.guard, func(c zone.Constraint) bool { return zone.AtMost(stamps[c.I]-stamps[c.J]) > c.Bound }) {
			return false
		}
		for _, stamp := range e.resets {
			stamps[stamp] = times[i+1]
		}
	}
	return true
}

// latestBeginnings is the last interval of whole ticks at which a run can begin a stay that is to end at a time.
func (m *Intervals) latestBeginnings(stay int, end signal.Time) zone.Range {
	s := &m.graph.stays[stay]
	begins, reached, holds := zone.At(end).Minus(s.length).Whole(), m.nodes[s.from].reached, m.holdsOf(stay)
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
