package machine

import "math"

// roundingShare is how much of a loop's costs may be left of a sum that should be 0.
const roundingShare = 1e-13

// accelerate gives a state at the end of an improving loop its limit. It reports
// false for one that has only come round a loop and gained by rounding, which
// must not go round again.
func (m *Machine) accelerate(st *state) (isNew bool) {
	start := m.loopStart(st)
	if start == nil {
		return true
	}
	var sum, size float64
	for on := st; on != start; on = on.parent {
		sum += m.piece.Costs[on.location]
		size += math.Abs(m.piece.Costs[on.location])
	}
	if m.Semiring.Better(sum, 0) && math.Abs(sum) > roundingShare*size {
		st.weight = -m.Semiring.Zero()
		return true
	}
	return !start.zone.Includes(st.zone, m.plan.now+1)
}

// loopStart is the ancestor to which st has come back with all of its zone, if any.
// The loop between them can be repeated without limit.
func (m *Machine) loopStart(st *state) *state {
	for ancestor := st.parent; ancestor != nil && !ancestor.carried; ancestor = ancestor.parent {
		m.meter.work++
		if ancestor.location == st.location && st.zone.Includes(ancestor.zone, m.plan.now+1) {
			return ancestor
		}
	}
	return nil
}
