// Package importer is the content of the import dialog: each guess about a log
// in a field that overrules it, beside a preview of the result, the other readings to click,
// and the file's own lines to point at.
package importer

import (
	"maps"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Setting is one guess that can be overruled.
type Setting struct {
	Name    string // the key of its value
	Label   string
	Help    string
	Choices []string
	Free    bool // values beyond Choices are allowed
	Files   bool // the value lists files, which [Form.OnBrowse] chooses
}

// Cure is a button that answers a warning or a problem, by giving a setting a value. Without one it leads to the setting's field.
type Cure struct{ Label, Setting, Value string }

// Preview is how the file reads with the values so far.
type Preview struct {
	// Guesses has what the reader decided, and Choices the file's own values
	// such as its columns, both by the name of a setting.
	Guesses map[string]string
	Choices map[string][]string
	// Lines are the first lines of the file, from line 1.
	Lines []string
	// Tail are the last lines of a file that goes on after those, from the line TailLine.
	Tail     []string
	TailLine int
	// Starts has, for each of Lines and then of Tail, the character at which each of its cells starts.
	Starts [][]int
	// Table is a row of titles, and then the first rows as they were read.
	Table [][]string
	// Summary is one line, such as "6,000 rows · 2 channels · 60 s".
	Summary  string
	Warnings []string
	// Cures answer the problem, or the first of the warnings. One that has a reading is shown as that.
	Cures    []Cure
	Readings []Reading
	// Problem says why the file cannot be read, if so. Asked is then the name of
	// the setting that would cure it, if there is one, and Answers its plausible values.
	Problem string
	Asked   string
	Answers []string
}

// Form shows the settings and the preview. Call its methods on the UI thread.
type Form struct {
	widget.BaseWidget
	// OnChange is called with all values that are set, after each edit. The
	// owner reads the file in the background and calls [Form.SetPreview].
	OnChange func(values map[string]string)
	// OnBrowse is called when the user wants to add a file to a setting. The owner asks for it and calls [Form.Set].
	OnBrowse func(name string)
	// OnRemember is called when the user wants the settings kept for files like this one.
	OnRemember func()

	values   map[string]string
	preview  Preview
	fields   []*field
	all      *widget.Check
	remember *widget.Button
	status   *status
	readings *readings
	pane     *previewPane
	content  fyne.CanvasObject
}

// New makes a form with some values already set. It is busy until it gets a preview.
func New(settings []Setting, values map[string]string) *Form {
	f := &Form{values: map[string]string{}, readings: newReadings()}
	f.status, f.pane = newStatus(f.applyCure, f.Set), newPreviewPane(f)
	grid := container.New(layout.NewFormLayout())
	for _, setting := range settings {
		if values[setting.Name] != "" {
			f.values[setting.Name] = values[setting.Name]
		}
		field := newField(setting, values[setting.Name], func(value string) { f.edited(setting, value) })
		if setting.Files {
			field.addBrowse(func() {
				if f.OnBrowse != nil {
					f.OnBrowse(setting.Name)
				}
			})
		}
		f.fields, grid.Objects = append(f.fields, field), append(grid.Objects, field.label, field.row)
	}
	f.all = widget.NewCheck("Show all settings", func(bool) {
		f.showFields()
		f.content.Refresh()
	})
	side := container.NewVScroll(container.New(layout.NewCustomPaddedLayout(0, 0, 0, 3*theme.Padding()), container.NewVBox(grid, f.all)))
	side.SetMinSize(fyne.NewSize(360, 0))
	f.remember = widget.NewButtonWithIcon("Remember for files like this…", theme.DocumentSaveIcon(), func() {
		if f.OnRemember != nil {
			f.OnRemember()
		}
	})
	f.remember.Disable()
	top := container.New(layout.NewCustomPaddedVBoxLayout(0), f.status.content, f.readings.content)
	f.content = container.NewBorder(nil, nil, container.NewBorder(nil, container.NewHBox(f.remember), nil, nil, side), nil, container.NewBorder(top, nil, nil, nil, f.pane.content))
	f.ExtendBaseWidget(f)
	f.showFields()
	f.status.setBusy()
	return f
}

// CreateRenderer is for Fyne.
func (f *Form) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(f.content) }

// MinSize leaves the preview room, and fits a window of 1280 × 720.
func (f *Form) MinSize() fyne.Size { return f.BaseWidget.MinSize().Max(fyne.NewSize(1160, 570)) }

// Values are the settings that are made.
func (f *Form) Values() map[string]string { return maps.Clone(f.values) }

// Set changes a value as the user would. An empty one leaves the setting to be guessed.
func (f *Form) Set(name, value string) {
	for _, field := range f.fields {
		if field.Name == name {
			field.input.SetText(value)
		}
	}
}

func (f *Form) applyCure(c Cure) {
	for _, field := range f.fields {
		if field.Name != c.Setting || c.Value != "" {
			continue
		}
		if canvas := fyne.CurrentApp().Driver().CanvasForObject(f); field.Files && f.OnBrowse != nil {
			f.OnBrowse(c.Setting)
		} else if canvas != nil {
			canvas.Focus(field.input)
		}
		return
	}
	f.Set(c.Setting, c.Value)
}

func (f *Form) edited(setting Setting, value string) {
	if f.values[setting.Name] == value {
		return
	}
	f.values[setting.Name] = value
	if value == "" {
		delete(f.values, setting.Name)
	}
	f.status.setBusy()
	f.remember.Disable()
	if f.OnChange != nil {
		f.OnChange(f.Values())
	}
}

// SetPreview shows how the file reads.
func (f *Form) SetPreview(p Preview) {
	f.preview = p
	f.showFields()
	f.status.show(p, f.asked(), f.values[p.Asked] != "")
	f.readings.show(p, f.Set)
	f.pane.show(p)
	if p.Problem == "" && len(f.values) > 0 {
		f.remember.Enable()
	}
	f.content.Refresh()
	f.pane.raw.skipSettings(p)
}

func (f *Form) asked() Setting {
	for _, field := range f.fields {
		if field.Name == f.preview.Asked {
			return field.Setting
		}
	}
	return Setting{}
}

// showFields shows the settings that bear on this file, or else all.
func (f *Form) showFields() {
	p := f.preview
	for _, field := range f.fields {
		guess, asked := p.Guesses[field.Name], field.Name == p.Asked
		if f.values[field.Name] != "" {
			guess = "" // the reader only repeats what it was told
		}
		field.show(guess, p.Choices[field.Name], asked)
		// Once shown, a field stays, or it would vanish while the user clears it.
		field.relevant = field.relevant || asked || guess != "" || f.values[field.Name] != "" || field.isNamedIn(p)
		field.setVisible(field.relevant || f.all.Checked)
	}
}
