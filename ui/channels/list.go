// Package channels is the searchable list of a log's channels, from which they
// are dragged onto the plot and the pattern.
package channels

import (
	"image/color"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/channellist"
	"zonescope/internal/pane/table"
	"zonescope/internal/picture"
)

// List is the pane. Its methods and callbacks belong to the UI thread.
type List struct {
	widget.BaseWidget

	// OnToggle asks to plot a channel or an expression, or to stop plotting it.
	OnToggle func(name string)
	// OnDrag follows a name that is dragged across the window, and OnDrop hears where it lands.
	OnDrag, OnDrop func(absolute fyne.Position, name string)
	// Validate says what is wrong with an expression, if anything. Without it,
	// the list does not offer to plot what is typed.
	Validate func(expression string) error
	// OnUnit asks to set or correct the unit of a channel. While it is nil, the list does not offer that.
	OnUnit func(channel signal.Channel)
	// Deriver makes and removes derived channels. While it is nil, the list does not offer that.
	Deriver channellist.Deriver

	channels    []entry
	groups      []channellist.Group
	folded      map[string]bool // by the title of a group that the user has clicked
	derived     []entry
	named       []entry
	expressions []string
	shown       []string
	found       []entry
	highlighted int // the index in found of what Enter plots, or -1
	columns     []table.Column

	search  *table.Search
	list    *table.List
	footer  *widget.Label
	dragged *dragLabel
}

// entry is a line of the list.
type entry struct {
	name string
	// about is the unit, or else what kind of thing this is.
	about string
	// channel is nil unless the line is one of the log's channels, and group unless it is a heading.
	channel *signal.Channel
	group   *channellist.Group
	// definition is that of a derived channel, and typed says that it has yet to be made.
	definition string
	typed      bool
}

// New is an empty list.
func New() *List {
	l := &List{search: table.NewSearch(), footer: table.Caption(""), highlighted: -1, folded: map[string]bool{}}
	l.search.PlaceHolder = "Search, or derive a channel: power = u * i"
	l.search.OnChanged = func(string) {
		l.highlighted = 0
		if strings.TrimSpace(l.search.Text) == "" {
			l.highlighted = -1
		}
		l.update()
		l.list.ScrollToTop()
	}
	l.search.OnStep = func(by int) {
		l.highlighted = max(l.highlighted+by, 0)
		l.update()
		l.list.ScrollTo(l.highlighted)
	}
	l.search.OnEscape = func() { // gives the keys back to the window
		l.search.SetText("")
		fyne.CurrentApp().Driver().CanvasForObject(l).Unfocus()
	}
	l.search.OnSubmitted = func(string) {
		if l.highlighted >= 0 && l.highlighted < len(l.found) {
			l.choose(l.found[l.highlighted])
		}
	}
	l.list = table.NewList(func() int { return len(l.found) }, l.fill)
	l.ExtendBaseWidget(l)
	l.update()
	return l
}

// CreateRenderer is for Fyne.
func (l *List) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewBorder(l.search, l.footer, nil, nil, table.NewPaper(l.list)))
}

// SetChannels lists a log's channels.
func (l *List) SetChannels(channels []signal.Channel) {
	l.channels = make([]entry, len(channels))
	for i, channel := range channels {
		l.channels[i] = entry{name: channel.Name, about: channel.Unit, channel: &channel}
		if channel.Unit == "" {
			l.channels[i].about = [...]string{signal.Number: "", signal.Flag: "on/off", signal.Text: "text"}[channel.Kind]
		}
		if channel.HasStates() {
			l.channels[i].about = "states"
		}
	}
	l.update()
}

// SetNamedValues lists a pattern's named values above the channels. They are
// plotted as expressions, so a name with spaces has its backquotes.
func (l *List) SetNamedValues(values []signal.Channel) {
	l.named = make([]entry, len(values))
	for i, value := range values {
		l.named[i] = entry{name: pattern.QuoteName(value.Name), about: strings.TrimPrefix(value.Unit+", named value", ", ")}
	}
	l.update()
}

// SetExpressions lists expressions, such as those in the pattern's conditions, above the channels.
func (l *List) SetExpressions(expressions []string) {
	l.expressions = expressions
	l.update()
}

// SetShown marks what the lanes of the plot show. Expressions among them are listed too.
func (l *List) SetShown(lanes [][]string) {
	l.shown = slices.Concat(lanes...)
	l.update()
}

