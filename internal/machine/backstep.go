package machine

import (
	"context"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// A goal is kept in a [state], and reads three of its fields backward in time. It is
// carried if it comes from a later piece. It is of no use before firstChance, as it
// needs a later reset. And once the rewinder has gone back past extrapolateAt, one of
// its bounds no longer matters, so it is compared with the others again.

// cross steps back into a piece. It drops the goals that no run can meet any more,
// and merges those that time has made alike.
func (r *rewinder) cross(piece signal.Span, holds []bool) {
	r.piece, r.holds, r.held = piece, holds, r.holds
	for i := range r.goals {
		list := &r.goals[i]
		all := list.states
		if len(all) == 0 {
			continue
		}
		list.keepResting()
		for _, g := range all {
			switch {
			case g.firstChance > piece.To:
				r.removed = append(r.removed, g)
			case holds[i] && len(all) > 1 && (!g.carried || g.extrapolateAt >= piece.To):
				r.waiting = append(r.waiting, g)
			default:
				g.carried, list.states = true, append(list.states, g)
				list.allowFor(g)
			}
		}
		for _, g := range r.waiting {
			g.carried = true
			if r.clip(g.zone) {
				r.add(g)
			} else {
				r.removed = append(r.removed, g)
			}
		}
		r.waiting = r.waiting[:0]
	}
	r.spare, r.removed = append(r.spare, r.removed...), r.removed[:0]
}

// clip cuts z down to the runs that have entered by the end of the piece, which are
// all that can still matter, and reports whether any are left. As no stamp lies
// after the entry, goals that differ only in later stamps become the same.
func (r *rewinder) clip(z zone.Matrix) bool {
	return z.Constrain(r.plan.now, 0, zone.AtMost(r.piece.To))
}

// fire takes the transitions after the piece's beginning and up to its end.
func (r *rewinder) fire(ctx context.Context) error {
	window := zone.After(r.piece)
	// Nothing is added to a location whose condition fails. Its goals can still be
	// entered at the very end of the piece, and then go.
	for i := range r.goals {
		if r.holds[i] {
			r.waiting = append(r.waiting, r.goals[i].states...)
		}
	}
	for i := range r.goals {
		if list := &r.goals[i]; !r.holds[i] && len(list.states) > 0 {
			for _, g := range list.states {
				r.arrive(g, zone.At(r.piece.To))
			}
			r.removed = append(r.removed, list.states...)
			list.keepResting()
		}
	}
	r.close(window.Meet(r.ends))
	for next := 0; next < len(r.waiting); next++ {
		if g := r.waiting[next]; !g.dropped {
			r.arrive(g, window)
		}
		if r.meter.due() {
			if r.plan.outgrown(len(r.waiting)) {
				return r.plan.tooComplex(r.waiting[next].location)
			}
			if err := r.meter.check(ctx); err != nil {
				return err
			}
		}
	}
	r.waiting = r.waiting[:0]
	return nil
}

// close adds the goals from which a run can end in window.
func (r *rewinder) close(window zone.Range) {
	if window.Empty() {
		return
	}
	for i, holds := range r.holds {
		for _, e := range r.plan.locations[i].closes {
			if holds {
				r.scratch.Clear()
				r.leave(e, window)
			}
		}
	}
}

// arrive adds the goals from which a run can move on to g in window.
func (r *rewinder) arrive(g *state, window zone.Range) {
	r.meter.work++
	for _, e := range r.plan.locations[g.location].arrivals {
		// If the edge can wait, the runs that take it after this piece stand for all.
		if !r.holds[e.from] || g.carried && e.canWait && r.held[e.from] || !canReset(g.zone, e, window) {
			continue
		}
		r.scratch.Set(g.zone)
		if r.plan.undoResets(r.scratch, e) {
			r.leave(e, window)
		}
	}
}

// canReset is a quick test of whether z allows the resets of e to be made in window.
func canReset(z zone.Matrix, e *edge, window zone.Range) bool {
	for _, stamp := range e.resets {
		if z.Range(stamp).Meet(window).Empty() {
			return false
		}
	}
	return true
}

// leave adds the goal of taking e in window with the stamps in scratch.
func (r *rewinder) leave(e *edge, window zone.Range) {
	z := r.scratch
	if !e.admits(z, window) {
		return
	}
	z.Rewind(r.plan.now)
	if !z.Intersect(r.invariants[e.from], r.plan.now+1) || !r.clip(z) {
		return
	}
	g := r.newGoal()
	g.zone.Set(z)
	*g = state{zone: g.zone, location: e.from}
	if r.add(g) {
		r.waiting = append(r.waiting, g)
	}
}

// add puts g on its list, unless a goal there includes it. It takes in those with
// which its union is a zone.
func (r *rewinder) add(g *state) (added bool) {
	list, all := &r.goals[g.location], r.plan.now+1
	g.keys = g.zone.Range(list.key)
	from, to := list.neighbours(g.keys)
	r.meter.work += zoneWork + to - from
	for i := to - 1; i >= from; i-- {
		other := list.states[i]
		switch {
		case other.keys.Precedes(g.keys) || g.keys.Precedes(other.keys):
			continue
		case other.zone.Includes(g.zone, all):
			r.removed = append(r.removed, g)
			return false
		case !r.clip(other.zone):
		case g.zone.Joins(other.zone, all):
			g.zone.Hull(other.zone)
			g.keys = g.zone.Range(list.key)
		default:
			continue
		}
		list.remove(i)
		other.dropped, r.removed = true, append(r.removed, other)
	}
	r.updateTimes(g)
	list.insert(g)
	return true
}

func (r *rewinder) updateTimes(g *state) {
	g.firstChance, g.extrapolateAt = -never, -never
	for stamp := startVar; stamp < r.plan.now; stamp++ {
		stamps := g.zone.Range(stamp)
		g.firstChance = max(g.firstChance, stamps.From())
		// From this time back, clipping bounds the stamp more tightly than the goal does.
		if at := stamps.To() - g.zone.At(stamp, r.plan.now).Value(); at < r.piece.To {
			g.extrapolateAt = max(g.extrapolateAt, at)
		}
	}
}

func (r *rewinder) newGoal() *state { return takeSpare(&r.spare, r.plan) }
