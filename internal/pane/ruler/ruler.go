// Package ruler gives the panes on the shared time axis the same margins, and
// the same gestures and keys for moving along it.
package ruler

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/surface"
)

// Axis is the time axis that the gestures move. Package ui/timeline has the
// implementation, and describes the methods.
type Axis interface {
	Bounds() signal.Span
	View() signal.Span
	SetView(signal.Span)
	Fit()
	Zoom(factor float64)
	ZoomTo(signal.Span)
	Remember()
	Nudge()
	Back()
}

// The margins beside the data.
const (
	LeftMargin  = 66
	RightMargin = 14
)

// Bar is the row of buttons at the top of a pane, between the margins.
func Bar(pane fyne.Size) surface.Rect { return Below(pane).Strip(0, surface.BarHeight) }

// Below is the rest of a pane between the margins.
func Below(pane fyne.Size) surface.Rect {
	return surface.Rect{Left: LeftMargin, Top: surface.BarHeight, Right: max(pane.Width-RightMargin, LeftMargin+1), Bottom: pane.Height}
}

// Zoom is the magnification for notches of the wheel.
func Zoom(notches float32) float64 { return math.Pow(1.25, float64(notches)) }

// Spot is the area of the axis labels, in which dragging pans and the wheel zooms.
func Spot(axis Axis, r charts.Ruler, labels surface.Rect) surface.Spot {
	return surface.Spot{
		Rect: labels, Hint: "Drag pans · wheel zooms · double-click fits", Cursor: desktop.HResizeCursor,
		Drag: Pan(axis, r), Wheel: Wheel(axis, r), DoubleClick: func(fyne.Position) { axis.Fit() },
	}
}

// Pan is the drag that moves the axis with the pointer.
func Pan(axis Axis, r charts.Ruler) func(surface.Pointer) surface.Gesture {
	return func(from surface.Pointer) surface.Gesture {
		axis.Remember()
		return func(at fyne.Position, _ bool) { axis.SetView(r.Dragged(at.X - from.X)) }
	}
}

// Wheel zooms the axis about the pointer, and pans it when turned sideways.
func Wheel(axis Axis, r charts.Ruler) func(at surface.Pointer, up, left float32) {
	return func(at surface.Pointer, up, left float32) {
		axis.Nudge()
		now := r
		now.Span = axis.View() // several notches may arrive between two pictures
		now.Span = charts.Magnify(now.Span, now.Time(at.X), Zoom(up))
		axis.SetView(now.Dragged(40 * left))
	}
}

// Key handles the keys that every pane on the axis knows, and reports whether it did.
func Key(axis Axis, selection signal.Span, key fyne.KeyName) bool {
	view := charts.Ruler{Span: axis.View(), End: 10}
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
