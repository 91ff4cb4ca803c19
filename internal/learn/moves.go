package learn

import (
	"cmp"
	"math"
	"slices"

	"zonescope/engine/signal"
)

// move is a rise or a fall of a number, or a change of a flag or text.
type move struct {
	*channel
	cells
	feature int     // that sees it, once it is in a model
	height  float64 // as a share of the channel's, and negative for a fall
}

// flatness is how far a channel may stray from a straight line that stands for it, in the mean of some occurrences.
func (c *channel) flatness(averaged int) float64 {
	return max(0.08*c.height, 4*c.noise/math.Sqrt(float64(averaged)))
}

// corners are the ends of straight pieces that stay within some distance of the
// values, by the algorithm of Ramer, Douglas and Peucker.
func corners(values []float64, distance float64) []int {
	var split func(from, to int) []int
	split = func(from, to int) []int {
		farthest, most := 0, distance
		for i := from + 1; i < to; i++ {
			line := values[from] + (values[to]-values[from])*float64(i-from)/float64(to-from)
			if off := math.Abs(values[i] - line); off > most {
				farthest, most = i, off
			}
		}
		if farthest == 0 {
			return []int{to}
		}
		return append(split(from, farthest), split(farthest, to)...)
	}
	return append([]int{0}, split(0, len(values)-1)...)
}

// moves finds the moves of all channels in a shape. Those that most deserve a state come first.
func (s *shape) moves(g *grid) (moves []move) {
	for _, c := range g.channels {
		moves = append(moves, s.movesOf(c, s.smoothed(g, c))...)
	}
	return ranked(moves)
}

// trimmed cuts a selection that is mostly before its first move and after its last. How closely
// things are compared goes by the example's length, and should not depend on how generous it was.
func (g *grid) trimmed(selection signal.Span) signal.Span {
	moves := slices.DeleteFunc(g.shapeAt(g.cells(selection)).moves(g), func(m move) bool { return !m.leads })
	if len(moves) < 2 || slices.ContainsFunc(g.channels, func(c *channel) bool { return c.discrete }) {
		return selection
	}
	active := moves[0].cells
	for _, m := range moves {
		active = cells{min(active.from, m.from-m.smoothing), max(active.to, m.to)}
	}
	// The end of a decay is too flat to be a move, and is still part of the shape.
	spare := max(active.len()/2, 24)
	if closer := selection.Clip(signal.Span{From: g.time(active.from - spare), To: g.time(active.to + spare)}); 2*closer.Length() < selection.Length() {
		return closer
	}
	return selection
}

func (s *shape) movesOf(c *channel, values []float64) (moves []move) {
	first := s.from
	const (
		leastHeight = 0.2
		// Neighbouring pieces are one move unless one is this many times as steep.
		steeper = 2.5
	)
	if c.discrete {
		for _, at := range edges(values) {
			moves = append(moves, move{channel: c, cells: cells{first + at, first + at}, height: 1})
		}
		return moves
	}
	values = bridged(values)
	at := corners(values, c.flatness(s.count))
	for i := 1; i < len(at); i++ {
		next := move{channel: c, cells: cells{first + at[i-1], first + at[i]}, height: (values[at[i]] - values[at[i-1]]) / c.height}
		if last := len(moves) - 1; last >= 0 {
			if ratio := next.slope() / moves[last].slope(); 1/steeper < ratio && ratio < steeper {
				moves[last].to, moves[last].height = next.to, moves[last].height+next.height
				continue
			}
		}
		moves = append(moves, next)
	}
	least := min(max(leastHeight, 5*c.noise/c.height), math.Abs(slices.MaxFunc(moves, move.byHeight).height))
	return slices.DeleteFunc(moves, func(m move) bool { return math.Abs(m.height) < least })
}

// bridged has each gap filled with the value before it, or at the start with the one after.
func bridged(values []float64) []float64 {
	values = slices.Clone(values)
	last := values[max(slices.IndexFunc(values, func(v float64) bool { return !math.IsNaN(v) }), 0)]
	for i, v := range values {
		if !math.IsNaN(v) {
			last = v
		}
		values[i] = last
	}
	return values
}

func (m move) slope() float64 { return m.height / float64(m.len()) }

func (m move) byHeight(other move) int {
	return cmp.Compare(math.Abs(m.height), math.Abs(other.height))
}

// weight says how well a move tells the shape from others. Of two of one height, the quicker is the rarer.
func (m move) weight() float64 { return math.Abs(m.height) / math.Pow(float64(max(m.len(), 1)), 0.25) }

// ranked puts the moves in the order in which they get states. The heaviest of each
// channel comes first, and then the outermost of the large ones: without those, a shape that repeats
// itself would be found several times in each occurrence.
func ranked(moves []move) []move {
	const large = 0.4
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.weight(), a.weight()) })
	first, last := moves[0], moves[0]
	for _, m := range moves {
		if math.Abs(m.height) >= large && m.to < first.to {
			first = m
		}
		if math.Abs(m.height) >= large && m.to > last.to {
			last = m
		}
	}
	var order []move
	for _, m := range moves {
		if !slices.ContainsFunc(order, func(o move) bool { return o.channel == m.channel }) {
			order = append(order, m)
		}
	}
	for _, m := range append([]move{first, last}, moves...) {
		if !slices.Contains(order, m) {
			order = append(order, m)
		}
	}
	return order
}
