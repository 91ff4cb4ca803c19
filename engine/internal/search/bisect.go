package search

import (
	"context"
	"math"
	"slices"
	"sort"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/signal"
)

// maxWindows is into how many windows at most a long query is cut. Where margins
// keep rising, each window takes a bisection of its own.
const maxWindows = 16

// bisect finishes the search that a weighted pass gave up. It gives a traced pass
// that has found the best run, or one that has found nothing.
//
// A bisection reads its stretch some twenty times, so it is kept to a window around
// the first match. The rest is read once, for a match that is better still. On a log
// whose margins do not keep rising, there are few such matches.
func (s *Searcher) bisect(ctx context.Context, begun pass) (pass, error) {
	var best pass
	longest := min(machine.Durations(&s.program.Automaton).To(), signal.MaxTime)
	width := max(longest, s.span(begun.Query).Length()/maxWindows)
	floor := begun.floor
	if begun.found {
		floor = begun.match.Weight
	}
	for rest := begun.Query; len(rest.Starts) > 0 && !math.IsInf(best.floor, 1); {
		first := pass{Query: rest, floor: floor}
		if err := s.needAndRun(ctx, &first); err != nil {
			return first, err
		}
		if !first.found {
			break
		}
		// No match of the rest ends before the piece in which this one does.
		reached := s.piece.Span
		window := rest.startingFrom(reached.From - longest)
		window.Ends = window.Ends.Meet(zone.Until(reached.To + width))
		grade, err := s.bisectWithin(ctx, window, first.above)
		if err != nil {
			return first, err
		}
		best, floor = pass{Query: window, floor: grade, trace: true}, math.Nextafter(grade, math.Inf(1))
		if rest = rest.startingFrom(reached.To + width - longest); window.Ends == rest.Ends || window.Ends.To() >= s.log.Span.To {
			break
		}
	}
	if !best.trace {
		return best, nil
	}
	err := s.needAndRun(ctx, &best)
	return best, err
}

// startingFrom is the part of q that starts at t or later.
func (q Query) startingFrom(t signal.Time) Query {
	first := sort.Search(len(q.Starts), func(i int) bool { return !q.Starts[i].Meet(zone.Since(t)).Empty() })
	if q.Starts = slices.Clone(q.Starts[first:]); len(q.Starts) > 0 {
		q.Starts[0] = q.Starts[0].Meet(zone.Since(t))
	}
	return q
}

// bisectWithin is the best grade in a query that has a run of at least lo.
func (s *Searcher) bisectWithin(ctx context.Context, q Query, lo float64) (float64, error) {
	for round, hi := 0, math.Inf(1); lo < hi; round++ {
		s.grades.narrow(s.span(q), lo, hi)
		trial := pass{Query: q, floor: pivot(lo, hi, round)}
		if err := s.run(ctx, &trial); err != nil {
			return 0, err
		}
		if trial.found {
			lo = min(trial.above, hi)
		} else {
			hi = trial.below
		}
	}
	return lo, nil
}

// measuredRounds is how often the range of grades is halved before the floats
// within it are. Measured values are told apart well before that.
const measuredRounds = 32

// pivot is a threshold in (lo, hi]. Halving the range suits measured values; if
// that drags on, halving the floats between them ends within 64 more rounds.
func pivot(lo, hi float64, round int) float64 {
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
