package requirementform

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
	"zonescope/internal/pane/textfield"
	"zonescope/internal/picture"
	"zonescope/internal/requirement"
)

// Host is what a form needs from the pane that holds it.
type Host struct {
	// Typed receives the sentence at each change of a part, and Left hears when that typing ends.
	Typed func(sentence string)
	Left  func(how textfield.Exit)
	// Complete offers what may be typed at a byte offset of a sentence.
	Complete func(sentence string, offset int) pattern.Completions
	// Channels lists those to pick from. Picked is to do what dropping one at a place in the window does.
	Channels func() []string
	Picked   func(absolute fyne.Position, channel string)
	// HasDrawing reports whether there is an automaton to offer as a trigger or a claim.
	HasDrawing func() bool
}

// Callbacks are what the pane that holds a form asks of the window.
type Callbacks struct {
	// OnAssert receives each requirement that is typed or built in the form. Done says that
	// the typing has ended. An empty text asks for what was open before the typing.
	OnAssert func(text string, stl, done bool)
	// OnFind asks for the requirement to be closed, which leaves the pattern.
	OnFind func()
	// OnKeep asks for the requirement to be added to the checks.
	OnKeep func()
	// OnMode tells whether the canvas now shows the form for requirements in place of the drawing.
	OnMode func(checking bool)
	// OnPickChannel asks for a channel that was picked in the form to be dropped at a place in the window.
	OnPickChannel func(absolute fyne.Position, name string)
}

// Form builds a sentence from its parts, and fills itself from one that is typed elsewhere.
type Form struct {
	widget.BaseWidget
	host    Host
	entries [partCount]*textfield.Entry
	frames  [partCount]*canvas.Rectangle // light up under a channel that is dragged
	assist  *textfield.Assist
	diagram *surface.Surface

	// Of these two, one shows.
	fields, tooMuch *fyne.Container
}

var placeholders = [partCount]string{
	while: "optional: only while, such as mode == 'run'", when: "optional: the trigger, such as brake == 1", within: "such as 2 s",
	then: "what must be true", lasting: "such as 1 s", until: "optional: what ends it",
}

// New makes an empty form.
func New(host Host) *Form {
	const timeWidth = 96
	f := &Form{host: host, assist: textfield.NewAssist()}
	f.ExtendBaseWidget(f)
	var fields [partCount]fyne.CanvasObject
	for p := range partCount {
		fields[p] = f.newField(p)
	}
	caption := func(p part) *widget.Label {
		return &widget.Label{Text: captions[p], TextStyle: fyne.TextStyle{Bold: true}}
	}
	timeAnd := func(time, condition part) fyne.CanvasObject {
		size := fyne.NewSize(timeWidth, fields[time].MinSize().Height)
		second := container.NewGridWrap(fyne.NewSize(caption(until).MinSize().Width, size.Height), caption(condition))
		return container.NewBorder(nil, nil, container.NewHBox(container.NewGridWrap(size, fields[time]), second), nil, fields[condition])
	}
	rows := container.New(layout.NewFormLayout(), caption(while), fields[while], caption(when), fields[when],
		caption(within), timeAnd(within, then), caption(lasting), timeAnd(lasting, until))

	f.diagram = surface.New(fyne.NewSize(0, timing{}.leastHeight()), f.paint)
	f.fields = container.NewBorder(rows, nil, nil, nil, container.NewStack(f.diagram, f.assist.Floating()))
	f.tooMuch = container.NewVBox(
		&widget.Label{Text: "This requirement says more than the form can hold. Change it in the field above.", Wrapping: fyne.TextWrapWord},
		container.NewCenter(widget.NewButton("Start anew with the form", f.startAnew)))
	f.tooMuch.Hide()
	return f
}

func (f *Form) newField(p part) fyne.CanvasObject {
	e := textfield.NewEntry(f.assist)
	f.entries[p], f.frames[p] = e, &canvas.Rectangle{CornerRadius: 4}
	e.PlaceHolder, e.OnTyped, e.OnLeave = placeholders[p], func(string) { f.typed() }, f.host.Left
	if p == within || p == lasting {
		return e
	}
	e.Grow()
	e.Complete = func(text string, offset int) pattern.Completions { return f.complete(p, text, offset) }
	pick := &widget.Button{Icon: theme.MenuDropDownIcon(), Importance: widget.LowImportance, OnTapped: func() { f.offerChannels(p) }}
	return container.NewBorder(nil, nil, nil, container.NewVBox(pick), container.NewStack(e, f.frames[p]))
}

// complete works on a part as the last one of a sentence in which no keyword can come next.
func (f *Form) complete(p part, text string, offset int) pattern.Completions {
	before := [partCount]string{while: "while ", when: "when ", then: "true then ", until: "while "}[p]
	found := f.host.Complete(before+text, len(before)+offset)
	found.Start, found.End = max(found.Start-len(before), 0), found.End-len(before)
	return found
}

// CreateRenderer implements fyne.Widget.
func (f *Form) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(f.fields, f.tooMuch))
}

// Landmarks names the parts, so that tests of the real window can click them.
func (f *Form) Landmarks() map[string]fyne.Position {
	marks := map[string]fyne.Position{}
	for p := range partCount {
		marks["part "+captions[p]] = f.centre(p).Subtract(absolute(f))
	}
	return marks
}

func (f *Form) parts() (ps parts) {
	for p, e := range f.entries {
		ps[p] = e.Text
	}
	return ps
}

func (f *Form) typed() {
	sentence, _ := f.parts().sentence()
	f.host.Typed(sentence)
	f.redraw()
}

