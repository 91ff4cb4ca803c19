package editor

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/advice"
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
		problem = m.ProblemOf(hover.Owner()) // the inspector already shows the problems of what is selected
	}
	muted := func(text string) (string, color.NRGBA) { return text, colors.Muted }
	switch selection := m.Selection(); {
	case b.hint.fromPalette != "":
		return muted(b.hint.fromPalette)
	case m.Notice() != "":
		return m.Notice(), colors.Accent
	case b.card.Visible():
		return muted("Enter keeps it · Esc takes it back · Down lists the choices")
	case b.gestures.Overlay.LooseArrow != nil:
		return muted("Let go on a state, or on empty space for a new one · Esc cancels")
	case b.gestures.Dragging() || len(m.Pattern().States) == 0:
		return muted("")
	case hover.Kind == diagram.Rim:
		return muted("Drag to another state, back to this one, or to empty space")
	case hover.Kind == diagram.Head || hover.Kind == diagram.Tail:
		return muted("Drag this end to another state")
	case problem != nil && !problem.Warning:
		return advice.Reword(problem.Message), colors.Error
	case problem != nil && hover.Kind != diagram.Nothing:
		return advice.Reword(problem.Message), colors.Warning
	case selection.Count() == 1 && len(selection.States) == 1:
		return muted("Type its condition · F2 renames · to connect, drag its rim or press Ctrl+K")
	case selection.Count() == 1:
		return muted("Type its guard · drag to bend it · drag an end to reconnect it")
	case hover.State():
		return muted("Drag to move · double-click to edit · drag from the rim to connect")
	case hover.Transition():
		return muted("Drag to bend · double-click to edit the guard")
	case b.hovering:
		return muted("Double-click for a new state · wheel zooms · right-drag pans")
	case b.focused:
		return muted("Tab selects the next state or arrow · Shift+F10 opens its menu")
	}
	return muted("")
}

// hint is the line of advice at the foot of the canvas.
type hint struct {
	*fyne.Container
	paper *canvas.Rectangle
	text  *canvas.Text
	full  string
	// fromPalette is the hint of the palette's item under the pointer, which takes precedence.
	fromPalette string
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
	h.text.Text = surface.Elide(h.full, h.Size().Width-2*theme.Padding(), h.text.TextSize, h.text.TextStyle)
	h.paper.FillColor, h.paper.Hidden = picture.Fade(style.Colors().Paper, 0.85), h.full == ""
	h.Container.Refresh()
}
