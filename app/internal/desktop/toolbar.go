package desktop

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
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
		flatButton("Open log", theme.FolderOpenIcon(), t.opener.chooseLog),
		flatButton("Templates", theme.GridIcon(), t.opener.showTemplates),
		t.checks.button(),
		widget.NewSeparator(),
		widget.NewLabel("Score"), t.score,
		widget.NewSeparator())
	return container.NewPadded(container.NewBorder(nil, nil, tools, nil, t.replayBar.build()))
}

// show greys the score out unless there is a map that it applies to.
func (t *toolbar) show(score pattern.Semiring, applies bool) {
	setEnabled(t.score, applies)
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

func flatButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, Importance: widget.LowImportance, OnTapped: tapped}
}

// setText spares the window a repaint where the text is the same.
func setText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

func setEnabled(w fyne.Disableable, enabled bool) {
	if enabled && w.Disabled() {
		w.Enable()
	} else if !enabled && !w.Disabled() {
		w.Disable()
	}
}

func setVisible(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
		return
	case visible:
		object.Show()
	default:
		object.Hide()
	}
	// Fyne learns which window an object is in by painting it. So showing one for
	// the first time would not wake a window that is at rest.
	for _, window := range fyne.CurrentApp().Driver().AllWindows() {
		window.Canvas().Refresh(object)
	}
}
