package present

import (
	"math"
	"slices"
)

// WildGap is how far a wild value lies from all tame ones, in widths of their range.
const WildGap = 10

// Fences are the limits beyond which a value is wild.
type Fences struct{ Low, High float64 }

// Tame reports whether a value lies within the fences. NaN does not.
func (f Fences) Tame(value float64) bool { return f.Low <= value && value <= f.High }

// FencesOf tells wild values from tame ones. A value is wild if it is rare, and
// a gap of [WildGap] times the range of the others parts it from them, as with
// the -9999 or 9.9E37 that an instrument writes when it cannot measure. A real
// peak has values on its flanks, which bridge the gap.
func FencesOf(values []float64) Fences {
	const largest = math.MaxFloat64 / 64 // leaves room for the fences
	rare := min(len(values)/20, max(len(values)/500, 4))
	lowest, highest := smallest{keep: rare + 1}, smallest{keep: rare + 1}
	for _, value := range values {
		if math.Abs(value) <= largest {
			lowest.add(value)
			highest.add(-value)
		}
	}
	below, above := lowest.sorted(), highest.sorted()
	if len(below) == 0 {
		return Fences{-largest, largest}
	}
	// Start from the values that are common, and take in the nearest of the others for as long as it is near.
	i, k := len(below)-1, len(above)-1
	lo, hi := min(below[i], -above[k]), max(below[i], -above[k])
	for {
		down, up := math.Inf(1), math.Inf(1)
		if i >= 0 {
			down = lo - below[i]
		}
		if k >= 0 {
			up = -above[k] - hi
		}
		reach := WildGap * (hi - lo)
		switch gap := min(down, up); {
		case math.IsInf(gap, 1), gap > reach && reach > 0: // a flat line has nothing to lose, so it takes in any value
			return Fences{lo - reach, hi + reach}
		case down < up:
			lo, i = min(lo, below[i]), i-1
		default:
			hi, k = max(hi, -above[k]), k-1
		}
	}
}

// smallest keeps the smallest of the values that it is given.
type smallest struct {
	keep   int
	values []float64
	full   bool // values[keep-1] is too large to be among them already
}

func (s *smallest) add(value float64) {
	if s.full && value >= s.values[s.keep-1] {
		return
	}
	if s.values = append(s.values, value); len(s.values) >= 2*s.keep {
		s.values, s.full = s.sorted(), true
	}
}

func (s *smallest) sorted() []float64 {
	slices.Sort(s.values)
	return s.values[:min(len(s.values), s.keep)]
}
