package charts

import (
	"image"
	"image/color"
	"slices"

	"zonescope/internal/picture"
	"zonescope/internal/store/pyramid"
)

// Curve is a line that lies on the scale of another trace, and is drawn in dashes in
// that trace's lane: a limit, for one. Its name is its label.
type Curve struct {
	*Trace
	// On names the other trace.
	On string
}

// CopyCurves is the same curves for another goroutine.
func CopyCurves(curves []Curve) []Curve {
	copies := slices.Clone(curves)
	for i := range copies {
		copies[i].Trace = copies[i].Copy()
	}
	return copies
}

// curvesOn is the curves that lie on some lines. One in another unit would mislead, and is left out.
func curvesOn(curves []Curve, lines []*Trace) (found []Curve) {
	for _, curve := range curves {
		if slices.ContainsFunc(lines, func(t *Trace) bool {
			return t.Name == curve.On && (t.Unit == curve.Unit || t.Unit == "" || curve.Unit == "")
		}) {
			found = append(found, curve)
		}
	}
	return found
}

// drawCurves labels each curve where it ends, clear of the other labels.
func (d *plotter) drawCurves(c picture.Canvas, l *LaneLayout) {
	var tags []Rect
	for _, curve := range l.Curves {
		if end, shown := drawDashes(c, l.axisOf(curve.On), d.inView(curve.Trace).pixels, c.Text); shown {
			tags = append(tags, drawCurveLabel(c, l.Area, end, curve.Name, tags))
		}
	}
}

// drawDashes is [drawColumns] with a dashed pen. It returns the last point that has a value.
func drawDashes(c picture.Canvas, axis ValueAxis, columns []pyramid.Pixel, ink color.NRGBA) (end picture.Position, shown bool) {
	left, dash, period, pen := c.Pixel(axis.Area.Left), c.Pixel(6), c.Pixel(9), max(c.Pixel(1.4), 1)
	along := 0 // the pixels since the curve last began
	for i, column := range columns {
		if column.Min > column.Max {
			along = 0
			continue
		}
		top, bottom := c.Pixel(axis.Y(column.Max))-pen/2, c.Pixel(axis.Y(column.Min))-pen/2+pen
		if along%period < dash || bottom-top > 2*pen {
			c.FillPixels(image.Rect(left+i, top, left+i+1, bottom), ink)
		}
		along, end, shown = along+1, picture.At(c.Unit(left+i+1), axis.Y(column.Max)), true
	}
	return end, shown
}

func drawCurveLabel(c picture.Canvas, area Rect, end picture.Position, text string, others []Rect) Rect {
	const half = picture.LineHeight / 2.0
	room := area.Grow(-2)
	text = c.Fit(text, area.Width()/4)
	y := min(max(end.Y, room.Top+half), room.Bottom-half)
	x := min(end.X+c.Width(text)/2+8, room.Right)
	for _, other := range others {
		if other.Top-half < y && y < other.Bottom+half {
			room.Right = min(room.Right, other.Left-3)
		}
	}
	return c.Tag(picture.At(x, y), room, text, c.Text, picture.Fade(c.Grid, 0.9))
}
