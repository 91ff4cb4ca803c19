package machine

import (
	"math"
	"slices"

	"zonescope/engine/internal/zone"
	"zonescope/engine/signal"
)

// settle ends a step. From here on every state can leave at any time, so states
// compare by their stamps alone.
func (m *Machine) settle() {
	for i := range m.passed {
		list := &m.passed[i]
		if len(list.states) > list.resting {
			m.expire(list)
			m.reduce(list)
			m.rest(list)
		}
	}
	m.spare, m.removed = append(m.spare, m.removed...), m.removed[:0]
}

// expire drops the states whose time is up, and queues those that changed.
func (m *Machine) expire(list *passedList) {
	end := m.piece.To
	kept := list.states[:list.resting]
	if list.resting == 0 {
		list.widest = 0
	}
	for _, st := range list.states[list.resting:] {
		if st.lastChance < end {
			m.report(st, end)
			m.drop(st)
			continue
		}
		if st.changed || st.extrapolateAt < end {
			st.carried, st.changed = true, false
			m.waiting = append(m.waiting, st)
		}
		list.widest = max(list.widest, st.starts.To()-st.starts.From())
		kept = append(kept, st)
	}
	list.states = kept
}

// reduce compares each queued state with its neighbours.
func (m *Machine) reduce(list *passedList) {
	for _, st := range m.waiting {
		if st.dropped {
			continue
		}
		if st.extrapolateAt < m.piece.To {
			m.report(st, m.piece.To)
			m.reshape(list, st, func() { m.extrapolatePastBounds(st) })
		}
		for m.reduceWithNeighbours(list, st) {
		}
	}
	m.waiting = m.waiting[:0]
}

// reduceWithNeighbours reports whether st has grown, and so must be compared again.
func (m *Machine) reduceWithNeighbours(list *passedList, st *state) bool {
	stamps := m.plan.now
	from, to := list.neighbours(st.starts)
	m.meter.work += to - from
	for i := to - 1; i >= from; i-- {
		switch other := list.states[i]; {
		case other == st:
		case m.subsumes(other, st, stamps):
			m.supersede(st, other)
			list.remove(list.index(st))
			return false
		case m.subsumes(st, other, stamps):
			m.supersede(other, st)
			list.remove(i)
		case m.mergeable(st, other):
			if !st.zone.Joins(other.zone, stamps+1) {
				m.report(st, m.piece.To)
				m.report(other, m.piece.To)
			}
			list.remove(i)
			m.drop(other)
			m.reshape(list, st, func() { st.zone.Hull(other.zone) })
			return true
		}
	}
	return false
}

// mergeable reports whether one state can stand for both. A witness could not.
func (m *Machine) mergeable(a, b *state) bool {
	if a.weight != b.weight || m.Trace || !m.interchangeable(a, b) || a.starts.Precedes(b.starts) || b.starts.Precedes(a.starts) {
		return false
	}
	m.meter.work += zoneWork
	return a.zone.Joins(b.zone, m.plan.now)
}

// supersede drops a state in favour of one that subsumes it from here on.
func (m *Machine) supersede(loser, winner *state) {
	if !m.interchangeable(loser, winner) {
		m.report(loser, m.piece.To)
		m.Subsumed(Subsumption{loser.origin, winner.origin, m.piece.To, loser.location, loser.zone.Clone()})
	} else if !winner.zone.Includes(loser.zone, m.plan.now+1) {
		m.report(loser, m.piece.To)
	}
	m.drop(loser)
}

// reshape changes a shelved state's zone, and keeps the list in order.
func (m *Machine) reshape(list *passedList, st *state, change func()) {
	list.remove(list.index(st))
	change()
	m.updateTimes(st)
	list.insert(st)
}

func (s *passedList) index(st *state) int {
	from := s.firstEndingFrom(st.starts.Hi)
	return from + slices.Index(s.states[from:], st)
}

// rest extends the list's resting part.
func (m *Machine) rest(list *passedList) {
	if m.Semiring.Totals() {
		return
	}
	ceiling := math.Inf(-1)
	if list.resting > 0 {
		ceiling = list.states[list.resting-1].ceiling
	}
	for _, st := range list.states[list.resting:] {
		if st.lastMove >= m.piece.To || st.lastChance != never || st.extrapolateAt != never {
			return
		}
		ceiling = max(ceiling, st.weight)
		st.ceiling = ceiling
		list.resting++
	}
}

func (m *Machine) reportAll() {
	for i := range m.passed {
		if len(m.plan.locations[i].closes) > 0 {
			for _, st := range m.passed[i].states {
				m.report(st, m.piece.To)
			}
		}
	}
}

// report hands over the matches that st ends by until, and leaves st the later ones.
func (m *Machine) report(st *state, until signal.Time) {
	now, z := m.plan.now, m.scratch
	if st.zone.At(0, now) <= zone.Below(-until) {
		return
	}
	for _, e := range m.plan.locations[st.location].closes {
		m.meter.work += zoneWork
		z.Set(st.zone)
		if z.Constrain(now, 0, zone.AtMost(until)) && e.admits(z) {
			region := zone.Region{Start: z.Range(startVar), End: z.Range(now), Duration: z.Difference(now, startVar)}
			m.match = Match{region, st.weight, st.origin, st.witness, e}
			m.Report(&m.match)
		}
	}
	st.zone.Place(now, zone.Range{Lo: zone.Below(-until), Hi: zone.Unbounded})
}
