package machine

import (
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// witness is the last step of a run: the edge that it took, or nil where it
// started, and the times at which doing so costs the same.
//
// Where two states merged, it is a branch instead.
type witness struct {
	previous *witness
	edge     *edge
	window   zone.Range
	loopsTo  *witness // the steps since this one make the weight infinite
	branch   *branch
	branches bool  // this witness or an earlier one is a branch
	counted  int32 // the last count that has seen it
}

// witnessCount keeps the witnesses of a machine within [maxWitnesses].
type witnessCount struct {
	made, nextCount int
	counts          int32
}

func (m *Machine) newWitness(w witness) *witness {
	m.witnesses.made++
	return &w
}

// Witnesses is how many steps of runs [Config.Trace] has recorded, which bounds the memory that they take.
func (m *Machine) Witnesses() int { return m.witnesses.made }

// checkWitnesses fails if the states hold too many witnesses. Most are dropped soon, so now
// and then it counts those that are left.
func (m *Machine) checkWitnesses(location int) error {
	c := &m.witnesses
	if c.made < max(c.nextCount, maxWitnesses) {
		return nil
	}
	var todo []*witness
	for _, list := range m.passed {
		for _, st := range list.states {
			todo = append(todo, st.witness)
		}
	}
	held := 0
	for c.counts++; len(todo) > 0; {
		w := todo[len(todo)-1]
		for todo = todo[:len(todo)-1]; w != nil && w.counted != c.counts; w = w.previous {
			w.counted = c.counts
			held++
			if w.branch != nil {
				todo = append(todo, w.branch.witness)
			}
		}
	}
	c.nextCount = c.made + maxWitnesses/2
	if held < maxWitnesses {
		return nil
	}
	return fmt.Errorf("%w: its best match goes through state %q too often to be listed; "+
		"ask for a shorter match, or count the rounds with count(condition, time)", ErrTooComplex, m.plan.locations[location].name)
}

// branch says that a run comes from witness if its stamps can lie in zone, and
// otherwise from the previous one.
type branch struct {
	zone    zone.Matrix
	witness *witness
}

// Run is one concrete run.
type Run struct {
	Edges []int
	Times []signal.Time // the start, and then when each edge is taken
	Loop  []int         // the edges of a loop that makes the weight infinite
}

// Run finds a run behind a traced match that ends within ends.
func (m *Machine) Run(match *Match, ends zone.Range) Run {
	p := m.plan
	steps := p.path(&witness{previous: match.witness, edge: match.closing, window: ends.Meet(match.End), branches: match.witness.branches})
	run := Run{Edges: make([]int, len(steps)-1)}
	for i, step := range steps[1:] {
		run.Edges[i] = step.edge.index
		for on := step; step.loopsTo != nil && on != step.loopsTo; on = on.previous {
			run.Loop = append(run.Loop, on.edge.index)
		}
	}
	slices.Reverse(run.Loop)

	// Some runs need times between ticks, and those nearest to them have to do. If
	// possible, each stay still lasts a tick and keeps to the pieces that it paid for.
	if len(m.replayed) < len(steps)+1 {
		m.replayed = zone.Many(2*len(steps), p.now+1)
	}
	zones := m.replayed[:len(steps)]
	whole, closed := zone.Bound.Whole, zone.Bound.Closed
	for _, round := range [...]rounding{{whole, whole}, {whole, closed}, {closed, closed}} {
		if p.replay(steps, round, zones, m.replayed[len(steps)], m.scratch) {
			run.Times = p.schedule(steps, zones, round.stays)
			break
		}
	}
	return run
}

// rounding says how bounds become closed bounds on whole ticks: those that keep
// stays apart and in their pieces, and those of guards.
type rounding struct{ stays, guards func(zone.Bound) zone.Bound }

// path is the steps that lead to last, in order. To choose at a branch, it carries
// back the stamps with which the steps chosen so far can be taken.
func (p *Plan) path(last *witness) (steps []*witness) {
	const usual = 8 // steps
	steps = make([]*witness, 0, usual)
	var goal, scratch zone.Matrix
	if last.branches {
		goal, scratch = zone.New(p.now+1), zone.New(p.now+1)
	}
	for step := last; step != nil; {
		if step.branch != nil {
			scratch.Set(goal)
			if scratch.Intersect(step.branch.zone, p.now) {
				step = step.branch.witness
			} else {
				step = step.previous
			}
			continue
		}
		if step.branches {
			if step != last {
				goal.Rewind(p.now)
				p.undoResets(goal, step.edge)
			}
			step.edge.admits(goal, step.window)
		}
		steps, step = append(steps, step), step.previous
	}
	slices.Reverse(steps)
	return steps
}

// undoResets changes z from the stamps just after e is taken to those just before.
// It reports whether any are left.
func (p *Plan) undoResets(z zone.Matrix, e *edge) bool {
	for _, stamp := range e.resets {
		if !z.Constrain(stamp, p.now, zone.Zero) || !z.Constrain(p.now, stamp, zone.Zero) {
			return false
		}
		z.Place(stamp, zone.Always)
	}
	return true
}

// replay follows the steps with exact zones, all of whose bounds are rounded to
// ticks, and reports whether that is possible. It sets zones to the zone at each
// step, before its resets. It needs two more as scratch.
func (p *Plan) replay(steps []*witness, round rounding, zones []zone.Matrix, z, scratch zone.Matrix) bool {
	for i, step := range steps {
		window := zone.Range{Lo: round.stays(step.window.Lo), Hi: round.stays(step.window.Hi)}
		if window.Empty() {
			return false
		}
		if step.edge == nil {
			p.begin(z, window)
			zones[i].Set(z)
			continue
		}
		p.wait(z, scratch, round.stays(zone.Below(0)))
		if !z.Restrict(p.now, window) {
			return false
		}
		for _, c := range step.edge.guard {
			if !z.Constrain(c.I, c.J, round.guards(c.Bound)) {
				return false
			}
		}
		zones[i].Set(z)
		for _, stamp := range step.edge.resets {
			z.Assign(stamp, p.now)
		}
	}
	return true
}

// wait lets now move on, so that the old now less the new one is within stay.
func (p *Plan) wait(z, before zone.Matrix, stay zone.Bound) {
	before.Set(z)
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
