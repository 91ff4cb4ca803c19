package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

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
	stretch, stays := found.Stretch(), found.Stays
	worst, limit := math.Inf(1), Limit{}
	err := s.grades.need(ctx, stretch, found.Weight)
	err = cmp.Or(err, s.grades.each(ctx, stretch, func(column int, from signal.Time, ends []signal.Time, grades []float64) {
		first, row := sort.Search(len(stays), func(i int) bool { return stays[i].To > from }), 0
		for i := first; i < len(stays) && stays[i].From < ends[len(ends)-1]; i++ {
			stay := &stays[i]
			if s.grades.Columns[stay.Location] != column {
				continue
			}
			for ends[row] <= stay.From {
				row++
			}
			for at, r := max(stay.From, from), row; at < stay.To && r < len(ends); at, r = ends[r], r+1 {
				stay.Weight = min(stay.Weight, grades[r])
				if grades[r] < worst || grades[r] == worst && at < limit.At {
					worst, limit.Location, limit.At = grades[r], stay.Location, at
				}
			}
		}
	}))
	// Only a run that was rounded to ticks can seem to pay anything but its weight.
	if err != nil || worst != found.Weight || math.IsInf(worst, 1) {
		return err
	}
	comparison, ok, err := s.grades.Deciding(ctx, limit.Location, limit.At)
	if ok {
		found.Limit = &Limit{limit.Location, limit.At, comparison}
	}
	return err
}
