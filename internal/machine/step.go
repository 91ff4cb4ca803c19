package machine

import (
	"context"

	"zonescope/internal/zone"
)

// pay charges the piece to the states carried into it, and puts those that can move
// on the waiting list.
func (m *Machine) pay() {
	m.meter.work += len(m.passed)
	for i := range m.passed {
		list, cost := &m.passed[i], m.due(i)
		if len(list.states) == 0 {
			continue
		}
		canMove := m.canMove(i)
		if cost == m.Semiring.One() && !canMove {
			continue
		}
		for list.resting > 0 && list.states[list.resting-1].ceiling > cost {
			list.resting--
		}
		awake := list.states[list.resting:]
		m.meter.work += 2 * len(awake)
		for _, st := range awake {
			st.unpaid = st.weight
			if paid := m.Semiring.Times(st.weight, cost); paid != st.weight {
				m.report(st, m.piece.From)
				// Totals all change alike, which alters no comparison between them.
				st.weight, st.changed = paid, !m.Semiring.Totals()
			}
			if canMove && st.lastMove >= m.piece.From && st.firstMove < m.piece.To {
				m.waiting = append(m.waiting, st)
			}
		}
		if cost == m.Semiring.Zero() {
			m.removed = append(m.removed, list.states...)
			list.resting = 0
			list.keepResting()
		}
	}
}

// canMove reports whether the piece lets a run enter any location that comes after one.
func (m *Machine) canMove(location int) bool {
	for _, e := range m.plan.locations[location].moves {
		if m.piece.Costs[e.to] != m.Semiring.Zero() {
			return true
		}
	}
	return false
}

// due is what the piece costs the runs that were in a location before it. That is
// nothing if it only continues the last piece, which they have paid for.
func (m *Machine) due(location int) float64 {
	if m.piece.Continues {
		return m.Semiring.One()
	}
	return m.piece.Costs[location]
}

// start begins the runs that start within the piece.
func (m *Machine) start() {
	piece := zone.During(m.piece.Span)
	for ; m.nextStart < len(m.Starts); m.nextStart++ {
		allowed := m.Starts[m.nextStart]
		if window := allowed.Meet(piece); !window.Empty() {
			m.startIn(window)
		}
		if allowed.Hi > piece.Hi {
			return
		}
	}
}

func (m *Machine) startIn(window zone.Range) {
	for i := range m.plan.locations {
		if !m.plan.locations[i].initial || m.piece.Costs[i] == m.Semiring.Zero() {
			continue
		}
		st := m.newState()
		*st = state{zone: st.zone, location: i, weight: m.piece.Costs[i], origin: m.nextStart}
		if m.Origins != nil {
			st.origin = m.Origins[m.nextStart]
		}
		if m.Ranked {
			st.weight = float64(m.nextStart)
		}
		m.plan.begin(st.zone, window)
		if m.enter(st) && m.Trace {
			st.witness = m.newWitness(witness{window: window})
		}
	}
}

// begin makes z the runs that start in window.
func (p *Plan) begin(z zone.Matrix, window zone.Range) {
	z.Clear()
	z.Place(p.now, window)
	for stamp := startVar; stamp < p.now; stamp++ {
		z.Assign(stamp, p.now)
	}
}

// fireAll takes transitions within the piece until they bring nothing new.
func (m *Machine) fireAll(ctx context.Context) error {
	for next := 0; next < len(m.waiting); next++ {
		m.fire(m.waiting[next])
		if err := m.check(ctx); err != nil {
			return err
		}
	}
	m.waiting = m.waiting[:0]
	return nil
}

// fire takes the edges out of a state, but for those that the package comment says it may skip.
func (m *Machine) fire(st *state) {
	s, subsumed := m.Semiring, st.dropped
	for _, e := range m.plan.locations[st.location].moves {
		cost := m.piece.Costs[e.to]
		weight, window, toBeat := s.Times(st.weight, cost), zone.During(m.piece.Span), s.Zero()
		if st.carried {
			if e.timeless {
				// The runs that took it just before this piece stand for all that do no better now.
				toBeat = s.Times(s.Times(st.unpaid, m.lastCosts[e.to]), m.due(e.to))
			}
			if early := s.Times(st.unpaid, cost); early != weight || subsumed {
				window = zone.Inside(m.piece.Span)
				if s.Better(early, toBeat) {
					m.move(st, e, zone.At(m.piece.From), early)
				}
			}
		}
		if !subsumed && s.Better(weight, toBeat) {
			m.move(st, e, window, weight)
		}
	}
}

// maxTransitions is how far transitions are counted. States that differ in their
// count are kept apart, which a tight loop would make very costly, and nobody reads
// a longer run stay by stay.
const maxTransitions = 100

// move takes e at the times in window.
func (m *Machine) move(from *state, e *edge, window zone.Range, weight float64) {
	m.meter.work += zoneWork
	st := m.newState()
	st.zone.Set(from.zone)
	if from.carried {
		st.zone.Place(m.plan.now, window)
	}
	if !e.admits(st.zone, window) {
		m.spare = append(m.spare, st)
		return
	}
	for _, stamp := range e.resets {
		st.zone.Assign(stamp, m.plan.now)
	}
	*st = state{zone: st.zone, location: e.to, weight: weight, origin: from.origin, parent: from}
	if m.Trace {
		st.transitions = min(from.transitions+1, maxTransitions)
	}
	if m.enter(st) && m.Trace {
		st.witness = m.newWitness(witness{previous: from.witness, edge: e, window: window, loopsTo: st.loopsTo, branches: from.witness.branches})
	}
}

// enter lets time pass in a state that has just reached its location, and puts it on
// the passed and waiting lists. It reports false if a state there already subsumes it.
func (m *Machine) enter(st *state) bool {
	st.zone.Advance(m.plan.now)
	m.extrapolateOnEntry(st.zone, &m.plan.locations[st.location])
	if m.plan.locations[st.location].brief && !m.EndsOnly && !m.Trace && !m.Semiring.Totals() {
		m.waiting, m.removed = append(m.waiting, st), append(m.removed, st)
		return true
	}
	list, all := &m.passed[st.location], m.plan.now+1
	st.keys = st.zone.Range(list.key)

	from, to := list.neighbours(st.keys)
	m.meter.work += zoneWork + to - from
	improves := false
	for i := to - 1; i >= from; i-- {
		switch other := list.states[i]; {
		case !ordered(st, other, m.sense) || !m.interchangeable(st, other):
		case m.subsumes(other, st, all):
			m.spare = append(m.spare, st)
			return false
		case m.subsumes(st, other, all):
			improves = improves || st.weight != other.weight
			list.remove(i)
			m.drop(other)
		}
	}
	m.updateTimes(st)
	if isNew := !improves || !m.Semiring.Totals() || m.accelerate(st); isNew && st.firstMove < m.piece.To {
		m.waiting = append(m.waiting, st)
	}
	st.changed = true
	list.insert(st)
	return true
}
