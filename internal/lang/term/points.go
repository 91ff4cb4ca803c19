package term

import (
	"math"
	"sort"
)

// Points is the curve of a [Table]. It has at least one point, and X never falls. Of points
// with one X, the last holds there.
type Points struct {
	X, Y []float64
	// Steps says that a value holds up to the next point. Otherwise straight lines join them.
	Steps bool
}

func (p *Points) at(x float64) float64 {
	next := sort.Search(len(p.X), func(i int) bool { return p.X[i] > x })
	switch {
	case math.IsNaN(x):
		return x
	case next == 0:
		return p.Y[0]
	case next == len(p.X) || p.Steps:
		return p.Y[next-1]
	}
	return Between(p.Y[next-1], p.Y[next], x-p.X[next-1], p.X[next]-p.X[next-1])
}

// Between is the value on the straight line from a to b, after a part of its length. It is
// exactly a and b at the ends.
func Between(a, b, part, length float64) float64 {
	switch {
	case part == 0 || a == b:
		return a
	case part == length:
		return b
	}
	return a + (b-a)*part/length
}
