package desktop

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/internal/pane/control"
)

type toolbar struct {
	*window
	score *widget.Select
}

func (t *toolbar) build() fyne.CanvasObject {
	var names []string
	for _, s := range present.Semirings() {
		names = append(names, present.SemiringName(s))
	}
	t.score = newChoice(t.Canvas(), names, func(i int) { t.bench.Matcher.SetScore(present.Semirings()[i]) })
	tools := container.NewHBox(
		control.FlatButton("Open log", theme.FolderOpenIcon(), t.opener.chooseLog),
		control.FlatButton("Templates", theme.GridIcon(), t.opener.showTemplates),
		t.checks.button(),
		widget.NewSeparator(),
		widget.NewLabel("Score"), t.score,
		widget.NewSeparator())
	return container.NewPadded(container.NewBorder(nil, nil, tools, nil, t.replayBar.build()))
}

// show greys the score out unless there is a map that it applies to.
func (t *toolbar) show(score pattern.Semiring, applies bool) {
	control.SetEnabled(t.score, applies)
	choose(t.score, t.score.Options[slices.Index(present.Semirings(), score)])
}

// newChoice is a drop-down list that is as wide as its longest option, and
// leaves the keys to the window.
func newChoice(canvas fyne.Canvas, options []string, chosen func(index int)) *widget.Select {
	choice := widget.NewSelect(options, nil)
	choice.PlaceHolder = slices.MaxFunc(options, func(a, b string) int { return len(a) - len(b) }) + "  "
	choice.OnChanged = func(string) {
		chosen(choice.SelectedIndex())
		canvas.Unfocus()
	}
	return choice
}

// choose shows an option without announcing it.
func choose(choice *widget.Select, option string) {
	if choice.Selected != option {
		choice.Selected = option
		choice.Refresh()
	}
}
