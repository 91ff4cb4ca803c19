package model

import "zonescope/internal/geom"

const (
	leastZoom, mostZoom = 0.05, 6.0
	// fitZoom keeps a small pattern from being blown up to fill a large pane.
	fitZoom = 1.5
	margin  = 12.0
)

// Camera is the part of the drawing that the canvas shows.
type Camera struct {
	geom.View
	size geom.Point
	// manual means that the user has panned or zoomed. Until then the camera keeps the whole drawing in view.
	manual bool
}

// Viewport is the area of the drawing that shows.
func (c *Camera) Viewport() geom.Rect {
	return geom.Rect{Min: c.Drawing(geom.Point{}), Max: c.Drawing(c.size)}
}

// Resize adapts the view of a drawing to another size of canvas.
func (c *Camera) Resize(size geom.Point, drawing geom.Rect) {
	if size == c.size {
		return
	}
	c.Origin, c.size = c.Origin.Add(size.Sub(c.size).Mul(0.5)), size
	if !c.manual {
		c.Fit(drawing)
	}
}

// Fit shows all of a drawing, and goes on doing so.
func (c *Camera) Fit(drawing geom.Rect) {
	most := fitZoom
	if drawing.Size() == (geom.Point{}) || c.size.X < 600 {
		most = 1 // leaves room to draw on
	}
	c.manual = false
	c.View = geom.Pinned(min(c.zoomFor(drawing), most), drawing.Centre(), c.size.Mul(0.5))
}

func (c *Camera) zoomFor(area geom.Rect) float64 {
	room, size := c.size.Sub(geom.Pt(2*margin, 2*margin)), area.Size()
	return max(min(room.X/max(size.X, 1), room.Y/max(size.Y, 1)), leastZoom)
}

// Follow keeps a drawing that has changed in sight, unless the user has chosen the view.
func (c *Camera) Follow(drawing geom.Rect) {
	if !c.manual {
		c.Reveal(drawing)
	}
}

// Reveal moves the view no more than it takes to show an area.
func (c *Camera) Reveal(area geom.Rect) {
	if c.Viewport().Covers(area) {
		return
	}
	c.View = geom.Pinned(min(c.Zoom, c.zoomFor(area)), c.Viewport().Centre(), c.size.Mul(0.5))
	shown := c.ScreenRect(area).Grow(margin)
	c.Origin = c.Origin.Add(geom.Pt(max(-shown.Min.X, 0)+min(c.size.X-shown.Max.X, 0), max(-shown.Min.Y, 0)+min(c.size.Y-shown.Max.Y, 0)))
}

// Pan moves the drawing by a distance on the screen.
func (c *Camera) Pan(by geom.Point) { c.Origin, c.manual = c.Origin.Add(by), true }

// ZoomAt magnifies about a point of the screen.
func (c *Camera) ZoomAt(at geom.Point, factor float64) {
	c.View, c.manual = geom.Pinned(min(max(c.Zoom*factor, leastZoom), mostZoom), c.Drawing(at), at), true
}

// ZoomBy magnifies about the middle.
func (c *Camera) ZoomBy(factor float64) { c.ZoomAt(c.size.Mul(0.5), factor) }
