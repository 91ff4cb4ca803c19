package machine

import (
	"fmt"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/zone"
)

// maxReversed is how many locations a reversed automaton may have. A line needs about as many as it has itself.
const maxReversed = 10_000

// Reversed is an automaton for a signal that is read backward, with each time negated. Its runs
// are those of another, from their ends to their starts.
//
// The best match from each start is then the best match to each end. A [Machine] finds that with
// [Config.EndsOnly], and need not keep its runs apart.
type Reversed struct {
	Plan *Plan
	// Locations has, for each of its own, the location whose condition it has.
	Locations []int
}

// obligation is a guard that a reversed run has passed. It is checked where the run comes to
// the reset of its stamp. Until then a clock measures the time since the guard.
type obligation struct {
	stamp, clock int
	allowed      zone.Range
}

// reversal makes a location for each of a plan's, and each list of obligations with which a run can be there.
type reversal struct {
	Reversed
	automaton pattern.Automaton
	forward   *Plan
	pending   [][]obligation // for each location
	index     map[string]int
}

// Reverse reverses the runs of a that are accepted. If open is set, it reverses those that are
// still under way instead, and have not passed a deadline.
func Reverse(a *pattern.Automaton, open bool) (Reversed, error) {
	r := &reversal{forward: NewPlan(a, zone.Always), index: map[string]int{}}
	done := r.location(0, nil)
	r.automaton.Locations[done].Accepting, r.index = true, map[string]int{}
	for i, l := range r.forward.locations {
		for _, e := range r.lastEdges(&l, open) {
			pending, _ := r.pass(e, nil)
			first := r.location(i, pending)
			r.automaton.Locations[first].Initial = true
		}
	}
	for from := done + 1; from < len(r.pending); from++ {
		l := &r.forward.locations[r.Locations[from]]
		if from == maxReversed {
			return Reversed{}, fmt.Errorf("%w: too many guards are pending at once in state %q; reset its timers sooner", ErrTooComplex, l.name)
		}
		if l.initial {
			r.automaton.Edges = append(r.automaton.Edges, pattern.Edge{From: from, To: done, Guard: guardOf(r.pending[from])})
		}
		for _, e := range l.arrivals {
			isDue := func(o obligation) bool { return slices.Contains(e.resets, o.stamp) }
			due := slices.DeleteFunc(slices.Clone(r.pending[from]), func(o obligation) bool { return !isDue(o) })
			pending, resets := r.pass(e, slices.DeleteFunc(slices.Clone(r.pending[from]), isDue))
			to := r.location(e.from, pending)
			r.automaton.Edges = append(r.automaton.Edges, pattern.Edge{From: from, To: to, Guard: guardOf(due), Reset: resets})
		}
	}
	r.Plan = NewPlan(&r.automaton, zone.Always)
	return r.Reversed, nil
}

// lastEdges is those by which the runs that are to be reversed leave a location at their end.
func (r *reversal) lastEdges(l *location, open bool) []*edge {
	if !open || len(l.moves)+len(l.closes) == 0 {
		return l.closes
	}
	inTime := &edge{}
	for stamp := startVar; stamp < r.forward.now; stamp++ {
		inTime.require(r.forward.now, stamp, l.bounds[stamp].deadline)
	}
	return []*edge{inTime}
}

func (r *reversal) location(original int, pending []obligation) int {
	key := fmt.Sprint(original, pending)
	if _, known := r.index[key]; !known {
		r.index[key], r.pending, r.Locations = len(r.pending), append(r.pending, pending), append(r.Locations, original)
		r.automaton.Locations = append(r.automaton.Locations, pattern.Location{Name: r.forward.locations[original].name})
	}
	return r.index[key]
}

// pass adds the guards of an edge to some obligations, and gives the clocks that start for them. Of two guards
// on one stamp, the later finds its clock greater. So one often implies the other, which keeps the list short.
func (r *reversal) pass(e *edge, pending []obligation) (_ []obligation, resets []int) {
	now := r.forward.now
	for stamp := startVar; stamp < now; stamp++ {
		added := obligation{stamp: stamp, allowed: zone.Range{Lo: e.limit(stamp, now), Hi: e.limit(now, stamp)}}
		for i := range pending {
			later := &pending[i]
			if later.stamp == stamp && later.allowed.Hi.Value() <= added.allowed.Hi.Value() {
				added.allowed.Hi = zone.Unbounded
			}
			if later.stamp == stamp && added.allowed.Lo.Value() <= later.allowed.Lo.Value() {
				later.allowed.Lo = zone.Unbounded
			}
		}
		pending = slices.DeleteFunc(pending, func(o obligation) bool { return o.allowed == zone.Always })
		if added.allowed == zone.Always {
			continue
		}
		for slices.ContainsFunc(pending, func(o obligation) bool { return o.clock == added.clock }) {
			added.clock++
		}
		if added.clock == len(r.automaton.Clocks) {
			r.automaton.Clocks = append(r.automaton.Clocks, "")
		}
		pending, resets = append(pending, added), append(resets, added.clock)
	}
	return pending, resets
}

func guardOf(due []obligation) (guard []pattern.ClockBound) {
	for _, o := range due {
		if hi := o.allowed.Hi; hi != zone.Unbounded {
			guard = append(guard, pattern.ClockBound{Clock: o.clock, Limit: hi.Value(), Upper: true, Strict: hi.Strict()})
		}
		if lo := o.allowed.Lo; lo != zone.Unbounded {
			guard = append(guard, pattern.ClockBound{Clock: o.clock, Limit: -lo.Value(), Strict: lo.Strict()})
		}
	}
	return guard
}
