// Package events has the two panes below the map: the table of events or cases, and the
// account of why the selected one came out as it did.
package events

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/surface"
	"zonescope/internal/pane/table"
	"zonescope/internal/wording"
	"zonescope/ui/timeline"
)

// Table lists the events of a pattern, or the cases of a requirement. Its methods and callbacks belong to the UI thread.
type Table struct {
	widget.BaseWidget

	// OnPick hears of the choice of an event, or of the closest miss as one.
	OnPick func(event survey.Event)
	// OnPickCase hears of the choice of a case, by its index.
	OnPickCase func(index int)
	// Commands gives further items for the menu of the row that has just been picked.
	Commands func() []*fyne.MenuItem
	// OnThreshold asks for the events with a margin of at least threshold, or with nil for the matches.
	OnThreshold func(threshold *float64)
	// OnMark asks to mark an event as "right" or "wrong", or with "" to take its mark
	// away. OnNote asks for its note to be edited. Without both, events have no menu.
	OnMark func(event survey.Event, mark string)
	OnNote func(event survey.Event)
	// OnAddColumn asks for a new measure: see [AskColumn]. OnRemoveColumn asks for one to go.
	OnAddColumn    func()
	OnRemoveColumn func(measure string)
	// OnShortest hears that the user accepts [Table.OfferShortest].
	OnShortest func()

	axis       *timeline.Axis
	explainer  *explain.Explainer
	clock      present.Clock
	events     []survey.Event
	findings   []charts.Finding // of the events
	cases      *charts.Cases    // nil while events are listed
	open       *charts.OpenCase
	whys       whys
	closest    *match.Verdict
	selection  *match.Verdict
	selected   int    // the place of the selected row, or -1
	sortedBy   string // the key of a column
	descending bool
	stale      bool
	remark     func(survey.Event) (mark, note string)
	demand     wording.Demand
	waiver     func(signal.Span) (reason string)
	measures   []pattern.Measure
	tick       signal.Tick
	added      bool // the last measure is new

	// The rows on show, those that are being sorted, and those that wait for that. The last two may be nil.
	shown, sorting, unsorted *rows
	layout                   []table.Column // of the columns
	do                       func(func())   // runs a function on the UI thread

	title, message *widget.Label
	summary        *prose
	eventsBar      fyne.CanvasObject
	addColumn      *widget.Button
	showClosest    *widget.Button
	steps          []*widget.Button
	nearMisses     *nearMisses
	shortest       *shortestOffer
	sheet          *table.Sheet
	empty          fyne.CanvasObject
}

// NewTable is an empty table.
func NewTable() *Table {
	t := &Table{selected: -1, do: fyne.Do, summary: newProse(), title: &widget.Label{TextStyle: fyne.TextStyle{Bold: true}}}
	t.OnAddColumn, t.OnRemoveColumn, t.OnShortest = func() {}, func(string) {}, func() {}
	t.OnPickCase, t.Commands = func(int) {}, func() []*fyne.MenuItem { return nil }
	t.remark = func(survey.Event) (mark, note string) { return "", "" }
	t.message = &widget.Label{Alignment: fyne.TextAlignCenter, Wrapping: fyne.TextWrapWord}
	t.showClosest = &widget.Button{Importance: widget.HighImportance, OnTapped: t.Next}
	t.steps = []*widget.Button{
		{Icon: theme.MoveUpIcon(), Importance: widget.LowImportance, OnTapped: t.Previous},
		{Icon: theme.MoveDownIcon(), Importance: widget.LowImportance, OnTapped: t.Next},
	}
	t.addColumn = widget.NewButton("Add a column", func() { t.OnAddColumn() })
	t.nearMisses = newNearMisses(func(threshold *float64) {
		if t.OnThreshold != nil {
			t.OnThreshold(threshold)
		}
	})
	t.shown = &rows{}
	t.sheet = table.NewSheet(func() int { return len(t.shown.findings) }, t.fill)
	t.sheet.Heading.OnTap, t.sheet.Heading.OnMenu = t.sortBy, t.showHeadingMenu
	t.shortest = newShortestOffer(func() { t.OnShortest() })
	t.empty = container.NewVScroll(container.NewVBox(t.message, container.NewCenter(t.showClosest)))
	t.whys = whys{do: func(f func()) { t.do(f) }, arrived: t.sheet.List.Refresh}
	t.summary.below, t.summary.grown = container.NewWithoutLayout(), func() { fyne.Do(t.Refresh) }
	t.eventsBar = container.NewBorder(nil, nil, container.NewHBox(t.title, t.steps[0], t.steps[1]), container.NewCenter(t.addColumn), t.nearMisses.content())
	t.ExtendBaseWidget(t)
	t.SetMessage("")
	return t
}

