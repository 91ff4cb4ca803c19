package pattern

import (
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// A guard never holds if it contradicts itself, or what the guards and resets
// before it leave possible. That is found with one zone a location, which holds
// every way of entering it and perhaps more: so a warning is always right, and
// now and then one is missed.

// The variables of those zones: the present, and each clock's last reset.
const (
	present    = 1
	firstClock = 2
)

// maxGrowths is how often a location's zone may grow before it is taken to
// hold everything, which ends the search.
const maxGrowths = 12

// checkGuards warns of the guards that never hold, and marks their edges.
func (c *compiler) checkGuards() (blocked []bool) {
	blocked = make([]bool, len(c.Edges))
	entries, anything := c.entryZones(), c.anyClocks()
	scratch := anything.Clone()
	takes := func(from zone.Matrix, e Edge) bool {
		scratch.Set(from)
		return take(scratch, e)
	}
	for i, e := range c.Edges {
		place := Place{Guard, i, 0, len(c.pattern.Transitions[i].Guard)}
		entry, entered := entries[e.From]
		switch {
		case !takes(anything, e):
			c.warnf(ImpossibleGuard, place, "this guard never holds: its bounds leave no time for it (and every stay lasts more than 0 s)")
		case entered && !takes(entry, e):
			c.warnf(ImpossibleGuard, place, "this guard never holds: the guards and resets on the way here rule it out")
		default:
			continue
		}
		blocked[i] = true
	}
	return blocked
}

// anyClocks is the zone in which the clocks have any values.
func (a *Automaton) anyClocks() zone.Matrix {
	z := zone.New(firstClock + len(a.Clocks))
	for clock := range a.Clocks {
		z.Constrain(firstClock+clock, present, zone.Zero)
	}
	return z
}

// entryZones has the zone of each location that a run may enter.
func (a *Automaton) entryZones() map[int]zone.Matrix {
	variables := firstClock + len(a.Clocks)
	entries, growths := map[int]zone.Matrix{}, make([]int, len(a.Locations))
	var waiting []int
	enter := func(location int, z zone.Matrix) {
		known, entered := entries[location]
		if entered && known.Includes(z, variables) {
			return
		}
		growths[location]++
		switch {
		case growths[location] > maxGrowths || !inRange(z, variables):
			entries[location] = a.anyClocks()
		case entered:
			known.Hull(z)
		default:
			entries[location] = z.Clone()
		}
		waiting = append(waiting, location)
	}
	z := zone.New(variables)
	for clock := range a.Clocks {
		z.Assign(firstClock+clock, present)
	}
	leaving := make([][]Edge, len(a.Locations))
	for _, e := range a.Edges {
		leaving[e.From] = append(leaving[e.From], e)
	}
	for i, l := range a.Locations {
		if l.Initial {
			enter(i, z)
		}
	}
	for ; len(waiting) > 0; waiting = waiting[1:] {
		for _, e := range leaving[waiting[0]] {
			z.Set(entries[e.From])
			if take(z, e) {
				enter(e.To, z)
			}
		}
	}
	return entries
}

// inRange reports whether more can be added to z's bounds without overflow.
func inRange(z zone.Matrix, variables int) bool {
	for i := present; i < variables; i++ {
		if z.At(i, present) < zone.Below(-signal.MaxTime/2) {
			return false
		}
	}
	return true
}

// take lets time pass in z and then follows e. It reports whether that is possible.
func take(z zone.Matrix, e Edge) bool {
	z.Advance(present)
	for _, b := range e.Guard {
		i, j, limit := present, firstClock+b.Clock, b.Limit
		if !b.Upper {
			i, j, limit = j, i, -limit
		}
		if !z.Constrain(i, j, zone.Limit(limit, b.Strict)) {
			return false
		}
	}
	for _, clock := range e.Reset {
		z.Assign(firstClock+clock, present)
	}
	return true
}
