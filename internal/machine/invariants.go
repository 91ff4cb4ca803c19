package machine

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// worthInvariants is the length of a track, in pieces, from which working out tight
// invariants costs little beside a pass over it. Tests change it.
var worthInvariants = 100

// widenAfter is how often an invariant may grow before its growing bounds are
// lifted. Only a loop makes one grow again and again.
const widenAfter = 4

// invariants is, for each location, a zone that holds the stamps and the time of
// every run that is there on a track. It bounds only their differences.
//
// The backward pass knows nothing of the past, and without these it would tell apart
// goals that differ only for runs that cannot be: say, one that stayed for a minute
// in a location whose condition never holds for more than a second.
func (p *Plan) invariants(track *Track) []zone.Matrix {
	invariants := zone.Many(len(p.locations), p.now+1)
	for _, z := range invariants {
		z.Clear()
		for stamp := startVar; stamp < p.now; stamp++ {
			z.Constrain(stamp, p.now, zone.Zero)
		}
	}
	// With only one stamp, there are no two to relate.
	if p.now > startVar+1 && track.Len() >= worthInvariants {
		p.tighten(invariants, track.longestStays())
		for stamp := startVar; stamp < p.now; stamp++ {
			if p.mayForget(stamp) {
				for _, z := range invariants {
					z.AllowEarlier(stamp)
				}
			}
		}
	}
	return invariants
}

// mayForget reports whether a run can outlive all upper bounds on a stamp's clock.
// Extrapolation then moves the stamp to long ago, and a goal must still meet the state.
func (p *Plan) mayForget(stamp int) bool {
	return slices.ContainsFunc(p.locations, func(l location) bool {
		return l.bounds[stamp].upper != none && l.bounds[stamp].deadline == zone.Unbounded
	})
}

// tighten replaces the invariants of the locations that runs can reach, if no stay
// is longer than given. It follows the edges until no location's zone grows.
func (p *Plan) tighten(invariants []zone.Matrix, longest []signal.Time) {
	z, growths := zone.New(p.now+1), make([]int, len(p.locations))
	var todo []int
	enter := func(location int) {
		z.Delay(p.now, longest[location])
		switch known := invariants[location]; {
		case growths[location] == 0:
			known.Set(z)
		case known.Includes(z, p.now+1):
			return
		case growths[location] < widenAfter:
			known.Hull(z)
		default:
			known.Widen(z)
		}
		growths[location]++
		if !slices.Contains(todo, location) {
			todo = append(todo, location)
		}
	}
	for i, l := range p.locations {
		if l.initial {
			p.begin(z, zone.Always)
			enter(i)
		}
	}
	for len(todo) > 0 {
		from := todo[0]
		todo = todo[1:]
		for _, e := range p.locations[from].moves {
			z.Clear()
			if z.Intersect(invariants[from], p.now+1) && e.admits(z, zone.Always) {
				for _, stamp := range e.resets {
					z.Assign(stamp, p.now)
				}
				enter(e.to)
			}
		}
	}
}

// longestStays is, for each location, the longest time for which its condition holds.
func (t *Track) longestStays() []signal.Time {
	longest := make([]signal.Time, len(t.columns))
	for location, column := range t.columns {
		for _, hold := range t.holds[column] {
			longest[location] = max(longest[location], hold.Clip(t.span).Length())
		}
	}
	return longest
}
