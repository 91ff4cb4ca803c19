package search

import (
	"context"
	"errors"
	"math"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
)

// maxSplits is how often a range of starts may be halved.
const maxSplits = 8

// BestMargin finds a run with the best worst margin, if that is at least floor.
// The weight is a grade: see [pattern.Program.Grades].
func (s *Searcher) BestMargin(ctx context.Context, q Query, floor float64) (*Found, error) {
	s.grades.reset(s.span(q), len(s.program.Locations), floor)
	b := bisection{Searcher: s, floor: floor, best: math.Inf(-1)}
	if err := b.improve(ctx, q, math.Inf(1), 0); err != nil || b.bestQuery.Starts == nil {
		return nil, err
	}
	traced, err := s.try(ctx, s.machine, trial{Query: b.bestQuery, threshold: b.best, trace: true})
	if err != nil {
		return nil, err
	}
	return &Found{s.plan.Run(traced.match, b.bestQuery.Ends), b.best}, nil
}

type bisection struct {
	*Searcher
	floor     float64 // the least grade that would be better than best
	best      float64
	bestQuery Query // has a run of that grade
}

// open reports whether a grade up to ceiling could be better than best.
func (b *bisection) open(ceiling float64) bool { return b.floor <= ceiling && b.best < ceiling }

// improve raises best to that of q, which is known to be at most ceiling.
//
// Under a least duration neither an earlier nor a later start is always better,
// so every one that noise makes must be kept. When that gets slow the starts are
// halved, and a half is skipped if it has no better run of any duration.
func (b *bisection) improve(ctx context.Context, q Query, ceiling float64, splits int) error {
	patience := 0
	if b.anyShorter != nil && len(q.Starts) == 1 && splits < maxSplits {
		patience = 1 + splits
	}
	ceiling, err := b.bisect(ctx, q, ceiling, patience, splits == 0)
	if !errors.Is(err, machine.ErrBudget) {
		return err
	}
	starts := q.Starts[0]
	middle := starts.From() + (starts.To()-starts.From())/2
	for _, half := range []zone.Range{{Lo: starts.Lo, Hi: min(starts.Hi, zone.Below(middle))}, {Lo: min(starts.Lo, zone.AtMost(-middle)), Hi: starts.Hi}} {
		part := Query{[]zone.Range{half}, q.Ends.Meet(half.Plus(b.duration))}
		if half.Empty() || part.Ends.Empty() || !b.open(ceiling) {
			continue
		}
		hope, err := b.try(ctx, b.anyShorter, trial{Query: part, threshold: b.floor})
		if err == nil && hope.match != nil {
			err = b.improve(ctx, part, ceiling, splits+1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// bisect closes in on the best grade of q, and gives the ceiling that it got to.
func (b *bisection) bisect(ctx context.Context, q Query, ceiling float64, patience int, whole bool) (float64, error) {
	for round, threshold := 0, b.floor; b.open(ceiling); round++ {
		outcome, err := b.try(ctx, b.machine, trial{Query: q, threshold: threshold, patience: patience})
		if err != nil {
			return ceiling, err
		}
		if outcome.match == nil {
			ceiling = outcome.below
		} else {
			b.best, b.bestQuery = min(outcome.above, ceiling), q
			b.floor = math.Nextafter(b.best, math.Inf(1))
		}
		if whole && b.open(ceiling) {
			b.grades.narrow(b.best, ceiling)
		}
		threshold = pivot(b.best, ceiling, round)
	}
	return ceiling, nil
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