// CreateRenderer is for Fyne.
func (t *Table) CreateRenderer() fyne.WidgetRenderer {
	bar := container.NewStack(t.eventsBar, t.summary)
	return widget.NewSimpleRenderer(container.NewBorder(bar, t.shortest.Container, nil, nil, table.NewPaper(container.NewStack(t.sheet, t.empty))))
}

// Follow makes the table give wall-clock times whenever an axis shows them.
func (t *Table) Follow(axis *timeline.Axis) {
	t.axis = axis
	wall := axis.Wall()
	axis.Attach(timeline.Pane{Refresh: func() {
		if wall != axis.Wall() {
			wall = axis.Wall()
			t.update()
		}
	}})
}

// SetEvents lists events. Where there is none, the table offers the closest
// miss, if there is one, instead.
func (t *Table) SetEvents(explainer *explain.Explainer, events []survey.Event, closest *match.Verdict) {
	t.explainer, t.events, t.findings, t.closest, t.cases = explainer, slices.Clone(events), charts.FindingsOf(events), closest, nil
	if explainer != nil {
		t.clock = explainer.Clock()
	}
	t.title.SetText(wording.Count(len(events), "event"))
	t.message.Importance = widget.MediumImportance
	t.message.SetText("Nothing matches.")
	t.nearMisses.suggest(events, closest)
	t.update()
}

// SetMessage empties the table and says why, such as that the search is under way.
func (t *Table) SetMessage(text string) {
	t.events, t.findings, t.closest, t.cases = nil, nil, nil, nil
	t.title.SetText("Events")
	t.message.Importance = widget.MediumImportance
	t.message.SetText(text)
	t.OfferShortest(0)
	t.update()
}

// SetStale greys the events out, as those of an earlier state of the pattern.
func (t *Table) SetStale(stale bool) {
	if stale != t.stale {
		t.stale = stale
		t.sheet.List.Refresh()
	}
}

// SetThreshold moves the slider for near misses, without calling OnThreshold.
func (t *Table) SetThreshold(threshold *float64) { t.nearMisses.set(threshold) }

// SetReach gives the lowest worst margin in the log, where the slider ends.
func (t *Table) SetReach(lowest float64) { t.nearMisses.setReach(lowest) }

// SetSelection highlights the event to which a verdict belongs, if any.
func (t *Table) SetSelection(verdict *match.Verdict) {
	if verdict == t.selection {
		return
	}
	t.selection = verdict
	t.reselect()
}

func (t *Table) reselect() {
	t.selected = t.shown.placeOf(t.shown.selected())
	if t.selected >= 0 {
		t.sheet.List.ScrollTo(t.selected)
	}
	t.sheet.List.Refresh()
}

// eventOf is the index of the event whose best stretch is the verdict's, or else of
// the nearest one that covers it. Events may overlap.
func eventOf(events []survey.Event, v *match.Verdict) int {
	found, nearest := -1, 0.0
	for i, event := range events {
		if v == nil || v.Stretch.From < event.From || event.To < v.Stretch.To {
			continue
		}
		from, to := event.Best.Stretch.From-v.Stretch.From, event.Best.Stretch.To-v.Stretch.To
		if distance := float64(max(from, -from) + max(to, -to)); found < 0 || distance < nearest {
			found, nearest = i, distance
		}
	}
	return found
}

