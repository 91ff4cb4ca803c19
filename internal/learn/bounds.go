package learn

import (
	"math"
	"slices"
)

// placed is the features of an occurrence or of the stretched shape, and where the states lie in it.
type placed struct {
	*excerpt
	states []cells
}

// place finds the states in something that starts at a cell and is stretch times as long as the shape.
func (m *model) place(from int, stretch float64, read func(*channel, cells) []float64) placed {
	at := func(cell int) int { return from + int(math.Round(float64(cell-m.shape.from)*stretch)) }
	spare := m.shape.len()/10 + m.lookBack()
	p := placed{excerpt: m.excerpt(cells{at(m.span().from) - spare - 2, at(m.span().to) + spare + 2}, read)}
	for _, s := range m.states {
		in := cells{at(s.from), at(s.to)}
		if s.role == moment {
			mv := s.moves[0]
			slack := m.features[mv.feature].lookBack()/3 + m.shape.len()/25 + 1
			in.from += peak(p.of(mv.feature, cells{in.from - slack, in.from + slack + 1}), mv.height) - slack
			in.to = in.from + 1
		}
		p.states = append(p.states, in)
	}
	for i, s := range m.states {
		if s.role == moment && i > 0 && m.states[i-1].role != moment {
			p.states[i-1].to = max(p.states[i].from, p.states[i-1].from)
		}
		if s.role == moment && i+1 < len(m.states) && m.states[i+1].role != moment {
			p.states[i+1].from = min(p.states[i].to, p.states[i+1].to)
		}
	}
	return p
}

// extreme is the value of a state that comes nearest to breaking a bound, or NaN.
func (p placed) extreme(state int, b *bound) float64 {
	low, high := extremes(p.of(b.feature, p.states[state]))
	switch {
	case low > high:
		return math.NaN()
	case b.side == above:
		return low
	}
	return high
}

// addBounds bounds every feature in every state. Only the essential bounds are switched on.
func (m *model) addBounds(found []occurrence) {
	const mostMeasured = 100
	own := placed{excerpt: m.excerpt(m.span(), m.shape.reader(m.grid, 1))}
	for _, s := range m.states {
		own.states = append(own.states, s.cells)
	}
	var stretched, real []placed
	for _, stretch := range []float64{1 - variation, 1 + variation} {
		stretched = append(stretched, m.place(m.shape.from, stretch, m.shape.reader(m.grid, stretch)))
	}
	if m.shape.count >= enough {
		for _, o := range thinned(found, mostMeasured) {
			real = append(real, m.place(o.from, o.stretch, m.read))
		}
	}
	for i, s := range m.states {
		for index, f := range m.features {
			low, high := extremes(own.of(index, s.cells))
			if f.discrete && low == high && !slices.ContainsFunc(own.of(index, s.cells), math.IsNaN) && s.role != moment {
				s.bounds = append(s.bounds, &bound{feature: index, side: equal, value: low, essential: true})
			}
			if f.discrete || low > high {
				continue
			}
			for _, side := range []side{above, below} {
				b := &bound{feature: index, side: side, spare: f.window == 0}
				b.essential = slices.ContainsFunc(s.moves, func(mv move) bool { return mv.feature == index && mv.height*float64(side) < 0 })
				m.setLimits(b, i, own, stretched, real)
				b.off, s.bounds = !b.essential, append(s.bounds, b)
			}
		}
	}
}

// setLimits gives a bound its typical value. At the usual tolerance it then gives way to a
// longer, shorter, higher or lower shape, to noise, and to how much the real occurrences differ.
func (m *model) setLimits(b *bound, state int, own placed, stretched, real []placed) {
	const leastGive = 0.04 // of the feature's greatest size
	f, side := m.features[b.feature], float64(b.side)
	low, high := extremes(own.values[b.feature])
	size, differs := max(-low, high), 0.0
	b.value = own.extreme(state, b)
	for _, p := range stretched {
		if extreme := p.extreme(state, b); f.window > 0 && !math.IsNaN(extreme) {
			differs = max(differs, (extreme-b.value)*side+variation*math.Abs(extreme))
		}
	}
	differs = math.Hypot(differs, 3*f.noise)
	if f.window == 0 {
		size = f.height
	}
	var values []float64
	for _, p := range real {
		if extreme := p.extreme(state, b); !math.IsNaN(extreme) {
			values = append(values, extreme*side)
		}
	}
	if len(values) >= enough {
		middle := median(values)
		b.value, differs = middle*side, max(variation*math.Abs(middle)*oneIf(f.window > 0), 1.5*(values[len(values)*9/10]-middle))
	}
	b.give = (differs + leastGive*size) / usualTolerance
}
