package editor

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// assist shows the completions and the problem of whichever of its entries has
// the focus. It lies in the layout, under them: a pop-up would take the keyboard.
type assist struct {
	*fyne.Container
	// OnResize hears that the assist needs another height.
	OnResize func()

	entry   *entry
	idle    *pattern.Problem
	message *widget.Label
	cure    *widget.Button  // of the idle problem
	told    *fyne.Container // the message beside the cure
	choices *choices
}

// newAssist makes an assist with nothing to show.
func newAssist() *assist {
	a := &assist{OnResize: func() {}, message: widget.NewLabel(""), cure: &widget.Button{}}
	a.message.Wrapping, a.message.SizeName = fyne.TextWrapWord, theme.SizeNameCaptionText
	a.choices = &choices{assist: a}
	a.choices.ExtendBaseWidget(a.choices)
	a.told = container.NewBorder(nil, nil, nil, container.NewCenter(a.cure), a.message)
	a.Container = container.NewVBox(a.told, a.choices)
	a.update()
	return a
}

// SetIdle gives the problem of a model to tell of, with its cure, while no entry
// has one to show; nil is none.
func (a *assist) SetIdle(m *model.Model, problem *pattern.Problem) {
	label := ""
	if problem != nil {
		label, a.cure.OnTapped = shorten(edit.CureFor(m.Pattern(), *problem).Label, cureWidth), func() { m.Cure(*problem) }
	}
	if !sameProblem(problem, a.idle) || label != a.cure.Text {
		a.idle, a.cure.Text = problem, label
		a.update()
	}
}

// keepInSight scrolls a page down to the assist when that has something to say,
// as far as the entry that it helps stays in sight too.
func (a *assist) keepInSight(page *container.Scroll) {
	a.OnResize = func() {
		if a.entry == nil || !a.entry.focused || !a.Speaks() {
			return
		}
		page.Refresh() // lays out for the assist's new height
		top := func(object fyne.CanvasObject) float32 {
			driver := fyne.CurrentApp().Driver()
			return driver.AbsolutePositionForObject(object).Y - driver.AbsolutePositionForObject(page.Content).Y
		}
		if offset := min(top(a.Container)+a.MinSize().Height-page.Size().Height, top(a.entry)); offset > page.Offset.Y {
			page.ScrollToOffset(fyne.NewPos(0, offset))
		}
	}
}

// Speaks reports whether the assist has anything to show.
func (a *assist) Speaks() bool { return a.told.Visible() || a.choices.Visible() }

func sameProblem(a, b *pattern.Problem) bool { return a == b || a != nil && b != nil && *a == *b }

func (a *assist) update() {
	problem, offering := a.idle, false
	if e := a.entry; e != nil && e.focused {
		offering = len(e.offered.Items) > 0
		if e.chosen >= 0 {
			problem = nil
		} else if e.problem != nil {
			problem = e.problem
		}
	}
	a.told.Hidden, a.choices.Hidden = problem == nil, !offering
	a.cure.Hidden = problem == nil || a.idle == nil || problem.Message != a.idle.Message || a.cure.Text == ""
	if problem != nil {
		a.message.Text, a.message.Importance = problem.Message, widget.DangerImportance
		if problem.Warning {
			a.message.Importance = widget.WarningImportance
		}
	}
	a.Refresh()
	a.OnResize()
}

const (
	rowHeight = 20
	mostRows  = 5
)

// choices is the list of completions.
type choices struct {
	widget.BaseWidget
	assist *assist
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

// Fyne takes the focus from the entry at a click on anything that cannot have
// it. So the list can, but being disabled it is never given it.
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
	measure := func(s string) float32 { return fyne.MeasureText(s, text.TextSize, text.TextStyle).Width }
	text.Text = surface.Elide(text.Text, right-left, measure)
	r.add(text, fyne.NewPos(left, top), right-left)
	return measure(text.Text)
}

func (r *choicesRenderer) add(object fyne.CanvasObject, at fyne.Position, width float32) {
	object.Move(at)
	object.Resize(fyne.NewSize(width, rowHeight))
	r.objects = append(r.objects, object)
}
