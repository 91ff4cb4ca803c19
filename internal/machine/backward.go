package machine

import (
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// rewinder runs a Boolean track backward, from the ends of matches to their starts.
//
// Its states are goals, the mirror image of the matcher's: a location, and the
// stamps with which a run there is co-reachable, that is, can still be accepted.
// Now ranges over the times at which the run may enter. Goals lie in passed lists
// as states do, and like those they are not touched while nothing about them changes.
//
// A step takes one piece. [rewinder.cross] tidies the goals at its end, and
// [rewinder.fire] then takes the transitions in it backward.
type rewinder struct {
	plan       *Plan
	ends       zone.Range    // where runs may end
	invariants []zone.Matrix // for each location: see [Plan.invariants]
	goals      []passedList  // for each location

	piece       signal.Span
	holds, held []bool // in this piece, and in the one after it
	waiting     []*state
	removed     []*state
	spare       []*state
	scratch     zone.Matrix
	meter       meter
}

func (p *Plan) newRewinder(track *Track, ends zone.Range) *rewinder {
	r := &rewinder{
		plan: p, ends: ends, invariants: p.invariants(track),
		goals: make([]passedList, len(p.locations)), scratch: zone.New(p.now + 1),
	}
	for i := range r.goals {
		r.goals[i] = passedList{key: p.locations[i].key, openUntil: -never}
	}
	return r
}

// starts takes the whole track. If it is open, a run that outlasts it counts as accepted.
func (r *rewinder) starts(ctx context.Context, track *Track, open bool) ([]zone.Range, error) {
	var starts []zone.Range
	for piece, holds := range track.backward {
		r.cross(piece, holds)
		if open && piece.To == track.span.To {
			r.leaveLater()
		}
		if err := r.fire(ctx); err != nil {
			return nil, err
		}
		starts = r.appendStarts(starts)
		if r.exhausted() {
			break
		}
	}
	slices.Reverse(starts) // nearly in order, which makes the union quick
	return zone.Union(starts), nil
}

// CoReachable keeps the subsumptions, which come in the order of time, whose loser
// would have gone on to a later match. The winner then has a match with the same end.
func (p *Plan) CoReachable(ctx context.Context, track *Track, subsumptions []Subsumption) ([]Subsumption, error) {
	var kept []Subsumption
	r := p.newRewinder(track, zone.Always)
	for piece, holds := range track.backward {
		if len(subsumptions) == 0 {
			break
		}
		r.cross(piece, holds)
		for ; len(subsumptions) > 0 && subsumptions[len(subsumptions)-1].At >= piece.To; subsumptions = subsumptions[:len(subsumptions)-1] {
			if s := subsumptions[len(subsumptions)-1]; s.At == piece.To && r.reaches(s) {
				kept = append(kept, s)
			}
		}
		if err := r.fire(ctx); err != nil {
			return nil, err
		}
	}
	return kept, nil
}

// reaches reports whether the loser of a subsumption at the end of the piece meets a
// goal, by staying where it is or by moving just then.
func (r *rewinder) reaches(s Subsumption) bool {
	if r.meets(s.location, s.zone, r.plan.now) {
		return true
	}
	return slices.ContainsFunc(r.plan.locations[s.location].moves, func(e *edge) bool {
		moved := r.newGoal()
		defer func() { r.spare = append(r.spare, moved) }()
		moved.zone.Set(s.zone)
		moved.zone.Place(r.plan.now, zone.Always)
		if !e.admits(moved.zone, zone.At(s.At)) {
			return false
		}
		for _, stamp := range e.resets {
			moved.zone.Assign(stamp, r.plan.now)
		}
		return r.meets(e.to, moved.zone, r.plan.now+1)
	})
}

// meets reports whether z meets a goal of a location, judged by the first variables.
func (r *rewinder) meets(location int, z zone.Matrix, variables int) bool {
	list := &r.goals[location]
	from, to := list.neighbours(z.Range(list.key))
	return slices.ContainsFunc(list.states[from:to], func(g *state) bool {
		r.scratch.Set(z)
		return r.scratch.Intersect(g.zone, variables)
	})
}

// exhausted reports whether no match is left that starts before the piece.
func (r *rewinder) exhausted() bool {
	return r.ends.Meet(zone.Until(r.piece.From)).Empty() && !slices.ContainsFunc(r.goals, func(l passedList) bool { return len(l.states) > 0 })
}

// leaveLater adds the goals from which a run can go on past the end of the piece.
func (r *rewinder) leaveLater() {
	for i, l := range r.plan.locations {
		if !r.holds[i] {
			continue
		}
		for _, e := range l.moves {
			r.scratch.Clear()
			r.leave(e, zone.Since(r.piece.To))
		}
		for _, e := range l.closes {
			r.scratch.Clear()
			r.leave(e, zone.Until(r.piece.To).Beyond())
		}
	}
}

// appendStarts adds the times in the piece at which a match starts.
func (r *rewinder) appendStarts(starts []zone.Range) []zone.Range {
	window := zone.During(r.piece)
	for i := range r.goals {
		if !r.plan.locations[i].initial {
			continue
		}
		for _, g := range r.goals[i].states {
			if g.zone.Range(startVar).Meet(window).Empty() {
				continue
			}
			r.plan.begin(r.scratch, window)
			if r.scratch.Intersect(g.zone, r.plan.now+1) {
				starts = append(starts, r.scratch.Range(startVar))
			}
		}
	}
	return starts
}
