package events

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/pane/table"
	"zonescope/internal/picture"
)

// A statistic sums up a channel over an event. In its name and formula, %[1]s is the channel.
type statistic struct{ title, name, formula string }

var statistics = []statistic{
	{"Highest value", "highest %s", "max(%s)"},
	{"Lowest value", "lowest %s", "min(%s)"},
	{"First value", "first %s", "first(%s)"},
	{"Last value", "last %s", "last(%s)"},
	{"Change, from first to last", "%s change", "last(%[1]s) - first(%[1]s)"},
	{"Range, from lowest to highest", "%s range", "max(%[1]s) - min(%[1]s)"},
	{"Mean", "mean %s", "mean(%s)"},
	{"RMS", "RMS of %s", "rms(%s)"},
	{"Standard deviation", "deviation of %s", "std(%s)"},
	{"Integral over time", "integral of %s", "integral(%s)"},
	{"Time of the highest value", "time of highest %s", "time_of_max(%s)"},
	{"Time of the lowest value", "time of lowest %s", "time_of_min(%s)"},
	{title: "Duration"}, // of no channel
}

// measureOf is the name and the formula of a measure. An empty phase is the whole event.
func measureOf(p *pattern.Pattern, s statistic, channel, phase string) (name, formula string) {
	value, during := pattern.QuoteName(channel), "in("+pattern.QuoteName(phase)+")"
	if slices.ContainsFunc(p.Parameters(), func(parameter pattern.Parameter) bool { return parameter.Name == value }) {
		value = "`" + value + "`" // without backquotes the name would mean the parameter
	}
	switch {
	case s.formula == "" && phase == "":
		return "length", "duration()"
	case s.formula == "":
		return "time in " + phase, "duration(" + during + ")"
	case phase == "":
		return fmt.Sprintf(s.name, channel), fmt.Sprintf(s.formula, value)
	}
	return fmt.Sprintf(s.name, channel) + " in " + phase, fmt.Sprintf(s.formula, "if("+during+", "+value+")")
}

// columnDialog chooses a measure from three lists, without typing.
type columnDialog struct {
	pattern                   *pattern.Pattern
	channels, found           []signal.Channel
	phases                    []string // the first is empty, for the whole event
	statistic, channel, phase *table.Choice
	preview                   *widget.Label
	add                       *widget.Button
}

// AskColumn opens the dialog "Add a column", and then hands add the pattern with
// one more measure. The channels are offered in their order.
func AskColumn(window fyne.Window, p *pattern.Pattern, channels []signal.Channel, add func(*pattern.Pattern)) {
	d := &columnDialog{pattern: p, preview: &widget.Label{Truncation: fyne.TextTruncateEllipsis}}
	d.channels = slices.DeleteFunc(slices.Clone(channels), func(c signal.Channel) bool { return c.Kind == signal.Text })
	var modal dialog.Dialog
	cancel := func() { modal.Hide() }
	submit := func() {
		if !d.add.Disabled() {
			modal.Hide()
			add(p.WithMeasure(d.measure()))
		}
	}
	d.add = &widget.Button{Text: "Add the column", Importance: widget.HighImportance, OnTapped: submit}
	d.statistic, d.channel, d.phase = table.NewChoice(), table.NewChoice(), table.NewChoice()
	for _, choice := range []*table.Choice{d.statistic, d.channel, d.phase} {
		choice.OnChanged, choice.OnEnter, choice.OnEscape = d.update, submit, cancel
	}
	search := table.NewSearch()
	search.PlaceHolder, search.OnChanged, search.OnStep = "Search", d.search, d.channel.Step
	search.OnSubmitted, search.OnEscape = func(string) { submit() }, cancel
	d.listStatistics()
	d.listPhases()
	d.search("")

	titled := func(title string, list fyne.CanvasObject) fyne.CanvasObject {
		return container.NewBorder(&widget.Label{Text: title, TextStyle: fyne.TextStyle{Bold: true}}, nil, nil, nil, list)
	}
	lists := container.NewGridWithColumns(3,
		titled("Measure", d.statistic), titled("Of the channel", container.NewBorder(nil, search, nil, nil, d.channel)), titled("Over", d.phase))
	custom := dialog.NewCustomWithoutButtons("Add a column", container.NewBorder(nil, d.preview, nil, nil, lists), window)
	custom.SetButtons([]fyne.CanvasObject{widget.NewButton("Cancel", cancel), d.add})
	modal = custom
	modal.Resize(fyne.NewSize(820, 480).Min(window.Canvas().Size()))
	modal.Show()
	window.Canvas().Focus(d.statistic)
}

func (d *columnDialog) listStatistics() {
	var rows [][2]table.Cell
	for _, s := range statistics {
		rows = append(rows, [2]table.Cell{{Text: s.title}})
	}
	d.statistic.SetRows(rows)
}

// listPhases offers the states in which a match spends time, which are those that it leaves.
func (d *columnDialog) listPhases() {
	d.phases = []string{""}
	rows := [][2]table.Cell{{{Text: "The whole event"}}}
	for i, state := range d.pattern.States {
		if slices.ContainsFunc(d.pattern.Transitions, func(t pattern.Transition) bool { return t.From == i }) {
			dot := func(picture.Palette) color.NRGBA { return present.StateColor(i) }
			d.phases = append(d.phases, state.Name)
			rows = append(rows, [2]table.Cell{{Text: state.Name, Dot: dot}, {Text: state.Label, Ink: table.Muted}})
		}
	}
	d.phase.SetRows(rows)
}

func (d *columnDialog) search(words string) {
	d.found = nil
	var rows [][2]table.Cell
	for _, c := range d.channels {
		if pattern.MatchesWords(c.Name+" "+c.Unit, words) {
			d.found = append(d.found, c)
			rows = append(rows, [2]table.Cell{{Text: c.Name}, {Text: c.Unit, Ink: table.Muted}})
		}
	}
	d.channel.SetRows(rows)
	d.update()
}

// measure is what the lists have chosen, under a name that the pattern does not have yet.
func (d *columnDialog) measure() (name, formula string) {
	channel := ""
	if len(d.found) > 0 {
		channel = d.found[d.channel.Chosen()].Name
	}
	stem, formula := measureOf(d.pattern, statistics[d.statistic.Chosen()], channel, d.phases[d.phase.Chosen()])
	name = stem
	for n := 2; d.has(func(m pattern.Definition) bool { return m.Name == name }); n++ {
		name = stem + " " + strconv.Itoa(n)
	}
	return name, formula
}

func (d *columnDialog) has(test func(pattern.Definition) bool) bool {
	return slices.ContainsFunc(d.pattern.Measures(), test)
}

func (d *columnDialog) update() {
	needsChannel := statistics[d.statistic.Chosen()].formula != ""
	d.channel.SetDimmed(!needsChannel)
	name, formula := d.measure()
	d.add.Disable()
	switch {
	case needsChannel && len(d.found) == 0:
		d.preview.SetText("No channel of numbers has that name.")
	case d.has(func(m pattern.Definition) bool { return m.Text == formula }):
		d.preview.SetText("The table has this column already.")
	default:
		d.preview.SetText(name + " = " + formula)
		d.add.Enable()
	}
}
