package textfield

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
	entry *Entry
	marks []fyne.CanvasObject // a patch and a line for each row
}

// CreateRenderer implements fyne.Widget.
func (e *Entry) CreateRenderer() fyne.WidgetRenderer {
	u := &underline{WidgetRenderer: e.Entry.CreateRenderer(), entry: e}
	e.OnCursorChanged = u.place // the text scrolls to follow the cursor
	return u
}

func (u *underline) Objects() []fyne.CanvasObject {
	return slices.Concat(u.WidgetRenderer.Objects(), u.marks)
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
	u.marks = nil
	if e.problem == nil || e.chosen >= 0 { // a word that is half typed is not yet wrong
		return
	}
	from := min(max(e.problem.Place.Offset, 0), len(e.Text))
	to := min(max(from+e.problem.Place.Length, from), len(e.Text))
	starts := append(e.rowStarts(), len(e.Text)+1)
	for row, start := range starts[:len(starts)-1] {
		if next := starts[row+1]; from < next && (to > start || from == start) {
			u.mark(row, e.Text[start:max(from, start)], e.Text[start:min(to, next)])
		}
	}
}

// mark adds the mark of one row, whose text up to the mark is before, and up to its end through.
func (u *underline) mark(row int, before, through string) {
	const leastWidth = 7 // a problem about missing text has no width, but must show
	e, scrolled := u.entry, u.scrolled()
	x := func(text string) float32 {
		width := fyne.MeasureText(text, theme.TextSize(), e.TextStyle).Width
		return min(max(theme.InnerPadding()+width-scrolled.X, 0), e.Size().Width-leastWidth)
	}
	height := fyne.MeasureText("M", theme.TextSize(), e.TextStyle).Height
	top := theme.InnerPadding() + float32(row)*height - scrolled.Y
	if top < 0 || top+height > e.Size().Height {
		return
	}
	ink := style.Colors().Error
	if e.problem.Warning {
		ink = style.Colors().Warning
	}
	left := x(before)
	width := max(x(through)-left, leastWidth)
	patch, line := canvas.NewRectangle(picture.Fade(ink, 0.16)), canvas.NewRectangle(ink)
	patch.Move(fyne.NewPos(left, top))
	patch.Resize(fyne.NewSize(width, height+1))
	line.Move(fyne.NewPos(left, top+height-1))
	line.Resize(fyne.NewSize(width, 2))
	u.marks = append(u.marks, patch, line)
}

// scrolled is how far a long text has moved. Fyne has no getter for it, so it is read
// from the renderer's scroller.
func (u *underline) scrolled() fyne.Position {
	for _, part := range u.WidgetRenderer.Objects() {
		if scroll, ok := part.(*container.Scroll); ok {
			return scroll.Offset
		}
	}
	return fyne.Position{}
}
