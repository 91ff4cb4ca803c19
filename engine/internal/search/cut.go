package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/machine"
)

// reading says when a run can read a column: not before it is so old, and not once it has less than so long to go.
// In "a then anything for 1000 s then b", only a little of a and b matters to an event, however long that is.
type reading struct {
	column        int
	before, after signal.Time
}

// findReadings has one for each location, unless another takes it in. They are in the order of column and of time.
func findReadings(plan *machine.Plan, columns []int) (readings []reading) {
	before, after := plan.LeastTimes()
	all := make([]reading, len(columns))
	for location, column := range columns {
		all[location] = reading{column, before[location], after[location]}
	}
	slices.SortFunc(all, func(a, b reading) int {
		return cmp.Or(cmp.Compare(a.column, b.column), cmp.Compare(a.before, b.before), cmp.Compare(a.after, b.after))
	})
	for _, r := range all {
		if last := len(readings) - 1; last < 0 || r.column != readings[last].column || r.after < readings[last].after {
			readings = append(readings, r)
		}
	}
	return readings
}

// cut makes s.track the grades within a span, cut at floor. It leaves out what no run within the span
// can read. If the span is open, runs may go on after it.
func (s *Searcher) cut(ctx context.Context, span signal.Span, floor float64, open bool) error {
	s.track.Reset(span.From, floor)
	defer s.track.EndAt(span.To)
	if err := s.grades.fill(ctx, span); err != nil {
		return err
	}
	var done signal.Time // how far the column has been cut
	for i, r := range s.readings {
		if i == 0 || r.column != s.readings[i-1].column {
			done = span.From
		}
		part := signal.Span{From: max(done, span.From+r.before), To: span.To - r.after}
		if open {
			part.To = span.To
		}
		if part.From >= part.To {
			continue
		}
		if err := s.cutColumn(ctx, r.column, part); err != nil {
			return err
		}
		done = part.To
	}
	return nil
}

// cutColumn takes each run of blocks that lie on one side of the threshold as a single row,
// whose grade is their nearest to it.
func (s *Searcher) cutColumn(ctx context.Context, column int, span signal.Span) error {
	track, from := s.track, span.From
	for blocks := s.grades.within(span); len(blocks) > 0; {
		n, holds, nearest := 0, blocks[0].low[column] >= track.Threshold, math.Inf(-1)
		if holds {
			for nearest = math.Inf(1); n < len(blocks) && blocks[n].low[column] >= track.Threshold && blocks[n].sumsUp(column, span); n++ {
				nearest = min(nearest, blocks[n].low[column])
			}
		} else {
			for ; n < len(blocks) && blocks[n].high[column] < track.Threshold && blocks[n].sumsUp(column, span); n++ {
				nearest = max(nearest, blocks[n].high[column])
			}
		}
		if n > 0 {
			track.AppendColumn(column, from, []signal.Time{blocks[n-1].To}, []float64{nearest})
		} else {
			ends, grades, err := s.grades.rowsOf(ctx, blocks[0], column, span)
			if err != nil {
				return err
			}
			track.AppendColumn(column, from, ends, grades)
			n = 1
		}
		from, blocks = blocks[n-1].To, blocks[n:]
	}
	return nil
}
