package channels

import (
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/channellist"
)

// definitionStart finds the name. Two equals signs would be a comparison.
var definitionStart = regexp.MustCompile("^(`[^`]+`|[^=<>!`()]+?)\\s*=([^=]|$)")

// SetDerived lists the derived channels, above all else.
func (l *List) SetDerived(channels []channellist.Derived) {
	l.derived = nil
	for _, c := range channels {
		about := strings.TrimPrefix(c.Unit+", derived", ", ")
		if c.Faulty {
			about = "not in this log"
		}
		l.derived = append(l.derived, entry{name: pattern.QuoteName(c.Name), about: about, definition: c.Definition})
	}
	l.update()
}

func (l *List) isDerived(name string) bool {
	return slices.ContainsFunc(l.derived, func(e entry) bool { return e.name == name })
}

func (l *List) offerToDerive(definition string) ([]entry, error) {
	if err := l.Deriver.CanDerive(definition); err != nil {
		return nil, err
	}
	name := pattern.QuoteName(strings.Trim(definitionStart.FindStringSubmatch(definition)[1], "`"))
	offer := entry{name: name, about: "Enter adds it", definition: definition, typed: true}
	if l.isDerived(name) {
		offer.about = "Enter changes it"
	}
	return []entry{offer}, nil
}

// choose plots a line or takes it off the plot. One that has been typed is first made.
func (l *List) choose(e entry) {
	if e.typed {
		l.Deriver.Derive(e.definition)
		l.search.SetText("")
	}
	if !e.typed || !slices.Contains(l.shown, e.name) {
		l.toggle(e.name)
	}
}

func (l *List) derivedMenu(e entry) []*fyne.MenuItem {
	edit := func() {
		l.search.SetText(e.definition)
		l.search.CursorColumn = len([]rune(e.definition))
		fyne.CurrentApp().Driver().CanvasForObject(l).Focus(l.search)
	}
	return []*fyne.MenuItem{
		fyne.NewMenuItem("Show and edit its definition", edit),
		fyne.NewMenuItem("Remove it", func() { l.Deriver.Remove(strings.Trim(e.name, "`")) }),
	}
}
