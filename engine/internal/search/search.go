// Package search finds the best run among a set of stretches.
//
// The matcher could report every match and its weight, but on a noisy log there
// are far too many. So the search bisects. The worst margin is at least θ just where the
// Boolean matcher accepts the margins cut at θ, and that signal has few pieces and few
// states however noisy the log is. Most of those passes need only sets of intervals.
package search

import (
	"context"
	"math"
	"sync"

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
	// Prefer, unless empty, is the stretch to choose if it is as good as the best, and
	// does not have some hundred thousand stays.
	Prefer signal.Span
	// Matches says that some run is known to reach the floor, which spares a pass.
	Matches bool
}

// Exactly asks for one stretch.
func Exactly(stretch signal.Span) Query {
	return Query{Starts: []zone.Range{zone.At(stretch.From)}, Ends: zone.At(stretch.To)}
}

// Searcher answers queries on one log, one at a time. It reads the log least if
// the queries come in the order of time.
type Searcher struct {
	program  *pattern.Program
	log      *signal.Log
	grades   *gradeBuffer
	readings []reading
	track    *machine.Track // of the current pass
	current  pass
	found    Found
	pace     int // the work allowed a piece before a pass gives up

	longest    func() signal.Time // no run is longer
	duration   zone.Range
	matcher    *matcher
	anyShorter *matcher // ignores the least duration; nil if there is none
}

// New makes a searcher for the runs whose length lies in duration.
func New(p *pattern.Program, log *signal.Log, duration zone.Range) *Searcher {
	s := &Searcher{program: p, log: log, grades: newGradeBuffer(p, log), pace: workPerPiece, duration: duration}
	s.track, s.matcher = machine.NewTrack(s.grades.Columns, 0, 0), s.newMatcher(duration)
	s.readings = findReadings(s.matcher.plan, s.grades.Columns)
	s.longest = sync.OnceValue(func() signal.Time { return min(machine.Durations(&p.Automaton).To(), signal.MaxTime) })
	if duration.From() > 0 {
		s.anyShorter = s.newMatcher(zone.Range{Lo: zone.Unbounded, Hi: duration.Hi})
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
	best, err := s.weigh(ctx, q, floor)
	if err != nil || best.Starts == nil {
		return nil, err
	}
	traced := pass{Query: Exactly(q.Prefer), floor: best.grade, witnesses: preferredTrace}
	if q.Prefer.Length() > 0 {
		err = s.run(ctx, s.matcher, &traced)
	}
	if err == nil && !traced.found {
		traced, err = s.trace(ctx, best.Query, best.grade)
	}
	if err != nil {
		return nil, err
	}
	found := s.newFound(&traced, pattern.SupInf)
	return found, s.chargeGrades(ctx, found)
}

// trace gives a pass with a run of some grade, which the query is known to have. A trace on zones
// costs time and memory for each run under way. So unless it is brief, it is kept to the
// first ends, and to the last interval of starts that leads to those.
func (s *Searcher) trace(ctx context.Context, q Query, grade float64) (pass, error) {
	traced := pass{Query: q, floor: grade, witnesses: briefTrace}
	if err := s.run(ctx, s.matcher, &traced); err != nil || traced.found {
		return traced, err
	}
	first := pass{Query: q, floor: grade}
	if err := s.run(ctx, s.matcher, &first); err != nil {
		return pass{}, err
	}
	q = s.around(&first)
	starts, err := s.matcher.plan.Starts(ctx, s.track.Slice(s.span(q)), q.Ends)
	if err != nil {
		return pass{}, err
	}
	q.Starts = []zone.Range{lastInBoth(starts, q.Starts)}
	traced = pass{Query: q, floor: grade, witnesses: math.MaxInt}
	err = s.run(ctx, s.matcher, &traced)
	return traced, err
}

// lastInBoth is the last times that two lists have in common. They are in order, and have some.
func lastInBoth(a, b []zone.Range) zone.Range {
	for {
		lastA, lastB := a[len(a)-1], b[len(b)-1]
		switch {
		case !lastA.Meet(lastB).Empty():
			return lastA.Meet(lastB)
		case lastA.Hi > lastB.Hi:
			a = a[:len(a)-1]
		default:
			b = b[:len(b)-1]
		}
	}
}

// Margin is the worst-margin score that a grade stands for.
func Margin(grade float64) float64 {
	if grade == pattern.Barely {
		return 0
	}
	return grade
}
