package search

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
)

// The budget of a pass is the work that a handful of states need for each piece, after a
// head start of some pieces. Beyond that, several simpler passes are cheaper.
const (
	workPerPiece = 250
	headStart    = 50
)

// pass is one run of the matcher over a query, in which a grade below floor fails.
//
// A weighted pass looks for the best run, and raises floor above each one that it
// finds. Any other only asks whether there is a run. It lowers all grades to floor,
// which makes the signal Boolean, and stops at the first match.
type pass struct {
	Query
	floor    float64
	weighted bool
	trace    bool
	budgets  int // it gives up after so many times its budget; 0 is never

	found  bool
	match  machine.Match // the best, if one was found
	gaveUp bool
	// Any floor in (below, above] would have given the same, as no grade that was
	// read lies between them.
	below, above float64
}

// consider keeps a match if it is the best so far.
func (p *pass) consider(match *machine.Match, s pattern.Semiring) {
	if match.End.Meet(p.Ends).Empty() {
		return
	}
	if !p.found || s.Better(match.Weight, p.match.Weight) || match.Weight == p.match.Weight && match.Transitions < p.match.Transitions {
		p.found, p.match = true, *match
	}
}

// needAndRun is [Searcher.run] for a pass that the buffer has not been prepared for.
func (s *Searcher) needAndRun(ctx context.Context, p *pass) error {
	if err := s.grades.need(ctx, s.span(p.Query), p.floor); err != nil {
		return err
	}
	return s.run(ctx, s.machine, p)
}

// run does a pass, and fills in what it showed.
func (s *Searcher) run(ctx context.Context, m *machine.Machine, asked *pass) error {
	// Working on the searcher's own pass spares each of millions of passes two allocations.
	p, span := &s.current, s.span(asked.Query)
	*p = *asked
	defer func() { *asked = *p }()
	m.Reset(machine.Config{Semiring: pattern.SupInf, Starts: p.Starts, EndsOnly: true, Trace: p.trace, Report: s.report})
	p.below, p.above = math.Inf(-1), math.Inf(1)
	var ahead rows
	piece, allowed := &s.piece, headStart*s.pace
	for piece.To = span.From; piece.To < span.To && !m.Finished(); allowed += s.pace {
		if len(ahead.ends) == 0 {
			var err error
			ahead, err = s.grades.from(ctx, piece.To)
			if err != nil {
				return err
			}
		}
		piece.From = piece.To
		p.nextPiece(piece, &ahead, m, span.To)
		m.Eager = piece.To >= p.Ends.From()
		if err := m.Step(ctx, piece); err != nil {
			return err
		}
		if p.found && p.match.Weight >= p.floor {
			if !p.weighted || math.IsInf(p.match.Weight, 1) {
				return nil
			}
			p.floor = math.Nextafter(p.match.Weight, math.Inf(1))
			m.Prune(p.floor)
		}
		p.gaveUp = p.budgets > 0 && m.Work() > p.budgets*allowed
		if p.gaveUp {
			return nil
		}
	}
	return ctx.Err()
}

// nextPiece finds the end and the costs of a piece, and takes it off the rows ahead.
// It lasts until the machine could notice a change. It does not depend on how the
// rows are cut, so neither does the run that is found.
func (p *pass) nextPiece(piece *pattern.Piece, r *rows, m *machine.Machine, end signal.Time) {
	outlook, ceiling := m.Outlook(piece.From), p.floor
	if p.weighted {
		ceiling = math.Inf(1)
	}
	piece.To = min(end, r.ends[len(r.ends)-1])
	if idleUntil := min(outlook.NextStart, outlook.NextEdge); idleUntil > piece.From {
		piece.To = min(piece.To, idleUntil)
		p.payIdle(piece, r, m, ceiling)
		return
	}
	if p.weighted && outlook.NextStart > piece.From {
		ceiling, piece.To = outlook.Ceiling, min(piece.To, outlook.NextStart)
	}
	for location, grade := range r.at(0) {
		piece.Costs[location] = p.cost(grade, ceiling)
	}
	last := 0
	for ; r.ends[last] < piece.To; last++ {
		if !p.costsTheSame(r.at(last+1), piece.Costs, ceiling) {
			piece.To = r.ends[last]
			break
		}
	}
	r.dropUntil(last, piece.To)
}

func (p *pass) costsTheSame(grades, costs []float64, ceiling float64) bool {
	for location, grade := range grades {
		if p.cost(grade, ceiling) != costs[location] {
			return false
		}
	}
	return true
}

// payIdle sets the costs of a piece in which no run starts or takes an edge. Each
// run then just pays the worst grade of its location.
func (p *pass) payIdle(piece *pattern.Piece, r *rows, m *machine.Machine, ceiling float64) {
	last, _ := slices.BinarySearch(r.ends, piece.To)
	grades := r.grades[:(last+1)*r.width]
	for location := range piece.Costs {
		worst := math.Inf(-1)
		if m.Occupied(location) {
			worst = math.Inf(1)
			for i := location; i < len(grades); i += r.width {
				if grades[i] < worst {
					worst = grades[i]
				}
			}
		}
		piece.Costs[location] = p.cost(worst, ceiling)
	}
	r.dropUntil(last, piece.To)
}

// cost is what the machine is to pay for a grade.
func (p *pass) cost(grade, ceiling float64) float64 {
	if grade < p.floor {
		if grade > p.below {
			p.below = grade
		}
		return math.Inf(-1)
	}
	if grade < p.above {
		p.above = grade
	}
	if grade > ceiling {
		return ceiling
	}
	return grade
}
