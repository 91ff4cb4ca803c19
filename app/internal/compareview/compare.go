// Package compareview shows the events, or the cases, side by side, in two panes that take turns
// with the result map: an overlay of their traces, and the trend of a quantity.
//
// A pane that is hidden does no work.
package compareview

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/internal/requirement"
	"zonescope/ui/resultmap"
	"zonescope/ui/timeline"
)

// The names of the tabs.
const (
	MapTab     = "Map"
	OverlayTab = "Overlay"
	TrendTab   = "Trend"
)

// Subject is the events to compare. It must not change once it is handed over.
type Subject struct {
	Log     *signal.Log
	Program *pattern.Program
	// Events are in the order of their starts.
	Events []survey.Event
	// Cases, unless nil, stand in the place of the program and its events.
	Cases *charts.Cases
	// Stale says that they are of an earlier state of the check.
	Stale bool
}

func (s Subject) findings() []charts.Finding {
	if s.Cases != nil {
		return s.Cases.Findings
	}
	return charts.FindingsOf(s.Events)
}

func (s Subject) quantities() []charts.Quantity {
	if s.Cases != nil {
		return s.Cases.Quantities()
	}
	return charts.Quantities(s.Program, s.Log.Tick, s.Events)
}

func (s Subject) overlay() *charts.Overlay {
	if s.Cases != nil {
		return s.Cases.Overlay()
	}
	return charts.NewOverlay(s.Program, s.Log, s.Events)
}

func (s Subject) source() charts.Source {
	if s.Cases != nil {
		return s.Cases.Source()
	}
	return charts.SourceOf(s.Program, s.Log)
}

// phases names the states at which events can be aligned. Cases are aligned at their triggers.
func (s Subject) phases() []string {
	if s.Cases != nil {
		return nil
	}
	return charts.PhaseNames(s.Program)
}

func (s Subject) requirement() *requirement.Requirement {
	if s.Cases == nil {
		return nil
	}
	return s.Cases.Requirement
}

// continuedBy reports whether another subject is of the same check on the same log, which may have grown.
func (s Subject) continuedBy(next Subject) bool {
	return s.Log != nil && next.Log != nil && s.Program == next.Program && s.requirement() == next.requirement() &&
		s.Log.Span.From == next.Log.Span.From && s.Log.Span.To <= next.Log.Span.To
}

// Tabs is the map, the overlay and the trend. Its methods and callbacks belong to the UI thread.
type Tabs struct {
	widget.BaseWidget

	// OnPick hears of a click on an event or a case, by its index in the subject.
	OnPick func(index int)
	// OnHover hears of the event under the pointer, or of the zero span.
	OnHover func(event signal.Span)
	// OnTab hears of a change of the tab in front.
	OnTab func()
	// Plotted names the plot's traces, which the overlay offers first.
	Plotted func() []string

	axis    *timeline.Axis
	tabs    surface.Tabs
	panes   map[string]fyne.CanvasObject
	current string
	overlay *overlay
	trend   *trend

	subject    Subject
	findings   []charts.Finding
	quantities []charts.Quantity // nil until they are needed
	quantity   string            // the user's choice, for both panes
	selection  signal.Span
	playhead   *signal.Time
	hovered    signal.Span
}

// New puts the overlay and the trend behind a map.
func New(axis *timeline.Axis, resultMap *resultmap.Map) *Tabs {
	t := &Tabs{axis: axis, Plotted: func() []string { return nil }}
	t.tabs = surface.Tabs{Names: []string{MapTab, OverlayTab, TrendTab}, Pick: t.Select}
	t.overlay, t.trend = newOverlay(t), newTrend(t)
	t.panes = map[string]fyne.CanvasObject{MapTab: resultMap, OverlayTab: t.overlay.surface, TrendTab: t.trend.surface}
	resultMap.SetTabs(t.tabs.Names, t.Select)
	axis.Attach(timeline.Pane{Refresh: t.repaint})
	t.ExtendBaseWidget(t)
	t.Select(MapTab)
	return t
}

// CreateRenderer is for Fyne.
func (t *Tabs) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(t.panes[MapTab], t.panes[OverlayTab], t.panes[TrendTab]))
}

// Selected is the name of the tab in front.
func (t *Tabs) Selected() string { return t.current }

// Select brings a tab to the front.
func (t *Tabs) Select(name string) {
	t.current = name
	t.hover(signal.Span{})
	for other, pane := range t.panes {
		if other == name {
			pane.Show()
		} else {
			pane.Hide()
		}
	}
	if name != OverlayTab {
		t.overlay.stop()
	}
	t.Refresh()
	if t.OnTab != nil {
		t.OnTab()
	}
}

func (t *Tabs) repaint() {
	if t.current != MapTab {
		t.panes[t.current].Refresh()
	}
}

// SetSubject shows other events. The zero value shows none.
func (t *Tabs) SetSubject(s Subject) {
	if s.Log == nil || t.subject.Log == nil || s.Log.Span.From != t.subject.Log.Span.From || s.Log.Span.To < t.subject.Log.Span.To {
		t.overlay.zoom, t.trend.zoom = signal.Span{}, signal.Span{}
	}
	t.subject, t.findings, t.quantities = s, s.findings(), nil
	t.overlay.revision++
	t.repaint()
}

