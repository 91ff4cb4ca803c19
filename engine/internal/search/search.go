// Package search finds the best run among a set of stretches.
//
// The worst margin is at least θ just where the Boolean matcher accepts the
// margins cut at θ, and that signal has few pieces however noisy the log is. So
// the best worst margin is a bisection over the margins that occur.
package search

import (
	"cmp"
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
}

// New makes a searcher for the runs whose length lies in duration.
func New(p *pattern.Program, log *signal.Log, duration zone.Range) *Searcher {
	plan := machine.NewPlan(&p.Automaton, duration)
	return &Searcher{program: p, log: log, plan: plan, machine: machine.New(plan, machine.Config{})}
}

func (s *Searcher) span(q Query) signal.Span {
	return signal.Span{From: max(q.Starts[0].From(), s.log.Span.From), To: min(q.Ends.To(), s.log.Span.To)}
}

// BestMargin finds a run with the best worst margin, if that is at least floor.
// The weight is a grade: see [pattern.Program.Grades].
func (s *Searcher) BestMargin(ctx context.Context, q Query, floor float64) (*Found, error) {
	s.grades.reset(s.span(q))
	reached, err := s.try(ctx, q, floor, false)
	if err != nil || reached.match == nil {
		return nil, err
	}
	lo, hi := reached.above, math.Inf(1)
	for round := 0; lo < hi; round++ {
		outcome, err := s.try(ctx, q, pivot(lo, hi, round), false)
		switch {
		case err != nil:
			return nil, err
		case outcome.match != nil:
			lo = outcome.above
		default:
			hi = max(lo, outcome.below)
		}
	}
	best, err := s.try(ctx, q, lo, true)
	if err != nil {
		return nil, err
	}
	return &Found{s.plan.Run(best.match, q.Ends), lo}, nil
}

// pivot is a threshold in (lo, hi]. Halving the range suits measured values; if
// that drags on, halving the floats between them ends within 64 more rounds.
func pivot(lo, hi float64, round int) float64 {
	middle := lo/2 + hi/2
	if round > 32 {
		middle = fromOrdinal(ordinal(lo)/2 + ordinal(hi)/2)
	}
	if middle <= lo || middle > hi {
		return hi
	}
	return middle
}

func ordinal(x float64) int64 {
	if x < 0 {
		return -ordinal(-x)
	}
	return int64(math.Float64bits(math.Abs(x)))
}

func fromOrdinal(n int64) float64 {
	if n < 0 {
		return -fromOrdinal(-n)
	}
	return math.Float64frombits(uint64(n))
}

// outcome is what one threshold showed. Any threshold in (below, above] would
// have shown the same, as no grade that was read lies between them.
type outcome struct {
	match        *machine.Match
	below, above float64
}

// try asks whether some run of the query keeps every grade at threshold or above.
func (s *Searcher) try(ctx context.Context, q Query, threshold float64, trace bool) (outcome, error) {
	result := outcome{below: math.Inf(-1), above: math.Inf(1)}
	m := s.machine
	m.Reset(machine.Config{
		Semiring: pattern.Boolean, Starts: q.Starts, EndsOnly: true, Eager: true, Trace: trace,
		Report: func(match *machine.Match) {
			if result.match == nil && !match.End.Meet(q.Ends).Empty() {
				result.match = new(*match)
			}
		},
	})
	var err error
	cut := pattern.Piece{Span: signal.Span{From: s.grades.span.From}, Costs: make([]float64, len(s.program.Locations))}
	// A long run of equal pieces is cut now and then, to learn early that no run is left.
	read, nextLook := 0, 64
	readErr := s.grades.each(ctx, s.program, s.log, func(span signal.Span, grades []float64) bool {
		read++
		changed := false
		for i, grade := range grades {
			cost := math.Inf(1)
			if grade < threshold {
				cost, result.below = -cost, max(result.below, grade)
			} else if grade < result.above {
				result.above = grade
			}
			changed = changed || cost != cut.Costs[i]
			cut.Costs[i] = cost
		}
		cut.Span, cut.Continues = span, !changed
		if err = m.Feed(ctx, &cut); err == nil && read == nextLook {
			nextLook *= 2
			err = m.Flush(ctx)
		} else if err == nil && !changed {
			return true
		}
		return err == nil && result.match == nil && !m.Finished()
	})
	if err = cmp.Or(err, readErr); err == nil && result.match == nil {
		err = m.Flush(ctx)
	}
	return result, err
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
