package model

import (
	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// landing is the state under a point of the screen, if it is on the canvas and on a state.
func (c *Controller) landing(at geom.Point) (state int, onState, onCanvas bool) {
	state, onState = c.model.Diagram().StateAt(c.Drawing(at), reach/c.Zoom)
	return state, onState, c.Sight().Holds(c.Drawing(at))
}

// Carry marks where something that is dragged in from outside would land.
func (c *Controller) Carry(at geom.Point) {
	switch state, onState, onCanvas := c.landing(at); {
	case !onCanvas:
		c.Overlay.Target = nil
	case onState:
		c.Overlay.Target = new(c.model.Diagram().Nodes[state].Box.Grow(4))
	default:
		c.Overlay.Target = new(diagram.NewNode(pattern.State{Pos: pattern.Point(c.Snap(c.Drawing(at)))}).Box)
	}
}

// Drop adds a state like the given one at a point of the screen. Dropped on
// another, it gives that one its marks and its condition. It reports whether
// the point is on the canvas, and selects the state.
func (c *Controller) Drop(like pattern.State, at geom.Point) bool {
	c.Overlay.Target = nil
	state, onState, onCanvas := c.landing(at)
	switch {
	case !onCanvas:
		return false
	case !onState:
		c.AddState(like, c.Snap(c.Drawing(at)))
	case like == pattern.State{}:
		c.AddState(like, diagram.FreeSpot(c.model.Pattern(), like, c.Drawing(at)))
	default:
		c.model.Apply(func(p *pattern.Pattern) *pattern.Pattern {
			next := edit.Change(p, func(s *pattern.State) {
				s.Initial, s.Accepting = s.Initial || like.Initial, s.Accepting || like.Accepting
			}, state)
			if like.Label != "" {
				next = edit.Require(next, state, like.Label)
			}
			return next
		})
		c.model.Select(edit.State(state))
	}
	return true
}
