package editor

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/style"
)

// welcome is the invitation to start that an empty canvas shows.
type welcome struct {
	*fyne.Container
	search, check *widget.Button
	lines         []*canvas.Text
}

func newWelcome() *welcome {
	w := &welcome{search: &widget.Button{Text: "Type what to look for", Icon: theme.SearchIcon(), Importance: widget.HighImportance}}
	w.check = &widget.Button{Text: "Check a requirement", Icon: theme.ConfirmIcon()}
	write := func(box *fyne.Container, texts ...string) *fyne.Container {
		for _, text := range texts {
			line := &canvas.Text{Text: text, Alignment: fyne.TextAlignCenter}
			w.lines = append(w.lines, line)
			box.Add(line)
		}
		return box
	}
	// The button keeps to the top, out of the way of a double click.
	typing := write(container.NewVBox(container.NewCenter(container.NewHBox(w.search, w.check))), "One line is enough, such as", "speed > 88 for 2 s then brake == 1")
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
