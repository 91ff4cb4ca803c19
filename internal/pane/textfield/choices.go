package textfield

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

const (
	rowHeight = 20
	mostRows  = 5
)

// choices is the list of completions.
type choices struct {
	widget.BaseWidget
	assist *Assist
}

// rows gives the items that are in sight, and the index of the first.
func (c *choices) rows() (first int, items []pattern.Completion) {
	e := c.assist.entry
	if e == nil {
		return 0, nil
	}
	first = max(e.chosen-mostRows+1, 0)
	return first, e.offered.Items[first:min(first+mostRows, len(e.offered.Items))]
}

func (c *choices) Tapped(event *fyne.PointEvent) {
	first, items := c.rows()
	if row := int(event.Position.Y / rowHeight); row < len(items) {
		c.assist.entry.accept(first + row)
	}
}

func (c *choices) Scrolled(event *fyne.ScrollEvent) {
	if _, items := c.rows(); len(items) > 0 && event.Scrolled.DY != 0 {
		e := c.assist.entry
		e.choose(min(max(e.chosen-int(math.Copysign(1, float64(event.Scrolled.DY))), 0), len(e.offered.Items)-1))
	}
}

// A click on a widget that is not focusable takes the focus from the entry. So the list
// is focusable, and also disabled, which keeps Fyne from giving it the focus.
func (c *choices) FocusGained()            {}
func (c *choices) FocusLost()              {}
func (c *choices) TypedRune(rune)          {}
func (c *choices) TypedKey(*fyne.KeyEvent) {}
func (c *choices) Enable()                 {}
func (c *choices) Disable()                {}
func (c *choices) Disabled() bool          { return true }

func (c *choices) CreateRenderer() fyne.WidgetRenderer { return &choicesRenderer{choices: c} }

type choicesRenderer struct {
	choices *choices
	objects []fyne.CanvasObject
	width   float32 // for which the objects were made
}

func (r *choicesRenderer) Destroy()                     {}
func (r *choicesRenderer) Objects() []fyne.CanvasObject { return r.objects }

func (r *choicesRenderer) MinSize() fyne.Size {
	_, items := r.choices.rows()
	return fyne.NewSize(0, float32(len(items))*rowHeight)
}

func (r *choicesRenderer) Refresh() {
	r.set(r.choices.Size())
	canvas.Refresh(r.choices)
}

// Layout keeps the objects while the width stays, as Fyne lays out again whatever has new children.
func (r *choicesRenderer) Layout(size fyne.Size) {
	if size.Width != r.width {
		r.set(size)
	}
}

func (r *choicesRenderer) set(size fyne.Size) {
	r.objects, r.width = nil, size.Width
	colors, pad := style.Colors(), theme.InnerPadding()
	first, items := r.choices.rows()
	for row, item := range items {
		e, top, note := r.choices.assist.entry, float32(row)*rowHeight, ""
		if more := len(e.offered.Items) - first - len(items); row == len(items)-1 && more > 0 {
			note = fmt.Sprintf("%d more", more)
		}
		if first+row == e.chosen {
			note = "Tab"
			r.add(&canvas.Rectangle{FillColor: picture.Fade(colors.Accent, 0.18), CornerRadius: 3}, fyne.NewPos(0, top), size.Width)
		}
		left, right := pad, size.Width-pad
		right -= r.write(&canvas.Text{Text: note, Color: colors.Muted, TextSize: theme.CaptionTextSize(), Alignment: fyne.TextAlignTrailing}, left, right, top) + pad
		left += r.write(&canvas.Text{Text: item.Text, Color: colors.Text, TextSize: theme.TextSize()}, left, right, top) + 2*pad
		r.write(&canvas.Text{Text: item.Detail, Color: colors.Muted, TextSize: theme.CaptionTextSize()}, left, right, top)
	}
}

// write adds as much of a text as fits between two places, and returns its width.
func (r *choicesRenderer) write(text *canvas.Text, left, right, top float32) float32 {
	text.Text = surface.Elide(text.Text, right-left, text.TextSize, text.TextStyle)
	r.add(text, fyne.NewPos(left, top), right-left)
	return fyne.MeasureText(text.Text, text.TextSize, text.TextStyle).Width
}

func (r *choicesRenderer) add(object fyne.CanvasObject, at fyne.Position, width float32) {
	object.Move(at)
	object.Resize(fyne.NewSize(width, rowHeight))
	r.objects = append(r.objects, object)
}
