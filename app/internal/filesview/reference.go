package filesview

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/checksview"
	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/present"
	"zonescope/internal/campaign"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/table"
	"zonescope/internal/picture"
	"zonescope/internal/wording"
)

// ReferenceTable ranks the channels by how they fare against the reference. The selected line
// has fields for its tolerance. The first line is for all channels, and has no name.
type ReferenceTable struct {
	widget.BaseWidget
	// OnPick hears of a click on a channel, and OnKeep of the wish to keep the selected line as checks.
	OnPick func(workbench.Compared)
	OnKeep func(channel string)

	model    *workbench.Reference
	lines    []workbench.Compared
	selected string
	tall     int   // the index of the line that has the fields
	typing   bool  // the lines keep their order, so that the fields stay where they are
	fault    error // of what has been typed

	columns     []table.Column
	heading     *table.Row
	list        *table.List
	fields      [3]*widget.Entry
	about       *widget.Label
	interpolate *widget.Check
	keep        *widget.Button
}

// firstField is the column of the absolute tolerance. The relative one and the time follow it.
const firstField = 3

// NewReferenceTable shows a model.
func NewReferenceTable(model *workbench.Reference) *ReferenceTable {
	t := &ReferenceTable{model: model, heading: table.NewRow(), lines: make([]workbench.Compared, 1)}
	t.list = table.NewList(func() int { return len(t.lines) }, t.fill)
	for i := range t.fields {
		t.fields[i] = widget.NewEntry()
		t.fields[i].OnChanged = func(string) { t.typed() }
		t.fields[i].OnSubmitted = func(string) {
			t.typing = t.fault != nil // a faulty text stays, with what is wrong with it
			t.Update()
			t.list.ScrollTo(t.tall)
		}
	}
	t.about = &widget.Label{Wrapping: fyne.TextWrapWord, SizeName: theme.SizeNameCaptionText}
	t.interpolate = widget.NewCheck("Interpolate the reference", func(on bool) {
		if c := model.Tolerances(); c.Interpolate != on {
			c.Interpolate = on
			model.SetTolerances(c)
		}
	})
	t.keep = widget.NewButton("", func() { t.OnKeep(t.selected) })
	t.ExtendBaseWidget(t)
	return t
}

// CreateRenderer is for Fyne.
func (t *ReferenceTable) CreateRenderer() fyne.WidgetRenderer {
	about := container.NewVScroll(t.about)
	about.SetMinSize(fyne.NewSize(0, 72))
	foot := container.NewVBox(about, container.NewBorder(nil, nil, nil, t.keep, t.interpolate))
	return widget.NewSimpleRenderer(container.NewBorder(nil, container.NewPadded(foot), nil, nil, table.NewPaper(container.NewBorder(t.heading, nil, nil, nil, t.list))))
}

func texts(t spec.Tolerance) [3]string { return [3]string{t.Abs, t.Rel, t.Time} }

// own is the tolerance that a line has by itself.
func (t *ReferenceTable) own(channel string) spec.Tolerance {
	if channel == "" {
		return t.model.Tolerances().Tolerance
	}
	return t.model.Tolerances().Own[channel]
}

// Update shows the model as it is now.
func (t *ReferenceTable) Update() {
	ranking := t.model.Ranking()
	if t.typing {
		places := map[string]int{}
		for i, line := range t.lines {
			places[line.Name] = i
		}
		slices.SortStableFunc(ranking, func(a, b workbench.Compared) int { return cmp.Compare(places[a.Name], places[b.Name]) })
	}
	t.lines = append([]workbench.Compared{overall(ranking)}, ranking...)
	t.list.SetItemHeight(t.tall, t.heading.MinSize().Height)
	t.tall = max(slices.IndexFunc(t.lines, func(c workbench.Compared) bool { return c.Name == t.selected }), 0)
	t.list.SetItemHeight(t.tall, t.fields[0].MinSize().Height+2)
	t.selected = t.lines[t.tall].Name

	t.columns = []table.Column{{Title: "Channel"}, {Title: "Verdict"}, {Title: "Margin"}, {Title: "± value", Width: 66}, {Title: "or ± %", Width: 50}, {Title: "± time", Width: 62}}
	for _, line := range t.lines {
		t.columns[1].Fit(verdictOf(line))
		t.columns[2].Fit(marginOf(line))
	}
	t.columns[1].FitHeading(false)
	t.columns[2].FitHeading(false)
	t.heading.Set(t.columns, table.Headings(t.columns), false)
	for i, field := range t.fields {
		field.PlaceHolder = "0"
		if t.selected != "" {
			field.PlaceHolder = cmp.Or(texts(t.own(""))[i], "0")
		}
		if !t.typing {
			field.Text = texts(t.own(t.selected))[i] // SetText would count as typing
		}
		field.CursorColumn = min(field.CursorColumn, utf8.RuneCountInString(field.Text))
		field.Refresh()
	}
	t.interpolate.SetChecked(t.model.Tolerances().Interpolate)
	t.keep.Text, t.about.Importance = "Keep as a check", widget.MediumImportance
	if t.selected == "" {
		t.keep.Text = "Keep all as checks"
	}
	control.SetEnabled(t.keep, t.fault == nil)
	if t.fault != nil {
		t.about.Importance = widget.DangerImportance
	}
	t.keep.Refresh()
	t.about.SetText(advice.Reword(t.explain()))
	t.list.Refresh()
}

