// Package search finds the best run among a set of stretches.
//
// The matcher could report every match and its weight, but on a noisy log there
// are far too many. Since only the best is wanted, the start is treated as any
// other clock, and a margin no better than the best so far counts as a failed
// condition. One such pass usually gives the answer.
//
// Where that pass holds too many states, the search bisects instead. The worst
// margin is at least θ just where the Boolean matcher accepts the margins cut at θ,
// and that signal has few pieces and few states however noisy the log is.
package search

import (
	"context"
	"math"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// AnyMargin is a threshold that every margin meets. Only a condition that is
// false outright, or has no value, does not.
const AnyMargin = -math.MaxFloat64

// Query is the stretches that start in one of Starts, which are in order and
// apart, and end in Ends.
type Query struct {
	Starts []zone.Range
	Ends   zone.Range
	// Prefer, unless empty, is the stretch to choose if it is as good as the best.
	Prefer signal.Span
}

// Exactly asks for one stretch.
func Exactly(stretch signal.Span) Query {
	return Query{Starts: []zone.Range{zone.At(stretch.From)}, Ends: zone.At(stretch.To)}
}

// Searcher answers queries on one log, one at a time. It reads the log least if
// the queries come in the order of time.
type Searcher struct {
	program *pattern.Program
	log     *signal.Log
	machine *machine.Machine
	grades  gradeBuffer
	piece   pattern.Piece // reused by every pass
	current pass
	report  func(*machine.Match) // to the current pass
	pace    int                  // the work allowed a piece before a pass gives up

	duration   zone.Range
	anyShorter *machine.Machine // ignores the least duration; nil if there is none
}

// New makes a searcher for the runs whose length lies in duration.
func New(p *pattern.Program, log *signal.Log, duration zone.Range) *Searcher {
	plan := machine.NewPlan(&p.Automaton, duration)
	s := &Searcher{
		program: p, log: log, machine: machine.New(plan, machine.Config{}),
		grades: gradeBuffer{program: p, log: log, width: len(p.Locations), lo: math.Inf(1)},
		piece:  pattern.Piece{Costs: make([]float64, len(p.Locations))},
		pace:   workPerPiece, duration: duration,
	}
	s.report = func(match *machine.Match) { s.current.consider(match, pattern.SupInf) }
	if duration.From() > 0 {
		s.anyShorter = machine.New(machine.NewPlan(&p.Automaton, zone.Range{Lo: zone.Unbounded, Hi: duration.Hi}), machine.Config{})
	}
	return s
}

// span holds every stretch of q.
func (s *Searcher) span(q Query) signal.Span {
	return signal.Span{From: max(q.Starts[0].From(), s.log.Span.From), To: min(q.Ends.To(), s.log.Span.To)}
}

// BestMargin finds a run with the best worst margin, if that is at least floor.
// The weights are grades: see [pattern.Program.Grades].
func (s *Searcher) BestMargin(ctx context.Context, q Query, floor float64) (*Found, error) {
	best := pass{Query: q, floor: floor, weighted: true, trace: true, budgets: 1}
	err := s.needAndRun(ctx, &best)
	if err == nil && best.gaveUp {
		best, err = s.bisect(ctx, best)
	}
	if err != nil || !best.found {
		return nil, err
	}
	if q.Prefer.Length() > 0 {
		preferred := pass{Query: Exactly(q.Prefer), floor: best.match.Weight, trace: true}
		if err := s.needAndRun(ctx, &preferred); err != nil {
			return nil, err
		}
		if preferred.found {
			best = preferred
		}
	}
	found := s.newFound(&best.match, best.Ends, pattern.SupInf)
	return found, s.chargeGrades(ctx, found)
}

// Margin is the worst-margin score that a grade stands for.
func Margin(grade float64) float64 {
	if grade == pattern.Barely {
		return 0
	}
	return grade
}
