package search

import (
	"context"
	"math"
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// windowBlocks is the length of a window, unless runs are open for longer. Tests make it small.
var windowBlocks = 64

// weigh is the best grade in a query, if that is at least floor.
//
// A bisection reads its stretch some twenty times. So a long query is taken a window at a time, and
// a window is read only once unless it has a better match than those before it. On a log whose
// margins do not keep rising, few windows do. Each begins with the runs that the last one left open.
func (s *Searcher) weigh(ctx context.Context, q Query, floor float64) (best reached, err error) {
	for done := s.span(q).From; len(q.Starts) > 0; {
		span, window := s.span(q), q
		until, err := s.grades.window(ctx, span, max(done, span.From, q.Ends.From()), windowBlocks)
		if err != nil {
			return reached{}, err
		}
		until = max(until, done+(done-span.From))
		if s.anyShorter != nil { // a cell of the map has no use for windows
			until = span.To
		}
		window.Ends, window.Matches = q.Ends.Meet(zone.Until(until)), q.Matches && until >= span.To
		better, err := s.bisect(ctx, window, floor)
		if better.Starts != nil {
			best, floor = better, math.Nextafter(better.grade, math.Inf(1))
		}
		if err != nil || until >= span.To || math.IsInf(best.grade, 1) {
			return best, err
		}
		open, err := s.firstOpen(ctx, signal.Span{From: max(span.From, until-s.longest()), To: until}, floor)
		if err != nil {
			return reached{}, err
		}
		q, done = q.startingFrom(open), until
	}
	return best, nil
}

// firstOpen is where the first run of some grade starts that outlasts a span.
func (s *Searcher) firstOpen(ctx context.Context, span signal.Span, grade float64) (signal.Time, error) {
	if err := s.cut(ctx, span, grade, true); err != nil {
		return 0, err
	}
	open, err := s.matcher.plan.OpenStarts(ctx, s.track)
	if len(open) == 0 {
		return span.To, err
	}
	return open[0].From(), err
}

// bisect is [Searcher.weigh] for one window.
func (s *Searcher) bisect(ctx context.Context, q Query, floor float64) (best reached, err error) {
	whole := part{Query: q, ceiling: math.Inf(1)}
	if q.Matches {
		err = s.cut(ctx, s.span(q), floor, false)
		best = reached{q, s.track.Above}
	} else {
		best, err = s.reach(ctx, &whole, floor)
	}
	for round := 0; err == nil && best.Starts != nil && best.grade < whole.ceiling; round++ {
		var better reached
		better, err = s.reach(ctx, &whole, pivot(best.grade, whole.ceiling, round))
		if better.Starts != nil {
			best = better
		}
	}
	return best, err
}

// startingFrom is the part of q that starts at t or later.
func (q Query) startingFrom(t signal.Time) Query {
	first := sort.Search(len(q.Starts), func(i int) bool { return !q.Starts[i].Meet(zone.Since(t)).Empty() })
	q.Starts, q.Matches = q.Starts[first:], false
	if len(q.Starts) > 0 && q.Starts[0].From() < t {
		q.Starts = slices.Clone(q.Starts)
		q.Starts[0] = q.Starts[0].Meet(zone.Since(t))
	}
	return q
}

// measuredRounds is how often the range of grades is halved before the floats
// within it are. Measured values are told apart well before that.
const measuredRounds = 32

// pivot is a threshold in (lo, hi]. On a noisy signal the first run found is often the only
// one, which a single pass confirms. After that, halving the range suits measured values; if
// that drags on, halving the floats between them ends within 64 more rounds.
func pivot(lo, hi float64, round int) float64 {
	if round == 0 {
		return math.Nextafter(lo, hi)
	}
	middle := lo/2 + hi/2
	if round > measuredRounds {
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
