// Package search finds the best run among a set of stretches.
//
// The worst margin is at least θ just where the Boolean matcher accepts the
// margins cut at θ, and that signal has few pieces however noisy the log is. So
// the best worst margin is a bisection over the margins that occur.
package search

import (
	"context"
	"math"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// AnyMargin is a threshold that every margin meets. Only a condition that is
// false outright, or has no value, does not.
const AnyMargin = -math.MaxFloat64

// Query is the stretches that start in one of Starts, which are in order and
// apart, and end in Ends.
type Query struct {
	Starts []zone.Range
	Ends   zone.Range
}

// Exactly asks for one stretch.
func Exactly(stretch signal.Span) Query {
	return Query{[]zone.Range{zone.At(stretch.From)}, zone.At(stretch.To)}
}

// Found is a run and its weight. A nil Found is no run.
type Found struct {
	machine.Run
	Weight float64
}

// Stretch is the time that the run covers.
func (f *Found) Stretch() signal.Span {
	return signal.Span{From: f.Times[0], To: f.Times[len(f.Times)-1]}
}

// Searcher answers queries on one log, one at a time.
type Searcher struct {
	program *pattern.Program
	log     *signal.Log
	plan    *machine.Plan
	machine *machine.Machine
	grades  gradeCache

	duration   zone.Range
	pace       int              // the work allowed a piece before the starts are split
	anyShorter *machine.Machine // ignores the least duration; nil if there is none
}

// New makes a searcher for the runs whose length lies in duration.
func New(p *pattern.Program, log *signal.Log, duration zone.Range) *Searcher {
	plan := machine.NewPlan(&p.Automaton, duration)
	s := &Searcher{program: p, log: log, plan: plan, machine: machine.New(plan, machine.Config{}), duration: duration, pace: workPerPiece}
	if duration.From() > 0 {
		s.anyShorter = machine.New(machine.NewPlan(&p.Automaton, zone.Range{Lo: zone.Unbounded, Hi: duration.Hi}), machine.Config{})
	}
	return s
}

func (s *Searcher) span(q Query) signal.Span {
	return signal.Span{From: max(q.Starts[0].From(), s.log.Span.From), To: min(q.Ends.To(), s.log.Span.To)}
}

// BestTotal finds a run with the best total.
func (s *Searcher) BestTotal(ctx context.Context, q Query, semiring pattern.Semiring) (*Found, error) {
	var best *machine.Match
	s.machine.Reset(machine.Config{
		Semiring: semiring, Starts: q.Starts, EndsOnly: true, Trace: true,
		Report: func(match *machine.Match) {
			if !match.End.Meet(q.Ends).Empty() && (best == nil || semiring.Better(match.Weight, best.Weight)) {
				best = new(*match)
			}
		},
	})
	if err := s.machine.Read(ctx, s.program, s.log, s.span(q)); err != nil || best == nil {
		return nil, err
	}
	return &Found{s.plan.Run(best, q.Ends), best.Weight}, nil
}

// Margin is the worst-margin score that a grade stands for.
func Margin(grade float64) float64 {
	if grade == pattern.Barely {
		return 0
	}
	return grade
}
