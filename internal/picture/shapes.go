package picture

import (
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/internal/geom"
)

// Shape is a [Box], a [Line], a [Polygon] or a [Text]. Shapes are anti-aliased.
type Shape interface{ draw(c Canvas) }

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

// Through is the canvas whose shapes are zoomed and moved by a view, which maps
// their coordinates to units.
func (c Canvas) Through(view geom.View) Canvas {
	c.view = view.Scaled(float64(c.Scale))
	return c
}

// Draw draws shapes, from back to front. Those out of sight cost next to nothing.
func (c Canvas) Draw(shapes ...Shape) {
	for _, shape := range shapes {
		shape.draw(c)
	}
}

// Dots marks the points of a square grid in the shapes' coordinates with dots of one unit.
func (c Canvas) Dots(step float64, ink color.NRGBA) {
	step *= c.view.Zoom
	size := c.Pixel(1)
	for y := math.Mod(c.view.Origin.Y, step); y < float64(c.clip.Max.Y); y += step {
		for x := math.Mod(c.view.Origin.X, step); x < float64(c.clip.Max.X); x += step {
			c.FillPixels(image.Rect(int(x), int(y), int(x)+size, int(y)+size), ink)
		}
	}
}

func areaOf(box image.Rectangle) geom.Rect {
	return geom.Rect{Min: geom.Pt(float64(box.Min.X), float64(box.Min.Y)), Max: geom.Pt(float64(box.Max.X), float64(box.Max.Y))}
}

func (c Canvas) shows(r geom.Rect) bool {
	return !c.clip.Empty() && areaOf(c.clip).Touches(c.view.ScreenRect(r))
}

// visibleWidth widens a stroke that would be too thin to see at this zoom.
func (c Canvas) visibleWidth(width float64) float64 { return max(width, 0.8/c.view.Zoom) }

func (b Box) draw(c Canvas) {
	if !c.shows(b.Rect.Grow(b.Width)) {
		return
	}
	step := 1.5 / c.view.Zoom // corners in straight steps this short look round
	if b.Fill.A > 0 {
		c.fillContours(b.Fill, b.Outline(step))
	}
	if b.Stroke.A > 0 {
		half := c.visibleWidth(b.Width) / 2
		hole := b.Grow(-half).Outline(step)
		slices.Reverse(hole)
		c.fillContours(b.Stroke, b.Grow(half).Outline(step), hole)
	}
}

func (l Line) draw(c Canvas) { c.fillContours(l.Color, l.Path.Widen(c.visibleWidth(l.Width))) }

func (p Polygon) draw(c Canvas) { c.fillContours(p.Color, slices.Clone(p.Path)) }

// fillContours fills an outline with holes in it, and overwrites their points.
func (c Canvas) fillContours(ink color.NRGBA, contours ...geom.Path) {
	if len(contours[0]) == 0 {
		return
	}
	bounds := geom.Enclose(contours[0]...)
	if !c.shows(bounds) {
		return
	}
	// The contours are clipped here because go-chart cannot clip, and the rasteriser's
	// fixed-point numbers round wrongly below 0 and overflow when large.
	area := areaOf(c.clip)
	for i, contour := range contours {
		for k, point := range contour {
			contour[k] = c.view.Screen(point)
		}
		if !area.Covers(c.view.ScreenRect(bounds)) {
			contours[i] = contour.Clip(area)
		}
	}
	c.to.polygon(slices.DeleteFunc(contours, func(p geom.Path) bool { return len(p) == 0 }), ink)
}

// inPixels is the canvas whose shapes are given in pixels.
func (c Canvas) inPixels() Canvas {
	c.view = geom.View{Zoom: 1}
	return c
}

// Rounded paints a rectangle with round corners and sharp sides. A square can become a disc.
func (c Canvas) Rounded(r Rect, radius float32, ink color.NRGBA) {
	if box := c.Pixels(r); !box.Empty() {
		corner := min(float64(radius*c.Scale), float64(box.Dx())/2, float64(box.Dy())/2)
		Box{Box: geom.Box{Rect: areaOf(box), Radius: corner}, Fill: ink}.draw(c.inPixels())
	}
}

// Dot paints a disc with a rim that sets it off from whatever lies behind.
func (c Canvas) Dot(at Position, radius float32, fill, rim color.NRGBA) {
	point := Spanning(at, at)
	c.Rounded(point.Grow(radius+1.5), radius+1.5, rim)
	c.Rounded(point.Grow(radius), radius, fill)
}

// Pointing paints a small triangle with its tip at a position. A positive height
// puts its base above the tip. Signs such as arrows are drawn, since a font may lack them.
func (c Canvas) Pointing(tip Position, height float32, ink color.NRGBA) {
	at, rise := geom.Pt(float64(c.Pixel(tip.X)), float64(c.Pixel(tip.Y))), float64(c.Pixel(height))
	c.inPixels().fillContours(ink, geom.Path{at, at.Sub(geom.Pt(0.75*rise, rise)), at.Sub(geom.Pt(-0.75*rise, rise))})
}

// Cross paints the sign for closing or removing something.
func (c Canvas) Cross(at Position, radius float32, ink color.NRGBA) {
	centre, reach := geom.Pt(float64(c.Pixel(at.X)), float64(c.Pixel(at.Y))), float64(radius*c.Scale)
	for _, arm := range [...]geom.Point{{X: reach, Y: reach}, {X: reach, Y: -reach}} {
		Line{Path: geom.Path{centre.Sub(arm), centre.Add(arm)}, Color: ink, Width: 1.2 * float64(c.Scale)}.draw(c.inPixels())
	}
}

// Tick paints the sign for what is right.
func (c Canvas) Tick(at Position, radius float32, ink color.NRGBA) {
	centre, r := geom.Pt(float64(c.Pixel(at.X)), float64(c.Pixel(at.Y))), float64(radius*c.Scale)
	foot := centre.Sub(geom.Pt(0.3*r, -0.7*r))
	for _, tip := range [...]geom.Point{centre.Sub(geom.Pt(r, 0)), centre.Sub(geom.Pt(-r, 0.8*r))} {
		Line{Path: geom.Path{foot, tip}, Color: ink, Width: 1.4 * float64(c.Scale)}.draw(c.inPixels())
	}
}

// Hatch fills a rectangle with slanting lines, which stand for what is not known. The lines
// of neighbouring rectangles join up.
func (c Canvas) Hatch(r Rect, ink color.NRGBA) {
	r, visible := c.Visible(r)
	if !visible {
		return
	}
	box, step := c.Pixels(r), max(c.Pixel(7), 2)
	inside := c.Within(r).inPixels()
	// A line is the points whose coordinates add up to sum.
	for sum := (box.Min.X + box.Min.Y) / step * step; sum < box.Max.X+box.Max.Y; sum += step {
		from, to := max(box.Min.X, sum-box.Max.Y)-1, min(box.Max.X, sum-box.Min.Y)+1
		if from < to {
			path := geom.Path{geom.Pt(float64(from), float64(sum-from)), geom.Pt(float64(to), float64(sum-to))}
			Line{Path: path, Color: ink, Width: float64(c.Scale)}.draw(inside)
		}
	}
}
