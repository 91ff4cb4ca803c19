package machine

import (
	"context"
	"slices"

	"zonescope/engine/internal/zone"
	"zonescope/engine/signal"
)

// A goal is the mirror image of a state: a location, and the stamps with which a
// run there can still be accepted. Now ranges over the times at which it may enter.
type goal struct {
	location int
	zone     zone.Matrix
	dropped  bool
}

// rewinder runs a Boolean track backward, from the ends of matches to their starts.
type rewinder struct {
	plan    *Plan
	ends    zone.Range // where runs may end
	open    bool       // runs that outlast the track count as accepted
	goals   [][]*goal  // for each location
	queue   []*goal
	holds   []bool
	scratch zone.Matrix
	meter   meter
}

// Starts is where the matches on a track start that end within ends, as maximal
// intervals in order. It costs no more than finding their ends, however many
// stretches match.
func (p *Plan) Starts(ctx context.Context, track *Track, ends zone.Range) ([]zone.Range, error) {
	return p.newRewinder(ends).starts(ctx, track)
}

// OpenStarts is where the runs start that are still under way at the end of the
// track, so that what comes after it may yet make them matches. From any other
// start, all matches are on the track.
func (p *Plan) OpenStarts(ctx context.Context, track *Track) ([]zone.Range, error) {
	end := track.span.To
	r := p.newRewinder(zone.Inside(signal.Span{From: end, To: end})) // no run ends on the track
	r.open = true
	return r.starts(ctx, track)
}

func (r *rewinder) starts(ctx context.Context, track *Track) ([]zone.Range, error) {
	var starts []zone.Range
	for piece, holds := range track.backward {
		r.cross(piece.To, holds)
		if r.open && piece.To == track.span.To {
			r.leaveLater(piece.To)
		}
		if err := r.within(ctx, piece); err != nil {
			return nil, err
		}
		if starts = r.appendStarts(starts, piece); r.exhausted(piece.From) {
			break
		}
	}
	return zone.Union(starts), nil
}

// CoReachable keeps the subsumptions, which come in the order of time, whose loser
// would have gone on to a match. The winner then has a match with the same end.
func (p *Plan) CoReachable(ctx context.Context, track *Track, subsumptions []Subsumption) ([]Subsumption, error) {
	var kept []Subsumption
	r := p.newRewinder(zone.Always)
	for piece, holds := range track.backward {
		if len(subsumptions) == 0 {
			break
		}
		r.cross(piece.To, holds)
		for ; len(subsumptions) > 0 && subsumptions[len(subsumptions)-1].At >= piece.To; subsumptions = subsumptions[:len(subsumptions)-1] {
			if a := subsumptions[len(subsumptions)-1]; a.At == piece.To && r.reaches(a) {
				kept = append(kept, a)
			}
		}
		if err := r.within(ctx, piece); err != nil {
			return nil, err
		}
	}
	return kept, nil
}

func (p *Plan) newRewinder(ends zone.Range) *rewinder {
	return &rewinder{plan: p, ends: ends, goals: make([][]*goal, len(p.locations)), scratch: zone.New(p.now + 1)}
}

// exhausted reports whether no match is left that starts before t.
func (r *rewinder) exhausted(t signal.Time) bool {
	return r.ends.Meet(zone.Until(t)).Empty() && !slices.ContainsFunc(r.goals, func(goals []*goal) bool { return len(goals) > 0 })
}

// leaveLater adds the goals from which a run can go on past the end of the track.
func (r *rewinder) leaveLater(end signal.Time) {
	for i, l := range r.plan.locations {
		if !r.holds[i] {
			continue
		}
		for _, e := range l.moves {
			r.scratch.Clear()
			r.leave(e, zone.Range{Lo: zone.AtMost(-end), Hi: zone.Unbounded})
		}
		for _, e := range l.closes {
			r.scratch.Clear()
			r.leave(e, zone.Range{Lo: zone.Below(-end), Hi: zone.Unbounded})
		}
	}
}

