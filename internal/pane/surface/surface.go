// Package surface is a widget that a pane paints by itself, in immediate mode.
//
// A pane's paint function draws the whole picture and declares, beside each
// thing that it draws, the [Spot] where that thing takes the pointer. What is
// seen and what is hit then cannot drift apart. Painting waits until the window
// needs a frame, so any number of changes cost one picture.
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

// Spot is a part of the picture that takes the pointer. Of spots that overlap,
// each action goes to the last one declared that has it.
type Spot struct {
	Rect
	// Name makes the spot's centre one of the surface's landmarks.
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

// Hint is that of the spot under the pointer, among those declared so far.
func (f Frame) Hint() string {
	return topmost(f.surface.spots, f.Pointer, func(s *Spot) bool { return s.Hint != "" }).Hint
}

// Cursor is the shape of the pointer, by the spots declared so far.
func (f Frame) Cursor() desktop.Cursor { return cursorAt(f.surface.spots, f.Pointer) }

func cursorAt(spots []Spot, at fyne.Position) desktop.Cursor {
	if spot := topmost(spots, at, func(s *Spot) bool { return s.Cursor != nil }); spot.Cursor != nil {
		return spot.Cursor
	}
	return desktop.DefaultCursor
}

// topmost is the last spot at a position that has something, or an empty spot.
func topmost(spots []Spot, at fyne.Position, has func(*Spot) bool) Spot {
	for i := range slices.Backward(spots) {
		if spots[i].Contains(at) && has(&spots[i]) {
			return spots[i]
		}
	}
	return Spot{}
}

var away = fyne.NewPos(-1e6, -1e6)

// Surface is the widget.
type Surface struct {
	widget.BaseWidget
	// OnHover hears of every move of the pointer, also of the one that leaves.
	OnHover func(at fyne.Position)
	// OnKey reports whether it used a key. Other keys go to the window.
	OnKey func(key fyne.KeyName, shift bool) bool

	paint   func(Frame)
	raster  *canvas.Raster
	screen  picture.Screen
	spots   []Spot
	pointer fyne.Position
	press   *Pointer // where the button went down, while it is
	gesture Gesture
	click   struct {
		at   fyne.Position
		when time.Time
	}
}

// New is a surface that paint draws.
func New(minSize fyne.Size, paint func(Frame)) *Surface {
	s := &Surface{paint: paint, pointer: away}
	s.raster = canvas.NewRaster(func(width, _ int) image.Image { return s.Picture(float32(width) / s.raster.Size().Width) })
	s.raster.ScaleMode = canvas.ImageScalePixels
	s.raster.SetMinSize(minSize)
	s.ExtendBaseWidget(s)
	return s
}

// CreateRenderer is for Fyne.
func (s *Surface) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.New(wholePixels{}, s.raster))
}

// wholePixels makes the raster a little larger than the surface, which clips it,
// so that its size is whole pixels at every scale. Fyne would otherwise stretch
// it by a pixel, which puts a kink into lines and text.
type wholePixels struct{}

func (wholePixels) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[0].MinSize() }

func (wholePixels) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const step = 20
	up := func(v float32) float32 { return step * float32(math.Ceil(float64(max(v, 1))/step)) }
	objects[0].Resize(fyne.NewSize(up(size.Width), up(size.Height)))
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

// Landmarks gives the centre of each named spot of the last picture.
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
