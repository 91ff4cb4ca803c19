package diagram

import (
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
)

const (
	// laneWidth is the distance between the middles of arrows that join the same states.
	laneWidth = 30.0
	// mostDetours is the number of free lanes tried to get around a state.
	mostDetours = 14
	clearance   = 8.0
	loopHeight  = 52.0
	curveSteps  = 40
)

// route lays out every arrow. It starts with those that the user has bent, so that the
// automatic ones can avoid them. Entry arrows and loops can point anywhere, and come last.
func (d *Diagram) route(p *pattern.Pattern) {
	d.routeArcs(p)
	for i, state := range p.States {
		if state.Initial {
			d.addEntry(&d.Nodes[i])
		}
	}
	loops := map[int][]float64{}
	for _, i := range bentFirst(p) {
		if t := p.Transitions[i]; t.From == t.To {
			d.Links[i] = d.addLoop(&d.Nodes[t.From], t.Bend, loops[t.From])
			loops[t.From] = append(loops[t.From], d.Links[i].Bend)
		}
	}
}

func bentFirst(p *pattern.Pattern) []int {
	var bent, free []int
	for i, t := range p.Transitions {
		if t.Bend != 0 {
			bent = append(bent, i)
		} else {
			free = append(free, i)
		}
	}
	return append(bent, free...)
}

// bundle is all the arrows between two states, either way.
type bundle struct {
	arrows int
	lanes  []float64 // the bends taken, as seen from the state with the lower index
}

func (d *Diagram) routeArcs(p *pattern.Pattern) {
	ends := func(t pattern.Transition) [2]int { return [2]int{min(t.From, t.To), max(t.From, t.To)} }
	bundles := map[[2]int]bundle{}
	for _, t := range p.Transitions {
		bundles[ends(t)] = bundle{arrows: bundles[ends(t)].arrows + 1}
	}
	for _, i := range bentFirst(p) {
		t := p.Transitions[i]
		if t.From == t.To {
			continue
		}
		r, side := bundles[ends(t)], math.Copysign(1, float64(t.To-t.From))
		bend := min(max(t.Bend, -farthest), farthest)
		if bend == 0 {
			bend = d.chooseBend(t, r, side)
		}
		r.lanes = append(r.lanes, bend*side)
		bundles[ends(t)] = r

		from, to := &d.Nodes[t.From], &d.Nodes[t.To]
		d.Links[i] = newLink(arc(from.Box, to.Box, bend), bend)
		from.addExit(d.Links[i].Path[0])
		to.addExit(d.Links[i].Path.End())
	}
}

// chooseBend takes the straightest free lane that passes through no other state.
func (d *Diagram) chooseBend(t pattern.Transition, r bundle, side float64) float64 {
	var free []float64
	// With an even number of arrows none is straight, so that they lie symmetrically.
	for offset := float64(1-r.arrows%2) * laneWidth / 2; len(free) < mostDetours; offset += laneWidth {
		if !d.budget.spend(2 * len(r.lanes)) {
			return side * float64(len(r.lanes)) * laneWidth
		}
		for _, bend := range slices.Compact([]float64{offset, -offset}) {
			if slices.ContainsFunc(r.lanes, func(lane float64) bool { return math.Abs(lane-bend*side) < laneWidth*0.6 }) {
				continue
			}
			if !d.blocked(t, arc(d.Nodes[t.From].Box, d.Nodes[t.To].Box, bend)) {
				return bend
			}
			free = append(free, bend)
		}
	}
	return free[0]
}

func (d *Diagram) blocked(t pattern.Transition, path geom.Path) bool {
	bounds := geom.Enclose(path...).Grow(clearance)
	d.budget.spend(len(d.Nodes) + 4*len(path))
	for i := range d.Nodes {
		box := &d.Nodes[i].Box
		if i != t.From && i != t.To && bounds.Touches(box.Rect) && d.budget.spend(len(path)) && path.Crosses(box.Rect.Grow(clearance)) {
			return true
		}
	}
	return false
}

