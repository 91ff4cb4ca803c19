package search

import (
	"context"
	"math"
)

// bisect finishes the search that a weighted pass gave up. It gives a traced pass
// that has found the best run, or one that has found nothing.
func (s *Searcher) bisect(ctx context.Context, begun pass) (pass, error) {
	// Some run has a grade of at least lo, and none has one above hi.
	lo, hi := begun.match.Weight, math.Inf(1)
	if !begun.found {
		first := pass{Query: begun.Query, floor: begun.floor}
		if err := s.run(ctx, &first); err != nil || !first.found {
			return first, err
		}
		lo = first.above
	}
	for round := 0; lo < hi; round++ {
		s.grades.narrow(lo, hi)
		trial := pass{Query: begun.Query, floor: pivot(lo, hi, round)}
		if err := s.run(ctx, &trial); err != nil {
			return trial, err
		}
		if trial.found {
			lo = min(trial.above, hi)
		} else {
			hi = trial.below
		}
	}
	best := pass{Query: begun.Query, floor: lo, trace: true}
	err := s.run(ctx, &best)
	return best, err
}

// measuredRounds is how often the range of grades is halved before the floats
// within it are. Measured values are told apart well before that.
const measuredRounds = 32

// pivot is a threshold in (lo, hi]. Halving the range suits measured values; if
// that drags on, halving the floats between them ends within 64 more rounds.
func pivot(lo, hi float64, round int) float64 {
	middle := lo/2 + hi/2
	if round > measuredRounds {
		middle = fromOrdinal(ordinal(lo)/2 + ordinal(hi)/2)
	}
	if middle <= lo || middle > hi {
		return hi
	}
	return middle
}

func ordinal(x float64) int64 {
	if x < 0 {
		return -ordinal(-x)
	}
	return int64(math.Float64bits(math.Abs(x)))
}

func fromOrdinal(n int64) float64 {
	if n < 0 {
		return -fromOrdinal(-n)
	}
	return math.Float64frombits(uint64(n))
}
