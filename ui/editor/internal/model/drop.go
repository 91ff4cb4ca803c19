package model

import (
	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// dropTarget returns the state at a point of the screen, whether there is one, and whether the point is on the canvas.
func (c *Controller) dropTarget(at geom.Point) (state int, onState, onCanvas bool) {
	state, onState = c.model.Diagram().StateAt(c.Drawing(at), reach/c.Zoom)
	return state, onState, c.Viewport().Holds(c.Drawing(at))
}

// DragOver marks where something that is dragged in from outside would land.
func (c *Controller) DragOver(at geom.Point) {
	switch state, onState, onCanvas := c.dropTarget(at); {
	case !onCanvas:
		c.Overlay.Target = nil
	case onState:
		c.Overlay.Target = new(c.model.Diagram().Nodes[state].Box.Grow(4))
	default:
		c.Overlay.Target = new(diagram.NewNode(pattern.State{Pos: pattern.Point(c.Snap(c.Drawing(at)))}).Box)
	}
}

// Drop adds a copy of like at a point of the screen. If a state is already there, that
// state gets like's marks and condition instead. Drop selects the state, and reports
// whether the point is on the canvas.
func (c *Controller) Drop(like pattern.State, at geom.Point) bool {
	c.Overlay.Target = nil
	state, onState, onCanvas := c.dropTarget(at)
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
