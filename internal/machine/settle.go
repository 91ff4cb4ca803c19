package machine

import (
	"math"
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

// expire drops the states whose time is up, and puts those that have changed on
// the waiting list.
func (m *Machine) expire(list *passedList) {
	end := m.piece.To
	awake := list.states[list.resting:]
	list.keepResting()
	for _, st := range awake {
		if st.lastChance < end {
			m.report(st, end)
			m.drop(st)
			continue
		}
		if st.changed || st.extrapolateAt < end {
			st.carried, st.changed = true, true
			m.waiting = append(m.waiting, st)
		}
		list.allowFor(st)
		list.states = append(list.states, st)
	}
}

// reduce compares each waiting state with its neighbours.
func (m *Machine) reduce(list *passedList) {
	for _, st := range m.waiting {
		if st.dropped {
			continue
		}
		st.changed = false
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
func (m *Machine) reduceWithNeighbours(list *passedList, st *state) (grown bool) {
	if m.hasGaps(st.location) && m.fillGap(list, st) {
		return true
	}
	stamps := m.plan.now
	from, to := list.neighbours(st.keys)
	m.meter.work += to - from
	for i := to - 1; i >= from; i-- {
		switch other := list.states[i]; {
		case other.changed: // it has yet to be compared with its own neighbours
		case other == st || other.weight != st.weight && !ordered(st, other, m.sense):
		case m.subsumes(other, st, stamps):
			m.supersede(st, other)
			list.remove(list.index(st))
			return false
		case m.subsumes(st, other, stamps):
			m.supersede(other, st)
			list.remove(i)
		case m.alike(st, other) && m.joins(st, other):
			m.merge(list, st, i)
			return true
		}
	}
	return false
}

// alike reports whether two states differ only in their zones, and so could merge.
func (m *Machine) alike(a, b *state) bool {
	return a.weight == b.weight && a.transitions == b.transitions && m.interchangeable(a, b)
}

// joins reports whether the stamps of two states together form a zone.
func (m *Machine) joins(a, b *state) bool {
	if a.keys.Precedes(b.keys) || b.keys.Precedes(a.keys) {
		return false
	}
	m.meter.work += zoneWork
	return a.zone.Joins(b.zone, m.plan.now)
}

// merge takes a state off the list, and makes st stand for it too.
func (m *Machine) merge(list *passedList, st *state, at int) {
	other := list.states[at]
	list.remove(at)
	// The hull is sure to be right only from here on, so the ends so far go out first.
	if canEnd := len(m.plan.locations[st.location].closes) > 0; canEnd && (m.Trace || !st.zone.Joins(other.zone, m.plan.now+1)) {
		m.report(st, m.piece.To)
		m.report(other, m.piece.To)
	}
	if m.Trace {
		st.witness = m.newWitness(witness{previous: st.witness, branch: &branch{other.zone.Clone(), other.witness}, branches: true})
	}
	m.drop(other)
	m.reshape(list, st, func() { st.zone.Hull(other.zone) })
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

// reshape changes the zone of a state on a list, and keeps the list in order.
func (m *Machine) reshape(list *passedList, st *state, change func()) {
	list.remove(list.index(st))
	change()
	st.keys = st.zone.Range(list.key)
	m.updateTimes(st)
	list.insert(st)
}

// rest extends the list's resting part. Totals never rest, as every piece changes them.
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
