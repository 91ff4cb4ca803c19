package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// maxWindows is into how many windows at most a long query is cut. Where margins
// keep rising, each window takes a bisection of its own.
const maxWindows = 64

// bisectWhole is the best grade in a query, if that is at least floor.
func (s *Searcher) bisectWhole(ctx context.Context, q Query, floor float64) (*reached, error) {
	if err := s.grades.need(ctx, s.span(q), floor); err != nil {
		return nil, err
	}
	whole := &part{Query: q, ceiling: math.Inf(1)}
	best, err := s.reach(ctx, whole, floor)
	for round := 0; err == nil && best != nil && best.grade < whole.ceiling; round++ {
		s.grades.narrow(s.span(q), best.grade, whole.ceiling)
		var better *reached
		better, err = s.reach(ctx, whole, pivot(best.grade, whole.ceiling, round))
		best = cmp.Or(better, best)
	}
	return best, err
}

// bisect gives the same as [Searcher.bisectWhole]. A bisection reads its stretch some
// twenty times, so this keeps it to a window around the first match, and reads the rest
// once, for a match that is better still. On a log whose margins do not keep rising, there
// are few such matches.
func (s *Searcher) bisect(ctx context.Context, q Query, floor float64) (best *reached, err error) {
	end, width := s.span(q).To, s.span(q).Length()/maxWindows
	for len(q.Starts) > 0 {
		if err := s.grades.need(ctx, s.span(q), floor); err != nil {
			return nil, err
		}
		if s.anyShorter != nil || s.suitsIntervals(q) { // a cell of the map is no longer than a window
			better, err := s.bisectWhole(ctx, q, floor)
			return cmp.Or(better, best), err
		}
		first := pass{Query: q, floor: floor}
		if err := s.run(ctx, s.machine, &first); err != nil || !first.found {
			return best, err
		}
		// No match ends before the piece in which this one does.
		from := max(first.idle, s.piece.From-s.longest())
		until := min(s.piece.To+max(width, s.piece.To-from), end)
		window := q.startingFrom(from)
		window.Ends = window.Ends.Meet(zone.Until(until))
		best, err = s.bisectWhole(ctx, window, first.above)
		if err != nil || until == end || math.IsInf(best.grade, 1) {
			break
		}
		q, floor = q.startingFrom(max(from, until-s.longest())), math.Nextafter(best.grade, math.Inf(1))
	}
	return best, err
}

// startingFrom is the part of q that starts at t or later.
func (q Query) startingFrom(t signal.Time) Query {
	first := sort.Search(len(q.Starts), func(i int) bool { return !q.Starts[i].Meet(zone.Since(t)).Empty() })
	q.Starts = slices.Clone(q.Starts[first:])
	if len(q.Starts) > 0 {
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
