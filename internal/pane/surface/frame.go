package surface

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"zonescope/internal/picture"
)

// Rect is a rectangle in Fyne's units, relative to the surface.
type Rect = picture.Rect

// TextSize is the size of all text on a surface, and LineHeight the room for a line of it.
const (
	TextSize   = picture.TextSize
	LineHeight = picture.LineHeight
)

// Font is that of Fyne's own widgets.
var Font = picture.NewFont("Noto Sans", theme.DefaultTextFont().Content(), theme.DefaultTextBoldFont().Content())

// Spanning is the rectangle with two opposite corners.
func Spanning(a, b fyne.Position) Rect { return picture.Spanning(a, b) }

// Elide cuts a text short, with an ellipsis, so that it measures no more than width.
func Elide(text string, width float32, measure func(string) float32) string {
	return picture.Elide(text, width, measure)
}

// Frame is one picture being painted: a canvas that also knows of the pointer.
type Frame struct {
	picture.Canvas
	// Pointer is where the pointer is. It lies outside Bounds when the pointer does.
	Pointer fyne.Position
	// Dragging is whether a drag is under way.
	Dragging bool

	surface *Surface
}

// Within is the frame that paints, and takes the pointer, only inside r.
func (f Frame) Within(r Rect) Frame {
	f.Canvas = f.Canvas.Within(r)
	return f
}
