package importer

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// automatic is the choice that leaves a setting to be guessed.
const automatic = "Automatic"

// field is a setting's row in the form. Empty, it shows the guess in its place.
type field struct {
	Setting
	relevant bool
	label    *widget.Label
	input    fyne.CanvasObject
	// One of these is the input.
	entry *widget.SelectEntry
	menu  *widget.Select
}

func newField(setting Setting, value string, edited func(string)) *field {
	f := &field{Setting: setting, label: widget.NewLabel(setting.Label)}
	chosen := func(text string) {
		if text == automatic {
			f.set("")
		} else {
			edited(text)
		}
	}
	if setting.Free {
		f.entry = widget.NewSelectEntry(nil)
		f.input, f.entry.Text, f.entry.OnChanged = f.entry, value, chosen
	} else {
		f.menu = widget.NewSelect(nil, chosen)
		f.input, f.menu.Selected = f.menu, value
	}
	return f
}

func (f *field) set(value string) {
	switch {
	case f.entry != nil:
		f.entry.SetText(value)
	case value == "":
		f.menu.ClearSelected()
	default:
		f.menu.SetSelected(value)
	}
}

func (f *field) show(guess string, own []string, asked bool) {
	const mostChoices = 200
	placeholder := automatic
	if guess != "" {
		placeholder = "Auto: " + guess
	}
	options := slices.Concat([]string{automatic}, f.Choices, own[:min(len(own), mostChoices)])
	if f.entry != nil {
		f.entry.SetPlaceHolder(placeholder)
		f.entry.SetOptions(options)
	} else {
		f.menu.PlaceHolder = placeholder
		f.menu.SetOptions(options)
	}
	if f.label.TextStyle.Bold, f.label.Importance = asked, widget.MediumImportance; asked {
		f.label.Importance = widget.HighImportance
	}
	f.label.Refresh()
}

// isNamedIn tells whether a message points to the setting by its flag.
func (f *field) isNamedIn(problem string, warnings []string) bool {
	words := strings.FieldsFunc(problem+" "+strings.Join(warnings, " "), func(r rune) bool { return strings.ContainsRune(" ,()", r) })
	return slices.Contains(words, "--"+f.Name)
}

func (f *field) setVisible(visible bool) {
	for _, object := range []fyne.CanvasObject{f.label, f.input} {
		if visible {
			object.Show()
		} else {
			object.Hide()
		}
	}
}