// SetSelection makes the event stand out that covers a stretch. The zero span selects none.
func (t *Tabs) SetSelection(stretch signal.Span) {
	t.selection = stretch
	t.repaint()
}

// SetPlayhead leaves out the rows after a time, or none for nil.
func (t *Tabs) SetPlayhead(at *signal.Time) {
	t.playhead = at
	t.repaint()
}

// A Figure draws a pane as it was when it was asked for. Any goroutine may call it.
type Figure = func(ctx context.Context, title string) (picture.Figure, error)

// selectedIn is the index of the event that covers the selection, or -1. Events may overlap, so one that is the selection itself wins.
func (t *Tabs) selectedIn(events []charts.Finding) int {
	s := t.selection
	if s.Length() <= 0 {
		return -1
	}
	if i := slices.IndexFunc(events, func(e charts.Finding) bool { return e.Span == s }); i >= 0 {
		return i
	}
	return slices.IndexFunc(events, func(e charts.Finding) bool { return e.From <= s.From && s.To <= e.To })
}

// chosenQuantity is the one that the user chose, if the pattern still has it.
func (t *Tabs) chosenQuantity() charts.Quantity {
	if t.quantities == nil {
		t.quantities = t.subject.quantities()
	}
	return t.quantities[max(slices.IndexFunc(t.quantities, func(q charts.Quantity) bool { return q.Name == t.quantity }), 0)]
}

// quantityButton chooses the quantity, which colours the overlay and runs up the trend.
func (t *Tabs) quantityButton(f surface.Frame, label, hint string) surface.Button {
	current := t.chosenQuantity().Name
	var names []string
	for _, q := range t.quantities {
		names = append(names, q.Name)
	}
	return surface.Button{Label: label + f.Fit(current, widestChoice), Hint: hint, Menu: func() []*fyne.MenuItem {
		return t.choices(names, current, func(name string) { t.quantity = name })
	}}
}

const widestChoice = 110

func (t *Tabs) choices(names []string, current string, choose func(string)) (items []*fyne.MenuItem) {
	for _, name := range names {
		item := fyne.NewMenuItem(name, func() {
			choose(name)
			t.repaint()
		})
		item.Checked = name == current
		items = append(items, item)
	}
	return items
}

func (t *Tabs) hover(event signal.Span) {
	if event != t.hovered {
		t.hovered = event
		if t.OnHover != nil {
			t.OnHover(event)
		}
	}
}

// pick goes by the span, as the picture that was clicked may be of an earlier subject.
func (t *Tabs) pick(found charts.Finding) {
	t.hover(signal.Span{})
	if i := slices.Index(t.findings, found); i >= 0 && t.OnPick != nil {
		t.OnPick(i)
	}
}

// paintEmpty says so if there are no events, and reports whether it did.
func (t *Tabs) paintEmpty(f surface.Frame, name, purpose string) bool {
	if len(t.findings) > 0 {
		return false
	}
	f.PaintTabs(ruler.Bar(t.Size()), t.tabs, name)
	area := ruler.Below(t.Size()).Grow(-4)
	f.Fill(area, f.Paper)
	f.Outline(area, f.Border)
	f.Centred(area, "Once there are events or cases, "+purpose, f.Muted)
	return true
}

// paintCard describes the event under the pointer.
func (t *Tabs) paintCard(f surface.Frame, event charts.Finding, q charts.Quantity, value float64) {
	f.Card(surface.Spanning(f.Pointer, f.Pointer).Grow(6), f.Bounds, []surface.CardLine{
		{Cells: []string{q.Name, q.Format(value)}},
		{Cells: []string{"Start", t.axis.Moment(event.From)}},
		{Cells: []string{"Lasts", t.axis.Clock().Duration(event.Length())}},
		{Cells: []string{"Click selects the " + event.Outcome.Noun()}},
	})
}

// zoomSpot zooms and pans a pane's own time axis within bounds. A zoom of zero is the fitted view.
func zoomSpot(area surface.Rect, along charts.Ruler, bounds signal.Span, zoom *signal.Span, click func(at fyne.Position)) surface.Spot {
	return surface.Spot{
		Rect: area, Click: click, DoubleClick: func(fyne.Position) { *zoom = signal.Span{} },
		Wheel: func(at surface.Pointer, up, _ float32) {
			now := along
			if zoom.Length() > 0 {
				now.Span = *zoom // several notches may arrive between two pictures
			}
			*zoom = timeline.Confine(timeline.Magnify(now.Span, now.Time(at.X), ruler.Zoom(up)), bounds)
		},
		Drag: func(from surface.Pointer) surface.Gesture {
			return surface.UnlessClick(from.Position, click, func(at fyne.Position, _ bool) {
				*zoom = timeline.Confine(along.Dragged(at.X-from.X), bounds)
			})
		},
	}
}

// fitButton takes a zoom back.
func fitButton(zoom *signal.Span) surface.Button {
	b := surface.Button{Label: "Fit", Hint: "Show all (or double-click)"}
	if zoom.Length() > 0 {
		b.Click = func() { *zoom = signal.Span{} }
	}
	return b
}

const usualHint = "Click selects · wheel zooms · drag pans"
