package machine

import (
	"slices"

	"zonescope/engine/internal/zone"
	"zonescope/engine/signal"
)

// witness is the last step of a run: the edge that it took, or nil where it
// started, and the times at which doing so costs the same.
type witness struct {
	previous *witness
	edge     *edge
	window   zone.Range
	loopsTo  *witness // the steps since this one make the weight infinite
}

// Run is one concrete run.
type Run struct {
	Edges []int
	Times []signal.Time // the start, and then when each edge is taken
	Loop  []int         // the edges of a loop that makes the weight infinite
}

// Run finds a run behind a traced match that ends within ends.
func (p *Plan) Run(match *Match, ends zone.Range) Run {
	var run Run
	var steps []*witness
	last := &witness{previous: match.witness, edge: match.closing, window: ends.Meet(match.End)}
	for step := last; step != nil; step = step.previous {
		steps = append(steps, step)
		if step.edge != nil {
			run.Edges = append(run.Edges, step.edge.index)
		}
		for on := step; step.loopsTo != nil && on != step.loopsTo; on = on.previous {
			run.Loop = append(run.Loop, on.edge.index)
		}
	}
	slices.Reverse(steps)
	slices.Reverse(run.Edges)
	slices.Reverse(run.Loop)

	zones, ok := p.replay(steps, zone.Bound.Whole)
	round := zone.Bound.Whole
	if !ok {
		// The run needs times between ticks. Those nearest to it will have to do.
		round = zone.Bound.Closed
		zones, _ = p.replay(steps, round)
	}
	run.Times = p.schedule(steps, zones, round)
	return run
}

// replay follows the steps with exact zones, all of whose bounds are rounded to
// ticks. It gives the zone at each step, before its resets.
func (p *Plan) replay(steps []*witness, round func(zone.Bound) zone.Bound) ([]zone.Matrix, bool) {
	zones := make([]zone.Matrix, len(steps))
	z := zone.New(p.now + 1)
	for i, step := range steps {
		window := zone.Range{Lo: round(step.window.Lo), Hi: round(step.window.Hi)}
		if window.Empty() {
			return nil, false
		}
		if step.edge == nil {
			p.begin(z, window)
			zones[i] = z.Clone()
			continue
		}
		p.wait(z, round(zone.Below(0)))
		if !z.Restrict(p.now, window) {
			return nil, false
		}
		for _, c := range step.edge.guard {
			if !z.Constrain(c.i, c.j, round(c.bound)) {
				return nil, false
			}
		}
		zones[i] = z.Clone()
		for _, stamp := range step.edge.resets {
			z.Assign(stamp, p.now)
		}
	}
	return zones, true
}

// wait lets now move on, so that the old now less the new one is within stay.
func (p *Plan) wait(z zone.Matrix, stay zone.Bound) {
	before := z.Clone()
	z.Place(p.now, zone.Always)
	for i := range p.now {
		z.Constrain(i, p.now, before.At(i, p.now).Plus(stay))
	}
}

// schedule picks a point in each zone, from the last to the first, that leads to
// the one picked after it.
func (p *Plan) schedule(steps []*witness, zones []zone.Matrix, round func(zone.Bound) zone.Bound) []signal.Time {
	times := make([]signal.Time, len(steps))
	for i, z := range slices.Backward(zones) {
		if i+1 < len(zones) {
			next := zones[i+1]
			z.Constrain(p.now, 0, round(zone.Below(times[i+1])))
			for stamp := startVar; stamp < p.now; stamp++ {
				if steps[i].edge != nil && slices.Contains(steps[i].edge.resets, stamp) {
					z.Restrict(p.now, next.Range(stamp))
				} else {
					z.Restrict(stamp, next.Range(stamp))
				}
			}
		}
		for variable := startVar; variable <= p.now; variable++ {
			z.Restrict(variable, zone.At(z.Range(variable).Roundest()))
		}
		times[i] = z.Range(p.now).From()
	}
	return times
}
