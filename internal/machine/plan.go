package machine

import (
	"runtime"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// The variables of a zone are time stamps: the constant 0, the start, the last
// reset of each clock that has one, and last of all the time of the next
// transition. A clock that is never reset is the start.
const startVar = 1

// never is later than every time, and none is the limit of a guard that is absent.
var never = zone.Unbounded.Value()

const none signal.Time = -1

// Plan is an automaton prepared for matching. It never changes.
type Plan struct {
	locations []location
	now       int // the variable for the next transition; the stamps come before it

	forward, backward stayGraph
	equalPaths        bool                   // all runs have the same number of stays
	exactUpTo         [Timers + 1]zone.Bound // on the length of the runs that meet every guard that a [Detail] leaves out
	spareIntervals    chan *Intervals        // a pass in each direction for each core
}

type location struct {
	name    string
	initial bool
	// brief says that no run gains by staying, since it can move on at once to where a stay is free.
	brief bool
	// moves lead on to a location with a future, and closes end a run. An edge
	// into an accepting location that has a future is in both.
	moves, closes []*edge
	arrivals      []*edge    // the moves that lead here
	bounds        []luBounds // for each stamp
	lowerGuards   []lowerGuard
	key           int // orders the passed list under [Config.EndsOnly]
}

type edge struct {
	index    int // in the automaton
	from, to int
	guard    []zone.Constraint
	resets   []int
	// timeless says that taking the edge earlier is allowed too, and leads to the same stamps.
	timeless bool
	// canWait says the same of taking it later, for a run that can then still be accepted.
	canWait bool
}

// NewPlan prepares a for the runs whose length lies in duration.
func NewPlan(a *pattern.Automaton, duration zone.Range) *Plan {
	stampOf, now := stampVariables(a)
	p := &Plan{now: now, locations: make([]location, len(a.Locations)), spareIntervals: make(chan *Intervals, 2*runtime.GOMAXPROCS(0))}
	hasFuture := reachesAcceptance(a)
	for i, l := range a.Locations {
		p.locations[i] = location{
			name:    l.Name,
			initial: l.Initial && hasFuture[i],
			bounds:  slices.Repeat([]luBounds{{lower: none, upper: none, leastUpper: never}}, now),
		}
	}
	for i, written := range a.Edges {
		from, to := &p.locations[written.From], &p.locations[written.To]
		if hasFuture[written.To] {
			move := p.newEdge(i, written, stampOf)
			from.moves, to.arrivals = append(from.moves, move), append(to.arrivals, move)
		}
		if a.Locations[written.To].Accepting {
			closing := p.newEdge(i, written, stampOf)
			closing.require(now, startVar, duration.Hi)
			if duration.Lo < zone.Below(0) {
				closing.require(startVar, now, duration.Lo)
			}
			from.closes = append(from.closes, closing)
		}
	}
	p.computeLUBounds()
	p.findLowerGuards()
	p.findStays()
	for i := range p.locations {
		l := &p.locations[i]
		l.key = l.bestKey()
		l.brief = !a.Locations[i].Free && len(l.closes) == 0 &&
			!slices.ContainsFunc(l.moves, func(e *edge) bool { return !e.timeless || !a.Locations[e.to].Free })
	}
	return p
}

// stampVariables gives a variable to each clock that is both reset and read.
func stampVariables(a *pattern.Automaton) (stampOf []int, now int) {
	reset := make([]bool, len(a.Clocks))
	for _, e := range a.Edges {
		for _, clock := range e.Reset {
			reset[clock] = true
		}
	}
	stampOf, now = slices.Repeat([]int{startVar}, len(a.Clocks)), startVar+1
	for _, e := range a.Edges {
		for _, bound := range e.Guard {
			if reset[bound.Clock] && stampOf[bound.Clock] == startVar {
				stampOf[bound.Clock] = now
				now++
			}
		}
	}
	return stampOf, now
}

// reachesAcceptance marks the locations from which one edge or more lead to an accepting one.
func reachesAcceptance(a *pattern.Automaton) []bool {
	reaches := make([]bool, len(a.Locations))
	for changed := true; changed; {
		changed = false
		for _, e := range slices.Backward(a.Edges) {
			if !reaches[e.From] && (reaches[e.To] || a.Locations[e.To].Accepting) {
				reaches[e.From], changed = true, true
			}
		}
	}
	return reaches
}

func (p *Plan) newEdge(index int, written pattern.Edge, stampOf []int) *edge {
	e := &edge{index: index, from: written.From, to: written.To}
	for _, bound := range written.Guard {
		if stamp := stampOf[bound.Clock]; bound.Upper {
			e.require(p.now, stamp, zone.Limit(bound.Limit, bound.Strict))
		} else if bound.Limit > 0 { // every clock is past 0 when a guard reads it
			e.require(stamp, p.now, zone.Limit(-bound.Limit, bound.Strict))
		}
	}
	for _, clock := range written.Reset {
		if stamp := stampOf[clock]; stamp != startVar {
			e.resets = append(e.resets, stamp)
		}
	}
	e.timeless = len(e.resets) == 0 && !slices.ContainsFunc(e.guard, func(c zone.Constraint) bool { return c.J == p.now })
	e.canWait = len(e.resets) == 0 && !slices.ContainsFunc(e.guard, func(c zone.Constraint) bool { return c.I == p.now })
	return e
}

// require adds xi − xj ≺ bound to the guard.
func (e *edge) require(i, j int, bound zone.Bound) {
	if bound >= e.limit(i, j) {
		return
	}
	e.guard = slices.DeleteFunc(e.guard, func(c zone.Constraint) bool { return c.I == i && c.J == j })
	e.guard = append(e.guard, zone.Constraint{I: i, J: j, Bound: bound})
}

// limit is the guard's bound on xi − xj.
func (e *edge) limit(i, j int) zone.Bound {
	for _, c := range e.guard {
		if c.I == i && c.J == j {
			return c.Bound
		}
	}
	return zone.Unbounded
}

// admits cuts z down to the runs that can take e in window, and reports whether any are left.
func (e *edge) admits(z zone.Matrix, window zone.Range) bool { return z.ConstrainLast(window, e.guard) }

// untilStable calls update on every location, again and again, until it changes
// nothing. What lies ahead flows against the edges, which mostly lead to later
// locations, so it goes from the last to the first.
func (p *Plan) untilStable(update func(index int, l *location) (changed bool)) {
	for changed := true; changed; {
		changed = false
		for i := range slices.Backward(p.locations) {
			changed = update(i, &p.locations[i]) || changed
		}
	}
}
