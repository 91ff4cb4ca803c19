package search

import (
	"context"
	"errors"

	"zonescope/engine/pattern"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// The budget of a pass is the work that a handful of states need for each piece, after a
// head start of some pieces. Beyond that, several simpler passes are cheaper.
const (
	workPerPiece = 250
	headStart    = 50
)

// The witnesses that a trace may record. Past briefTrace it pays to narrow the query first, and
// preferredTrace takes some 30 MB. Tests make the former small.
var briefTrace = 200

const preferredTrace = 150_000

// pass asks whether a query has a run on which no grade is below floor. It stops at the first match.
type pass struct {
	Query
	floor   float64
	budgets int // it gives up after so many times its budget; 0 is never
	// witnesses, unless 0, asks for a run. The pass gives up if that takes more of them.
	witnesses int

	found  bool
	match  machine.Match // the best, if one was found
	run    machine.Run   // behind the match, if the intervals have traced it
	gaveUp bool
	// Any floor in (below, above] would have given the same, as no grade lies between them.
	below, above float64
}

// matcher has what it takes to make passes for one plan.
type matcher struct {
	plan      *machine.Plan
	intervals *machine.Intervals
	machine   *machine.Machine
}

func (s *Searcher) newMatcher(duration zone.Range) *matcher {
	plan := machine.NewPlan(&s.program.Automaton, duration)
	return &matcher{plan, machine.NewIntervals(plan), machine.New(plan, machine.Config{})}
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

// run does a pass, and fills in what it showed. Where the intervals find no match, there is none.
// Where they find one, it may break a guard that they leave out, and then zones have to decide.
func (s *Searcher) run(ctx context.Context, m *matcher, p *pass) error {
	span := s.span(p.Query)
	if err := s.cut(ctx, span, p.floor, false); err != nil {
		return err
	}
	p.below, p.above = s.track.Below, s.track.Above
	decided, err := p.runIntervals(ctx, m, s.track)
	if !decided && (err == nil || errors.Is(err, machine.ErrBudget)) {
		// Working on the searcher's own pass keeps the callers' off the heap.
		s.current = *p
		err = s.runZones(ctx, m.machine, &s.current)
		*p = s.current
	}
	p.match.Weight = p.floor
	return err
}

func (p *pass) runIntervals(ctx context.Context, m *matcher, track *machine.Track) (decided bool, err error) {
	for detail := machine.Stays; detail == machine.Stays || detail == machine.Timers && m.plan.HasTimers(); detail++ {
		end, found, err := m.intervals.FirstEnd(ctx, detail, track, p.Starts, p.Ends)
		if err != nil || !found {
			return err == nil, err
		}
		exact, run := m.plan.Suffices(detail, track.Span().Length()), machine.Run{}
		p.found = exact && p.witnesses == 0
		if p.witnesses > 0 && detail == machine.Stays {
			run, p.found = m.intervals.Run(end)
		}
		if p.found {
			p.match.End, p.run = end, run
		}
		if p.found || exact {
			break
		}
	}
	return p.found, nil
}

// errDecided ends a pass before the end of its track.
var errDecided = errors.New("the pass is decided")

func (s *Searcher) runZones(ctx context.Context, m *machine.Machine, p *pass) error {
	allowed := headStart * s.pace
	m.Reset(machine.Config{
		Semiring: pattern.Boolean, Starts: p.Starts, EndsOnly: true, Trace: p.witnesses > 0,
		Report: func(match *machine.Match) { p.consider(match, pattern.Boolean) },
		Watch: func(piece *pattern.Piece) error {
			allowed += s.pace
			m.Eager = piece.To >= p.Ends.From()
			p.gaveUp = !p.found && (p.budgets > 0 && m.Work() > p.budgets*allowed || m.Witnesses() > p.witnesses)
			if p.found || p.gaveUp {
				return errDecided
			}
			return nil
		},
	})
	if err := s.track.Play(ctx, m); !errors.Is(err, errDecided) {
		return err
	}
	return nil
}