// arc is the parabola between two boxes whose middle is bend to the left of the straight line.
func arc(from, to geom.Box, bend float64) geom.Path {
	a, b := from.Centre(), to.Centre()
	if bend == 0 {
		return geom.Path{a, b}.Between(from, to)
	}
	control := a.Midpoint(b).Add(b.Sub(a).Unit().Left().Mul(2 * bend))
	return geom.Bezier(curveSteps, a, control, b).Between(from, to)
}

// BendThrough is the bend that takes a transition through a point, or for a loop towards it.
// It is never 0, which means an automatic bend.
func (d *Diagram) BendThrough(t pattern.Transition, p geom.Point) float64 {
	a, b := d.Nodes[t.From].Box.Centre(), d.Nodes[t.To].Box.Centre()
	if t.From == t.To {
		const step = 15
		return 360 - math.Mod(360-math.Round(p.Sub(a).Angle()/step)*step, 360)
	}
	along := b.Sub(a).Unit()
	// Close to an end, the least move would fling the middle far out.
	share := min(max(p.Sub(a).Dot(along)/max(a.Dist(b), 1), 0.25), 0.75)
	bend := math.Round(p.Sub(a).Dot(along.Left()) / (4 * share * (1 - share)))
	if bend == 0 {
		return 1
	}
	return bend
}

func newLink(path geom.Path, bend float64) Link {
	return Link{Path: path, Bend: bend, bounds: geom.Enclose(path...)}
}

func (n *Node) addExit(at geom.Point) { n.exits = append(n.exits, at.Sub(n.Box.Centre()).Angle()) }

func (d *Diagram) addEntry(n *Node) {
	at, outwards := n.Box.Rim(geom.Heading(d.freeHeading(n, entryLength, 40, 180, 270, 90, 360, 225, 135)))
	n.Entry = geom.Path{at.Add(outwards.Mul(entryLength)), at}
	n.addExit(at)
}

// addLoop draws a loop at a heading, around any of the other loops that point the same way.
func (d *Diagram) addLoop(n *Node, heading float64, others []float64) Link {
	if heading == 0 {
		heading = d.freeHeading(n, loopHeight, 60, 270, 90, 360, 180, 315, 225, 45, 135)
	}
	scale := 1.0
	for _, other := range others {
		if !d.budget.spend(4) {
			break
		}
		if turn(heading, other) < 20 {
			scale += 0.45
		}
	}
	at, outwards := n.Box.Rim(geom.Heading(heading))
	foot, top, side := at.Sub(outwards.Mul(8)), at.Add(outwards.Mul(loopHeight*scale)), outwards.Left().Mul(scale)
	stance := outwards.Left().Mul(min(5*scale*scale, 16))
	path := geom.Bezier(curveSteps, foot.Add(stance), top.Add(side.Mul(38)), top.Sub(side.Mul(38)), foot.Sub(stance))
	n.addExit(at)
	return newLink(path.Between(n.Box, n.Box), heading)
}

// freeHeading picks the first of headings that is at least enough degrees from the node's other
// arrows, and has no obstacle within length. If none qualifies, it picks the least crowded.
func (d *Diagram) freeHeading(n *Node, length, enough float64, headings ...float64) float64 {
	best, most := headings[0], -1.0
	for _, heading := range headings {
		if !d.budget.spend(4*len(n.exits) + len(d.Nodes) + len(d.Links)) {
			break
		}
		room := enough
		for _, exit := range n.exits {
			room = min(room, turn(heading, exit))
		}
		at, outwards := n.Box.Rim(geom.Heading(heading))
		if room > most && d.taken(n, geom.Disc(at.Add(outwards.Mul(length/2)), length/3).Rect) {
			room /= 3
		}
		if room > most {
			best, most = heading, room
		}
	}
	return best
}

// taken reports whether another state or an arrow lies in an area beside a state.
func (d *Diagram) taken(beside *Node, area geom.Rect) bool {
	for i := range d.Nodes {
		if other := &d.Nodes[i]; other != beside && area.Touches(other.Box.Rect) {
			return true
		}
	}
	for i := range d.Links {
		if link := &d.Links[i]; area.Touches(link.bounds) && link.Path.Crosses(area) {
			return true
		}
	}
	return false
}

// turn is the angle between two headings, from 0 to 180.
func turn(a, b float64) float64 { return math.Abs(math.Remainder(a-b, 360)) }
