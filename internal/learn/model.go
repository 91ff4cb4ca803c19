package learn

import (
	"cmp"
	"math"
	"slices"
)

const (
	// maxStates leaves one of eight for the accepting state.
	maxStates = 7
	// variation is how much longer, shorter, higher or lower an occurrence must be allowed to be.
	variation = 0.2
	// usualTolerance is the tolerance at which every bound allows for that variation and for noise.
	usualTolerance = 0.3
	// usualStretch is the factor on times. The example may be a fifth short and an occurrence a fifth long.
	usualStretch = 1.6
)

// feature is a value that bounds are about: how much a channel has changed over a
// window of cells or, with a window of 0, the channel itself.
type feature struct {
	*channel
	window int
}

// lookBack is how many cells before its own a feature reads.
func (f feature) lookBack() int { return f.window + f.smoothing }

// side says how a feature is compared with a value.
type side float64

const (
	above side = -1
	equal side = 0
	below side = +1
)

// bound is one comparison: feature < value + give × tolerance, or feature > value - give × tolerance.
type bound struct {
	feature     int
	side        side
	value, give float64
	// essential marks what a state is there for. It is never dropped.
	essential bool
	// spare marks a bound that is used only if a wrong example calls for it.
	spare bool
	off   bool
}

// role is what a state is for.
type role uint8

const (
	between role = iota // waits for the next move
	moment              // sees that a move has happened
	margin              // comes before the first move or after the last
)

// state is a stretch of the first example, and the bounds that hold in it.
type state struct {
	cells
	role   role
	moves  []move // of a moment
	bounds []*bound
}

// settings apply to all states. The times between moves are
// those of the shape times pace, and may differ from that by the factor stretch.
type settings struct{ tolerance, pace, stretch float64 }

// model is a chain of states.
type model struct {
	*grid
	shape    *shape
	features []feature
	states   []*state
	settings
}

// length is how many cells a state typically lasts.
func (m *model) length(s *state) int {
	if s.role == between {
		return max(int(math.Round(float64(s.len())*m.pace)), 1)
	}
	return s.len()
}

// lengths are the fewest and the most cells that a state may last.
func (m *model) lengths(s *state) (least, most int) {
	length := float64(m.length(s))
	least = int(math.Ceil(length / m.stretch))
	switch s.role {
	case moment:
		return 1, max(s.moves[0].len()/4, 1)
	case margin:
		return least, s.len()
	}
	return least, int(length * m.stretch)
}

// span is the cells of the first example that the states cover.
func (m *model) span() cells { return cells{m.states[0].from, m.states[len(m.states)-1].to} }

// longest is the most cells that a match can span.
func (m *model) longest() (sum int) {
	for _, s := range m.states {
		_, most := m.lengths(s)
		sum += most
	}
	return sum
}

// lookBack is the most cells before its own that any feature reads.
func (m *model) lookBack() (most int) {
	for _, f := range m.features {
		most = max(most, f.lookBack())
	}
	return most
}

// excerpt is the features over some cells.
type excerpt struct {
	cells
	values [][]float64 // by feature
}

func (x *excerpt) of(feature int, in cells) []float64 {
	return x.values[feature][max(in.from-x.from, 0):min(in.to-x.from, x.len())]
}

func (x *excerpt) part(in cells) *excerpt {
	part := &excerpt{cells: cells{max(in.from, x.from), min(in.to, x.to)}}
	for feature := range x.values {
		part.values = append(part.values, x.of(feature, in))
	}
	return part
}

// excerpt calculates the features. It reads each channel through read, which may distort it.
func (m *model) excerpt(over cells, read func(*channel, cells) []float64) *excerpt {
	x := &excerpt{cells: over}
	lead := m.lookBack()
	smoothed := map[*channel][]float64{}
	for _, f := range m.features {
		if smoothed[f.channel] == nil {
			smoothed[f.channel] = smooth(read(f.channel, cells{over.from - lead, over.to}), f.smoothing)
		}
		levels := smoothed[f.channel]
		values := levels[lead:]
		if f.window > 0 {
			values = make([]float64, over.len())
			for i := range values {
				values[i] = levels[lead+i] - levels[lead+i-f.window]
			}
		}
		x.values = append(x.values, values)
	}
	return x
}

