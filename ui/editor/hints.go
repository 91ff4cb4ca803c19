package editor

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/ui/editor/internal/diagram"
)

const hintHeight = 18

// advice says what can be done next, or what is wrong with the thing under the pointer.
func (b *board) advice() (string, color.NRGBA) {
	colors, m, hover := style.Colors(), b.model, b.gestures.Overlay.Hover
	var problem *pattern.Problem
	if m.Selection().Count() == 0 || !m.Selection().Covers(hover.Owner()) {
		problem = m.ProblemOf(hover.Owner()) // what is selected has the inspector for this
	}
	say := func(text string) (string, color.NRGBA) { return text, colors.Muted }
	switch selection := m.Selection(); {
	case b.hint.borrowed != "":
		return say(b.hint.borrowed)
	case m.Notice() != "":
		return m.Notice(), colors.Accent
	case b.card.Visible():
		return say("Enter keeps it · Esc takes it back · Down lists the choices")
	case b.gestures.Overlay.Wire != nil:
		return say("Let go on a state, or on empty space for a new one · Esc cancels")
	case b.gestures.Dragging() || len(m.Pattern().States) == 0:
		return say("")
	case hover.Kind == diagram.Rim:
		return say("Drag to another state, back to this one, or to empty space")
	case hover.Kind == diagram.Head || hover.Kind == diagram.Tail:
		return say("Drag this end to another state")
	case problem != nil && !problem.Warning:
		return problem.Message, colors.Error
	case problem != nil && hover.Kind != diagram.Nothing:
		return problem.Message, colors.Warning
	case selection.Count() == 1 && len(selection.States) == 1:
		return say("Type its condition · F2 renames · to connect, drag its rim or press Ctrl+K")
	case selection.Count() == 1:
		return say("Type its guard · drag to bend it · drag an end to reconnect it")
	case hover.State():
		return say("Drag to move · double-click to edit · drag from the rim to connect")
	case hover.Transition():
		return say("Drag to bend · double-click to edit the guard")
	case b.hovering:
		return say("Double-click for a new state · wheel zooms · right-drag pans")
	case b.focused:
		return say("Tab selects the next state or arrow · Shift+F10 opens its menu")
	}
	return say("")
}

// hint is the line of advice at the foot of the canvas.
type hint struct {
	*fyne.Container
	paper *canvas.Rectangle
	text  *canvas.Text
	full  string
	// borrowed is what the palette has to say.
	borrowed string
}

func newHint() *hint {
	h := &hint{paper: &canvas.Rectangle{}, text: &canvas.Text{Alignment: fyne.TextAlignCenter, TextSize: surface.TextSize}}
	h.Container = container.NewStack(h.paper, h.text)
	return h
}

func (h *hint) place(board fyne.Size) {
	h.Move(fyne.NewPos(0, board.Height-hintHeight))
	h.Resize(fyne.NewSize(board.Width, hintHeight))
	h.Refresh()
}

func (h *hint) set(text string, ink color.NRGBA) {
	if text != h.full || ink != h.text.Color {
		h.full, h.text.Color = text, ink
		h.Refresh()
	}
}

func (h *hint) Refresh() {
	h.text.Text = surface.Elide(h.full, h.Size().Width-2*theme.Padding(), func(s string) float32 {
		return fyne.MeasureText(s, h.text.TextSize, h.text.TextStyle).Width
	})
	h.paper.FillColor, h.paper.Hidden = picture.Fade(style.Colors().Paper, 0.85), h.full == ""
	h.Container.Refresh()
}

// welcome is what an empty canvas says.
type welcome struct {
	*fyne.Container
	search *widget.Button
	lines  []*canvas.Text
}

func newWelcome() *welcome {
	w := &welcome{search: &widget.Button{Text: "Type what to look for", Icon: theme.SearchIcon(), Importance: widget.HighImportance}}
	write := func(box *fyne.Container, texts ...string) *fyne.Container {
		for _, text := range texts {
			line := &canvas.Text{Text: text, Alignment: fyne.TextAlignCenter}
			w.lines = append(w.lines, line)
			box.Add(line)
		}
		return box
	}
	// The button keeps to the top, out of the way of a double click.
	typing := write(container.NewVBox(container.NewCenter(w.search)), "One line is enough, such as", "speed > 88 for 2 s then brake == 1")
	drawing := write(container.NewVBox(),
		"Or draw it", "Double-click here to add the first state,", "type its condition, such as speed > 30,", "and drag from its rim to what comes next.")
	w.Container = container.NewBorder(container.NewPadded(typing), nil, nil, nil, container.NewCenter(drawing))
	w.recolor()
	return w
}

func (w *welcome) recolor() {
	for _, line := range w.lines {
		line.Color, line.TextSize = style.Colors().Muted, theme.TextSize()
	}
	example, heading := w.lines[1], w.lines[2]
	example.Color, heading.Color, heading.TextStyle.Bold = style.Colors().Text, style.Colors().Text, true
	w.Refresh()
}

func (w *welcome) show(empty bool) {
	if w.Hidden == empty {
		w.Hidden = !empty
		w.Refresh()
	}
}
