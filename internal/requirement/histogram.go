package requirement

import (
	"maps"
	"math"
	"slices"
)

// maxDistinct bounds the memory of a histogram. Past it, margins lose their last digits, but never their sign.
const maxDistinct = 100_000

// histogram counts the cases that have each grade.
type histogram struct {
	counts  map[float64]int
	dropped uint // the last bits of each grade
}

func (h *histogram) add(grade float64) {
	if h.counts == nil {
		h.counts = map[float64]int{}
	}
	h.counts[h.coarse(grade)]++
	for len(h.counts) > maxDistinct {
		finer := h.counts
		h.counts, h.dropped = make(map[float64]int, len(finer)), max(h.dropped+1, 28) // which leaves seven digits
		for grade, count := range finer {
			h.counts[h.coarse(grade)] += count
		}
	}
}

func (h *histogram) coarse(grade float64) float64 {
	if cut := math.Float64frombits(math.Float64bits(grade) >> h.dropped << h.dropped); cut != 0 {
		return cut
	}
	return grade
}

// nth is the grade that has n before it, if they are in rising order.
func (h *histogram) nth(n int) float64 {
	for _, grade := range slices.Sorted(maps.Keys(h.counts)) {
		n -= h.counts[grade]
		if n < 0 {
			return grade
		}
	}
	return math.NaN()
}
