package requirement

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/internal/lang/term"
)

func TestAHistogramKeepsTheOrderAndTheSigns(t *testing.T) {
	for count, tolerance := range map[int]float64{1000: 0, 3 * maxDistinct: 1e-3} {
		random, grades := rand.New(rand.NewPCG(1, 2)), []float64{0, term.Tie, surelyTrue, surelyFalse}
		for range count {
			grades = append(grades, random.NormFloat64())
		}
		var h histogram
		for _, grade := range grades {
			h.add(grade)
		}
		slices.Sort(grades)
		zero := slices.Index(grades, 0)
		for _, n := range []int{0, count / 20, zero - 1, zero, zero + 1, len(grades) - 1} {
			if got, want := h.nth(n), grades[n]; got != want && !(math.Abs(got/want-1) <= tolerance) {
				t.Errorf("of %d grades, number %d is %v, want %v", count, n, got, want)
			}
		}
		if len(h.counts) > maxDistinct {
			t.Errorf("%d grades are kept", len(h.counts))
		}
	}
}