// calculated is what is listed above the channels, with each name once.
func (l *List) calculated() []entry {
	listed := make(map[string]bool, len(l.channels))
	for _, channel := range slices.Concat(l.derived, l.named, l.channels) {
		listed[channel.name] = true
	}
	entries := slices.Clone(l.derived)
	for _, value := range l.named {
		if !l.isDerived(value.name) {
			entries = append(entries, value)
		}
	}
	for _, name := range slices.Concat(l.expressions, l.shown) {
		if !listed[name] && len(l.channels) > 0 {
			listed[name] = true
			entries = append(entries, entry{name: name, about: "expression"})
		}
	}
	return entries
}

func (l *List) update() {
	query := strings.TrimSpace(l.search.Text)
	if query == "" {
		l.found = append(l.calculated(), l.grouped()...)
	} else {
		l.found = search(append(l.calculated(), l.channels...), query)
	}
	var fault error
	switch exact := len(l.found) > 0 && strings.EqualFold(l.found[0].name, query); {
	case query == "" || exact || l.Validate == nil || len(l.channels) == 0:
	case l.Deriver != nil && definitionStart.MatchString(query):
		l.found, fault = l.offerToDerive(query)
	case len(l.found) == 0 || strings.ContainsAny(query, "+-*/("):
		fault = l.Validate(query)
		if fault == nil {
			l.found = slices.Insert(l.found, 0, entry{name: query, about: "Enter plots it"})
		} else if !strings.ContainsAny(query, "+-*/(`") {
			fault = nil // plain words were meant as a search
		}
	}
	l.highlighted = min(l.highlighted, max(len(l.found)-1, 0))
	l.columns = []table.Column{{}, {Width: 1, Trailing: true}, {Width: menuWidth}}
	for _, e := range l.found {
		l.columns[1].Fit(e.about)
	}
	l.columns[1].Width = min(l.columns[1].Width, 130)
	l.setFooter(fault)
	l.list.Refresh()
}

// search is the entries that have every word of the query in their name or unit,
// in any letter case. One that is named just so comes first.
func search(entries []entry, query string) []entry {
	var found []entry
	for _, e := range entries {
		switch {
		case strings.EqualFold(e.name, query):
			found = slices.Insert(found, 0, e)
		case pattern.MatchesWords(e.name+" "+e.about, query):
			found = append(found, e)
		}
	}
	return found
}

func (l *List) setFooter(fault error) {
	text := "Click to plot. Drag onto a lane, between lanes, or onto a state."
	switch {
	case len(l.channels) == 0:
		text = "A log's channels are listed here."
	case len(l.found) == 0 && fault != nil:
		text, _, _ = strings.Cut(advice.Reword(fault.Error()), "\n")
	case len(l.found) == 0:
		text = "No channel has that name."
	case l.found[0].typed:
		text = "The plot, patterns and requirements can then use it by its name."
	case l.highlighted >= 0 && slices.Contains(l.shown, l.found[l.highlighted].name):
		text = strconv.Itoa(len(l.found)) + " found. Enter takes the highlighted one off the plot."
	case l.highlighted >= 0:
		text = strconv.Itoa(len(l.found)) + " found. Enter plots the highlighted one."
	}
	l.footer.SetText(text)
}

func (l *List) fill(index int, row *table.Row) {
	e := l.found[index]
	row.OnMenu = func(_ int, at fyne.Position) { l.showMenu(e, at) }
	row.OnTap = func(column int) { l.tap(e, row, column) }
	if e.group != nil {
		l.fillHeading(e, row)
		return
	}
	shown := slices.Contains(l.shown, e.name)
	dot := func(p picture.Palette) color.NRGBA {
		if shown {
			return p.Accent
		}
		return p.Border
	}
	row.OnDrag = func(absolute fyne.Position, done bool) { l.drag(e.name, absolute, done) }
	row.Set(l.columns, []table.Cell{{Text: e.name, Dot: dot, Bold: shown}, {Text: e.about, Ink: table.Muted}, l.menuCell(e)}, index == l.highlighted)
}

func (l *List) toggle(name string) {
	if l.OnToggle != nil {
		l.OnToggle(name)
	}
}

func (l *List) drag(name string, absolute fyne.Position, done bool) {
	if l.dragged == nil {
		l.dragged = showDragLabel(fyne.CurrentApp().Driver().CanvasForObject(l), name)
	}
	// The list may change during a drag, and the row with it. The label keeps the name.
	name, report := l.dragged.name, l.OnDrag
	l.dragged.follow(absolute)
	if done {
		l.dragged.remove()
		l.dragged, report = nil, l.OnDrop
	}
	if report != nil {
		report(absolute, name)
	}
}
