package search

import (
	"cmp"
	"context"
	"math"

	"zonescope/engine/internal/machine"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// A trial with a patience of 1 gives up past the work that a handful of states
// need for each piece, after a head start of some pieces.
const (
	workPerPiece = 400
	headStart    = 50
)

// trial asks whether some run of a query keeps every grade at a threshold or above.
type trial struct {
	Query
	threshold float64
	trace     bool
	patience  int // 0 never gives up
}

// outcome is what a trial showed. Any threshold in (below, above] would have
// shown the same, as no grade that was read lies between them.
type outcome struct {
	match        *machine.Match
	below, above float64
}

func (s *Searcher) try(ctx context.Context, m *machine.Machine, t trial) (outcome, error) {
	result := outcome{below: math.Inf(-1), above: math.Inf(1)}
	m.Reset(machine.Config{
		Semiring: pattern.Boolean, Starts: t.Starts, EndsOnly: true, Trace: t.trace,
		Report: func(match *machine.Match) {
			if result.match == nil && !match.End.Meet(t.Ends).Empty() {
				result.match = new(*match)
			}
		},
	})
	var err error
	wanted, cut := s.span(t.Query), pattern.Piece{Costs: make([]float64, len(s.program.Locations))}
	read, nextLook, allowed := 0, 64, headStart*s.pace
	readErr := s.grades.each(ctx, s.program, s.log, func(span signal.Span, grades []float64) bool {
		if span.To <= wanted.From || span.From >= wanted.To {
			return span.From < wanted.To
		}
		cut.Span, cut.Continues = span, !result.cut(grades, t.threshold, cut.Costs)
		m.Eager = span.From >= t.Ends.From()
		err = m.Feed(ctx, &cut)
		// A long piece is interrupted now and then, to learn early that no run is left.
		if read++; err == nil && read == nextLook {
			nextLook, err = 2*nextLook, m.Flush(ctx)
		} else if err == nil && cut.Continues {
			return true
		}
		if allowed += s.pace; t.patience > 0 && m.Work() > t.patience*allowed {
			err = machine.ErrBudget
		}
		return err == nil && result.match == nil && !m.Finished()
	})
	if err = cmp.Or(err, readErr); err == nil && result.match == nil {
		err = m.Flush(ctx)
	}
	return result, err
}

// cut turns grades into Boolean costs, and reports whether those changed.
func (o *outcome) cut(grades []float64, threshold float64, costs []float64) (changed bool) {
	for i, grade := range grades {
		cost := math.Inf(1)
		if grade < threshold {
			if cost = -cost; grade > o.below {
				o.below = grade
			}
		} else if grade < o.above {
			o.above = grade
		}
		changed, costs[i] = changed || cost != costs[i], cost
	}
	return changed
}
