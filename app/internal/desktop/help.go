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
	"zonescope/engine/present"
)

// A section is a heading over rows of a term and what it means.
type section struct {
	heading string
	rows    [][2]string
}

var gestures = []section{
	{"In the drawing", [][2]string{
		{"Double-click", "Add a state, or edit a condition or a guard"},
		{"Drag a state's rim", "Connect it to a state, to itself, or to a new state"},
		{"Drag an arrow", "Bend it; by its end, reconnect it"},
		{"Drag a channel onto a state", "Start a condition on that channel"},
	}},
	{"In the plot", [][2]string{
		{"Wheel", "Zoom about the pointer"},
		{"Drag a threshold's line", "Change the pattern's threshold"},
		{"Drag a channel", "Onto a lane to overlay it, or between lanes for a new one"},
	}},
	{"In the map", [][2]string{
		{"Click", "Select the best stretch in the cell"},
		{"Arrow keys", "Move the selection"},
	}},
}

var conditionLanguage = []section{
	{"Conditions: what must hold while in a state", [][2]string{
		{"v > 35", "A comparison. Its margin is by how much it holds: v − 35."},
		{"10 < v < 20", "A range"},
		{"a > 1, b < 2", "Both; the same as and. The smaller margin counts."},
		{"a > 1 or not b < 2", "Either. The larger margin counts."},
		{"abs(v - v_ref) > band", "Arithmetic: + - * / abs min max sqrt, with numbers and parameters"},
		{"gear == 'D'", "== and != are simply true or false, and never limit a margin"},
		{"when(v_ref > 35)", "Makes any condition simply true or false"},
		{"missing(v)", "True where the channel has no value"},
		{"delay(v, 200 ms)", "The value that long ago"},
		{"rate(v, 1 s)", "The change over that time, a second"},
		{"`Engine Speed` > 900", "Backquotes hold a name with spaces or signs"},
	}},
	{"Guards: when an arrow may be taken", [][2]string{
		{"c < 150", "The timer c counts from the start of the stretch, or from its last reset"},
		{"20 ms <= d <= 2 min", "Units are ps, ns, us, ms, s, min and h. Without one, a time is in seconds."},
		{"c < within, d > 1", "Both; a limit may be a parameter"},
	}},
}

func (w *window) showLanguage() { w.showSections("Condition language", conditionLanguage, true) }

// showShortcuts reads the keys from the menus, so that it cannot go out of date.
func (w *window) showShortcuts() {
	var sections []section
	for _, menu := range w.MainMenu().Items {
		s := section{heading: menu.Label}
		for item, key := range shortcuts(menu) {
			s.rows = append(s.rows, [2]string{keyName(key), strings.TrimSuffix(item.Label, "…")})
		}
		sections = append(sections, s)
	}
	w.showSections("Keys and pointer", append(sections, gestures...), false)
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

func (w *window) showLogDetails() {
	const mostWarnings = 100
	log := w.bench.Log()
	warnings, decisions := section{heading: "Warnings"}, section{heading: "Decisions"}
	for i, warning := range log.Report.Warnings[:min(len(log.Report.Warnings), mostWarnings)] {
		warnings.rows = append(warnings.rows, [2]string{fmt.Sprintf("%d of %d", i+1, len(log.Report.Warnings)), warning})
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
	w.showSections("How "+log.Name()+" was read", []section{warnings, extent, decisions}, false)
}

// showSections shows a page to look things up in. Its terms may be code.
func (w *window) showSections(title string, sections []section, code bool) {
	page := container.NewVBox()
	for _, s := range sections {
		if len(s.rows) == 0 {
			continue
		}
		table := container.New(fynelayout.NewFormLayout())
		for _, row := range s.rows {
			term := &widget.Label{Text: row[0], TextStyle: fyne.TextStyle{Monospace: code}, Importance: widget.HighImportance}
			table.Add(fixedWidth(200, term))
			table.Add(&widget.Label{Text: row[1], Wrapping: fyne.TextWrapWord})
		}
		page.Add(&widget.Label{Text: s.heading, TextStyle: fyne.TextStyle{Bold: true}})
		page.Add(table)
	}
	scroll := container.NewVScroll(page)
	scroll.SetMinSize(fyne.NewSize(720, 540).Min(w.Canvas().Size().SubtractWidthHeight(80, 150)))
	w.showDialog(title, scroll, answer{"Close", func() {}})
}

func (w *window) showAbout() {
	icon := canvas.NewImageFromResource(w.app.Icon())
	icon.SetMinSize(fyne.NewSquareSize(96))
	text := widget.NewLabel(fmt.Sprintf("%s %s\nFinds timed patterns in bench logs, and says by what margin they match.\n\n"+
		"The method is from M. Waga, “Online Quantitative Timed Pattern Matching\nwith Semiring-Valued Weighted Automata”, FORMATS 2019.\n\n"+
		"Free software under the MIT licence.", zonescope.Name(), zonescope.Version()))
	w.showDialog("About "+zonescope.Name(), container.NewHBox(container.NewCenter(icon), text), answer{"Close", func() {}})
}