// Next picks the event below the selected one, going round at the end, or else the closest miss.
func (t *Table) Next() { t.step(1) }

// Previous picks the event above the selected one.
func (t *Table) Previous() { t.step(-1) }

func (t *Table) step(by int) {
	r := t.shown
	count := len(r.findings)
	if count == 0 {
		if t.closest != nil {
			t.pick(survey.Event{Span: t.closest.Stretch, Best: t.closest})
		}
		return
	}
	next := t.selected + by
	if t.selected < 0 {
		// From a stretch that is no event, go on from where it would stand in the table.
		next = min(by, 0)
		if t.selection != nil && r.order == nil {
			after, _ := slices.BinarySearchFunc(r.findings, t.selection, func(e charts.Finding, v *match.Verdict) int {
				return cmp.Compare(e.From, v.Stretch.From)
			})
			next += after
		}
	}
	r.pick(r.at((next + count) % count))
}

func (t *Table) pick(event survey.Event) {
	t.SetSelection(event.Best)
	if t.OnPick != nil {
		t.OnPick(event)
	}
}

func (t *Table) update() {
	if t.cases != nil {
		t.sortAndShow(t.caseRows())
	} else {
		t.sortAndShow(t.eventRows())
	}
}

func (t *Table) show(r *rows) {
	t.shown = r
	listed := len(r.findings) > 0
	if listed {
		t.layOutColumns()
	}
	t.selected = r.placeOf(r.selected())
	control.SetVisible(t.eventsBar, t.cases == nil)
	control.SetVisible(t.summary, t.cases != nil)
	offered := len(t.events) == 0 && t.closest != nil
	if offered {
		t.showClosest.SetText("Show the closest miss: " + t.explainer.Margin(t.closest) + " at " + t.moment(t.closest.Stretch.From))
	}
	control.SetVisible(t.showClosest, offered)
	control.SetVisible(t.addColumn, listed)
	control.SetVisible(t.sheet, listed)
	control.SetVisible(t.empty, !listed)
	for _, button := range t.steps {
		control.SetVisible(button, listed)
	}
	t.Refresh()
	if t.added && listed && t.cases == nil && t.unsorted == nil {
		t.added = false
		t.sheet.Reveal(slices.IndexFunc(r.columns, func(c column) bool { return c.measure == t.measures[len(t.measures)-1].Name }))
	}
}

func (t *Table) fill(place int, row *table.Row) {
	r := t.shown
	index := r.at(place)
	row.OnTap = func(int) {
		if window := fyne.CurrentApp().Driver().CanvasForObject(t); window != nil {
			window.Focus(t)
		}
		r.pick(index)
	}
	row.OnMenu = func(_ int, at fyne.Position) { t.showMenu(index, at) }
	cells := t.cells(index, r.columns)
	if t.widenFor(cells) {
		// Rows cannot be refreshed while the list is filling one.
		fyne.Do(t.sheet.Refresh)
	}
	row.Set(t.layout, cells, place == t.selected)
}

// TypedKey steps through the events with the arrow keys.
func (t *Table) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyDown:
		t.Next()
	case fyne.KeyUp:
		t.Previous()
	case desktop.KeyMenu:
		if t.selected >= 0 {
			t.showMenu(t.shown.at(t.selected), fyne.CurrentApp().Driver().AbsolutePositionForObject(t.sheet))
		}
	default:
		surface.PassOn(t, e)
	}
}

// TypedRune is for Fyne.
func (t *Table) TypedRune(rune) {}

// FocusGained is for Fyne.
func (t *Table) FocusGained() {}

// FocusLost is for Fyne.
func (t *Table) FocusLost() {}
