package survey

import "math"

const (
	// A cell is to be right within this share of the range of scores on the map.
	wantedShare = 1.0 / 16
	// A band is a step wide and has two steps of hysteresis, which quiets noise far
	// faster than it costs accuracy. It shows the middle of those three.
	hysteresisInSteps = 2
	errorInSteps      = (1 + hysteresisInSteps) / 2.0
	// firstBands is how many steps the first contours cut the range of the grades into.
	firstBands = 32
	// focusBands is the most steps that a later focus is cut into.
	focusBands = 64
)

// levels says where the contours of a map lie. Within the focus they are a step
// apart. Outside it they lie further apart the further out they are, so that any
// score has one, and a wild value costs one more band and no accuracy.
//
// The zero value has a level at every grade, which suits digital logs.
type levels struct {
	step     float64
	from, to float64 // the focus, in steps
}

func newLevels(focus scoreRange, step float64) levels {
	step = min(max(step, math.SmallestNonzeroFloat64), math.MaxFloat64)
	return levels{step, math.Floor(focus.lowest / step), math.Floor(focus.highest/step) + 1}
}

// around is the levels on either side of a finite grade: from ≤ grade < to.
func (l levels) around(grade float64) (from, to float64) {
	if l.step > 0 {
		switch steps := math.Floor(grade / l.step); {
		case steps >= l.to:
			near, far := widening(steps - l.to)
			from, to = l.to+near, l.to+far
		case steps < l.from:
			near, far := widening(l.from - 1 - steps)
			from, to = l.from-far, l.from-near
		default:
			from, to = steps, steps+1
		}
		from, to = from*l.step, to*l.step
	}
	// Rounding may have put the grade outside, or a level beyond the floats.
	if !(from <= grade && from >= -math.MaxFloat64) || l.step == 0 {
		from = grade
	}
	if !(to > grade) || l.step == 0 {
		to = math.Nextafter(grade, math.Inf(1))
	}
	return from, to
}

// widening is the whole numbers around a distance that have three significant
// bits, so that a band is at most a quarter as wide as it is far out.
func widening(distance float64) (near, far float64) {
	_, exponent := math.Frexp(distance)
	width := max(1, math.Ldexp(1, exponent-3))
	near = math.Floor(distance/width) * width
	return near, near + width
}

// finerFor is levels that suit the scores on m, if those that it was drawn with do not.
func (l levels) finerFor(m *Map, noisy bool) (levels, bool) {
	spread := m.Highest - m.Lowest
	if l.step == 0 || m.Tolerance == 0 || m.Tolerance <= wantedShare*(spread-2*m.Tolerance) {
		return l, false
	}
	// The aim is a little finer than the range seems to need, since that may yet shrink.
	// The focus is a little wider, since it may yet grow.
	room := m.Tolerance + spread/8
	focus := scoreRange{m.Lowest - room, m.Highest + room}
	step := max(0.8*wantedShare*spread/errorInSteps, (focus.highest-focus.lowest)/focusBands)
	if m.Lowest >= l.from*l.step && m.Highest <= l.to*l.step {
		if noisy && m.Tolerance > 1.25*errorInSteps*l.step {
			return l, false // noise sets the tolerance, and closer levels would not help
		}
		step = min(step, l.step/1.25)
	}
	return newLevels(focus, step), true
}
