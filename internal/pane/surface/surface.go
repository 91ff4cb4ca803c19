// Package surface is a widget that a pane paints by itself, in immediate mode.
//
// A pane's paint function draws the whole picture. With each thing that it draws,
// it declares the [Spot] in which that thing responds to the pointer, so drawing
// and hit testing always agree. Painting waits until the window needs a frame, so
// any number of changes cause only one repaint.
package surface

import (
	"image"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/style"
	"zonescope/internal/picture"
)

// Pointer is the state of the pointer.
type Pointer struct {
	fyne.Position
	Shift, Control bool
	Middle         bool // the middle button is down
}

// Gesture follows a drag. It is called at every move, and last with done set.
type Gesture func(at fyne.Position, done bool)

// Spot is an area that responds to the pointer. Where spots overlap, each kind of
// action goes to the last declared spot that has a handler for it.
type Spot struct {
	Rect
	// Name, if set, lists the spot in [Surface.Landmarks].
	Name string
	// Hint says what can be done here.
	Hint   string
	Cursor desktop.Cursor

	Click, DoubleClick func(at fyne.Position)
	Drag               func(from Pointer) Gesture
	// Wheel gets notches: positive away from the user, or to the left.
	Wheel func(at Pointer, up, left float32)
	Menu  func(at fyne.Position) []*fyne.MenuItem
}

// Spot declares a spot, within the frame's clip.
func (f Frame) Spot(spot Spot) {
	if box, ok := f.Visible(spot.Rect); ok {
		spot.Rect = box
		f.surface.spots = append(f.surface.spots, spot)
	}
}

// Hint is the hint of the spot under the pointer, among those declared so far.
func (f Frame) Hint() string {
	return topmost(f.surface.spots, f.Pointer, func(s *Spot) bool { return s.Hint != "" }).Hint
}

// Cursor is the shape of the pointer, according to the spots declared so far.
func (f Frame) Cursor() desktop.Cursor { return cursorAt(f.surface.spots, f.Pointer) }

func cursorAt(spots []Spot, at fyne.Position) desktop.Cursor {
	if spot := topmost(spots, at, func(s *Spot) bool { return s.Cursor != nil }); spot.Cursor != nil {
		return spot.Cursor
	}
	return desktop.DefaultCursor
}

// topmost returns the last spot that contains at and satisfies has, or else an empty spot.
func topmost(spots []Spot, at fyne.Position, has func(*Spot) bool) Spot {
	for i := range slices.Backward(spots) {
		if spots[i].Contains(at) && has(&spots[i]) {
			return spots[i]
		}
	}
	return Spot{}
}

// outside is the pointer's position while it is not over the surface.
var outside = fyne.NewPos(-1e6, -1e6)

// Surface is the widget.
type Surface struct {
	widget.BaseWidget
	// OnHover is called at every move of the pointer, and when the pointer leaves.
	OnHover func(at fyne.Position)
	// OnKey reports whether it used a key. Other keys go to the window.
	OnKey func(key fyne.KeyName, shift bool) bool

	paint   func(Frame)
	raster  *canvas.Raster
	screen  picture.Screen
	spots   []Spot
	pointer fyne.Position
	press   *Pointer // where the button was pressed; nil while it is up
	gesture Gesture
	click   struct {
		at   fyne.Position
		when time.Time
	}
}

// New is a surface that paint draws.
func New(minSize fyne.Size, paint func(Frame)) *Surface {
	s := &Surface{paint: paint, pointer: outside}
	s.raster = canvas.NewRaster(func(width, _ int) image.Image { return s.Picture(float32(width) / s.raster.Size().Width) })
	s.raster.ScaleMode = canvas.ImageScalePixels
	s.raster.SetMinSize(minSize)
	s.ExtendBaseWidget(s)
	return s
}

// SetMinSize replaces the size that was given to [New].
func (s *Surface) SetMinSize(size fyne.Size) { s.raster.SetMinSize(size) }

// CreateRenderer implements fyne.Widget.
func (s *Surface) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.New(&wholePixels{}, s.raster))
}

// wholePixels is the layout that gives the raster its [RasterSize].
type wholePixels struct{ size fyne.Size }

func (*wholePixels) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[0].MinSize() }

func (l *wholePixels) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	if size == l.size {
		return
	}
	l.size = size
	objects[0].Resize(RasterSize(size))
	objects[0].Refresh() // after a small change the raster keeps its size, and would keep its picture too
}

// RasterSize rounds a widget's size up so that it is a whole number of pixels at every
// scale. Fyne stretches a raster of any other size by a pixel, which puts a kink
// into lines and text. The widget clips the excess.
func RasterSize(size fyne.Size) fyne.Size {
	const step = 20
	up := func(v float32) float32 { return step * float32(math.Ceil(float64(max(v, 1))/step)) }
	return fyne.NewSize(up(size.Width), up(size.Height))
}

// Picture paints the surface with scale pixels to a unit. The next call reuses the image.
func (s *Surface) Picture(scale float32) image.Image {
	s.spots = s.spots[:0]
	size, padded := s.Size(), s.raster.Size()
	if size.Width < 1 || size.Height < 1 || !(scale > 0) {
		return image.Transparent
	}
	colors := style.Colors()
	c := s.screen.Begin(image.Pt(int(padded.Width*scale+0.5), int(padded.Height*scale+0.5)), scale, colors, colors.Window)
	c.Bounds, c.Font = Rect{Right: size.Width, Bottom: size.Height}, Font
	s.paint(Frame{Canvas: c, Pointer: s.pointer, Dragging: s.gesture != nil, surface: s})
	return s.screen.Image()
}

// Landmarks gives the centre of each named spot of the last picture. Tests use it to find what to click.
func (s *Surface) Landmarks() map[string]fyne.Position {
	marks := map[string]fyne.Position{}
	for _, spot := range s.spots {
		if spot.Name != "" {
			marks[spot.Name] = spot.Centre()
		}
	}
	return marks
}

// Local converts a position in the window to one on the surface.
func (s *Surface) Local(absolute fyne.Position) fyne.Position {
	return absolute.Subtract(fyne.CurrentApp().Driver().AbsolutePositionForObject(s))
}
