package machine

import "math"

// roundingShare is how much of a loop's costs may be left of a sum that should be 0. A float
// has 16 digits, and this leaves three of them for the errors of a long sum.
const roundingShare = 1e-13

// accelerate looks among the ancestors of st for one to which it has come back
// with all of its zone. The loop between them can be repeated without limit, so
// if it improves the total, st gets the infinite weight.
//
// It reports false if st has only come round a loop and gained by rounding, and so
// must not go round again.
func (m *Machine) accelerate(st *state) (isNew bool) {
	if math.IsInf(st.weight, 0) {
		return true // an earlier loop did it, and is the one to name
	}
	all := m.plan.now + 1
	var sum, size float64
	isNew = true
	for on := st; on.parent != nil && !on.parent.carried; on = on.parent {
		m.meter.work++
		sum += m.piece.Costs[on.location]
		size += math.Abs(m.piece.Costs[on.location])
		start := on.parent
		if start.location != st.location || !st.zone.Includes(start.zone, all) {
			continue
		}
		if m.Semiring.Better(sum, 0) && math.Abs(sum) > roundingShare*size {
			st.weight, st.loopsTo = -m.Semiring.Zero(), start.witness
			return true
		}
		isNew = isNew && !start.zone.Includes(st.zone, all)
	}
	return isNew
}
