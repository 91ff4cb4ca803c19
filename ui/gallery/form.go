package gallery

import (
	"maps"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/template"
)

// form sets up the selected template: its channels and its parameters.
type form struct {
	log   *signal.Log // may be nil
	shown []int
	// background does work off the UI thread, and then what that returns on it.
	background func(work func() (finish func()), failed func(error))
	// onReady says whether the set-up can be used.
	onReady func(bool)
	// onUse closes the dialog with the set-up as it is.
	onUse func()

	template   template.Template
	bind       map[string]string
	picked     map[string]string // the user's own bindings, which outlast a change of template
	parameters map[string]*widget.Entry
	roles      map[string]fyne.CanvasObject
	filling    bool // the entries are being set, not typed in
	cancelWork func()
	// Enter may come while the parameters are being proposed, and then waits for them.
	ready, proposing, submitted bool

	scroll *container.Scroll
	status *widget.Label
}

func newForm(log *signal.Log, shown []int, background func(func() func(), func(error))) *form {
	return &form{
		log: log, shown: shown, background: background, picked: map[string]string{}, cancelWork: func() {},
		scroll: container.NewVScroll(container.NewVBox()),
		status: &widget.Label{Wrapping: fyne.TextWrapWord},
	}
}

func (f *form) setTemplate(t template.Template) {
	f.template, f.bind = t, map[string]string{}
	f.parameters, f.roles = map[string]*widget.Entry{}, map[string]fyne.CanvasObject{}
	rows := container.New(layout.NewFormLayout())
	add := func(name string, field fyne.CanvasObject) {
		about := &widget.Label{Text: t.About[name], Wrapping: fyne.TextWrapWord, SizeName: theme.SizeNameCaptionText}
		rows.Add(&widget.Label{Text: name, TextStyle: fyne.TextStyle{Bold: true}})
		rows.Add(container.New(layout.NewCustomPaddedVBoxLayout(-theme.Padding()), field, about))
	}
	if f.log != nil {
		f.bind = t.Guess(f.log.Header, f.shown, f.picked)
		for _, role := range t.Roles {
			f.roles[role] = channelPicker(f.log.Header, f.bind[role], func(channel string) {
				if !f.filling {
					f.bind[role], f.picked[role] = channel, channel
					f.propose()
				}
			})
			add(role, f.roles[role])
		}
	}
	for _, parameter := range t.Pattern.Parameters() {
		f.parameters[parameter.Name] = &widget.Entry{Text: parameter.Text, OnSubmitted: func(string) { f.submit() }, OnChanged: func(string) {
			if !f.filling {
				f.try()
			}
		}}
		add(parameter.Name, f.parameters[parameter.Name])
	}
	f.scroll.Content = container.NewVBox(
		&widget.Label{Text: t.Title, TextStyle: fyne.TextStyle{Bold: true}, SizeName: theme.SizeNameSubHeadingText},
		&widget.Label{Text: t.Description, Wrapping: fyne.TextWrapWord},
		rows)
	f.scroll.ScrollToTop()
	f.scroll.Refresh()
	f.guess()
}

// fillRoles shows the channels of another guess.
func (f *form) fillRoles(bind map[string]string) {
	f.bind, f.filling = bind, true
	for role, picker := range f.roles {
		switch picker := picker.(type) {
		case *widget.Select:
			picker.ClearSelected()
			if bind[role] != "" {
				picker.SetSelected(bind[role])
			}
		case *widget.SelectEntry:
			picker.SetText(bind[role])
		}
	}
	f.filling = false
}

func (f *form) fill(values map[string]string) {
	f.filling = true
	for name, text := range values {
		f.parameters[name].SetText(text)
	}
	f.filling = false
}

func (f *form) values() map[string]string {
	values := map[string]string{}
	for name, entry := range f.parameters {
		values[name] = strings.TrimSpace(entry.Text)
	}
	return values
}

func (f *form) choice() Choice {
	return Choice{f.template, f.template.With(f.values()), maps.Clone(f.bind)}
}

// A menu of more channels than this is slow to open and to read.
const longestMenu = 30

// channelPicker is a menu of the channels that hold numbers. For many, it is a
// field whose menu has those that contain the words typed.
func channelPicker(header signal.Header, current string, pick func(channel string)) fyne.CanvasObject {
	containing := func(typed string) (names []string) {
		for _, c := range header.Channels {
			if c.Kind != signal.Text && len(names) < longestMenu && pattern.MatchesWords(c.Name, typed) {
				names = append(names, c.Name)
			}
		}
		return names
	}
	if len(header.Channels) <= longestMenu {
		return &widget.Select{Options: containing(""), Selected: current, PlaceHolder: "Choose a channel", OnChanged: pick}
	}
	field := widget.NewSelectEntry(containing(""))
	field.Text, field.PlaceHolder = current, "Type part of a name"
	field.OnChanged = func(typed string) {
		field.SetOptions(containing(typed))
		if i, err := pattern.FindChannel(header, typed); err == nil {
			typed = header.Channels[i].Name
		}
		pick(typed)
	}
	return field
}
