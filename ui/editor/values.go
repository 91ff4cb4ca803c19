package editor

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/textfield"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// newValues makes the tables of measures and of named values. The latter come with a pattern's
// file or template, and show only if it has any. The user's own are derived channels.
func newValues(m *model.Model) fyne.CanvasObject {
	sections := container.NewVBox()
	page := container.NewVScroll(container.NewPadded(sections))
	section := func(part pattern.Part, title, about string) *fyne.Container {
		assist := textfield.NewAssist()
		assist.KeepInSight(page)
		heading := container.NewHBox(&widget.Label{Text: title, TextStyle: fyne.TextStyle{Bold: true}},
			container.NewCenter(&widget.Label{Text: about, SizeName: theme.SizeNameCaptionText}))
		return container.NewVBox(heading, newDefinitions(m, part, assist))
	}
	named := section(pattern.NamedValues, "Named values", "They belong to this pattern.")
	m.Watch(func() { control.SetVisible(named, m.Pattern().Let != "" || m.Busy() && named.Visible()) })
	sections.Add(named)
	sections.Add(section(pattern.Measures, "Measures", "Each is a column of the events table."))
	sections.Add(&widget.Label{Text: "To derive a channel, type it in the Channels tab.", SizeName: theme.SizeNameCaptionText})
	return page
}

// definitions is the table of one list of names and expressions.
type definitions struct {
	model  *model.Model
	part   pattern.Part
	assist *textfield.Assist
	grid   *fyne.Container
	rows   []*definitionRow
	// written is the whole list as text. It shows while the list has an error outside every expression.
	written *field
}

type definitionRow struct {
	label      *widget.Label // a named value's name; read-only, as its uses would not be renamed
	name       *field        // of a measure
	expression *field
}

func newDefinitions(m *model.Model, part pattern.Part, assist *textfield.Assist) fyne.CanvasObject {
	v := &definitions{model: m, part: part, assist: assist, grid: form()}
	v.written = newField(m, v.assist)
	v.written.OnDone = func(textfield.Exit) { v.update() }
	m.Watch(v.update)
	if part != pattern.Measures {
		return container.NewVBox(v.grid, v.written.Entry, v.assist.Container)
	}
	adder, entry := newAdder(m, v.assist, "new measure, such as peak = max(speed)", func(p *pattern.Pattern, text string) (*pattern.Pattern, error) {
		return edit.AddDefinition(p, part, text)
	})
	entry.Complete = func(text string, offset int) pattern.Completions {
		if !strings.Contains(text[:offset], "=") {
			return pattern.Completions{} // the name is the user's to invent
		}
		return complete(m, m.Pattern(), part, text, offset)
	}
	return container.NewVBox(v.grid, v.written.Entry, adder, v.assist.Container)
}

func (v *definitions) update() {
	list := edit.Definitions(v.model.Pattern(), v.part)
	if len(list) != len(v.rows) {
		v.makeRows(len(list))
	}
	for i, row := range v.rows {
		if v.part == pattern.Measures {
			row.name.Bind(measureName(i))
		} else {
			control.SetText(row.label, shorten(list[i].Name, nameWidth))
		}
		row.expression.Bind(expressionOf(v.part, i, list[i]))
	}
	inList := func(at pattern.Place) bool { return at.Part == v.part }
	outside := v.model.ProblemAt(func(at pattern.Place) bool {
		return inList(at) && !slices.ContainsFunc(v.rows, func(row *definitionRow) bool { return row.expression.property.covers(at) })
	})
	if !v.model.Busy() {
		control.SetVisible(v.written.Entry, outside != nil && !outside.Warning || v.written.Focused())
	}
	v.written.Bind(textProperty(v.part, 0))
	showIdle(v.assist, v.model, v.model.ProblemAt(inList))
}

const nameWidth = 150

func (v *definitions) makeRows(count int) {
	for _, row := range v.rows { // Fyne may still call FocusLost on the old fields
		row.name.Bind(nil)
		row.expression.Bind(nil)
	}
	v.rows, v.grid.Objects = nil, nil
	for i := range count {
		row := &definitionRow{widget.NewLabel(""), newField(v.model, v.assist), newField(v.model, v.assist)}
		var name fyne.CanvasObject = row.label
		if v.part == pattern.Measures {
			name = control.FixedWidth(nameWidth, row.name.Entry)
		}
		remove := removeButton(v.model, func(p *pattern.Pattern) *pattern.Pattern {
			return edit.Undefine(p, v.part, edit.Definitions(p, v.part)[i].Name)
		})
		v.rows = append(v.rows, row)
		v.grid.Objects = append(v.grid.Objects, name, container.NewBorder(nil, nil, nil, remove, row.expression.Entry))
	}
	v.grid.Refresh()
}

func measureName(index int) *property {
	return &property{
		Read: func(p *pattern.Pattern) string { return p.Measures()[index].Name },
		Write: func(p *pattern.Pattern, name string) (*pattern.Pattern, error) {
			return edit.RenameMeasure(p, index, name)
		},
	}
}

func expressionOf(part pattern.Part, index int, d pattern.Definition) *property {
	return &property{
		Read: func(p *pattern.Pattern) string { return edit.Definitions(p, part)[index].Text },
		Write: func(p *pattern.Pattern, text string) (*pattern.Pattern, error) {
			return edit.Define(p, part, d.Name, text)
		},
		Place: pattern.Place{Part: part, Offset: d.Offset, Length: len(d.Text)},
	}
}
