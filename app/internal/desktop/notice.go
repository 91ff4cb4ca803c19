package desktop

import (
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/workbench"
	"zonescope/internal/learn"
	"zonescope/internal/pane/control"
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
	*window
	tint    *canvas.Rectangle
	text    *widget.Label
	buttons *fyne.Container
	// welcoming says that the demo is open and has yet to be understood.
	welcoming bool
	// overrides is where a project overruled the pattern's file when it was opened, until the user has answered.
	overrides []string
	// learning says that the pattern has just been learned from examples.
	learning bool
	// totalsSeen says that the user knows what a total counts.
	totalsSeen bool
	// hiddenCures lists the import settings whose warnings the user has hidden.
	hiddenCures []string
	// profile names the one that was found for the open log, until the user has hidden that.
	profile string
}

const (
	welcome = "Demo: after each step up of its target, this car must stay at or under 88 km/h. In three of six cases it does not. Click a case in the table to see why."
	// aboutDrawing follows when the user has gone on to the demo's pattern.
	aboutDrawing = "Demo: the pattern on the left is looked for in the same log. On the map, orange stretches match it and blue ones miss. Click one to see why."
)

const aboutTotals = "A total adds the margin once for each new value, not for each second, so on a dense log like this it mostly counts rows. " +
	"For an amount over time, use integral(…) in a condition or a measure."

func (b *noticeBar) build() fyne.CanvasObject {
	b.tint, b.buttons = &canvas.Rectangle{}, container.NewHBox()
	b.text = &widget.Label{Wrapping: fyne.TextWrapWord}
	b.ExtendBaseWidget(b)
	b.Hide()
	return b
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

func (b *noticeBar) refresh() {
	n := b.mostPressing()
	if n.text == b.text.Text {
		return
	}
	b.text.SetText(n.text)
	b.buttons.RemoveAll()
	for _, a := range n.answers {
		b.buttons.Add(widget.NewButton(a.label, a.act))
	}
	control.SetVisible(b, n.text != "")
	b.Refresh()
}

func (b *noticeBar) mostPressing() notice {
	bench := b.bench
	switch {
	case bench.Reader.Partial() && bench.Reader.HasFile() && bench.Work() == nil:
		return notice{"Only a part of " + bench.Reader.Log().Name() + " has been read.", []answer{{"Read it all", bench.Reader.Reload}}}
	case bench.Matcher.Halt() != nil:
		return notice{sentence(bench.Matcher.Halt()), []answer{{"Match again", bench.Matcher.Rematch}}}
	case bench.Reader.Outdated():
		return notice{bench.Reader.Log().Name() + " has changed on disk.",
			[]answer{{"Reload", bench.Reader.Reload}, {"Follow", func() { bench.Reader.Follow(true) }}, {"Ignore", bench.Reader.IgnoreChange}}}
	case bench.Editor.Outdated():
		return notice{bench.Editor.Draft().Name() + " has changed on disk.", []answer{{"Reload", b.opener.reloadPattern}, {"Ignore", bench.Editor.IgnoreChange}}}
	case bench.Project.Outdated():
		return notice{filepath.Base(bench.Project.Path()) + " has changed on disk. Saving would overwrite that.",
			[]answer{{"Reload", func() { b.opener.openFiles(bench.Project.Path()) }}, {"Ignore", bench.Project.IgnoreChange}}}
	case b.overrides != nil && slices.Equal(b.overrides, bench.Editor.Overrides()):
		return b.overridesNotice()
	case bench.Matcher.Score().Totals() && bench.Matcher.Dense() && !b.totalsSeen:
		return notice{aboutTotals, []answer{{"Condition language", b.help.showLanguage}, {"Hide", func() {
			b.totalsSeen = true
			b.refresh()
		}}}}
	case b.learning && b.marks.hasExample() && learn.Shape(bench.Editor.Draft().Pattern) != "":
		return b.learningNotice()
	case b.welcoming && bench.Editor.Draft().IsRequirement():
		return notice{welcome, []answer{{"Show a drawn pattern", bench.Editor.CloseRequirement}, {"Open your own log…", b.opener.chooseLog}, {"Hide", b.endWelcome}}}
	case b.welcoming:
		return notice{aboutDrawing, []answer{{"Open your own log…", b.opener.chooseLog}, {"Hide", b.endWelcome}}}
	}
	if n := b.cureNotice(); n.text != "" {
		return n
	}
	return b.files.cureNotice()
}

// endWelcome drops the hints about a pattern that the user is done with.
func (b *noticeBar) endWelcome() {
	b.welcoming, b.learning = false, false
	b.refresh()
}

func (b *noticeBar) learningNotice() notice {
	return notice{learn.Shape(b.bench.Editor.Draft().Pattern) + aboutLearning, []answer{{"Learn again", b.marks.learnAgain}, {"Hide", b.endWelcome}}}
}

func (b *noticeBar) overridesNotice() notice {
	text := "The project overrules " + b.bench.Editor.Draft().Name() + ": " + strings.Join(b.overrides, "; ") + "."
	return notice{text, []answer{{"Follow the file", b.opener.reloadPattern}, {"Keep", func() {
		b.overrides = nil
		b.refresh()
	}}}}
}

// opened sets the notices up for an opening that has been carried out.
func (b *noticeBar) opened(r workbench.Opening) {
	b.welcoming, b.learning, b.overrides = r.Log.Demo && r.Project == nil, false, nil
	if check, _ := b.bench.Project.OpenCheck(); r.Project != nil && check == nil && !b.bench.Project.Dirty() {
		b.overrides = b.bench.Editor.Overrides()
	}
	if r.Log.Path != "" {
		b.hiddenCures, b.profile = nil, r.Profile
	}
	b.refresh()
}
