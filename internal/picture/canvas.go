// Package picture lets a picture be described once and drawn anywhere.
//
// A picture is a function that draws on a [Canvas]. [Screen] gives it a canvas
// over the pixels of a pane, and [Figure] one over go-chart's PNG or SVG
// renderer. The canvas does all the scaling and clipping, and measures all text,
// so the screen, PNG and SVG always agree.
//
// There are two kinds of drawing. Charts are made of rectangles that snap to whole
// pixels, so that they are sharp at any scale: see [Canvas.Fill]. Diagrams are
// made of smooth shapes that can be zoomed: see [Canvas.Draw].
package picture

import (
	"image"
	"image/color"
	"math"

	"zonescope/internal/geom"
)

// A renderer is where a canvas's drawing ends up. All its coordinates are pixels.
type renderer interface {
	// box fills a rectangle, which is clipped and not empty.
	box(box image.Rectangle, ink color.NRGBA)
	// polygon fills clipped contours by the non-zero winding rule.
	polygon(contours []geom.Path, ink color.NRGBA)
	// text draws a line of text, of which some part lies within clip.
	text(t placedText, clip image.Rectangle)
	// cells draws the part of a grid that lies within clip.
	cells(g grid, clip image.Rectangle)
}

// Canvas is what a picture is drawn on. Its coordinates are in units, which on the
// screen are Fyne's device-independent pixels. It is a small value: a copy with
// another clip or view draws on the same picture.
type Canvas struct {
	Palette
	// Bounds is the whole picture.
	Bounds Rect
	// Scale is the number of pixels in a unit.
	Scale float32
	// Font is the font of labels. Nil means the font of exported figures.
	Font *Font

	to   renderer
	clip image.Rectangle
	view geom.View // from the coordinates of smooth shapes to pixels
}

func newCanvas(to renderer, size image.Point, scale float32, colors Palette) Canvas {
	return Canvas{
		Palette: colors, Bounds: Rect{Right: float32(size.X) / scale, Bottom: float32(size.Y) / scale}, Scale: scale,
		to: to, clip: image.Rectangle{Max: size}, view: geom.View{Zoom: float64(scale)},
	}
}

// Within is the canvas that draws only inside r.
func (c Canvas) Within(r Rect) Canvas {
	c.clip = c.clip.Intersect(c.Pixels(r))
	return c
}

// Visible is the part of r that the canvas can draw on, and false if there is none.
func (c Canvas) Visible(r Rect) (Rect, bool) {
	box := c.Pixels(r).Intersect(c.clip)
	return Rect{c.Unit(box.Min.X), c.Unit(box.Min.Y), c.Unit(box.Max.X), c.Unit(box.Max.Y)}, !box.Empty()
}

// Pixel is the pixel edge nearest to a coordinate.
func (c Canvas) Pixel(v float32) int {
	const far = 1 << 24 // outside any picture, and safe to add up
	return int(math.Round(float64(min(max(v*c.Scale, -far), far))))
}

// Unit is the coordinate of a pixel edge.
func (c Canvas) Unit(pixel int) float32 { return float32(pixel) / c.Scale }

// Pixels is r in pixels.
func (c Canvas) Pixels(r Rect) image.Rectangle {
	return image.Rectangle{Min: image.Pt(c.Pixel(r.Left), c.Pixel(r.Top)), Max: image.Pt(c.Pixel(r.Right), c.Pixel(r.Bottom))}
}

// Hairline is the width of a thin line, in pixels.
func (c Canvas) Hairline() int { return max(c.Pixel(0.9), 1) }

// Fill paints a rectangle, at least one pixel wide and high.
func (c Canvas) Fill(r Rect, ink color.NRGBA) {
	box := c.Pixels(r)
	box.Max = image.Pt(max(box.Max.X, box.Min.X+1), max(box.Max.Y, box.Min.Y+1))
	c.FillPixels(box, ink)
}

// FillPixels paints a rectangle of pixels.
func (c Canvas) FillPixels(box image.Rectangle, ink color.NRGBA) {
	box = box.Intersect(c.clip)
	if !box.Empty() && ink.A > 0 {
		c.to.box(box, ink)
	}
}

// Vertical paints a thin line at x, over the height of r.
func (c Canvas) Vertical(x float32, r Rect, ink color.NRGBA) {
	left := c.Pixel(x)
	c.FillPixels(image.Rect(left, c.Pixel(r.Top), left+c.Hairline(), c.Pixel(r.Bottom)), ink)
}

// Horizontal paints a thin line at y, over the width of r.
func (c Canvas) Horizontal(y float32, r Rect, ink color.NRGBA) {
	top := c.Pixel(y)
	c.FillPixels(image.Rect(c.Pixel(r.Left), top, c.Pixel(r.Right), top+c.Hairline()), ink)
}

// Dashed is [Canvas.Horizontal] in dashes.
func (c Canvas) Dashed(y float32, r Rect, ink color.NRGBA) {
	for x := r.Left; x < r.Right; x += 9 {
		c.Horizontal(y, r.Between(x, min(x+5, r.Right)), ink)
	}
}

// Dotted is [Canvas.Vertical] in short dashes.
func (c Canvas) Dotted(x float32, r Rect, ink color.NRGBA) {
	for y := r.Top; y < r.Bottom; y += 6 {
		c.Vertical(x, Rect{Top: y, Bottom: min(y+3, r.Bottom)}, ink)
	}
}

// Outline paints a thin line just inside the edge of r.
func (c Canvas) Outline(r Rect, ink color.NRGBA) {
	width := c.Unit(c.Hairline())
	c.Horizontal(r.Top, r, ink)
	c.Horizontal(r.Bottom-width, r, ink)
	c.Vertical(r.Left, r, ink)
	c.Vertical(r.Right-width, r, ink)
}

// Cells stretches a grid of opaque colours over r, with its first row at the bottom.
func (c Canvas) Cells(r Rect, colors []color.NRGBA, columns int) {
	g := grid{box: c.Pixels(r), colors: colors, columns: columns}
	if clip := g.box.Intersect(c.clip); !clip.Empty() && len(colors) > 0 {
		c.to.cells(g, clip)
	}
}

// A grid is colours stretched over a box of pixels.
type grid struct {
	box     image.Rectangle
	colors  []color.NRGBA
	columns int
}

// copyTo paints the part of the grid that lies within clip.
func (g grid) copyTo(pixels *image.RGBA, clip image.Rectangle) {
	rows := len(g.colors) / g.columns
	var painted []byte
	for y, last := clip.Min.Y, -1; y < clip.Max.Y; y++ {
		line := pixels.Pix[pixels.PixOffset(clip.Min.X, y):][:4*clip.Dx()]
		row := (g.box.Max.Y - 1 - y) * rows / g.box.Dy()
		if row == last {
			copy(line, painted)
			continue
		}
		for x := range clip.Dx() {
			c := g.colors[row*g.columns+(clip.Min.X-g.box.Min.X+x)*g.columns/g.box.Dx()]
			line[4*x], line[4*x+1], line[4*x+2], line[4*x+3] = c.R, c.G, c.B, 0xff
		}
		painted, last = line, row
	}
}
