package machine

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Gap filling.
//
// Where a clock has both a lower and an upper bound ahead, neither an earlier nor
// a later reset is always better, so extrapolation cannot help, and noise leaves
// one state for each of its many resets. But a guard L ≤ c ≤ U, taken at t, only
// asks whether some reset lies in [t − U, t − L]. An interval of that width cannot
// fit between two resets that are less than U − L apart, so filling the gap
// between them changes no answer.
//
// In general, a future (the edges that a run has yet to take, and their times)
// confines each stamp to an interval, and so is a box. Two states may be replaced
// by their hull if no box that a future can have parts them: see [zone.Boxes].
// The plan works out which boxes those are.

// lowerGuard is a guard "clock ≥ limit" that lies ahead of a location. Taken at
// t, it puts the upper end of the stamp's interval at t − limit.
type lowerGuard struct {
	stamp int
	limit signal.Time
	// later says, for each stamp, how far after t the guards beyond this one can put
	// the lower end of that stamp's interval. It is never positive.
	later []signal.Time
}

// findLowerGuards lists in each location the lower guards that can read its stamps.
func (p *Plan) findLowerGuards() {
	var later [][]signal.Time
	add := func(e *edge, goesOn bool) {
		for _, c := range e.guard {
			if c.J != p.now {
				continue
			}
			g := lowerGuard{c.I, -c.Bound.Value(), slices.Repeat([]signal.Time{-never}, p.now)}
			if goesOn {
				if later == nil {
					later = p.lowerEnds()
				}
				copy(g.later, later[e.to])
			}
			p.spread(g, e.from)
		}
	}
	for _, l := range p.locations {
		for _, e := range l.closes {
			add(e, false)
		}
		for _, e := range l.moves {
			add(e, true)
		}
	}
}

// spread adds g to a location, and to those that lead there without resetting its stamp.
func (p *Plan) spread(g lowerGuard, location int) {
	for todo := []int{location}; len(todo) > 0; {
		l := &p.locations[todo[0]]
		todo = todo[1:]
		if !l.addLowerGuard(g) {
			continue
		}
		for _, e := range l.arrivals {
			if !slices.Contains(e.resets, g.stamp) {
				todo = append(todo, e.from)
			}
		}
	}
}

// addLowerGuard reports whether l did not have g yet. Guards with the same stamp and
// limit share an entry.
func (l *location) addLowerGuard(g lowerGuard) (changed bool) {
	at := slices.IndexFunc(l.lowerGuards, func(known lowerGuard) bool { return known.stamp == g.stamp && known.limit == g.limit })
	if at < 0 {
		l.lowerGuards = append(l.lowerGuards, lowerGuard{g.stamp, g.limit, slices.Clone(g.later)})
		return true
	}
	for stamp, known := range l.lowerGuards[at].later {
		if g.later[stamp] > known {
			l.lowerGuards[at].later[stamp], changed = g.later[stamp], true
		}
	}
	return changed
}

// lowerEnds says, for each location and stamp, how far after the time of entry
// a future can put the lower end of the stamp's interval.
//
// A guard c ≤ U puts it U before the guard is taken, which may be as late as the
// entry itself. But if the same edge also needs d ≤ V, of a clock that has run since
// the entry, the edge is taken within V, and the end is at least U − V earlier.
func (p *Plan) lowerEnds() [][]signal.Time {
	ends := make([][]signal.Time, len(p.locations))
	for i := range ends {
		ends[i] = make([]signal.Time, p.now)
	}
	for stamp := startVar; stamp < p.now; stamp++ {
		for timer := startVar; timer < p.now; timer++ {
			for i, end := range p.lowerEndsBy(stamp, timer) {
				ends[i][stamp] = min(ends[i][stamp], end)
			}
		}
	}
	return ends
}

