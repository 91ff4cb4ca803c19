package machine

import (
	"slices"

	"zonescope/engine/internal/zone"
	"zonescope/engine/signal"
)

type state struct {
	starts zone.Range // the zone's, kept at hand for the list's order
	weight float64
	// After lastMove the state can only end a run, and after lastChance not even that.
	lastMove, lastChance signal.Time
	extrapolateAt        signal.Time // after this, a stamp can be extrapolated
	ceiling              float64     // of a resting state: the greatest weight up to it on the list

	dropped bool
	changed bool // since it was last compared with the others
	carried bool // from an earlier piece
	unpaid  float64

	location int
	origin   int
	zone     zone.Matrix
	parent   *state // within the current step
	witness  *witness
	loopsTo  *witness // where the loop began that has just made the weight infinite
}

// passedList holds the states of one location, ordered by their latest start, so that
// those which share a start lie together.
type passedList struct {
	states []*state
	widest signal.Time // no state's starts span more
	// The first states rest: they can only end a run, at any time, so a piece
	// concerns them only if it costs less than their ceiling. This is what makes a
	// pattern without a deadline cost no more than its answer.
	resting int
}

// neighbours is the part of the list that holds every state whose starts meet
// or touch starts.
func (s *passedList) neighbours(starts zone.Range) (from, to int) {
	from = s.firstEndingFrom(zone.Below(starts.From()))
	to = from
	for reach := starts.To() + s.widest; to < len(s.states) && s.states[to].starts.To() <= reach; {
		to++
	}
	return from, to
}

func (s *passedList) firstEndingFrom(end zone.Bound) int {
	lo, hi := 0, len(s.states)
	for lo < hi {
		if middle := (lo + hi) / 2; s.states[middle].starts.Hi < end {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

func (s *passedList) insert(st *state) {
	at := s.firstEndingFrom(st.starts.Hi + 1)
	s.states = slices.Insert(s.states, at, st)
	s.widest = max(s.widest, st.starts.To()-st.starts.From())
	s.resting = min(s.resting, at)
}

func (s *passedList) remove(at int) {
	s.states = slices.Delete(s.states, at, at+1)
	s.resting = min(s.resting, at)
}

func (m *Machine) newState() *state {
	last := len(m.spare) - 1
	if last < 0 {
		return &state{zone: zone.New(m.plan.now + 1)}
	}
	st := m.spare[last]
	m.spare = m.spare[:last]
	return st
}

// drop marks a state that has left its list.
func (m *Machine) drop(st *state) {
	st.dropped = true
	m.removed = append(m.removed, st)
}

// survey works out what follows from a state's zone.
func (m *Machine) updateTimes(st *state) {
	l := &m.plan.locations[st.location]
	st.starts = st.zone.Range(startVar)
	st.lastMove = m.lastTime(st, l.moves)
	st.lastChance = max(st.lastMove, m.lastTime(st, l.closes))
	st.extrapolateAt = never
	for stamp := m.firstVar; stamp < m.plan.now; stamp++ {
		st.extrapolateAt = min(st.extrapolateAt, m.extrapolationTime(st.zone, stamp, l.bounds[stamp]))
	}
}

// lastTime is a time after which st can take none of edges.
func (m *Machine) lastTime(st *state, edges []*edge) signal.Time {
	last := -never
	for _, e := range edges {
		open := zone.Unbounded
		for _, c := range e.guard {
			if c.i == m.plan.now {
				open = min(open, st.zone.At(c.j, 0).Plus(c.bound))
			}
		}
		last = max(last, open.Whole().Value())
	}
	return last
}

// interchangeable reports whether one of two states may stand in for the other without
// more ado.
func (m *Machine) interchangeable(a, b *state) bool { return a.origin == b.origin || m.Subsumed == nil }

// subsumes reports whether a is as good as b everywhere in b, judged by the first variables.
func (m *Machine) subsumes(a, b *state, variables int) bool {
	return !m.Semiring.Better(b.weight, a.weight) &&
		a.starts.Lo >= b.starts.Lo && a.starts.Hi >= b.starts.Hi &&
		a.zone.Includes(b.zone, variables)
}