// cross steps back over the end of a piece, and takes the transitions that fire just then.
func (r *rewinder) cross(end signal.Time, holds []bool) {
	r.holds, r.queue = holds, r.queue[:0]
	var later []*goal
	for i, goals := range r.goals {
		goals = slices.DeleteFunc(goals, func(g *goal) bool { return r.expired(g, end) })
		later = append(later, goals...)
		r.goals[i] = goals[:0]
	}
	for _, g := range later {
		if holds[g.location] {
			r.scratch.Set(g.zone)
			r.scratch.Place(r.plan.now, zone.Range{Lo: zone.Unbounded, Hi: zone.Below(end)})
			r.add(g.location)
		}
	}
	for _, g := range later {
		r.arrive(g, zone.At(end))
	}
	r.close(zone.At(end))
}

// within takes the transitions that fire inside the piece.
func (r *rewinder) within(ctx context.Context, piece signal.Span) error {
	r.close(zone.Inside(piece))
	for next := 0; next < len(r.queue); next++ {
		g := r.queue[next]
		if !g.dropped {
			r.arrive(g, zone.Inside(piece))
		}
		if len(r.queue) > maxStates || len(r.queue)*(r.plan.now+1)*(r.plan.now+1) > maxBounds {
			return r.plan.tooComplex(g.location)
		}
		if r.meter.due() {
			if err := r.meter.check(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// expired reports whether g needs a reset later than t.
func (r *rewinder) expired(g *goal, t signal.Time) bool {
	for stamp := startVar; stamp < r.plan.now; stamp++ {
		if g.zone.Range(stamp).Meet(zone.Until(t)).Empty() {
			return true
		}
	}
	return false
}

// close adds the goals from which a run can end in window.
func (r *rewinder) close(window zone.Range) {
	if window = window.Meet(r.ends); window.Empty() {
		return
	}
	for i, l := range r.plan.locations {
		for _, e := range l.closes {
			if r.holds[i] {
				r.scratch.Clear()
				r.leave(e, window)
			}
		}
	}
}

// arrive adds the goals from which a run can move on to g in window.
func (r *rewinder) arrive(g *goal, window zone.Range) {
	for _, e := range r.plan.locations[g.location].arrivals {
		if r.holds[e.from] && r.undoResets(g, e.resets) {
			r.leave(e, window)
		}
	}
}

// undoResets puts into scratch the stamps that lead into g once resets are done.
func (r *rewinder) undoResets(g *goal, resets []int) bool {
	z := r.scratch
	z.Set(g.zone)
	for _, stamp := range resets {
		if !z.Constrain(stamp, r.plan.now, zone.Zero) || !z.Constrain(r.plan.now, stamp, zone.Zero) {
			return false
		}
		z.Place(stamp, zone.Always)
	}
	return true
}

// leave adds the goal of taking e in window with the stamps in scratch.
func (r *rewinder) leave(e *edge, window zone.Range) {
	if r.scratch.Restrict(r.plan.now, window) && e.admits(r.scratch) {
		r.scratch.Rewind(r.plan.now)
		r.add(e.from)
	}
}

// add makes scratch a goal of a location, unless one there includes it. It takes
// in those that it can stand for.
func (r *rewinder) add(location int) {
	z, all, goals := r.scratch, r.plan.now+1, r.goals[location]
	r.meter.work += zoneWork + 2*len(goals)
	for _, g := range slices.Backward(goals) {
		if g.zone.Includes(z, all) {
			return
		}
	}
	goals = slices.DeleteFunc(goals, func(g *goal) bool {
		if g.dropped = z.Joins(g.zone, all); g.dropped {
			z.Hull(g.zone)
		}
		return g.dropped
	})
	g := &goal{location: location, zone: z.Clone()}
	r.goals[location], r.queue = append(goals, g), append(r.queue, g)
}

// appendStarts adds the times in the piece at which a match starts.
func (r *rewinder) appendStarts(starts []zone.Range, piece signal.Span) []zone.Range {
	for i, l := range r.plan.locations {
		for _, g := range r.goals[i] {
			if !l.initial {
				break
			}
			r.plan.begin(r.scratch, zone.During(piece))
			if r.scratch.Intersect(g.zone, r.plan.now+1) {
				starts = append(starts, r.scratch.Range(startVar))
			}
		}
	}
	return starts
}

// reaches reports whether the loser of a subsumption meets a goal.
func (r *rewinder) reaches(a Subsumption) bool {
	return slices.ContainsFunc(r.goals[a.location], func(g *goal) bool {
		r.scratch.Set(a.zone)
		return r.scratch.Intersect(g.zone, r.plan.now)
	})
}
