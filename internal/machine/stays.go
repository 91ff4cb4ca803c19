package machine

import (
	"cmp"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// stayGraph is an automaton whose clocks have been replaced by the lengths of its stays,
// which is known as a real-time automaton. A run in it has no stamps to remember, so the
// times at which runs reach a node are a set of intervals, and no zones are needed.
//
// A node is the moment of entering a location, or the first or last moment of a run.
// Where a timer runs through several stays, as in "[a then b] for 1 s", the nodes
// between those are timed: see timers.go.
type stayGraph struct {
	stays             []stay
	leaving, arriving [][]int // for each node, indices into stays
	timed             []bool  // for each node
	first, last       int
	hasWindow         bool                  // some timer has bounds of both kinds
	byGuard           map[[2]zone.Range]int // for firstAlike
}

// stay is the time in a location before one of its edges is taken.
type stay struct {
	edge     *edge
	location int
	from, to int // nodes
	length   zone.Range
	// timer is what the edge asks of the timer that was running when the stay began.
	timer zone.Range
	// ahead, if the stay leads to a timed node, has the greatest bound of each kind that the timer has yet to meet.
	ahead      zone.Range
	firstAlike int // the first stay with the same timer and ahead
}

func (s *stay) oneSided() bool { return s.ahead.Lo == zone.Unbounded || s.ahead.Hi == zone.Unbounded }

// Detail says how much of an automaton's guards a pass of the [Intervals] heeds.
type Detail int

const (
	// Stays heeds only the lengths of single stays.
	Stays Detail = iota
	// Timers also heeds the timers that run through several stays, as long as only one runs at a time.
	Timers
)

func (g *stayGraph) addNode(timed bool) int {
	g.leaving, g.arriving, g.timed = append(g.leaving, nil), append(g.arriving, nil), append(g.timed, timed)
	return len(g.timed) - 1
}

func (g *stayGraph) add(s stay) {
	guard := [2]zone.Range{s.timer, s.ahead}
	if _, known := g.byGuard[guard]; !known {
		g.byGuard[guard] = len(g.stays)
	}
	s.firstAlike = g.byGuard[guard]
	g.hasWindow = g.hasWindow || g.timed[s.to] && !s.oneSided()
	g.leaving[s.from], g.arriving[s.to] = append(g.leaving[s.from], len(g.stays)), append(g.arriving[s.to], len(g.stays))
	g.stays = append(g.stays, s)
}

// reversed is the graph for a signal that is read backward.
func (g *stayGraph) reversed() stayGraph {
	r := stayGraph{first: g.last, last: g.first, byGuard: map[[2]zone.Range]int{}}
	for _, timed := range g.timed {
		r.addNode(timed)
	}
	for _, s := range g.stays {
		s.from, s.to, s.ahead = s.to, s.from, s.timer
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

// entrance is a node, and the edges by which runs reach it.
type entrance struct {
	node     int
	arrivals []*edge
	timer    int // the stamp of the timer that runs there, or 0
}

// findStays makes the plan's stay graphs. A location has up to three nodes: for the runs that
// start in it, for those that come with a timer running, and for the others.
func (p *Plan) findStays() {
	g, timers := &p.forward, p.chooseTimers()
	g.first, g.last, g.byGuard = g.addNode(false), g.addNode(false), map[[2]zone.Range]int{}
	entrances, nodeAfter := make([][]entrance, len(p.locations)), map[*edge]int{}
	for i, l := range p.locations {
		if l.initial {
			entrances[i] = []entrance{{node: g.first}}
		}
		byTimer := map[bool][]*edge{}
		for _, e := range l.arrivals {
			running := timers[i] != 0 && p.carries(e, timers[i])
			byTimer[running] = append(byTimer[running], e)
		}
		for _, in := range []entrance{{arrivals: byTimer[false]}, {arrivals: byTimer[true], timer: timers[i]}} {
			if len(in.arrivals) == 0 {
				continue
			}
			in.node = g.addNode(in.timer != 0)
			entrances[i] = append(entrances[i], in)
			for _, e := range in.arrivals {
				nodeAfter[e] = in.node
			}
		}
	}
	p.exactUpTo = [...]zone.Bound{zone.Unbounded, zone.Unbounded}
	for i, l := range p.locations {
		for _, in := range entrances[i] {
			for _, e := range l.moves {
				p.addStay(in, stay{edge: e, to: nodeAfter[e], ahead: p.locations[e.to].bounds[timers[e.to]].greatest()})
			}
			for _, e := range l.closes {
				p.addStay(in, stay{edge: e, to: g.last})
			}
		}
	}
	p.backward, p.equalPaths = g.reversed(), g.hasEqualPaths()
}

// addStay adds the stay that follows an entrance. A guard on a clock that was reset at the entrance
// bounds the stay's length. Any other guard is left out, unless it is on the entrance's timer, so the
// graph may have more runs than the automaton. But a run that is short enough cannot break an upper bound.
func (p *Plan) addStay(in entrance, s stay) {
	s.location, s.from, s.length, s.timer = s.edge.from, in.node, zone.Range{Lo: zone.Below(0), Hi: zone.Unbounded}, zone.Always
	for _, c := range s.edge.guard {
		stamp, bounds, harmless := c.I, zone.Range{Lo: c.Bound, Hi: zone.Unbounded}, zone.Below(0)
		if c.I == p.now {
			stamp, bounds, harmless = c.J, bounds.Negated(), c.Bound
			s.length = s.length.Meet(bounds)
		}
		switch {
		case stamp == in.timer:
			s.timer, p.exactUpTo[Stays] = s.timer.Meet(bounds), min(p.exactUpTo[Stays], harmless)
		case slices.ContainsFunc(in.arrivals, func(a *edge) bool { return !slices.Contains(a.resets, stamp) }):
			p.exactUpTo[Stays], p.exactUpTo[Timers] = min(p.exactUpTo[Stays], harmless), min(p.exactUpTo[Timers], harmless)
		default:
			s.length = s.length.Meet(bounds)
		}
	}
	if !s.length.Empty() {
		p.forward.add(s)
	}
}

// carries reports whether a move leaves a stamp as it is, for a guard beyond it to read.
func (p *Plan) carries(e *edge, stamp int) bool {
	return p.locations[e.to].bounds[stamp].greatest() != zone.Always && !slices.Contains(e.resets, stamp)
}

// chooseTimers gives each location the stamp of a timer that runs into or out of it, or 0.
// Of timers that overlap it takes the one that matters in the shortest spans. It takes
// none that is read before its last stay, except for the deadline that follows from that.
func (p *Plan) chooseTimers() []int {
	type candidate struct {
		stamp     int
		locations []int
		harmless  signal.Time
	}
	var candidates []candidate
	for stamp := startVar; stamp < p.now; stamp++ {
		c, readEarly := candidate{stamp: stamp, harmless: never}, false
		for _, l := range p.locations {
			for _, e := range l.moves {
				if !p.carries(e, stamp) {
					continue
				}
				ahead := p.locations[e.to].bounds[stamp]
				c.locations, c.harmless = append(c.locations, e.from, e.to), min(c.harmless, ahead.leastUpper)
				if ahead.lower != none {
					c.harmless = 0
				}
				guarded := e.limit(stamp, p.now) != zone.Unbounded || e.limit(p.now, stamp) != ahead.deadline.Strictly()
				readEarly = readEarly || guarded && slices.ContainsFunc(l.arrivals, func(a *edge) bool { return p.carries(a, stamp) })
			}
		}
		if !readEarly {
			candidates = append(candidates, c)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.harmless, b.harmless) })
	timers := make([]int, len(p.locations))
	for _, c := range candidates {
		if !slices.ContainsFunc(c.locations, func(l int) bool { return timers[l] != 0 }) {
			for _, l := range c.locations {
				timers[l] = c.stamp
			}
		}
	}
	return timers
}

// Suffices reports whether the [Intervals] find exactly the matches within any span of
// some length. In a longer span they find those too, but maybe others as well.
func (p *Plan) Suffices(d Detail, length signal.Time) bool {
	return zone.AtMost(length) <= p.exactUpTo[d]
}

// HasTimers reports whether [Timers] heeds more than [Stays] does.
func (p *Plan) HasTimers() bool { return slices.Contains(p.forward.timed, true) }
