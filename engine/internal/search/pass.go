package search

import (
	"context"
	"errors"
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

// briefTrace is the witnesses that a brief pass may record, which take at most some 30 MB.
// Tests make it small.
var briefTrace = 150_000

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
	budgets  int  // it gives up after so many times its budget; 0 is never
	brief    bool // it gives up on a long trace

	found  bool
	match  machine.Match // the best, if one was found
	run    machine.Run   // behind the match, if the intervals have traced it
	idle   signal.Time   // the last time at which no run was under way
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
	p.below, p.above = math.Inf(-1), math.Inf(1)
	if m == s.machine && !p.weighted && s.suitsIntervals(p.Query) {
		if err := s.runIntervals(ctx, span); !errors.Is(err, machine.ErrBudget) {
			return err
		}
	}
	m.Reset(machine.Config{Semiring: pattern.SupInf, Starts: p.Starts, EndsOnly: true, Trace: p.trace, Report: s.report})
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
		p.gaveUp = p.budgets > 0 && m.Work() > p.budgets*allowed || p.brief && m.Witnesses() > briefTrace
		if p.gaveUp {
			return nil
		}
	}
	return ctx.Err()
}

// suitsIntervals reports whether sets of intervals can answer a query from what is in the buffer.
func (s *Searcher) suitsIntervals(q Query) bool {
	span, held := s.span(q), s.grades.held
	return held.From <= span.From && span.From < span.To && span.To <= held.To && s.plan.IntervalsSuffice(span.Length())
}

// runIntervals does the current pass. It fails with [machine.ErrBudget] if that takes zones after all.
func (s *Searcher) runIntervals(ctx context.Context, span signal.Span) error {
	p := &s.current
	s.buffered = s.grades.tail(span.From)
	last, _ := slices.BinarySearch(s.buffered.ends, span.To)
	end, found, err := s.intervals.FirstEnd(ctx, machine.Rows{Span: span, Ends: s.buffered.ends[:last+1], Holds: s.holds}, p.Starts, p.Ends)
	if err != nil || !found {
		return err
	}
	if p.trace {
		p.run, found = s.intervals.Run(end)
		if !found {
			return machine.ErrBudget
		}
	}
	p.found, p.match.End, p.match.Weight = true, end, p.floor
	return nil
}

// nextPiece finds the end and the costs of a piece, and takes it off the rows ahead.
// It lasts until the machine could notice a change. It does not depend on how the
// rows are cut, so neither does the run that is found.
func (p *pass) nextPiece(piece *pattern.Piece, r *rows, m *machine.Machine, end signal.Time) {
	outlook, ceiling := m.Outlook(piece.From), p.floor
	if p.weighted {
		ceiling = math.Inf(1)
	}
	if math.IsInf(outlook.Ceiling, -1) {
		p.idle = piece.From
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
	if !p.admits(grade) {
		return math.Inf(-1)
	}
	if grade > ceiling {
		return ceiling
	}
	return grade
}

// admits reports whether a grade reaches the floor, and notes how near it came.
func (p *pass) admits(grade float64) bool {
	if grade < p.floor {
		if grade > p.below {
			p.below = grade
		}
		return false
	}
	if grade < p.above {
		p.above = grade
	}
	return true
}
