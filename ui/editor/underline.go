package editor

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"zonescope/internal/pane/style"
	"zonescope/internal/picture"
)

// underline is an entry's renderer, with a mark on the text that a problem is about.
type underline struct {
	fyne.WidgetRenderer
	entry       *entry
	patch, line *canvas.Rectangle
}

// CreateRenderer implements fyne.Widget.
func (e *entry) CreateRenderer() fyne.WidgetRenderer {
	u := &underline{e.Entry.CreateRenderer(), e, &canvas.Rectangle{}, &canvas.Rectangle{}}
	e.OnCursorChanged = u.place // the text scrolls to follow the cursor
	return u
}

func (u *underline) Objects() []fyne.CanvasObject {
	return slices.Concat(u.WidgetRenderer.Objects(), []fyne.CanvasObject{u.patch, u.line})
}

func (u *underline) Layout(size fyne.Size) {
	u.WidgetRenderer.Layout(size)
	u.place()
}

func (u *underline) Refresh() {
	u.WidgetRenderer.Refresh()
	u.place()
}

func (u *underline) place() {
	e := u.entry
	u.patch.Hidden = e.problem == nil || e.chosen >= 0 // a word that is half typed is not yet wrong
	u.line.Hidden = u.patch.Hidden
	if u.line.Hidden {
		return
	}
	const leastWidth, inset = 7, 5 // a problem about missing text has no width, but must show
	x := func(offset int) float32 {
		before := fyne.MeasureText(e.Text[:min(max(offset, 0), len(e.Text))], theme.TextSize(), e.TextStyle).Width
		return min(max(theme.InnerPadding()+before-u.scrolled(), 0), e.Size().Width-leastWidth)
	}
	left := x(e.problem.Place.Offset)
	width := max(x(e.problem.Place.Offset+e.problem.Place.Length)-left, leastWidth)
	ink := style.Colors().Error
	if e.problem.Warning {
		ink = style.Colors().Warning
	}
	u.patch.FillColor, u.line.FillColor = picture.Fade(ink, 0.16), ink
	u.patch.Move(fyne.NewPos(left, inset))
	u.patch.Resize(fyne.NewSize(width, e.Size().Height-2*inset))
	u.line.Move(fyne.NewPos(left, e.Size().Height-inset-2))
	u.line.Resize(fyne.NewSize(width, 2))
	u.patch.Refresh()
	u.line.Refresh()
}

// scrolled is how far a long text has moved to the left, less the room for an
// icon. Fyne has no getter for it, so it is read from the renderer's scroller.
func (u *underline) scrolled() float32 {
	for _, part := range u.WidgetRenderer.Objects() {
		if scroll, ok := part.(*container.Scroll); ok {
			return scroll.Offset.X - scroll.Position().X
		}
	}
	return 0
}
