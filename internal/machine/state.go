package machine

import (
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// state is the runs so far that are in a location, have their stamps in a zone,
// and have paid a weight.
type state struct {
	keys   zone.Range // the values of its passed list's key in the zone
	weight float64
	// The state can move only from firstMove to lastMove, and take no edge at all
	// before firstChance or after lastChance.
	firstMove, lastMove     signal.Time
	firstChance, lastChance signal.Time
	extrapolateAt           signal.Time // after this, it has outlasted another guard
	ceiling                 float64     // of a resting state: the greatest weight up to it on the list

	dropped bool
	changed bool    // since it was last compared with the others
	carried bool    // from an earlier piece
	unpaid  float64 // the weight of a carried state before it paid for this piece

	location    int
	origin      int
	transitions int // taken so far; counted only under [Config.Trace]
	zone        zone.Matrix
	parent      *state // within the current step
	witness     *witness
	loopsTo     *witness // where the loop began that has just made the weight infinite
}

// takeSpare is a state whose zone has room for a plan's, and whose contents are left over.
func takeSpare(spare *[]*state, p *Plan) *state {
	last := len(*spare) - 1
	if last < 0 {
		return &state{zone: zone.New(p.now + 1)}
	}
	st := (*spare)[last]
	*spare = (*spare)[:last]
	return st
}

func (m *Machine) newState() *state { return takeSpare(&m.spare, m.plan) }

// drop marks a state that has left its passed list.
func (m *Machine) drop(st *state) {
	st.dropped = true
	m.removed = append(m.removed, st)
}

// updateTimes works out when a state needs attention, so that a step can pass
// over it at other times without looking at its zone.
func (m *Machine) updateTimes(st *state) {
	l := &m.plan.locations[st.location]
	st.firstMove, st.lastMove = m.timesOf(st, l.moves)
	firstEnd, lastEnd := m.timesOf(st, l.closes)
	st.firstChance, st.lastChance = min(st.firstMove, firstEnd), max(st.lastMove, lastEnd)
	st.extrapolateAt = never
	for stamp := m.firstVar; stamp < m.plan.now; stamp++ {
		st.extrapolateAt = min(st.extrapolateAt, m.extrapolationTime(st.zone, stamp, l.bounds[stamp]))
	}
	for _, g := range l.lowerGuards {
		// Past a lesser guard nothing is extrapolated yet, but more gaps can be filled.
		if g.stamp >= m.firstVar && g.limit < l.bounds[g.stamp].lower {
			if at := g.outlastedAt(st.zone); at >= m.piece.To {
				st.extrapolateAt = min(st.extrapolateAt, at)
			}
		}
	}
}

// timesOf bounds the times at which st can take one of edges.
func (m *Machine) timesOf(st *state, edges []*edge) (first, last signal.Time) {
	first, last = never, -never
	for _, e := range edges {
		open := zone.Always
		for _, c := range e.guard {
			if c.I == m.plan.now {
				open.Hi = min(open.Hi, st.zone.At(c.J, 0).Plus(c.Bound))
			} else {
				open.Lo = min(open.Lo, st.zone.At(0, c.I).Plus(c.Bound))
			}
		}
		first, last = min(first, open.From()), max(last, open.Hi.Whole().Value())
	}
	return first, last
}

// interchangeable reports whether one of two states may replace the other without
// [Config.Subsumed] being told.
func (m *Machine) interchangeable(a, b *state) bool { return a.origin == b.origin || m.Subsumed == nil }

// ordered is a quick test that most pairs of neighbours fail: in
// weight and keys, one of the two states is at least as good as the other. Only then
// can one subsume the other.
func ordered(a, b *state, sense float64) bool {
	lo, hi := a.keys.Lo-b.keys.Lo, a.keys.Hi-b.keys.Hi
	// The signs are gathered without a branch, which a processor could not predict.
	var worse, better zone.Bound
	if a.weight*sense < b.weight*sense {
		worse = -1
	}
	if a.weight*sense > b.weight*sense {
		better = -1
	}
	return (lo|hi|worse)&(-lo|-hi|better) >= 0
}

// subsumes reports whether a is as good as b everywhere in b, judged by the first variables.
func (m *Machine) subsumes(a, b *state, variables int) bool {
	return a.keys.Lo >= b.keys.Lo && a.keys.Hi >= b.keys.Hi && m.asGood(a, b) && a.zone.Includes(b.zone, variables)
}

// asGood compares what two states have paid, and how many transitions it took
// them. A better worst margin does not make up for more transitions, since a later
// piece may level the two margins. A better total stays better.
func (m *Machine) asGood(a, b *state) bool {
	if a.weight == b.weight {
		return a.transitions <= b.transitions
	}
	return m.Semiring.Better(a.weight, b.weight) && (a.transitions <= b.transitions || m.Semiring.Totals())
}