// redraw asks for no more height than the diagram's lanes need, so that a small window need not scroll.
func (f *Form) redraw() {
	t, _ := timingOf(f.parts())
	f.diagram.SetMinSize(fyne.NewSize(0, t.leastHeight()))
	f.diagram.Refresh()
}

// LacksClaim reports whether the form shows, and its one part that must be filled in is empty.
func (f *Form) LacksClaim() bool {
	return f.fields.Visible() && strings.TrimSpace(f.entries[then].Text) == ""
}

// Holds reports whether a text is the form's own sentence.
func (f *Form) Holds(text string) bool {
	sentence, _ := f.parts().sentence()
	return text == sentence
}

// Fill shows a requirement, and marks its problem, which may be nil, in the part that has it.
func (f *Form) Fill(source requirement.Source, problem *pattern.Problem) {
	if source.STL || !f.Holds(source.Text) {
		ps, fits := partsOf(source.Text)
		f.display(ps, fits && !source.STL)
	} else if source.Text == "" {
		f.display(f.parts(), true)
	}
	sentence, starts := f.parts().sentence()
	for p, e := range f.entries {
		var own *pattern.Problem
		if problem != nil && sentence == source.Text && starts[p] >= 0 && !f.LacksClaim() {
			if offset := problem.Place.Offset - starts[p]; 0 <= offset && offset <= len(e.Text) {
				own = new(*problem)
				own.Place.Offset = offset
			}
		}
		e.Mark(own)
	}
}

func (f *Form) display(ps parts, fits bool) {
	if !fits {
		ps = parts{}
	}
	for p, e := range f.entries {
		if e.Text != ps[p] {
			e.Display(ps[p])
			f.redraw()
		}
	}
	if f.fields.Hidden == fits {
		f.fields.Hidden, f.tooMuch.Hidden = !fits, fits
		f.Refresh()
	}
}

func (f *Form) startAnew() {
	f.display(parts{}, true)
	f.focus(when)
}

func (f *Form) focus(p part) {
	if window := fyne.CurrentApp().Driver().CanvasForObject(f); window != nil {
		window.Focus(f.entries[p])
	}
	f.entries[p].Begin(false)
}

// write replaces a part in one step, and leaves the cursor at its end.
func (f *Form) write(p part, text string) {
	f.focus(p) // first, as that ends the typing in another field
	f.entries[p].Display(text)
	f.typed()
	f.host.Left(textfield.Unfocused)
	f.entries[p].Begin(false)
}

func (f *Form) offerChannels(p part) {
	menu := fyne.NewMenu("")
	if (p == when || p == then) && f.host.HasDrawing() {
		menu.Items = append(menu.Items, fyne.NewMenuItem("The drawn pattern", func() { f.write(p, requirement.DrawnLine) }), fyne.NewMenuItemSeparator())
	}
	const mostChannels = 200 // a menu makes a widget for each
	channels := f.host.Channels()
	for _, name := range channels[:min(len(channels), mostChannels)] {
		menu.Items = append(menu.Items, fyne.NewMenuItem(name, func() { f.host.Picked(f.centre(p), name) }))
	}
	if len(channels) == 0 {
		menu.Items = append(menu.Items, &fyne.MenuItem{Label: "Open a log to pick its channels", Disabled: true})
	} else if len(channels) > mostChannels {
		menu.Items = append(menu.Items, &fyne.MenuItem{Label: "Type a few letters for the others", Disabled: true})
	}
	e := f.entries[p]
	widget.ShowPopUpMenuAtRelativePosition(menu, fyne.CurrentApp().Driver().CanvasForObject(f), fyne.NewPos(0, e.Size().Height), e)
}

func absolute(object fyne.CanvasObject) fyne.Position {
	return fyne.CurrentApp().Driver().AbsolutePositionForObject(object)
}

func (f *Form) centre(p part) fyne.Position {
	size := f.entries[p].Size()
	return absolute(f.entries[p]).AddXY(size.Width/2, size.Height/2)
}

// partAt is the condition at a place in the window, or −1.
func (f *Form) partAt(at fyne.Position) part {
	return part(slices.IndexFunc(f.entries[:], func(e *textfield.Entry) bool {
		corner := absolute(e) // which is zero while it is out of sight
		return e.Complete != nil && !corner.IsZero() && surface.Spanning(corner, corner.Add(e.Size())).Grow(2).Contains(at)
	}))
}

// DragOver marks the part in which a channel that is dragged over the window would land.
func (f *Form) DragOver(at fyne.Position) {
	target := f.partAt(at)
	for p, frame := range f.frames {
		if lit := part(p) == target; lit != (frame.StrokeWidth > 0) {
			frame.StrokeWidth, frame.StrokeColor, frame.FillColor = 0, style.Colors().Accent, nil
			if lit {
				frame.StrokeWidth, frame.FillColor = 2, picture.Fade(style.Colors().Accent, 0.15)
			}
			frame.Refresh()
		}
	}
}

// Drop adds a comparison to the part at a place in the window, and reports whether one is there.
func (f *Form) Drop(at fyne.Position, comparison string) bool {
	p := f.partAt(at)
	if p >= 0 {
		f.write(p, joined(f.entries[p].Text, comparison))
	}
	return p >= 0
}

func (f *Form) paint(frame surface.Frame) {
	frame.Fill(frame.Bounds, frame.Paper)
	ps := f.parts()
	if ps == (parts{}) {
		frame.Centred(frame.Bounds, "Here you will see what passes and what fails.", frame.Muted)
	} else if t, ok := timingOf(ps); ok {
		t.paint(frame)
	} else {
		frame.Centred(frame.Bounds, "There is a diagram where “then” is a single condition.", frame.Muted)
	}
}
