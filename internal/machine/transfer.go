package machine

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Transfer is what some pieces do to any [Staircase] that is settled.
//
// Such a staircase is just a weight for each location, and totals are linear: what comes of
// those weights is the best of what comes of each alone. So one run from each location
// stands for a thousand starts, which then take the pieces all at once.
type Transfer struct {
	from signal.Time
	ends []signal.Time // of the pieces
	// For each location, the runs that were there with no weight, and their best match in each piece.
	units   []*Staircase
	matches []maxTree
}

// SettlesAfter is the age from which no guard of a [Staircase] changes its truth any more. It is
// [signal.MaxTime] if a clock is reset.
func (p *Plan) SettlesAfter() (age signal.Time) {
	if p.now > resetVar {
		return signal.MaxTime
	}
	for _, l := range p.locations {
		for _, e := range slices.Concat(l.moves, l.closes) {
			for _, c := range e.guard {
				age = max(age, c.Bound.Value(), -c.Bound.Value())
			}
		}
	}
	return age + 1
}

// NewTransfer works out the transfer over some pieces, which it asks for by their index.
func NewTransfer(ctx context.Context, plan *Plan, semiring pattern.Semiring, pieces int, pieceAt func(int) pattern.Piece) (*Transfer, error) {
	t := &Transfer{from: pieceAt(0).From, ends: make([]signal.Time, pieces)}
	for location := range plan.locations {
		best, at := slices.Repeat([]float64{math.Inf(-1)}, pieces), 0
		unit := NewStaircase(plan, t.from-plan.SettlesAfter(), Config{Semiring: semiring})
		unit.Report = func(m *Match) { best[at] = unit.sign * m.Weight }
		unit.addStair(zone.AtMost(unit.start))
		unit.weights[location][0], unit.steps = 0, 1
		var piece pattern.Piece
		for ; at < pieces; at++ {
			piece = pieceAt(at)
			t.ends[at] = piece.To
			if err := unit.Feed(ctx, &piece); err != nil {
				return nil, err
			}
		}
		t.units, t.matches = append(t.units, unit), append(t.matches, newMaxTree(best))
	}
	return t, nil
}

// Work is the effort that the transfer took, in the units of [Machine.Work].
func (t *Transfer) Work() (work int) {
	for _, unit := range t.units {
		work += unit.Work()
	}
	return work
}

// Take is [Staircase.Feed] for all pieces of a transfer, at whose beginning the staircase must
// be settled. It reports only the best match for each of some ranges of durations.
func (s *Staircase) Take(t *Transfer, durations []zone.Range) {
	if s.Finished() {
		return
	}
	start := zone.At(s.start)
	for _, r := range durations {
		ends := start.Plus(r).Whole()
		first, _ := slices.BinarySearch(t.ends, ends.From())
		last, _ := slices.BinarySearch(t.ends, ends.To())
		weight, at := math.Inf(-1), 0
		for location, matches := range t.matches {
			if i := matches.best(first, min(last+1, len(t.ends))); i >= 0 && times(s.weights[location][0], matches.values[i]) > weight {
				weight, at = times(s.weights[location][0], matches.values[i]), i
			}
		}
		piece := signal.Span{From: t.from, To: t.ends[at]}
		if at > 0 {
			piece.From = t.ends[at-1]
		}
		s.reportWeight(zone.After(piece), weight)
	}
	s.weights, s.spare = s.spare, s.weights
	for to := range s.weights {
		weight := math.Inf(-1)
		for from, unit := range t.units {
			weight = max(weight, times(s.spare[from][0], highest(unit.weights[to])))
		}
		s.weights[to] = append(s.weights[to][:0], weight)
	}
	s.prune(t.ends[len(t.ends)-1])
	s.meter.work += zoneWork * len(s.weights) * (len(durations) + 1)
}

// maxTree is a segment tree, which finds the greatest of any run of values.
type maxTree struct {
	values []float64
	nodes  []int32 // the index of the greatest below each; the leaves follow the inner nodes
}

func newMaxTree(values []float64) maxTree {
	n := len(values)
	t := maxTree{values, make([]int32, 2*n)}
	for i := range n {
		t.nodes[n+i] = int32(i)
	}
	for i := n - 1; i > 0; i-- {
		t.nodes[i] = t.greater(t.nodes[2*i], t.nodes[2*i+1])
	}
	return t
}

func (t maxTree) greater(a, b int32) int32 {
	if a < 0 || t.values[b] > t.values[a] {
		return b
	}
	return a
}

// best is the index of the greatest value from first up to end, or −1 if there is none.
func (t maxTree) best(first, end int) int {
	best := int32(-1)
	for lo, hi := first+len(t.values), end+len(t.values); lo < hi; lo, hi = (lo+1)/2, hi/2 {
		if lo%2 == 1 {
			best = t.greater(best, t.nodes[lo])
		}
		if hi%2 == 1 {
			best = t.greater(best, t.nodes[hi-1])
		}
	}
	return int(best)
}
