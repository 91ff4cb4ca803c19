package pyramid

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"zonescope/engine/signal"
)

// WildGap is how far a wild value lies from all tame ones, in widths of their range.
const WildGap = 10

const (
	// rareShare says that one value in so many may be wildly high, and as many wildly low.
	rareShare = 500
	// largest is the greatest magnitude of a tame value. It leaves room for the fences.
	largest = math.MaxFloat64 / 64
)

// Fences are the limits beyond which a value is wild.
type Fences struct{ Low, High float64 }

// Tame reports whether a value lies within the fences. NaN does not.
func (f Fences) Tame(value float64) bool { return f.Low <= value && value <= f.High }

func (f Fences) contain(s Summary) bool { return f.Low <= s.Min && s.Max <= f.High }

// FencesOf tells wild values from tame ones. A value is wild if it is rare, and
// a gap of [WildGap] times the range of the others parts it from them, as with
// the -9999 or 9.9E37 that an instrument writes when it cannot measure. A real
// peak has values on its flanks, which bridge the gap.
func FencesOf(values []float64) Fences {
	e := newExtremes(len(values))
	e.add(values)
	return e.fences()
}

// findFences is [FencesOf] for p's values, which need not fit in memory.
func (p *Pyramid) findFences(ctx context.Context) (Fences, error) {
	// Most channels have no wild value. In a long one, a value from each bucket is
	// enough to show that, and the column need not be read again.
	const longColumn = 2048 // buckets
	if buckets := p.buckets(); len(buckets) >= longColumn {
		sample := make([]float64, len(buckets))
		for i := range buckets {
			sample[i] = buckets[i].last
		}
		if fences := FencesOf(sample); fences.contain(p.whole) {
			return fences, nil
		}
	}
	e := newExtremes(p.Column.Len())
	// The order does not change the result. In the order of time, every value of a
	// ramp would be a new extreme, which is many times slower.
	for _, k := range rand.Perm(len(p.Column.Chunks)) {
		chunk, err := p.Column.Chunks[k].Read()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return Fences{}, err
		}
		e.add(chunk.Values)
	}
	return e.fences(), nil
}

// separateWild gives p its fences and its tame pyramid. It keeps the fences of the
// pyramid that p extends, until the samples have doubled or speak against them.
func (p *Pyramid) separateWild(ctx context.Context, earlier *Pyramid) (err error) {
	if p.Column.Len() <= 2*earlier.fencedAt {
		p.fences, p.fencedAt = earlier.fences, earlier.fencedAt
		if err := p.buildTame(ctx, earlier.tame); err != nil || !p.hasNewKindOfWild(earlier) {
			return err
		}
	}
	p.fencedAt = p.Column.Len()
	p.fences, err = p.findFences(ctx)
	if err != nil {
		return err
	}
	return p.buildTame(ctx, nil)
}

// buildTame sets p.tame, by extending an earlier one with the same fences unless that is nil.
func (p *Pyramid) buildTame(ctx context.Context, earlier *Pyramid) (err error) {
	p.tame = nil
	if !p.fences.contain(p.whole) {
		p.tame, err = cmp.Or(earlier, &Pyramid{counted: p.fences}).extend(ctx, p.Column, p.End)
	}
	return err
}

// hasNewKindOfWild reports whether wild values have come since earlier that may not be
// wild after all: they reach further than before, or they are no longer rare.
func (p *Pyramid) hasNewKindOfWild(earlier *Pyramid) bool {
	if p.wildTime() == earlier.wildTime() {
		return false
	}
	return p.whole.Min < min(earlier.whole.Min, p.fences.Low) || p.whole.Max > max(earlier.whole.Max, p.fences.High) ||
		p.wildTime() > p.whole.Held/rareShare
}

func (p *Pyramid) wildTime() signal.Time { return p.whole.Held - p.Tame().whole.Held }

// extremes keeps the lowest and the highest values: as many as can be rare, and one more.
// The highest are stored negated.
type extremes struct{ lowest, highest smallest }

func newExtremes(values int) *extremes {
	rare := min(values/20, max(values/rareShare, 4))
	return &extremes{newSmallest(rare + 1), newSmallest(rare + 1)}
}

func (e *extremes) add(values []float64) {
	for _, value := range values {
		if (value < e.lowest.limit || -value < e.highest.limit) && math.Abs(value) <= largest {
			e.lowest.add(value)
			e.highest.add(-value)
		}
	}
}

func (e *extremes) fences() Fences {
	below, above := e.lowest.sorted(), e.highest.sorted()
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
		case math.IsInf(gap, 1), gap > reach && reach > 0: // a flat line has no range to be squashed, so nothing is far from it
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
	limit  float64 // keep values are known that are no larger than this
}

func newSmallest(keep int) smallest { return smallest{keep: keep, limit: math.Inf(1)} }

func (s *smallest) add(value float64) {
	if value >= s.limit {
		return
	}
	s.values = append(s.values, value)
	if len(s.values) >= 2*s.keep {
		s.values = s.sorted()
		s.limit = s.values[s.keep-1]
	}
}

func (s *smallest) sorted() []float64 {
	slices.Sort(s.values)
	return s.values[:min(len(s.values), s.keep)]
}
