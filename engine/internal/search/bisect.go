package search

import (
	"cmp"
	"context"
	"errors"
	"math"

	"zonescope/engine/internal/machine"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// firstBudget is the work, about a millisecond, after which a threshold is put off.
const firstBudget = 300_000

// BestMargin finds a run with the best worst margin, if that is at least floor.
// The weight is a grade: see [pattern.Program.Grades].
//
// A threshold in the midst of the noise chatters and is slow to try, while the
// answer tends to lie above it, where few rows pass. So a slow threshold is put
// off, and tried with more patience only if nothing above it is reached.
func (s *Searcher) BestMargin(ctx context.Context, q Query, floor float64) (*Found, error) {
	s.grades.reset(s.span(q), len(s.program.Locations), floor)
	reached, err := s.try(ctx, q, floor, machine.Config{})
	if err != nil || reached.match == nil {
		return nil, err
	}
	lo, hi := reached.above, math.Inf(1)
	slow, budget := lo, firstBudget
	for round := 0; lo < hi; round++ {
		if slow >= hi {
			slow, budget = lo, 4*budget
		}
		threshold := pivot(max(lo, slow), hi, round)
		outcome, err := s.try(ctx, q, threshold, machine.Config{Budget: budget})
		switch {
		case errors.Is(err, machine.ErrBudget):
			slow = min(outcome.above, hi)
			continue
		case err != nil:
			return nil, err
		case outcome.match != nil:
			lo = min(outcome.above, hi)
		default:
			hi = max(lo, outcome.below)
		}
		s.grades.narrow(lo, hi)
	}
	best, err := s.try(ctx, q, lo, machine.Config{Trace: true})
	if err != nil {
		return nil, err
	}
	return &Found{s.plan.Run(best.match, q.Ends), lo}, nil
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

// outcome is what one threshold showed. Any threshold in (below, above] would
// have shown the same, as no grade that was read lies between them.
type outcome struct {
	match        *machine.Match
	below, above float64
}

// try asks whether some run of the query keeps every grade at threshold or above.
func (s *Searcher) try(ctx context.Context, q Query, threshold float64, effort machine.Config) (outcome, error) {
	result := outcome{below: math.Inf(-1), above: math.Inf(1)}
	m := s.machine
	m.Reset(machine.Config{
		Semiring: pattern.Boolean, Starts: q.Starts, EndsOnly: true, Eager: true, Trace: effort.Trace, Budget: effort.Budget,
		Report: func(match *machine.Match) {
			if result.match == nil && !match.End.Meet(q.Ends).Empty() {
				result.match = new(*match)
			}
		},
	})
	var err error
	cut := pattern.Piece{Span: signal.Span{From: s.grades.span.From}, Costs: make([]float64, len(s.program.Locations))}
	// A long run of equal pieces is cut now and then, to learn early that no run is left.
	read, nextLook := 0, 64
	readErr := s.grades.each(ctx, s.program, s.log, func(span signal.Span, grades []float64) bool {
		read++
		changed := false
		for i, grade := range grades {
			cost := math.Inf(1)
			if grade < threshold {
				cost, result.below = -cost, max(result.below, grade)
			} else if grade < result.above {
				result.above = grade
			}
			changed = changed || cost != cut.Costs[i]
			cut.Costs[i] = cost
		}
		cut.Span, cut.Continues = span, !changed
		if err = m.Feed(ctx, &cut); err == nil && read == nextLook {
			nextLook *= 2
			err = m.Flush(ctx)
		} else if err == nil && !changed {
			return true
		}
		return err == nil && result.match == nil && !m.Finished()
	})
	if err = cmp.Or(err, readErr); err == nil && result.match == nil {
		err = m.Flush(ctx)
	}
	return result, err
}
