package editor

import (
	"fmt"
	"image"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// board is the widget on which the automaton is drawn and edited. Users know it as the canvas.
type board struct {
	widget.BaseWidget

	model    *model.Model
	gestures *model.Controller
	screen   picture.Screen
	raster   *canvas.Raster
	card     *card
	welcome  *welcome
	hint     *hint

	pointer  model.Pointer
	hovering bool
	focused  bool
	followed *diagram.Diagram // the last diagram that the camera was told to follow
	now      func() time.Time
}

// newBoard makes the canvas of a model.
func newBoard(m *model.Model) *board {
	b := &board{model: m, gestures: model.NewController(m), welcome: newWelcome(), hint: newHint(), now: time.Now}
	b.ExtendBaseWidget(b)
	b.raster = canvas.NewRaster(b.paint)
	b.raster.ScaleMode = canvas.ImageScalePixels
	b.card = newCard(b)
	b.gestures.OnWrite, b.gestures.OnMenu = b.card.open, b.showMenu
	m.Watch(b.modelChanged)
	return b
}

func (b *board) modelChanged() {
	if !b.model.Busy() && b.followed != b.model.Diagram() {
		b.followed = b.model.Diagram()
		b.gestures.Follow(b.followed.Bounds)
		b.gestures.Overlay.Hover = diagram.Hit{}
	}
	b.card.update()
	b.welcome.show(len(b.model.Pattern().States) == 0)
	b.redraw()
}

// redraw asks for a frame. Any number of changes before it cost one picture.
func (b *board) redraw() {
	b.hint.set(b.advice())
	b.raster.Refresh()
}

func (b *board) paint(width, height int) image.Image {
	scale := float32(max(width, 1)) / max(b.raster.Size().Width, 1)
	m, view, colors := b.model, b.gestures.View, style.Colors()
	c := b.screen.Begin(image.Pt(max(width, 1), max(height, 1)), scale, colors, colors.Paper).Through(view)
	step := 2 * diagram.Grid
	for step*view.Zoom < 14 {
		step *= 2
	}
	if !b.welcome.Visible() {
		c.Dots(step, colors.Border)
	}
	drawing := diagram.Drawing{
		Pattern: m.Pattern(), Diagram: m.Diagram(), Selection: m.Selection(),
		Problems: m.Problems, Glow: m.Glow, Run: m.Run, Overlay: b.gestures.Overlay, Pixel: 1 / view.Zoom,
	}
	drawing.Draw(c)
	return b.screen.Image()
}

// Open shows an unrelated pattern, and abandons any gesture.
func (b *board) Open(p *pattern.Pattern) {
	b.model.Open(p)
	b.gestures.Abandon()
	b.Fit()
}

// Fit shows the whole pattern.
func (b *board) Fit() {
	b.gestures.Fit(b.model.Diagram().Bounds)
	b.viewChanged()
}

func (b *board) viewChanged() {
	b.card.place()
	b.redraw()
}

// Reveal brings the selection into sight.
func (b *board) Reveal() {
	if area, ok := b.model.Diagram().BoundsOf(b.model.Selection()); ok {
		b.gestures.Reveal(area)
		b.viewChanged()
	}
}

// Finish ends whatever the user is in the middle of.
func (b *board) Finish() {
	b.gestures.Abandon()
	b.model.Commit()
	b.card.close()
}

// DragOver marks where something that is dragged over the window would land.
func (b *board) DragOver(absolute fyne.Position) {
	b.gestures.DragOver(b.local(absolute))
	b.redraw()
}

// Drop adds a state like the given one at a position in the window, or gives its
// marks and condition to the state there. It reports whether that is on the canvas.
func (b *board) Drop(like pattern.State, absolute fyne.Position) bool {
	defer b.redraw()
	if !b.gestures.Drop(like, b.local(absolute)) {
		return false
	}
	b.focus(b)
	if like.Label != "" {
		b.writeSelected(false)
	}
	return true
}

// local converts a position in the window to one on the board. While the board is
// hidden behind another tab, every position is outside it.
func (b *board) local(absolute fyne.Position) geom.Point {
	origin := fyne.CurrentApp().Driver().AbsolutePositionForObject(b)
	if origin.Y <= 0 {
		return geom.Pt(-1, -1) // a visible board is never at the very top, as the palette is above it
	}
	return point(absolute.Subtract(origin))
}

// writeSelected edits the main text of what is selected, or a state's name, and reports whether it could.
func (b *board) writeSelected(name bool) bool {
	switch selection := b.model.Selection(); {
	case selection.Count() != 1:
		return false
	case len(selection.Transitions) == 1:
		b.card.open(pattern.Guard, selection.Transitions[0])
	case name:
		b.card.open(pattern.StateItself, selection.States[0])
	default:
		b.card.open(pattern.StateLabel, selection.States[0])
	}
	return true
}

func (b *board) window() fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(b) }

// focus gives a widget the focus. It uses the board's window, as Fyne cannot find the window of a widget not yet drawn.
func (b *board) focus(on fyne.Focusable) {
	if window := b.window(); window != nil {
		window.Focus(on)
	}
}

// Landmarks names points on the canvas, so that tests of the real window can click them.
func (b *board) Landmarks() map[string]fyne.Position {
	marks := map[string]fyne.Position{"canvas top left": {}, "canvas bottom right": fyne.NewPos(b.Size().Components())}
	mark := func(name string, at geom.Point) { marks[name] = position(b.gestures.Screen(at)) }
	for i, node := range b.model.Diagram().Nodes {
		name, lines := b.model.Pattern().States[i].Name, node.Caption.Lines
		mark("state "+name, node.Caption.Centre(lines[0]))
		mark("condition "+name, node.Caption.Centre(lines[len(lines)-1]))
		for heading := 360.0; heading > 0; heading -= 45 {
			at, _ := node.Box.Rim(geom.Heading(heading))
			if hit := b.gestures.HitAt(b.gestures.Screen(at)); hit.Kind == diagram.Rim && hit.Owner().Equal(edit.State(i)) {
				mark("rim "+name, at)
			}
		}
	}
	for i, link := range b.model.Diagram().Links {
		middle, _ := link.Path.At(0.5)
		mark(fmt.Sprint("transition ", i), middle)
		mark(fmt.Sprint("guard ", i), link.Caption.Rect.Centre())
		mark(fmt.Sprint("head ", i), link.Grip())
	}
	return marks
}

func point(p fyne.Position) geom.Point    { return geom.Pt(float64(p.X), float64(p.Y)) }
func position(p geom.Point) fyne.Position { return fyne.NewPos(float32(p.X), float32(p.Y)) }

// CreateRenderer implements fyne.Widget.
func (b *board) CreateRenderer() fyne.WidgetRenderer { return boardRenderer{b} }

type boardRenderer struct{ *board }

func (r boardRenderer) Destroy()           {}
func (r boardRenderer) MinSize() fyne.Size { return fyne.NewSize(240, 120) }

func (r boardRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.raster, r.welcome.Container, r.hint.Container, r.card.Container}
}

func (r boardRenderer) Layout(size fyne.Size) {
	r.raster.Resize(surface.RasterSize(size))
	r.welcome.Resize(size)
	r.hint.place(size)
	r.gestures.Resize(geom.Pt(float64(size.Width), float64(size.Height-hintHeight)), r.model.Diagram().Bounds)
	r.viewChanged()
}

func (r boardRenderer) Refresh() {
	r.welcome.recolor()
	r.card.recolor()
	r.hint.Refresh()
	r.redraw()
}