// lowerEndsBy is what the guards on one timer show of the lower ends for one stamp.
func (p *Plan) lowerEndsBy(stamp, timer int) []signal.Time {
	ends := slices.Repeat([]signal.Time{-never}, len(p.locations))
	p.untilStable(func(i int, l *location) bool {
		end := ends[i]
		for _, e := range slices.Concat(l.closes, l.moves) {
			if upper := e.limit(p.now, stamp); upper != zone.Unbounded {
				end = max(end, min(e.limit(p.now, timer).Value()-upper.Value(), 0))
			}
		}
		for _, e := range l.moves {
			switch {
			case slices.Contains(e.resets, stamp) || ends[e.to] == -never:
			case slices.Contains(e.resets, timer):
				end = 0
			default:
				end = max(end, ends[e.to])
			}
		}
		changed := end != ends[i]
		ends[i] = end
		return changed
	})
	return ends
}

// hasGaps reports whether some guard ahead of a location leaves a stamp an interval
// of some width, where that stamp need not be kept exact.
func (m *Machine) hasGaps(location int) bool {
	l := &m.plan.locations[location]
	for _, g := range l.lowerGuards {
		if g.stamp >= m.firstVar && l.bounds[g.stamp].upper != none && l.overlap(g, g.stamp) < 0 {
			return true
		}
	}
	return false
}

// overlap is how far the lower end of a stamp's interval can lie above the upper end
// that g sets. The lower end comes from a guard taken no later than g, or from one after it.
func (l *location) overlap(g lowerGuard, stamp int) signal.Time {
	return g.limit + max(-l.bounds[stamp].leastUpper, g.later[stamp])
}

const (
	// gapNeighbours is how many states on either side of one are tried for a gap that
	// can be filled. The nearest is the likely one, but a state of another weight may
	// lie between.
	gapNeighbours = 2
	// After gapRetryInterval states in a row without success, only one in gapRetryInterval is
	// tried. Little is lost, as a state that does merge goes on to take in its
	// neighbours, and in some locations no gap can ever be filled.
	gapRetryInterval = 8
)

// fillGap merges st with one of the states next to it, if no future can tell, and
// reports whether it did.
func (m *Machine) fillGap(list *passedList, st *state) bool {
	if len(list.states) < 2 {
		return false
	}
	list.unfilled++
	if list.unfilled > gapRetryInterval && list.unfilled%gapRetryInterval != 0 {
		return false
	}
	at := list.index(st)
	for i := max(at-gapNeighbours, 0); i <= at+gapNeighbours && i < len(list.states); i++ {
		if other := list.states[i]; other != st && m.alike(st, other) && m.fillsGap(st, other) {
			list.unfilled = 0
			m.merge(list, st, i)
			return true
		}
	}
	return false
}

// fillsGap reports whether no future can tell the hull of two states from their union.
func (m *Machine) fillsGap(a, b *state) bool {
	m.meter.work += 2 * zoneWork
	l, boxes, stamps := &m.plan.locations[a.location], m.boxes, m.plan.now
	for i := range stamps {
		for j := range stamps {
			// A start that is to be reported is tested exactly, by a box of no width.
			bound := zone.Absent
			if j < m.firstVar && (i < m.firstVar || l.bounds[i].upper != none) {
				bound = zone.Unbounded
			}
			boxes.Set(i, j, bound)
		}
	}
	for _, g := range l.lowerGuards {
		// A guard that every reset has outlasted will test nothing.
		if g.stamp >= m.firstVar && max(g.outlastedAt(a.zone), g.outlastedAt(b.zone)) >= m.piece.To {
			m.allowBoxes(l, g)
		}
	}
	return boxes.CannotPart(a.zone, b.zone, stamps)
}

// outlastedAt is the time after which g holds for every point of z.
func (g lowerGuard) outlastedAt(z zone.Matrix) signal.Time {
	return z.At(g.stamp, 0).Plus(zone.AtMost(g.limit)).Value()
}

// allowBoxes adds the boxes in which g sets the upper end of its stamp's interval.
// Each bound is a tick too wide, so that it holds for open intervals too.
func (m *Machine) allowBoxes(l *location, g lowerGuard) {
	allow := func(i int, bound zone.Bound) { m.boxes.Set(i, g.stamp, max(m.boxes.At(i, g.stamp), bound)) }
	allow(0, zone.Below(g.limit-m.piece.To+1))
	for i := startVar; i < m.plan.now; i++ {
		if i < m.firstVar {
			allow(i, zone.Unbounded)
		} else if l.bounds[i].upper != none {
			allow(i, zone.Below(l.overlap(g, i)+1))
		}
	}
}
