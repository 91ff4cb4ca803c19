package zone

import (
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
)

// The tests hold zones over two variables against the points in them. Constants are
// multiples of three, so that whole points fall into every region that bounds can make.
const (
	variables = 3
	unit      = 3
	extent    = 4 * unit
)

type point [variables]signal.Time

func points() (all []point) {
	for x := range signal.Time(extent + 1) {
		for y := range signal.Time(extent + 1) {
			all = append(all, point{0, x, y})
		}
	}
	return all
}

func (m Matrix) has(p point) bool {
	for i := range variables {
		for j := range variables {
			if AtMost(p[i]-p[j]) > m.At(i, j) {
				return false
			}
		}
	}
	return true
}

func randomBound(r *rand.Rand) (i, j int, b Bound) {
	i = r.IntN(variables)
	return i, (i + 1 + r.IntN(variables-1)) % variables, Limit(signal.Time(unit*(r.IntN(9)-4)), r.IntN(2) == 0)
}

func randomZone(r *rand.Rand) Matrix {
	z := New(variables)
	for i := 1; i < variables; i++ {
		z.Restrict(i, Range{Zero, AtMost(extent)})
	}
	for range r.IntN(6) {
		if smaller := z.Clone(); smaller.Constrain(randomBound(r)) {
			z = smaller
		}
	}
	return z
}

// forPairs checks a property on seeded pairs of zones.
func forPairs(t *testing.T, holds func(r *rand.Rand, a, b Matrix) bool) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		if a, b := randomZone(r), randomZone(r); !holds(r, a, b) {
			t.Fatalf("fails for %v and %v", a, b)
		}
	}
}

func some(test func(point) bool) bool { return slices.ContainsFunc(points(), test) }

func TestIntersectKeepsTheCommonPointsAndTightBounds(t *testing.T) {
	forPairs(t, func(_ *rand.Rand, a, b Matrix) bool {
		both := a.Clone()
		if !both.Intersect(b, variables) {
			return !some(func(p point) bool { return a.has(p) && b.has(p) })
		}
		for i := range variables {
			for j := range variables {
				if !some(func(p point) bool { return both.has(p) && p[i]-p[j] > both.At(i, j).Value()-unit }) {
					return false
				}
			}
		}
		return !some(func(p point) bool { return both.has(p) != (a.has(p) && b.has(p)) })
	})
}

func TestIncludesComparesThePoints(t *testing.T) {
	forPairs(t, func(_ *rand.Rand, a, b Matrix) bool {
		return a.Includes(b, variables) != some(func(p point) bool { return b.has(p) && !a.has(p) })
	})
}

func TestZonesJoinJustIfTheirHullAddsNoPoint(t *testing.T) {
	forPairs(t, func(_ *rand.Rand, a, b Matrix) bool {
		hull := a.Clone()
		hull.Hull(b)
		return a.Joins(b, variables) != some(func(p point) bool { return hull.has(p) && !a.has(p) && !b.has(p) })
	})
}

func TestDelayAddsTheLaterPoints(t *testing.T) {
	forPairs(t, func(_ *rand.Rand, a, _ Matrix) bool {
		delayed := a.Clone()
		delayed.Delay(2, unit)
		return !some(func(p point) bool {
			line := a.Clone()
			return delayed.has(p) != (line.Restrict(1, At(p[1])) && line.Restrict(2, Range{AtMost(unit - p[2]), AtMost(p[2])}))
		})
	})
}

func TestZonesThatBoxesCannotPartMeetTheSameBoxes(t *testing.T) {
	filled := 0
	forPairs(t, func(r *rand.Rand, a, b Matrix) bool {
		// The boxes are at least this wide in the first variable, and of any width in the second.
		width, boxes := signal.Time(unit*r.IntN(4)), NewBoxes(variables)
		for i := range variables {
			for j := range variables {
				boxes.Set(i, j, Unbounded)
			}
		}
		boxes.Set(1, 1, AtMost(-width))
		if !boxes.CannotPart(a, b, variables) {
			return !a.Joins(b, variables)
		}
		if !a.Joins(b, variables) {
			filled++
		}
		hull := a.Clone()
		hull.Hull(b)
		return !some(func(p point) bool {
			meets := func(z Matrix) bool {
				z = z.Clone()
				return z.Restrict(1, Range{AtMost(-p[1]), AtMost(p[1] + width)}) && z.Restrict(2, At(p[2]))
			}
			return meets(hull) != (meets(a) || meets(b))
		})
	})
	if filled == 0 {
		t.Error("no gap was filled")
	}
}

func TestUnionJoinsRangesThatTouch(t *testing.T) {
	span := func(from, to signal.Time) signal.Span { return signal.Span{From: from, To: to} }
	got := Union([]Range{Inside(span(5, 7)), During(span(2, 5)), At(7), During(span(0, 2))})
	if want := []Range{During(span(0, 5)), After(span(5, 7))}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v: only the time 5 is in none", got, want)
	}
}

func TestTheSumOfTheLargestBoundsDoesNotOverflow(t *testing.T) {
	widest := AtMost(2*signal.MaxTime - 1)
	if got := widest.Plus(widest); got != Unbounded {
		t.Errorf("got %v", got)
	}
	if got := AtMost(2).Plus(Below(3)); got != Below(5) {
		t.Errorf("≤ 2 plus < 3 is %v", got)
	}
}
