package search

import (
	"context"
	"math"
)

// BestMargin finds a run with the best worst margin, if that is at least floor.
// The weight is a grade: see [pattern.Program.Grades].
func (s *Searcher) BestMargin(ctx context.Context, q Query, floor float64) (*Found, error) {
	s.grades.reset(s.span(q), len(s.program.Locations), floor)
	whole := &part{Query: q, ceiling: math.Inf(1)}
	best, err := s.reach(ctx, whole, floor)
	if best == nil {
		return nil, err
	}
	for round := 0; best.grade < whole.ceiling; round++ {
		s.grades.narrow(best.grade, whole.ceiling)
		better, err := s.reach(ctx, whole, pivot(best.grade, whole.ceiling, round))
		if err != nil {
			return nil, err
		}
		if better != nil {
			best = better
		}
	}
	traced, err := s.try(ctx, s.machine, trial{Query: best.Query, threshold: best.grade, trace: true})
	if err != nil {
		return nil, err
	}
	return &Found{s.plan.Run(traced.match, best.Ends), best.grade}, nil
}

// pivot is a threshold in (lo, hi]. Halving the range suits measured values; if
// that drags on, halving the floats between them ends within 64 more rounds.
func pivot(lo, hi float64, round int) float64 {
	middle := lo/2 + hi/2
	if round > 32 {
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
