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
	for i := range m.shelves {
		shelf := &m.shelves[i]
		if len(shelf.states) > shelf.resting {
			m.expire(shelf)
			m.absorb(shelf)
			m.rest(shelf)
		}
	}
	m.spare, m.gone = append(m.spare, m.gone...), m.gone[:0]
}

// expire drops the states whose time is up, and queues those that changed.
func (m *Machine) expire(shelf *shelf) {
	end := m.piece.To
	kept := shelf.states[:shelf.resting]
	if shelf.resting == 0 {
		shelf.widest = 0
	}
	for _, st := range shelf.states[shelf.resting:] {
		if st.lastChance < end {
			m.report(st, end)
			m.drop(st)
			continue
		}
		if st.changed || st.ripe < end {
			st.carried, st.changed = true, false
			m.queue = append(m.queue, st)
		}
		shelf.widest = max(shelf.widest, st.starts.To()-st.starts.From())
		kept = append(kept, st)
	}
	shelf.states = kept
}

// absorb compares each queued state with its neighbours.
func (m *Machine) absorb(shelf *shelf) {
	for _, st := range m.queue {
		if st.dropped {
			continue
		}
		if st.ripe < m.piece.To {
			m.report(st, m.piece.To)
			m.reshape(shelf, st, func() { m.widenRipe(st) })
		}
		for m.absorbNeighbours(shelf, st) {
		}
	}
	m.queue = m.queue[:0]
}

// absorbNeighbours reports whether st has grown, and so must be compared again.
func (m *Machine) absorbNeighbours(shelf *shelf, st *state) bool {
	stamps := m.plan.now
	from, to := shelf.neighbours(st.starts)
	m.meter.work += to - from
	for i := to - 1; i >= from; i-- {
		switch other := shelf.states[i]; {
		case other == st:
		case m.covers(other, st, stamps):
			m.yield(st, other)
			shelf.remove(shelf.index(st))
			return false
		case m.covers(st, other, stamps):
			m.yield(other, st)
			shelf.remove(i)
		case m.joins(st, other):
			if !st.zone.Joins(other.zone, stamps+1) {
				m.report(st, m.piece.To)
				m.report(other, m.piece.To)
			}
			shelf.remove(i)
			m.drop(other)
			m.reshape(shelf, st, func() { st.zone.Hull(other.zone) })
			return true
		}
	}
	return false
}

// joins reports whether one state can stand for both. A trail could not.
func (m *Machine) joins(a, b *state) bool {
	if a.weight != b.weight || m.Trace || !m.rivals(a, b) || a.starts.Precedes(b.starts) || b.starts.Precedes(a.starts) {
		return false
	}
	m.meter.work += zoneWork
	return a.zone.Joins(b.zone, m.plan.now)
}

// yield drops a state in favour of one that covers it from here on.
func (m *Machine) yield(loser, winner *state) {
	if !m.rivals(loser, winner) {
		m.report(loser, m.piece.To)
		m.Absorbed(Absorption{loser.origin, winner.origin, m.piece.To, loser.location, loser.zone.Clone()})
	} else if !winner.zone.Includes(loser.zone, m.plan.now+1) {
		m.report(loser, m.piece.To)
	}
	m.drop(loser)
}

// reshape changes a shelved state's zone, and keeps the shelf in order.
func (m *Machine) reshape(shelf *shelf, st *state, change func()) {
	shelf.remove(shelf.index(st))
	change()
	m.survey(st)
	shelf.insert(st)
}

func (s *shelf) index(st *state) int {
	from := s.firstEndingFrom(st.starts.Hi)
	return from + slices.Index(s.states[from:], st)
}

// rest extends the shelf's resting part.
func (m *Machine) rest(shelf *shelf) {
	if m.Semiring.Totals() {
		return
	}
	ceiling := math.Inf(-1)
	if shelf.resting > 0 {
		ceiling = shelf.states[shelf.resting-1].ceiling
	}
	for _, st := range shelf.states[shelf.resting:] {
		if st.lastMove >= m.piece.To || st.lastChance != never || st.ripe != never {
			return
		}
		ceiling = max(ceiling, st.weight)
		st.ceiling = ceiling
		shelf.resting++
	}
}

func (m *Machine) reportAll() {
	for i := range m.shelves {
		if len(m.plan.locations[i].closes) > 0 {
			for _, st := range m.shelves[i].states {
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
			m.match = Match{region, st.weight, st.origin, st.trail, e}
			m.Report(&m.match)
		}
	}
	st.zone.Place(now, zone.Range{Lo: zone.Below(-until), Hi: zone.Unbounded})
}
