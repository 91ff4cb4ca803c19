package editor

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/textfield"
	"zonescope/ui/editor/internal/model"
)

// askBindings asks which of the log's channels each name in the conditions stands for.
func askBindings(m *model.Model, window fyne.Window, bind func(map[string]string)) {
	const title = "Bind channels"
	header, names := m.Header, m.Pattern().Channels()
	if len(names) == 0 || len(header.Channels) == 0 {
		dialog.ShowInformation(title, "Binding needs an open log, and a pattern whose conditions name channels.", window)
		return
	}
	assist, grid, entries := textfield.NewAssist(), form(), make([]*textfield.Entry, len(names))
	intro := &widget.Label{Wrapping: fyne.TextWrapWord, Text: "Choose the log's channel for each name in the pattern. The pattern's file does not change."}
	prompt := dialog.NewCustomWithoutButtons(title, container.NewBorder(intro, nil, nil, nil, page(assist, grid)), window)
	confirm := func() {
		if bindings, wrong := readBindings(header, names, entries); wrong != nil {
			window.Canvas().Focus(wrong)
		} else {
			prompt.Hide()
			bind(bindings)
		}
	}
	for i, name := range names {
		entries[i] = channelEntry(header, assist, guess(header, m.Bindings, name))
		entries[i].OnLeave = func(how textfield.Exit) {
			switch how {
			case textfield.Returned:
				confirm()
			case textfield.Escaped:
				prompt.Hide()
			}
		}
		grid.Objects = append(grid.Objects, widget.NewLabel(name), entries[i])
	}
	prompt.SetButtons([]fyne.CanvasObject{
		widget.NewButton("Not now", prompt.Hide), &widget.Button{Text: "Bind", Importance: widget.HighImportance, OnTapped: confirm},
	})
	prompt.Resize(fyne.NewSize(440, 270+34*float32(min(len(names), 8))))
	prompt.Show()
	first := entries[0]
	for i := len(entries) - 1; i >= 0; i-- {
		if entries[i].Text == "" {
			first = entries[i]
		}
	}
	window.Canvas().Focus(first)
	first.Begin(true)
}

// guess proposes a channel for a name: the one bound to it, the one of that name, or the most similar one.
func guess(header signal.Header, bindings map[string]string, name string) string {
	for _, candidate := range []string{bindings[name], name} {
		if i, err := pattern.FindChannel(header, candidate); err == nil && candidate != "" {
			return header.Channels[i].Name
		}
	}
	if i, near := pattern.NearestChannel(header, name); near {
		return header.Channels[i].Name
	}
	return ""
}

// channelEntry completes from the channels whose names contain the words typed.
// Once it names one, it lists them all again, to choose another from.
func channelEntry(header signal.Header, assist *textfield.Assist, text string) *textfield.Entry {
	entry := textfield.NewEntry(assist)
	entry.PlaceHolder, entry.Eager = "a channel of the log", true
	entry.Display(text)
	entry.OnTyped = func(string) { entry.Mark(nil) }
	entry.Complete = func(text string, _ int) pattern.Completions {
		found := pattern.Completions{End: len(text)}
		whole := slices.ContainsFunc(header.Channels, func(c signal.Channel) bool { return c.Name == text })
		for _, channel := range header.Channels {
			if whole || pattern.MatchesWords(channel.Name, text) {
				found.Items = append(found.Items, pattern.Completion{Text: channel.Name, Detail: channel.Unit})
			}
		}
		return found
	}
	return entry
}

// readBindings returns the bindings that the entries give, or else the first entry that names no channel.
func readBindings(header signal.Header, names []string, entries []*textfield.Entry) (bindings map[string]string, wrong *textfield.Entry) {
	bindings = map[string]string{}
	for i, entry := range entries {
		chosen, err := pattern.FindChannel(header, entry.Text)
		if entry.Text == "" {
			entry.Mark(&pattern.Problem{Message: "choose a channel for " + names[i]})
			return nil, entry
		} else if err != nil {
			entry.Mark(&pattern.Problem{Place: pattern.Place{Length: len(entry.Text)}, Message: err.Error()})
			return nil, entry
		}
		if own, err := pattern.FindChannel(header, names[i]); err != nil || own != chosen {
			bindings[names[i]] = header.Channels[chosen].Name
		}
	}
	return bindings, nil
}
