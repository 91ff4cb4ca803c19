package desktop

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A notice is something that deserves an answer, though not at once.
type notice struct {
	text    string
	answers []answer
}

// An answer is a button.
type answer struct {
	label string
	act   func()
}

// noticeBar shows the most pressing notice below the tool bar.
type noticeBar struct {
	widget.BaseWidget
	tint    *canvas.Rectangle
	text    *widget.Label
	buttons *fyne.Container
	// welcoming says that the demo is open and has yet to be understood.
	welcoming bool
	// overridesSeen says that the user knows where the workspace overrules the pattern.
	overridesSeen bool
	// learning says that the pattern has just been learned from examples.
	learning bool
	// totalsSeen says that the user knows what a total counts.
	totalsSeen bool
	// hiddenCures lists the import settings whose warnings the user has hidden.
	hiddenCures []string
}

const welcome = "Demo: the pattern on the left is looked for in a bench log. On the map, orange stretches match it and blue ones miss. Click one to see why."

const aboutTotals = "A total adds the margin once for each new value, not for each second, so on a dense log like this it mostly counts rows. " +
	"For an amount over time, use integral(…) in a condition or a measure."

func (w *window) makeNoticeBar() fyne.CanvasObject {
	bar := &w.notice
	bar.tint, bar.buttons = &canvas.Rectangle{}, container.NewHBox()
	bar.text = &widget.Label{Wrapping: fyne.TextWrapWord}
	bar.ExtendBaseWidget(bar)
	bar.Hide()
	return bar
}

// CreateRenderer is for Fyne.
func (b *noticeBar) CreateRenderer() fyne.WidgetRenderer {
	row := container.NewBorder(nil, nil, nil, container.NewCenter(b.buttons), b.text)
	return widget.NewSimpleRenderer(container.NewStack(b.tint, container.NewPadded(row)))
}

// Refresh is for Fyne, which calls it when the theme changes.
func (b *noticeBar) Refresh() {
	b.tint.FillColor = theme.Color(theme.ColorNameSelection)
	b.BaseWidget.Refresh()
}

func (w *window) showNotice() {
	bar, n := &w.notice, w.pressingNotice()
	if n.text == bar.text.Text {
		return
	}
	bar.text.SetText(n.text)
	bar.buttons.RemoveAll()
	for _, a := range n.answers {
		bar.buttons.Add(widget.NewButton(a.label, a.act))
	}
	setVisible(bar, n.text != "")
	bar.Refresh()
}

func (w *window) pressingNotice() notice {
	bench := w.bench
	ignore := answer{"Ignore", bench.IgnoreChanges}
	switch {
	case bench.Halt() != nil:
		return notice{sentence(bench.Halt()), []answer{{"Match again", bench.Rematch}}}
	case bench.Outdated().Log:
		return notice{bench.Log().Name() + " has changed on disk.",
			[]answer{{"Reload", bench.ReloadLog}, {"Follow", func() { bench.Follow(true) }}, ignore}}
	case bench.Outdated().Pattern:
		return notice{bench.PatternName() + " has changed on disk.", []answer{{"Reload", w.reloadPattern}, ignore}}
	case bench.Overrides().Any() && !w.notice.overridesSeen:
		return w.overridesNotice()
	case bench.Score().Totals() && bench.Dense() && !w.notice.totalsSeen:
		return notice{aboutTotals, []answer{{"Condition language", w.showLanguage}, {"Hide", func() {
			w.notice.totalsSeen = true
			w.showNotice()
		}}}}
	case w.notice.learning && w.hasExample():
		return w.learningNotice()
	case w.notice.welcoming:
		return notice{welcome, []answer{{"Open your own log…", w.chooseLog}, {"Hide", w.endWelcome}}}
	}
	return w.cureNotice()
}

// endWelcome drops the hints about a pattern that the user is done with.
func (w *window) endWelcome() {
	w.notice.welcoming, w.notice.learning = false, false
	w.showNotice()
}
