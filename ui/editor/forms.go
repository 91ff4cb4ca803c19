package editor

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/surface"
	"zonescope/internal/pane/textfield"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// page stacks rows, with an assist under them, and scrolls.
func page(assist *textfield.Assist, rows ...fyne.CanvasObject) *container.Scroll {
	scroll := container.NewVScroll(container.NewPadded(container.NewVBox(append(rows, assist.Container)...)))
	assist.KeepInSight(scroll)
	return scroll
}

// showIdle gives an assist the problem to show, with its cure, while no entry has one. It may be nil.
func showIdle(assist *textfield.Assist, m *model.Model, problem *pattern.Problem) {
	if problem == nil {
		assist.SetIdle(nil, "", nil)
		return
	}
	assist.SetIdle(problem, shorten(edit.CureFor(m.Pattern(), *problem).Label, cureWidth), func() { m.Cure(*problem) })
}

// form lays out captions and their fields in two columns.
func form(captionsAndFields ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewFormLayout(), captionsAndFields...)
}

// note is a few sentences of small print.
func note(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord, SizeName: theme.SizeNameCaptionText}
}

// shorten cuts a text with long names in it short, so that its label or button leaves room for others.
func shorten(text string, width float32) string {
	return surface.Elide(text, width, theme.TextSize(), fyne.TextStyle{Bold: true})
}

// newAdder makes the last row of a table, in which a new definition is typed.
func newAdder(m *model.Model, assist *textfield.Assist, example string, add func(*pattern.Pattern, string) (*pattern.Pattern, error)) (fyne.CanvasObject, *textfield.Entry) {
	entry := textfield.NewEntry(assist)
	entry.PlaceHolder = example
	submit := func() {
		m.Commit()
		next, err := add(m.Pattern(), entry.Text)
		if err != nil {
			fyne.CurrentApp().Driver().CanvasForObject(entry).Focus(entry)
			entry.Mark(&pattern.Problem{Place: pattern.Place{Length: len(entry.Text)}, Message: err.Error()})
			return
		}
		entry.Display("")
		m.Apply(func(*pattern.Pattern) *pattern.Pattern { return next })
	}
	entry.OnTyped = func(string) { entry.Mark(nil) }
	entry.OnLeave = func(how textfield.Exit) {
		if how == textfield.Returned {
			submit()
		}
	}
	return container.NewBorder(nil, nil, nil, widget.NewButton("Add", submit), entry), entry
}

// removeButton ends a row of a table.
func removeButton(m *model.Model, remove func(*pattern.Pattern) *pattern.Pattern) *widget.Button {
	return &widget.Button{Icon: theme.DeleteIcon(), Importance: widget.LowImportance, OnTapped: func() { m.Apply(remove) }}
}
