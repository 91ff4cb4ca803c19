package scene

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/golang/freetype/raster"
	"golang.org/x/image/math/fixed"

	"zonescope/ui/editor/internal/geom"
)

// Painter draws scenes with anti-aliasing, and keeps its buffers from one frame
// to the next. The zero value is ready.
//
// It fills by spans, so a shape costs its own area. A rasteriser that sweeps the
// bounding box would spend most of a frame on the long diagonal arrows.
type Painter struct {
	image      *image.RGBA
	view       geom.View
	rasterizer raster.Rasterizer
	letters    letterCache
}

// Begin clears an image of a size. Later shapes are drawn on it through a view.
// The image is reused by the next Begin.
func (p *Painter) Begin(size image.Point, view geom.View, background color.NRGBA) *image.RGBA {
	if p.image == nil || p.image.Rect.Max != size {
		p.image = image.NewRGBA(image.Rectangle{Max: size})
		p.rasterizer.SetBounds(size.X, size.Y)
		p.rasterizer.UseNonZeroWinding = true
	}
	p.view = view
	flood(p.image.Pix, background)
	return p.image
}

// Paint draws a scene over what is there.
func (p *Painter) Paint(s Scene) {
	for _, shape := range s {
		shape.paint(p)
	}
}

// Dots marks the points of a square grid with dots of some pixels.
func (p *Painter) Dots(step float64, pixels int, c color.NRGBA) {
	step *= p.view.Zoom
	area := p.area()
	for y := math.Mod(p.view.Origin.Y, step); y < area.Max.Y; y += step {
		for x := math.Mod(p.view.Origin.X, step); x < area.Max.X; x += step {
			for row := range pixels {
				p.blend(raster.Span{Y: int(y) + row, X0: int(x), X1: int(x) + pixels, Alpha: 0xffff}, c)
			}
		}
	}
}

func (p *Painter) area() geom.Rect {
	return geom.Rect{Max: geom.Pt(float64(p.image.Rect.Dx()), float64(p.image.Rect.Dy()))}
}

func (p *Painter) shows(r geom.Rect) bool { return p.area().Touches(p.view.ScreenRect(r)) }

// visible widens a stroke to the least that does not fade away.
func (p *Painter) visible(width float64) float64 { return max(width, 0.8/p.view.Zoom) }

func (b Box) paint(p *Painter) {
	if !p.shows(b.Rect.Grow(b.Width)) {
		return
	}
	step := 2.5 / p.view.Zoom
	if b.Fill.A > 0 {
		p.fill(b.Fill, b.Outline(step))
	}
	if b.Stroke.A > 0 {
		half := p.visible(b.Width) / 2
		hole := b.Grow(-half).Outline(step)
		slices.Reverse(hole)
		p.fill(b.Stroke, b.Grow(half).Outline(step), hole)
	}
}

func (l Line) paint(p *Painter) { p.fill(l.Color, l.Path.Widen(p.visible(l.Width))) }

func (g Polygon) paint(p *Painter) { p.fill(g.Color, g.Path) }

func (p *Painter) fill(c color.NRGBA, contours ...geom.Path) {
	bounds := geom.Enclose(contours[0]...)
	if !p.shows(bounds) {
		return
	}
	// The rasteriser's fixed-point numbers round wrongly below 0, and overflow far out.
	area := p.area()
	area = geom.Rect{Min: p.view.Drawing(area.Min), Max: p.view.Drawing(area.Max)}
	for _, contour := range contours {
		if !area.Covers(bounds) {
			contour = contour.Clip(area)
		}
		addContour(&p.rasterizer, contour, p.view)
	}
	p.rasterizer.Rasterize(raster.PainterFunc(func(spans []raster.Span, _ bool) {
		for _, span := range spans {
			p.blend(span, c)
		}
	}))
	p.rasterizer.Clear()
}

func addContour(r *raster.Rasterizer, contour geom.Path, view geom.View) {
	if len(contour) == 0 {
		return
	}
	place := func(p geom.Point) fixed.Point26_6 {
		p = view.Screen(p)
		return fixed.Point26_6{X: fixed.Int26_6(p.X * 64), Y: fixed.Int26_6(p.Y * 64)}
	}
	r.Start(place(contour.End()))
	for _, p := range contour {
		r.Add1(place(p))
	}
}

// blend lays a colour over the part of a span that is within the opaque image.
func (p *Painter) blend(span raster.Span, c color.NRGBA) {
	from, to := max(span.X0, 0), min(span.X1, p.image.Rect.Max.X)
	if from >= to || span.Y < 0 || span.Y >= p.image.Rect.Max.Y {
		return
	}
	pixels := p.image.Pix[span.Y*p.image.Stride:][4*from : 4*to]
	over := span.Alpha * uint32(c.A) / 0xff
	if over == 0xffff {
		flood(pixels, c)
		return
	}
	under := 0x10000 - over
	r, g, b := uint32(c.R)*over, uint32(c.G)*over, uint32(c.B)*over
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		pixels[0] = uint8((uint32(pixels[0])*under + r) >> 16)
		pixels[1] = uint8((uint32(pixels[1])*under + g) >> 16)
		pixels[2] = uint8((uint32(pixels[2])*under + b) >> 16)
	}
}

func flood(pixels []uint8, c color.NRGBA) {
	for done := copy(pixels, []uint8{c.R, c.G, c.B, 0xff}); done < len(pixels); {
		done += copy(pixels[done:], pixels[:done])
	}
}
