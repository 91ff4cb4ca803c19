package importer

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// automatic is the choice that leaves a setting to be guessed.
const automatic = "Automatic"

// field is a setting's row in the form. Empty, it shows the guess in its place.
type field struct {
	Setting
	relevant bool
	label    *widget.Label
	input    *widget.SelectEntry
	row      fyne.CanvasObject // the input, and its button if it has one
}

func newField(setting Setting, value string, edited func(string)) *field {
	f := &field{Setting: setting, label: widget.NewLabel(setting.Label), input: widget.NewSelectEntry(nil)}
	f.input.Text, f.row = value, f.input
	f.input.OnChanged = func(text string) {
		if text == automatic {
			f.input.SetText("")
		} else {
			edited(text)
		}
	}
	return f
}

func (f *field) addBrowse(browse func()) {
	f.row = container.NewBorder(nil, nil, nil, widget.NewButtonWithIcon("Add…", theme.FolderOpenIcon(), browse), f.input)
}

func (f *field) show(guess string, own []string, asked bool) {
	const mostChoices = 200
	placeholder, importance := automatic, widget.MediumImportance
	switch {
	case asked && f.Free:
		placeholder, importance = "Choose or type", widget.HighImportance
	case asked:
		placeholder, importance = "Choose", widget.HighImportance
	case guess != "":
		placeholder = "Auto: " + guess
	case f.Files:
		placeholder = "None"
	}
	f.input.SetPlaceHolder(placeholder)
	f.input.SetOptions(slices.Concat([]string{automatic}, f.Choices, own[:min(len(own), mostChoices)]))
	f.label.TextStyle.Bold, f.label.Importance = asked, importance
	f.label.Refresh()
}

// isNamedIn tells whether a cure or a message points to the setting.
func (f *field) isNamedIn(p Preview) bool {
	messages := p.Problem + strings.Join(p.Warnings, "")
	return strings.Contains(messages, "“"+f.Label+"”") || slices.ContainsFunc(p.Cures, func(c Cure) bool { return c.Setting == f.Name })
}

func (f *field) setVisible(visible bool) {
	for _, object := range []fyne.CanvasObject{f.label, f.input, f.row} {
		if visible {
			object.Show()
		} else {
			object.Hide()
		}
	}
}
