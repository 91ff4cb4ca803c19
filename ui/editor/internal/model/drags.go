package model

import (
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// Each step of a drag starts again from the pattern that the drag began with.

func (c *Controller) begin(p press) drag {
	switch {
	case p.button != Primary:
		return c.panning(p)
	case !p.hit.Owner().In(c.model.Pattern()) || p.hit.Kind == diagram.Nothing:
		return c.selecting(p)
	case p.hit.Kind == diagram.Body:
		return c.moving(p)
	case p.hit.Kind == diagram.Rim:
		return c.connecting(p)
	case p.hit.Kind == diagram.Head || p.hit.Kind == diagram.Tail:
		return c.reconnecting(p.hit)
	default:
		return c.bending(p)
	}
}

func (c *Controller) panning(p press) drag {
	last := p.At
	return func(to Pointer, _ bool) {
		c.Pan(to.At.Sub(last))
		last = to.At
	}
}

func (c *Controller) selecting(p press) drag {
	corner, kept := c.Drawing(p.At), edit.Selection{}
	if p.Extend {
		kept = c.model.Selection()
	}
	return func(to Pointer, _ bool) {
		band := geom.Enclose(corner, c.Drawing(to.At))
		c.Overlay.RubberBand = &band
		c.model.Select(kept.With(c.model.Diagram().Within(band)))
	}
}

func (c *Controller) moving(p press) drag {
	c.model.Select(c.model.Selection().With(p.hit.Owner()))
	base, moved := c.model.Pattern(), c.model.Selection().States
	from := geom.Point(base.States[p.hit.Index].Pos)
	grip, fixed := from.Sub(c.Drawing(p.At)), positions(base, moved)
	return func(to Pointer, _ bool) {
		at := c.Drawing(to.At).Add(grip)
		if to.Free {
			at, c.Overlay.Guides = at.Snap(1), nil
		} else {
			at, c.Overlay.Guides = c.align(at, fixed)
		}
		c.model.Sketch(edit.Move(base, at.Sub(from), moved...))
	}
}

func positions(p *pattern.Pattern, except []int) (points []geom.Point) {
	for i, state := range p.States {
		if !slices.Contains(except, i) {
			points = append(points, geom.Point(state.Pos))
		}
	}
	return points
}

// Snap is where a new state lands when it is dropped at a point of the drawing.
func (c *Controller) Snap(at geom.Point) geom.Point {
	at, _ = c.align(at, positions(c.model.Base(), nil))
	return at
}

// align pulls a point into line with the nearest others, and failing that onto the grid.
func (c *Controller) align(at geom.Point, others []geom.Point) (geom.Point, []geom.Path) {
	snapped := at.Snap(diagram.Grid)
	var partners []geom.Point
	for _, axis := range []geom.Point{{X: 1}, {Y: 1}} {
		inLine := slices.DeleteFunc(slices.Clone(others), func(p geom.Point) bool { return math.Abs(p.Sub(at).Dot(axis)) > reach/c.Zoom })
		if len(inLine) > 0 {
			partner := slices.MinFunc(inLine, func(p, q geom.Point) int { return int(p.Dist(at) - q.Dist(at)) })
			snapped = snapped.Add(axis.Mul(partner.Sub(snapped).Dot(axis)))
			partners = append(partners, partner)
		}
	}
	guides := make([]geom.Path, len(partners))
	for i, partner := range partners {
		guides[i] = geom.Path{partner, snapped}
	}
	return snapped, guides
}

func (c *Controller) bending(p press) drag {
	base, d, i := c.model.Pattern(), c.model.Diagram(), p.hit.Index
	c.model.Select(edit.Transition(i))
	var grip geom.Point
	if p.hit.Kind == diagram.Text {
		middle, _ := d.Links[i].Path.At(0.5)
		grip = middle.Sub(c.Drawing(p.At))
	}
	return func(to Pointer, _ bool) {
		t := base.Transitions[i]
		bend := d.BendThrough(t, c.Drawing(to.At).Add(grip))
		if t.From != t.To && !to.Free && math.Abs(bend) < reach/c.Zoom {
			bend = 0
		}
		c.model.Sketch(edit.Bend(base, bend, i))
	}
}

func (c *Controller) connecting(p press) drag {
	from, transitions := p.hit.Index, len(c.model.Pattern().Transitions)
	pull := c.draggingEnd(from, transitions, false, func(p *pattern.Pattern, to int) *pattern.Pattern { return edit.Connect(p, from, to) })
	moved := false // a slight move on the rim must not make a loop
	return func(to Pointer, done bool) {
		moved = moved || to.At.Dist(p.At) > 2*reach
		if moved {
			pull(to, done)
		}
	}
}

func (c *Controller) reconnecting(hit diagram.Hit) drag {
	i, t := hit.Index, c.model.Pattern().Transitions[hit.Index]
	if hit.Kind == diagram.Tail {
		return c.draggingEnd(t.To, i, true, func(p *pattern.Pattern, from int) *pattern.Pattern { return edit.Reconnect(p, i, from, t.To) })
	}
	return c.draggingEnd(t.From, i, false, func(p *pattern.Pattern, to int) *pattern.Pattern { return edit.Reconnect(p, i, t.From, to) })
}

// draggingEnd drags one end of a transition whose other end is at the state anchor. Over a
// state it previews the result of attach. Released over empty space, it adds a state there.
func (c *Controller) draggingEnd(anchor, transition int, backwards bool, attach func(p *pattern.Pattern, state int) *pattern.Pattern) drag {
	base, d := c.model.Pattern(), c.model.Diagram()
	return func(to Pointer, done bool) {
		at := c.Drawing(to.At)
		c.Overlay = diagram.Overlay{}
		if state, ok := d.StateAt(at, reach/c.Zoom); ok {
			c.model.Sketch(attach(base, state))
			c.model.Select(edit.Transition(transition))
			return
		}
		grown := edit.AddState(base, pattern.State{}, c.Snap(at))
		fresh := diagram.NewNode(grown.States[len(base.States)]).Box
		hasRoom := !slices.ContainsFunc(d.Nodes, func(n diagram.Node) bool { return n.Box.Touches(fresh.Rect.Grow(diagram.HeadLength)) })
		if done && hasRoom {
			c.model.Sketch(attach(grown, len(base.States)))
			c.selectLastState()
			return
		}
		c.model.Sketch(base)
		end := geom.Disc(at, 0.5)
		if hasRoom {
			end, c.Overlay.Target = fresh, &fresh
		}
		c.Overlay.Replaced = []int{transition}
		c.Overlay.LooseArrow = geom.Path{d.Nodes[anchor].Box.Centre(), end.Centre()}.Between(d.Nodes[anchor].Box, end)
		if backwards {
			slices.Reverse(c.Overlay.LooseArrow)
		}
	}
}
