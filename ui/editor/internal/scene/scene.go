// Package scene is a list of shapes that can be drawn as pixels and as SVG, so
// that the canvas and the exported figures cannot come to differ.
package scene

import (
	"image/color"
	"io"

	"zonescope/ui/editor/internal/geom"
	"zonescope/ui/editor/internal/typeface"
)

// Scene is shapes, from back to front.
type Scene []Shape

// Add puts shapes in front of the others.
func (s *Scene) Add(shapes ...Shape) { *s = append(*s, shapes...) }

// Shape is a [Box], a [Line], a [Polygon] or a [Text].
type Shape interface {
	paint(p *Painter)
	writeSVG(w io.Writer)
}

// Box is a round-cornered rectangle. Either colour may be transparent.
type Box struct {
	geom.Box
	Fill, Stroke color.NRGBA
	Width        float64 // of the stroke, which is centred on the outline
}

// Line is a stroke along a smooth path.
type Line struct {
	Path  geom.Path
	Color color.NRGBA
	Width float64
}

// Polygon is a filled closed path.
type Polygon struct {
	Path  geom.Path
	Color color.NRGBA
}

// Text is one line of text.
type Text struct {
	Text   string
	Centre geom.Point
	Style  typeface.Style
	Color  color.NRGBA
}

// baseline is the middle of the line on which the letters stand.
func (t Text) baseline() geom.Point { return t.Centre.Add(geom.Pt(0, 0.35*t.Style.Size)) }