// overall is the line for all channels. It has no verdict until each has, or one has failed.
func overall(ranking []workbench.Compared) (all workbench.Compared) {
	all.Margin = math.NaN()
	if len(ranking) > 0 {
		worst := slices.MaxFunc(ranking, func(a, b workbench.Compared) int { return cmp.Compare(a.Status.Severity(), b.Status.Severity()) })
		all.Status = worst.Status
		all.Known = worst.Known && worst.Status == campaign.Fail || !slices.ContainsFunc(ranking, func(c workbench.Compared) bool { return !c.Known })
	}
	return all
}

func verdictOf(c workbench.Compared) string {
	if !c.Known {
		return "…"
	}
	return c.Status.String()
}

func marginOf(c workbench.Compared) string {
	if !c.Known || math.IsNaN(c.Margin) || math.IsInf(c.Margin, 0) {
		return ""
	}
	if c.Margin > 0 {
		return "+" + present.Quantity(c.Margin, c.Unit)
	}
	return present.Quantity(c.Margin, c.Unit)
}

func (t *ReferenceTable) fill(index int, row *table.Row) {
	line := t.lines[index]
	ink := func(p picture.Palette) color.NRGBA {
		if !line.Known {
			return p.Muted
		}
		return checksview.InkOf(line.Status, p)
	}
	cells := []table.Cell{{Text: cmp.Or(line.Name, "All channels"), Bold: line.Name == ""}, {Text: verdictOf(line), Ink: ink, Bold: true}, {Text: marginOf(line)}}
	for i, text := range texts(t.own(line.Name)) {
		switch {
		case index == t.tall:
			cells = append(cells, table.Cell{Field: t.fields[i]})
		case text == "":
			cells = append(cells, table.Cell{Text: cmp.Or(texts(t.own(""))[i], "0"), Ink: table.Muted})
		default:
			cells = append(cells, table.Cell{Text: text, Bold: true})
		}
	}
	row.OnTap = func(column int) { t.tap(line, column) }
	row.Set(t.columns, cells, index == t.tall)
}

func (t *ReferenceTable) tap(line workbench.Compared, column int) {
	window := fyne.CurrentApp().Driver().CanvasForObject(t)
	window.Unfocus()
	t.selected, t.typing, t.fault = line.Name, false, nil
	t.Update()
	if column >= firstField {
		window.Focus(t.fields[column-firstField])
	}
	if line.Name != "" {
		t.OnPick(line)
	}
}

func (t *ReferenceTable) typed() {
	typed := spec.Tolerance{Abs: strings.TrimSpace(t.fields[0].Text), Rel: strings.TrimSpace(t.fields[1].Text), Time: strings.TrimSpace(t.fields[2].Text)}
	if _, err := strconv.ParseFloat(typed.Rel, 64); err == nil { // the column's title says that it is a percentage
		typed.Rel += " %"
	}
	t.typing, t.fault = true, nil // before the model tells of the change
	t.fault = t.model.SetTolerance(t.selected, typed)
	t.Update()
}

// explain is the text below the table, about the selected line.
func (t *ReferenceTable) explain() string {
	line := t.lines[t.tall]
	switch {
	case t.fault != nil:
		return "The verdict is still that of the last tolerance, as " + t.fault.Error() + "."
	case line.Name != "" && !line.Known:
		return "It has not been compared yet. If the work was cancelled, a click on it goes on."
	case line.Name != "":
		reasons := slices.DeleteFunc(append([]string{line.Problem, line.Why}, line.Gaps...), func(s string) bool { return s == "" })
		return line.Status.String() + ": " + strings.Join(reasons, "; ")
	}
	passed := 0
	for _, c := range t.lines[1:] {
		if c.Known && c.Status == campaign.Pass {
			passed++
		}
	}
	text := fmt.Sprintf("%d of %s pass. Each sample must be within ± value or ± %%, whichever is more, of what the reference has within ± time. Click a channel to see it.",
		passed, wording.Count(len(t.lines)-1, "channel"))
	for _, warning := range t.model.Uncompared() {
		reason, _, _ := strings.Cut(warning, ": choose")
		text += " But " + reason + "."
	}
	return text
}
