package desktop

import (
	"fmt"
	"runtime"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	fynelayout "fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"zonescope"
	"zonescope/docs"
	"zonescope/engine/present"
	"zonescope/internal/pane/control"
)

// A section is a heading over rows of a term and what it means.
type section struct {
	heading string
	rows    [][2]string
}

var gestures = []section{
	{"In the menus", [][2]string{
		{"F10, or Alt and a first letter", "Open a menu, as with Alt+F for File"},
		{"Arrow keys, Enter, Escape", "Move through the menus, choose, and leave"},
	}},
	{"In the drawing", [][2]string{
		{"Double-click", "Add a state, or edit a condition or a guard"},
		{"Drag a state's rim", "Connect it to a state, to itself, or to a new state"},
		{"Tab, Shift+Tab", "Select the next or the previous state or arrow"},
		{"Menu key, Shift+F10", "List what can be done with the selection"},
		{"Drag an arrow", "Bend it; by its end, reconnect it"},
		{"Drag a channel onto a state", "Start a condition on that channel"},
	}},
	{"In the plot", [][2]string{
		{"Wheel", "Zoom about the pointer"},
		{"Shift-drag", "Select a stretch, and score it"},
		{"Z", "Zoom to the selection"},
		{"Drag a threshold's line", "Change the pattern's threshold"},
		{"Drag a channel", "Onto a lane to overlay it, or between lanes for a new one"},
	}},
	{"In the checks", [][2]string{
		{"Click, or arrow keys and Enter", "Open that log and pattern at the worst event"},
		{"Click a heading", "Sort by it"},
		{"Right-click a check", "Rename, change or remove it"},
	}},
	{"In the map", [][2]string{
		{"Click", "Select the best stretch in the cell"},
		{"Arrow keys", "Move the selection"},
	}},
}

// help shows the pages that only inform.
type help struct{ *window }

func (h *help) showLanguage() {
	text := widget.NewRichTextFromMarkdown(docs.Language)
	text.Wrapping = fyne.TextWrapWord
	h.showPage("Help", text)
}

// showShortcuts reads the keys from the menus, so that it cannot go out of date.
func (h *help) showShortcuts() {
	var sections []section
	for _, menu := range h.MainMenu().Items {
		s := section{heading: menu.Label}
		for item, key := range shortcuts(menu) {
			s.rows = append(s.rows, [2]string{keyName(key), strings.TrimSuffix(item.Label, "…")})
		}
		sections = append(sections, s)
	}
	h.showSections("Keys and pointer", append(sections, gestures...))
}

func keyName(key fyne.KeyboardShortcut) string {
	name := string(key.Key())
	if key.Mod()&fyne.KeyModifierShift != 0 {
		name = "Shift+" + name
	}
	switch {
	case key.Mod()&fyne.KeyModifierShortcutDefault == 0:
		return name
	case runtime.GOOS == "darwin":
		return "Cmd+" + name
	}
	return "Ctrl+" + name
}

func (h *help) showLogDetails() {
	const mostWarnings = 100
	log := h.bench.Reader.Log()
	warnings, decisions := section{heading: "Warnings"}, section{heading: "Decisions"}
	all := h.bench.Reader.Warnings()
	for i, warning := range all[:min(len(all), mostWarnings)] {
		warnings.rows = append(warnings.rows, [2]string{fmt.Sprintf("%d of %d", i+1, len(all)), warningSentence(log.Report, warning)})
	}
	for _, d := range log.Report.Decisions {
		if d.Given {
			d.Value += " (as you set it)"
		}
		decisions.rows = append(decisions.rows, [2]string{d.Name, d.Value})
	}
	clock := present.NewClock(log.Header, log.Span)
	extent := section{"Extent", [][2]string{
		{"size", count(log.Report.Rows, "row") + " of " + count(len(log.Channels), "channel")},
		{"time", clock.Time(log.Span.From, 0) + " to " + clock.Time(log.Span.To, 0)},
	}}
	h.showSections("How "+log.Name()+" was read", []section{warnings, extent, decisions})
}

func (h *help) showSections(title string, sections []section) {
	page := container.NewVBox()
	for _, s := range sections {
		if len(s.rows) == 0 {
			continue
		}
		table := container.New(fynelayout.NewFormLayout())
		for _, row := range s.rows {
			term := &widget.Label{Text: row[0], Importance: widget.HighImportance}
			table.Add(control.FixedWidth(200, term))
			table.Add(&widget.Label{Text: row[1], Wrapping: fyne.TextWrapWord})
		}
		page.Add(&widget.Label{Text: s.heading, TextStyle: fyne.TextStyle{Bold: true}})
		page.Add(table)
	}
	h.showPage(title, page)
}

func (h *help) showPage(title string, page fyne.CanvasObject) {
	scroll := container.NewVScroll(page)
	scroll.SetMinSize(fyne.NewSize(800, 540).Min(h.Canvas().Size().SubtractWidthHeight(80, 150)))
	h.dialogs.show(title, scroll, answer{"Close", nothing})
}

func (h *help) showAbout() {
	icon := canvas.NewImageFromResource(h.app.Icon())
	icon.SetMinSize(fyne.NewSquareSize(96))
	text := widget.NewLabel(fmt.Sprintf("%s %s\nFinds timed patterns in bench logs, and says by what margin they match.\n\n"+
		"The method is from M. Waga, “Online Quantitative Timed Pattern Matching\nwith Semiring-Valued Weighted Automata”, FORMATS 2019.\n\n"+
		"Free software under the MIT licence.", zonescope.Name(), zonescope.Version()))
	h.dialogs.show("About "+zonescope.Name(), container.NewHBox(container.NewCenter(icon), text), answer{"Close", nothing})
}