// newModel describes a shape by as many of its moves as there are states for.
func newModel(g *grid, s *shape, moves []move, found []occurrence) *model {
	m := &model{grid: g, shape: s, settings: settings{usualTolerance, 1, usualStretch}}
	for _, c := range g.channels {
		m.features = append(m.features, feature{c, 0})
	}
	var chosen []*state
	for _, next := range moves {
		features := m.features
		next.feature = m.featureFor(next)
		if more := m.withMove(chosen, next, s.cells); len(m.chain(more, s.cells, false)) <= maxStates {
			chosen = more
		} else {
			m.features = features
		}
	}
	m.states = m.chain(chosen, s.cells, true)
	m.addBounds(found)
	return m
}

// featureFor finds or adds the feature that sees a move. Moves of about one length share it.
func (m *model) featureFor(mv move) int {
	const alike, nearlyAll = 1.7, 0.92
	window := mv.len()
	if !mv.discrete {
		// A window that is longer than the move also sees all of a slower one, if the signal then rests.
		values := bridged(m.shape.smoothed(m.grid, mv.channel))
		at := func(cell int) float64 { return values[min(max(cell-m.shape.from, 0), len(values)-1)] }
		for extra := 1; extra <= mv.len()/5+1 && (at(mv.to+extra)-at(mv.from-extra))/(mv.height*mv.channel.height) > nearlyAll; extra++ {
			window += 2
		}
	}
	at := slices.IndexFunc(m.features, func(f feature) bool {
		ratio := float64(f.window) / float64(window)
		return f.channel == mv.channel && (mv.discrete || 1/alike <= ratio && ratio <= alike)
	})
	if at < 0 {
		at, m.features = len(m.features), append(slices.Clip(m.features), feature{mv.channel, window})
	}
	return at
}

// withMove adds a move to a list of moments, in the cell where its feature is greatest.
// A change of a flag or text is a moment without cells, which only parts two states.
func (m *model) withMove(moments []*state, mv move, in cells) []*state {
	next := &state{cells: mv.cells, role: moment, moves: []move{mv}}
	if !mv.discrete {
		f := mv.feature
		slack := m.features[f].window / 2
		near := cells{mv.to - min(slack, mv.len()-1), min(mv.to+slack+1, in.to+mv.smoothing+1)}
		next.from = near.from + peak(m.excerpt(near, m.shape.reader(m.grid, 1)).values[f], mv.height)
		next.to = next.from + 1
	}
	moments = slices.Clone(moments)
	for i, s := range moments {
		// Channels that move together may do so in either order, so they share a state.
		other := s.moves[0]
		if gap := max(s.from-next.from, next.from-s.from); !mv.discrete && !other.discrete &&
			(gap == 0 || other.channel != mv.channel && gap <= max(mv.len(), other.len())/2+1) {
			moments[i] = &state{cells: s.cells, role: moment, moves: append(slices.Clip(s.moves), mv)}
			return moments
		}
	}
	moments = append(moments, next)
	slices.SortStableFunc(moments, func(a, b *state) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	return moments
}

// peak is the index of the highest value or, for a negative sign, of the lowest.
func peak(values []float64, sign float64) (at int) {
	for i, v := range values {
		if (v-values[at])*sign > 0 || math.IsNaN(values[at]) {
			at = i
		}
	}
	return at
}

// chain puts states between the moments, and margins around them. A change of a flag
// needs its margin; a move gets one only if asked, and if there is room.
func (m *model) chain(moments []*state, in cells, margins bool) (states []*state) {
	first, last := moments[0], moments[len(moments)-1]
	at := first.from
	for _, s := range moments {
		if s.from > at {
			states = append(states, &state{cells: cells{at, s.from}})
		}
		if s.len() > 0 {
			states = append(states, s)
		}
		at = max(at, s.to)
	}
	// People select a shape with room to spare, and its neighbours may be closer than that.
	// Only for a lone move is that room all that tells a step from the start of a pulse.
	start := first.from - first.moves[0].len()
	room := (last.to - start) / 3
	if len(moments) == 1 {
		room = in.len()
	}
	lead := &state{role: margin, cells: cells{min(max(start-room, in.from), first.from-1), first.from}}
	tail := &state{role: margin, cells: cells{at, max(min(at+room, in.to), at+1)}}
	if first.len() == 0 {
		states = slices.Insert(states, 0, lead)
	}
	if last.len() == 0 {
		states = append(states, tail)
	}
	if margins && first.len() > 0 && len(states) < maxStates {
		states = slices.Insert(states, 0, lead)
	}
	if margins && last.len() > 0 && len(states) < maxStates {
		states = append(states, tail)
	}
	return states
}
