package charts

import (
	"image/color"
	"math"

	"zonescope/engine/present"
	"zonescope/internal/picture"
)

// Range is the values from Lo to Hi.
type Range struct{ Lo, Hi float64 }

// noValues is the range from which [Range.include] starts.
var noValues = Range{math.Inf(1), math.Inf(-1)}

func (r Range) empty() bool { return r.Lo > r.Hi }

func (r Range) holds(value float64) bool { return r.Lo <= value && value <= r.Hi }

// include widens the range to some values, except those too large to compute with.
func (r *Range) include(values ...float64) {
	const largest = math.MaxFloat64 / 8 // leaves room for margins
	for _, value := range values {
		if math.Abs(value) <= largest {
			r.Lo, r.Hi = min(r.Lo, value), max(r.Hi, value)
		}
	}
}

// grown is the range with a multiple of its width added on each side.
func (r Range) grown(by float64) Range {
	return Range{r.Lo - by*(r.Hi-r.Lo), r.Hi + by*(r.Hi-r.Lo)}
}

// Resolvable reports whether floats can tell the values of the range apart.
func (r Range) Resolvable() bool {
	return r.Hi-r.Lo > 1e-13*max(math.Abs(r.Lo), math.Abs(r.Hi)) && !math.IsInf(r.Hi-r.Lo, 0)
}

// ValueAxis lays a range of values up a rectangle.
type ValueAxis struct {
	Range
	Area Rect
}

// fitAxis shows a range in an area, with some units of room above and below it.
func fitAxis(r Range, area Rect, above, below float32) ValueAxis {
	if r.empty() {
		return ValueAxis{Range{0, 1}, area}
	}
	if !r.Resolvable() {
		half := math.Abs(r.Hi) / 10
		if half == 0 {
			half = 1
		}
		return ValueAxis{Range{r.Lo - half, r.Hi + half}, area}
	}
	perUnit := (r.Hi - r.Lo) / float64(max(area.Height()-above-below, 1))
	return ValueAxis{Range{r.Lo - perUnit*float64(below), r.Hi + perUnit*float64(above)}, area}
}

// Y is the height of a value. Values far outside the range stay just outside the area.
func (a ValueAxis) Y(value float64) float32 {
	return a.Area.Bottom - float32(min(max((value-a.Lo)/(a.Hi-a.Lo), -1), 2))*a.Area.Height()
}

// ValueAt is the value at a height.
func (a ValueAxis) ValueAt(y float32) float64 {
	return a.Lo + (a.Hi-a.Lo)*float64((a.Area.Bottom-y)/a.Area.Height())
}

func (a ValueAxis) ticks() []present.ValueTick {
	// A scale needs two ticks, so a low area may have to set them closer than is comfortable.
	var ticks []present.ValueTick
	for most := int(a.Area.Height() / 22); len(ticks) < 2 && most <= max(int(a.Area.Height()/10), 1); most++ {
		ticks = present.ValueTicks(a.Lo, a.Hi, most)
	}
	return ticks
}

// drawGrid draws a line at each tick, with its label in the margin on the left.
func (a ValueAxis) drawGrid(c picture.Canvas, ink color.NRGBA) {
	free := a.Area.Bottom
	for _, tick := range a.ticks() {
		c.Horizontal(a.Y(tick.At), a.Area, ink)
		// A label at the rim moves inwards, and may then have no room.
		if y := min(max(a.Y(tick.At), a.Area.Top+5), a.Area.Bottom-5); y <= free {
			c.WriteBefore(a.Area.Left-5, y, tick.Label, c.Muted)
			free = y - picture.TextSize
		}
	}
}

// beyondMarks marks values that lie beyond an axis with arrowheads on its rim.
type beyondMarks struct {
	ValueAxis
	// For the top and the bottom rim: where the last arrowhead is, and where the last label ends.
	marked, labelled [2]float32
}

// draw marks a value at x if it is out of range, and writes it where there is
// room. Successive calls go from left to right.
func (b *beyondMarks) draw(c picture.Canvas, x float32, value float64) {
	const size = 7
	rim, tip, height := 0, b.Area.Top+1, float32(-size)
	if value < b.Lo {
		rim, tip, height = 1, b.Area.Bottom-1, size
	}
	if b.holds(value) || x < b.marked[rim]+2*size {
		return
	}
	b.marked[rim] = x
	c.Pointing(picture.At(x, tip), height, c.Text)
	if text := present.Digits(value, 6); x > b.labelled[rim] {
		tag := c.Tag(picture.At(x+size+3+c.Width(text)/2, tip-height), b.Area, text, c.Text, picture.Fade(c.Paper, 0.8))
		b.marked[rim], b.labelled[rim] = tag.Right-size, tag.Right+8*size
	}
}
