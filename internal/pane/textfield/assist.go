package textfield

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/style"
)

// Assist shows the completions and the problem of whichever of its entries has the focus. It is
// part of the layout, below those entries, because a pop-up would take the keyboard from them.
type Assist struct {
	*fyne.Container
	// OnResize is called when the assist's height may have changed.
	OnResize func()
	// OnlyCompletions is for entries whose problems are worded elsewhere.
	OnlyCompletions bool

	entry      *Entry
	idle       *pattern.Problem // shown while the focused entry has no problem of its own
	message    *widget.Label
	cure       *widget.Button  // of the idle problem
	problemBar *fyne.Container // the message beside the cure
	choices    *choices
}

// NewAssist makes an assist with nothing to show.
func NewAssist() *Assist {
	a := &Assist{OnResize: func() {}, message: widget.NewLabel(""), cure: &widget.Button{}}
	a.message.Wrapping, a.message.SizeName = fyne.TextWrapWord, theme.SizeNameCaptionText
	a.choices = &choices{assist: a}
	a.choices.ExtendBaseWidget(a.choices)
	a.problemBar = container.NewBorder(nil, nil, nil, container.NewCenter(a.cure), a.message)
	a.Container = container.NewVBox(a.problemBar, a.choices)
	a.update()
	return a
}

// Floating puts the completions alone on a paper, to be stacked over what lies below the entries.
func (a *Assist) Floating() *fyne.Container {
	paper := &canvas.Rectangle{StrokeWidth: 1, CornerRadius: 4}
	floating := container.NewVBox(container.NewStack(paper, a.Container))
	a.OnlyCompletions = true
	a.OnResize = func() {
		paper.FillColor, paper.StrokeColor = style.Colors().Raised, style.Colors().Border
		floating.Hidden = !a.HasContent()
		floating.Refresh()
	}
	a.OnResize()
	return floating
}

// SetIdle sets the problem to show while no entry has one. It may be nil. Unless the
// label is empty, a button with that label calls cure.
func (a *Assist) SetIdle(problem *pattern.Problem, label string, cure func()) {
	a.cure.OnTapped = cure
	if !sameProblem(problem, a.idle) || label != a.cure.Text {
		a.idle, a.cure.Text = problem, label
		a.update()
	}
}

// KeepInSight makes a page scroll down to the assist whenever that has content,
// but not so far that the focused entry goes out of view.
func (a *Assist) KeepInSight(page *container.Scroll) {
	a.OnResize = func() {
		if a.entry == nil || !a.entry.focused || !a.HasContent() {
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

// HasContent reports whether the assist has anything to show.
func (a *Assist) HasContent() bool { return a.problemBar.Visible() || a.choices.Visible() }

func sameProblem(a, b *pattern.Problem) bool { return a == b || a != nil && b != nil && *a == *b }

func (a *Assist) update() {
	problem, offering := a.idle, false
	if e := a.entry; e != nil && e.focused {
		offering = len(e.offered.Items) > 0
		if e.chosen >= 0 {
			problem = nil
		} else if e.problem != nil && !a.OnlyCompletions {
			problem = e.problem
		}
	}
	a.problemBar.Hidden, a.choices.Hidden = problem == nil, !offering
	a.cure.Hidden = problem == nil || a.idle == nil || problem.Message != a.idle.Message || a.cure.Text == ""
	if problem != nil {
		a.message.Text, a.message.Importance = advice.Reword(problem.Message), widget.DangerImportance
		if problem.Warning {
			a.message.Importance = widget.WarningImportance
		}
	}
	a.Refresh()
	a.OnResize()
}
