package machine

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// stayGraph is an automaton whose clocks have been replaced by the lengths of its stays,
// which is known as a real-time automaton. A run in it has no stamps to remember, so the
// times at which runs reach a node are a set of intervals, and no zones are needed.
//
// A node is the moment of entering a location, or the first or last moment of a run.
type stayGraph struct {
	stays             []stay
	leaving, arriving [][]int // for each node, indices into stays
	first, last       int
}

// stay is the time in a location before one of its edges is taken.
type stay struct {
	location, edge int
	from, to       int // nodes
	length         zone.Range
}

func newStayGraph(nodes, first, last int) stayGraph {
	return stayGraph{leaving: make([][]int, nodes), arriving: make([][]int, nodes), first: first, last: last}
}

func (g *stayGraph) add(s stay) {
	g.leaving[s.from], g.arriving[s.to] = append(g.leaving[s.from], len(g.stays)), append(g.arriving[s.to], len(g.stays))
	g.stays = append(g.stays, s)
}

// reversed is the graph for a signal that is read backward.
func (g *stayGraph) reversed() stayGraph {
	r := newStayGraph(len(g.leaving), g.last, g.first)
	for _, s := range g.stays {
		s.from, s.to = s.to, s.from
		r.add(s)
	}
	return r
}

// hasEqualPaths reports whether all paths to a node have the same number of stays.
func (g *stayGraph) hasEqualPaths() bool {
	depth := make([]int, len(g.leaving))
	for todo := []int{g.first}; len(todo) > 0; todo = todo[1:] {
		for _, i := range g.leaving[todo[0]] {
			switch to, next := g.stays[i].to, depth[todo[0]]+1; depth[to] {
			case 0:
				depth[to], todo = next, append(todo, to)
			case next:
			default:
				return false
			}
		}
	}
	return true
}

// findStays makes the plan's stay graphs. A guard on a clock that was reset on entering the
// location bounds the stay's length. Any other guard is left out, so the graph may have more
// runs than the automaton. But a run that is short enough cannot break an upper bound.
func (p *Plan) findStays() {
	first, last := len(p.locations), len(p.locations)+1
	p.forward, p.guardsIdle = newStayGraph(last+1, first, last), zone.Unbounded
	for i := range p.locations {
		l := &p.locations[i]
		add := func(e *edge, to int) {
			if l.initial {
				p.addStay(e, first, to, nil)
			}
			if len(l.arrivals) > 0 {
				p.addStay(e, i, to, l.arrivals)
			}
		}
		for _, e := range l.moves {
			add(e, e.to)
		}
		for _, e := range l.closes {
			add(e, last)
		}
	}
	p.backward, p.equalPaths = p.forward.reversed(), p.forward.hasEqualPaths()
}

// addStay adds the stay before e, of the runs that came by one of arrivals or have just started.
func (p *Plan) addStay(e *edge, from, to int, arrivals []*edge) {
	length := zone.Range{Lo: zone.Below(0), Hi: zone.Unbounded}
	spansStays := func(stamp int) bool {
		return slices.ContainsFunc(arrivals, func(a *edge) bool { return !slices.Contains(a.resets, stamp) })
	}
	for _, c := range e.guard {
		switch {
		case c.I == p.now:
			length.Hi = min(length.Hi, c.Bound)
			if spansStays(c.J) {
				p.guardsIdle = min(p.guardsIdle, c.Bound)
			}
		case spansStays(c.I):
			p.guardsIdle = zone.Below(0)
		default:
			length.Lo = min(length.Lo, c.Bound)
		}
	}
	if !length.Empty() {
		p.forward.add(stay{e.from, e.index, from, to, length})
	}
}

// IntervalsSuffice reports whether [Intervals] find exactly the matches within any span
// of some length. In a longer span they find those too, but maybe others as well.
func (p *Plan) IntervalsSuffice(length signal.Time) bool { return zone.AtMost(length) <= p.guardsIdle }
