package model

import (
	"time"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// Distances are on the screen.
const (
	reach           = 7.0 // how far the pointer may miss a line
	clickTolerance  = 4.0 // how far it may move during a click
	doubleClickTime = 500 * time.Millisecond
)

// Button is a button of the pointer.
type Button uint8

// The buttons. All but the first pan when they are dragged.
const (
	Primary Button = iota
	Secondary
	Middle
)

// Pointer is where the pointer is on the screen, and what is held.
type Pointer struct {
	At geom.Point
	// Extend adds to the selection, and Free turns snapping off.
	Extend, Free bool
}

// drag follows the pointer. Its last call has done set.
type drag func(to Pointer, done bool)

// Controller is the state of the canvas's gestures.
type Controller struct {
	Camera
	Overlay diagram.Overlay
	// OnWrite asks for a text to be edited in place.
	OnWrite func(part pattern.Part, index int)
	// OnMenu asks for the context menu of the selection, at a point of the screen.
	OnMenu func(at geom.Point)

	model *Model
	press *press // while a button is down
	drag  drag   // once it has moved
	click press  // the last one
}

type press struct {
	Pointer
	button Button
	hit    diagram.Hit
	when   time.Time
}

// NewController makes a controller that edits a model.
func NewController(m *Model) *Controller {
	return &Controller{model: m, Camera: Camera{View: geom.View{Zoom: 1}}}
}

// Dragging reports whether a drag is under way.
func (c *Controller) Dragging() bool { return c.drag != nil }

// HitAt is what lies at a point of the screen.
func (c *Controller) HitAt(at geom.Point) diagram.Hit {
	var handled []int
	if selection := c.model.Selection(); selection.Count() == 1 {
		handled = selection.Transitions
	}
	return c.model.Diagram().At(c.Drawing(at), reach/c.Zoom, handled)
}

// Press begins a click or a drag.
func (c *Controller) Press(p Pointer, button Button, when time.Time) {
	if c.drag != nil {
		c.Abandon() // pressing a second button cancels the drag
		return
	}
	hit := c.HitAt(p.At)
	c.press = &press{p, button, hit, when}
	if button == Primary && !p.Extend && !c.model.Selection().Covers(hit.Owner()) {
		c.model.Select(hit.Owner())
	}
}

// Move follows the pointer, pressed or not.
func (c *Controller) Move(p Pointer) {
	switch {
	case c.press == nil:
		c.Overlay.Hover = c.HitAt(p.At)
	case c.drag != nil:
		c.drag(p, false)
	case p.At.Dist(c.press.At) > clickTolerance:
		c.model.Commit()
		c.Overlay, c.click = diagram.Overlay{}, press{}
		c.drag = c.begin(*c.press)
		c.drag(p, false)
	}
}

// Release ends a click or a drag.
func (c *Controller) Release(p Pointer) {
	if c.press == nil {
		return
	}
	c.Move(p)
	pressed, drag := *c.press, c.drag
	c.press, c.drag = nil, nil
	if drag != nil {
		drag(p, true)
		c.Overlay = diagram.Overlay{}
		c.model.Commit()
	} else {
		c.clicked(pressed)
	}
	c.Move(p)
}

// Abandon takes back the drag that is under way.
func (c *Controller) Abandon() {
	dragging := c.drag != nil
	c.press, c.drag, c.Overlay = nil, nil, diagram.Overlay{}
	if dragging {
		c.model.Cancel()
	}
}

func (c *Controller) clicked(p press) {
	selection, owner := c.model.Selection(), p.hit.Owner()
	double := p.when.Sub(c.click.when) < doubleClickTime && p.At.Dist(c.click.At) <= clickTolerance
	c.click = press{}
	switch {
	case p.button == Middle:
	case p.button == Secondary:
		if owner.Count() == 0 || !selection.Covers(owner) {
			c.model.Select(owner)
		}
		c.OnMenu(p.At)
	case p.Extend && selection.Covers(owner):
		c.model.Select(selection.Without(owner))
	case p.Extend:
		c.model.Select(selection.With(owner))
	case !double:
		c.click = p
		c.model.Select(owner)
	case p.hit.Kind == diagram.Nothing:
		c.AddState(pattern.State{}, c.Snap(c.Drawing(p.At)))
	default:
		c.OnWrite(p.hit.Part, p.hit.Index)
	}
}

// AddState puts a state at a point of the drawing and selects it.
func (c *Controller) AddState(state pattern.State, at geom.Point) {
	c.model.Apply(func(p *pattern.Pattern) *pattern.Pattern { return edit.AddState(p, state, at) })
	c.selectLastState()
}

func (c *Controller) selectLastState() {
	c.model.Select(edit.State(len(c.model.Pattern().States) - 1))
}
