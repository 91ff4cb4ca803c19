// Package ruler lays the shared time axis across a pane, with the same margins,
// ticks and gestures in each.
package ruler

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/ui/internal/surface"
	"zonescope/ui/timeline"
)

// The margins beside the data, and the height of the labels below it.
const (
	LeftMargin  = 60
	RightMargin = 14
	Height      = 18
)

// Ruler converts between times and positions along a line of the screen.
type Ruler struct {
	signal.Span
	// Start and End are the positions of From and To.
	Start, End float32
}

// Across is the ruler that lays a span between the margins of a pane.
func Across(span signal.Span, paneWidth float32) Ruler {
	return Ruler{Span: span, Start: LeftMargin, End: max(paneWidth-RightMargin, LeftMargin+1)}
}

// Position is where a time lies. Times far outside the span stay just outside it.
func (r Ruler) Position(t signal.Time) float32 {
	share := float64(t-r.From) / float64(max(r.Length(), 1))
	return r.Start + float32(min(max(share, -1), 2))*(r.End-r.Start)
}

// Distance is the time that a distance on the screen stands for.
func (r Ruler) Distance(d float32) signal.Time {
	share := min(max(float64(d)/float64(r.End-r.Start), -3), 3)
	return signal.Time(math.Round(share * float64(r.Length())))
}

// Time is the time at a position.
func (r Ruler) Time(position float32) signal.Time { return r.From + r.Distance(position-r.Start) }

// Round is the roundest time within the span that a position may stand for.
func (r Ruler) Round(position float32) signal.Time {
	a, b := r.Clamp(r.Time(position-0.5)), r.Clamp(r.Time(position+0.5))
	return signal.Roundest(min(a, b), max(a, b))
}

// Clamp is the time within the span that is nearest to t.
func (r Ruler) Clamp(t signal.Time) signal.Time { return min(max(t, r.From), r.To) }

// Covering is the part of a rectangle's height that a span covers.
func (r Ruler) Covering(span signal.Span, height surface.Rect) surface.Rect {
	return height.Between(r.Position(span.From), r.Position(span.To))
}

// Dragged is the span after its content was dragged by a distance.
func (r Ruler) Dragged(d float32) signal.Span {
	return signal.Span{From: r.From - r.Distance(d), To: r.To - r.Distance(d)}
}

// Between is the span between two positions, in either order.
func (r Ruler) Between(a, b float32) signal.Span {
	s, t := r.Round(a), r.Round(b)
	return signal.Span{From: min(s, t), To: max(s, t)}
}

// Zoom is the magnification for notches of the wheel.
func Zoom(notches float32) float64 { return math.Pow(1.25, float64(notches)) }

// Ticks is the labelled times along the ruler.
func (r Ruler) Ticks(axis *timeline.Axis) []present.TimeTick {
	most := int((r.End - r.Start) / 76)
	if axis.Wall() {
		return axis.Clock().WallTicks(r.Span, most)
	}
	return axis.Clock().Ticks(r.Span, most)
}

// Paint labels the ticks in a strip below the data, which pans and zooms the axis.
func (r Ruler) Paint(f surface.Frame, strip surface.Rect, axis *timeline.Axis, ticks []present.TimeTick) {
	for _, tick := range ticks {
		x, width := r.Position(tick.At), f.Width(tick.Label)
		f.Vertical(x, surface.Rect{Top: strip.Top, Bottom: strip.Top + 3}, f.Border)
		f.Write(min(x-width/2, f.Bounds.Right-width-2), strip.Centre().Y+1, tick.Label, f.Muted)
	}
	f.Spot(surface.Spot{
		Rect: strip, Hint: "Drag pans · wheel zooms · double-click fits", Cursor: desktop.HResizeCursor,
		Drag: r.Pan(axis), Wheel: r.Wheel(axis), DoubleClick: func(fyne.Position) { axis.Fit() },
	})
}

// Pan is the drag that moves the axis with the pointer.
func (r Ruler) Pan(axis *timeline.Axis) func(surface.Pointer) surface.Gesture {
	return func(from surface.Pointer) surface.Gesture {
		axis.Remember()
		return func(at fyne.Position, _ bool) { axis.SetView(r.Dragged(at.X - from.X)) }
	}
}

// Wheel zooms the axis about the pointer, and pans it when turned sideways.
func (r Ruler) Wheel(axis *timeline.Axis) func(at surface.Pointer, up, left float32) {
	return func(at surface.Pointer, up, left float32) {
		axis.Nudge()
		now := r
		now.Span = axis.View() // several notches may arrive between two pictures
		now.Span = timeline.Magnify(now.Span, now.Time(at.X), Zoom(up))
		axis.SetView(now.Dragged(40 * left))
	}
}

// Key handles the keys that every pane on the axis knows, and reports whether it did.
func Key(axis *timeline.Axis, selection signal.Span, key fyne.KeyName) bool {
	view := Ruler{Span: axis.View(), End: 10}
	switch key {
	case fyne.KeyPlus, fyne.KeyEqual:
		axis.Zoom(2)
	case fyne.KeyMinus:
		axis.Zoom(0.5)
	case fyne.KeyF, fyne.KeyHome:
		axis.Fit()
	case fyne.KeyZ:
		axis.ZoomTo(selection)
	case fyne.KeyBackspace:
		axis.Back()
	case fyne.KeyLeft:
		axis.Nudge()
		axis.SetView(view.Dragged(1))
	case fyne.KeyRight:
		axis.Nudge()
		axis.SetView(view.Dragged(-1))
	default:
		return false
	}
	return true
}
