package machine

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// luBounds is a clock's LU bounds in a location: it sums up the lower and upper
// limits of the guards that can read the clock before its next reset.
type luBounds struct {
	lower, upper signal.Time // the greatest limit of each kind, or none
	leastUpper   signal.Time // the least upper limit, or never
	deadline     zone.Bound  // no run ends once the clock breaks it
}

// greatest has the greatest limits. A clock that is in it has met every lower bound.
func (b luBounds) greatest() zone.Range {
	r := zone.Always
	if b.lower != none {
		r.Lo = zone.Below(-b.lower)
	}
	if b.upper != none {
		r.Hi = zone.AtMost(b.upper)
	}
	return r
}

// computeLUBounds fills in the bounds of each stamp, and then bars the moves that
// come too late for their target.
func (p *Plan) computeLUBounds() {
	for stamp := startVar; stamp < p.now; stamp++ {
		update := func(_ int, l *location) bool {
			before := l.bounds[stamp]
			l.bounds[stamp] = p.boundsAt(l, stamp)
			return l.bounds[stamp] != before
		}
		p.untilStable(update)
		for _, l := range p.locations {
			for _, e := range l.arrivals {
				if !slices.Contains(e.resets, stamp) {
					e.require(p.now, stamp, l.bounds[stamp].deadline.Strictly())
				}
			}
		}
	}
}

// boundsAt adds to a location's bounds what its edges and their targets need.
func (p *Plan) boundsAt(l *location, stamp int) luBounds {
	found := l.bounds[stamp]
	add := func(e *edge, beyond luBounds) {
		upper, lower := e.limit(p.now, stamp), e.limit(stamp, p.now)
		if upper != zone.Unbounded {
			found.upper, found.leastUpper = max(found.upper, upper.Value(), 0), min(found.leastUpper, upper.Value())
		}
		if lower != zone.Unbounded {
			found.lower = max(found.lower, -lower.Value())
		}
		found.lower, found.upper = max(found.lower, beyond.lower), max(found.upper, beyond.upper)
		found.leastUpper = min(found.leastUpper, beyond.leastUpper)
		found.deadline = max(found.deadline, min(upper, beyond.deadline))
	}
	unread := luBounds{none, none, never, zone.Unbounded}
	for _, e := range l.closes {
		add(e, unread)
	}
	for _, e := range l.moves {
		if slices.Contains(e.resets, stamp) {
			add(e, unread)
		} else {
			add(e, p.locations[e.to].bounds[stamp])
		}
	}
	return found
}

// bestKey is the stamp that best tells a location's states apart when the start is
// like any other: one with bounds of both kinds, which extrapolation leaves alone.
// Of several it takes the last, which is usually the one that was reset last.
func (l *location) bestKey() int {
	key, most := startVar, 0
	for stamp := startVar; stamp < len(l.bounds); stamp++ {
		kinds := 0
		for _, limit := range [...]signal.Time{l.bounds[stamp].lower, l.bounds[stamp].upper} {
			if limit != none {
				kinds++
			}
		}
		if kinds >= most {
			key, most = stamp, kinds
		}
	}
	return key
}
