package search

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Found is a best run, with the fewest transitions that its stretch and weight
// allow. A nil Found is no run. A searcher reuses it for the next query.
type Found struct {
	Stays  []Stay
	Weight float64
	// Loop is the edges of a loop that makes a total infinite.
	Loop []int
	// Limit is where the run first pays its worst margin, if that is finite.
	Limit *Limit
}

// Stay is the part of a run spent in one location.
//
// Package match has released types like Stay and [Limit]. It imports this package, and
// an alias there would hide their fields from its documentation. It converts them
// instead, so the compiler keeps the two alike.
type Stay struct {
	Location int
	signal.Span
	Edge   int     // taken to leave
	Weight float64 // the ⊗ of what the stay pays
}

// Limit is a comparison in a location's label, at a moment.
type Limit struct {
	Location int
	At       signal.Time
	pattern.Comparison
}

// Stretch is the time that the run covers.
func (f *Found) Stretch() signal.Span {
	return signal.Span{From: f.Stays[0].From, To: f.Stays[len(f.Stays)-1].To}
}

// newFound is the run of a traced pass. Its stays have yet to be charged.
func (s *Searcher) newFound(p *pass, semiring pattern.Semiring) *Found {
	run := p.run
	if run.Times == nil {
		run = s.matcher.machine.Run(&p.match, p.Ends)
	}
	// A run that lies between two ticks may have been rounded to nothing.
	times, last := run.Times, len(run.Edges)
	times[0] = min(times[0], s.log.Span.To-1)
	times[last] = max(times[last], times[0]+1)
	found := &s.found
	*found = Found{Stays: slices.Grow(found.Stays[:0], len(run.Edges))[:len(run.Edges)], Weight: p.match.Weight, Loop: run.Loop}
	for i, edge := range run.Edges {
		found.Stays[i] = Stay{s.program.Edges[edge].From, signal.Span{From: times[i], To: times[i+1]}, edge, semiring.One()}
	}
	return found
}

// chargeGrades gives each stay its worst grade, and the run its limit.
func (s *Searcher) chargeGrades(ctx context.Context, found *Found) error {
	stretch, worst, limit := found.Stretch(), math.Inf(1), Limit{}
	if err := s.grades.fill(ctx, stretch); err != nil {
		return err
	}
	blocks, row := s.grades.within(stretch), 0
	for i := range found.Stays {
		stay := &found.Stays[i]
		column := s.grades.Columns[stay.Location]
		for at := stay.From; at < stay.To; {
			if blocks[0].To <= at {
				blocks, row = blocks[1:], 0
			}
			k := blocks[0]
			if k.sumsUp(column, stay.Span) && (k.low[column] > found.Weight || k.low[column] >= worst) {
				stay.Weight, at = min(stay.Weight, k.low[column]), k.To
				continue
			}
			ends, grades, err := s.grades.rowsOf(ctx, k, column, stretch)
			if err != nil {
				return err
			}
			for ; at < min(stay.To, k.To); at = ends[row] {
				for ends[row] <= at {
					row++
				}
				stay.Weight = min(stay.Weight, grades[row])
				if grades[row] < worst {
					worst, limit.Location, limit.At = grades[row], stay.Location, at
				}
			}
		}
	}
	// Only a run that was rounded to ticks can seem to pay anything but its weight.
	if worst != found.Weight || math.IsInf(worst, 1) {
		return nil
	}
	comparison, ok, err := s.grades.Deciding(ctx, limit.Location, limit.At)
	if ok {
		found.Limit = &Limit{limit.Location, limit.At, comparison}
	}
	return err
}
