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
		run = s.machine.Run(&p.match, p.Ends)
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
	stretch := found.Stretch()
	if err := s.grades.need(ctx, stretch, found.Weight); err != nil {
		return err
	}
	stays := charger{semiring: pattern.SupInf, stays: found.Stays, worst: math.Inf(1)}
	for piece := (pattern.Piece{Span: signal.Span{To: stretch.From}}); piece.To < stretch.To; {
		rows, err := s.grades.from(ctx, piece.To)
		if err != nil {
			return err
		}
		for i := 0; i < len(rows.ends) && piece.To < stretch.To; i++ {
			piece.From, piece.To, piece.Costs = piece.To, rows.ends[i], rows.at(i)
			stays.charge(&piece)
		}
	}
	// Only a run that was rounded to ticks can seem to pay anything but its weight.
	if stays.worst != found.Weight || math.IsInf(found.Weight, 1) {
		return nil
	}
	comparison, ok, err := s.program.Deciding(ctx, s.log, stays.worstLocation, stays.worstAt)
	if ok {
		found.Limit = &Limit{stays.worstLocation, stays.worstAt, comparison}
	}
	return err
}

// charger adds the costs of a run's pieces to the stays that overlap them.
type charger struct {
	semiring pattern.Semiring
	stays    []Stay // those that are not yet over

	// The least cost, and where it was first paid.
	worst         float64
	worstLocation int
	worstAt       signal.Time
}

func (c *charger) charge(piece *pattern.Piece) {
	for c.stays[0].To <= piece.From {
		c.stays = c.stays[1:]
	}
	for i := 0; i < len(c.stays) && c.stays[i].From < piece.To; i++ {
		stay := &c.stays[i]
		if stay.Length() == 0 || piece.Continues && stay.From < piece.From {
			continue
		}
		cost := piece.Costs[stay.Location]
		stay.Weight = c.semiring.Times(stay.Weight, cost)
		if cost < c.worst {
			c.worst, c.worstLocation, c.worstAt = cost, stay.Location, max(stay.From, piece.From)
		}
	}
}
