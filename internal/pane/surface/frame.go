package surface

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"zonescope/internal/picture"
)

// Rect is a rectangle in Fyne's units, relative to the surface.
type Rect = picture.Rect

// TextSize is the size of all text on a surface, and LineHeight the height of a line of it.
const (
	TextSize   = picture.TextSize
	LineHeight = picture.LineHeight
)

// Font is the font of Fyne's own widgets.
var Font = picture.NewFont("Noto Sans", theme.DefaultTextFont().Content(), theme.DefaultTextBoldFont().Content())

// Spanning is the rectangle with two opposite corners.
func Spanning(a, b fyne.Position) Rect { return picture.Spanning(a, b) }

// Elide is [picture.Elide] for a text that Fyne draws, in the given size and style.
func Elide(text string, width, size float32, style fyne.TextStyle) string {
	return picture.Elide(text, width, func(s string) float32 { return fyne.MeasureText(s, size, style).Width })
}

// Frame is one picture being painted: a canvas, and the state of the pointer.
type Frame struct {
	picture.Canvas
	// Pointer is where the pointer is. It lies outside Bounds when the pointer does.
	Pointer fyne.Position
	// Dragging is whether a drag is under way.
	Dragging bool

	surface *Surface
}

// Within returns a frame whose painting and spots are clipped to r.
func (f Frame) Within(r Rect) Frame {
	f.Canvas = f.Canvas.Within(r)
	return f
}
