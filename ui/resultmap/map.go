// Package resultmap is the pane that shows the score of every stretch: its start
// across, on the signal plot's time axis, and its duration or its end upwards. For a
// requirement that has no such map, it shows the margin over time.
package resultmap

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/surface"
	"zonescope/ui/timeline"
)

// Map is the pane. Its methods and callbacks belong to the UI thread.
type Map struct {
	widget.BaseWidget

	// OnPick asks for the best stretch in a cell that was clicked.
	OnPick func(scores *survey.Map, view survey.View, column, row int)
	// OnMove asks for the score of the stretch to which the keys moved the selection.
	OnMove func(stretch signal.Span)
	// OnHover hears of the stretch under the pointer, or of the zero span.
	OnHover func(stretch signal.Span)
	// OnPickCase hears of a click on a case among the margins, by its index.
	OnPickCase func(index int)
	// OnAxes hears of a change of axes, other than by SetAxes.
	OnAxes func(axes survey.Axes)

	axis    *timeline.Axis
	surface *surface.Surface

	// chart has all but the time axis and the zoom, which [Map.Chart] adds.
	chart   charts.Map
	margins charts.Margins
	stale   bool
	message string
	tabs    surface.Tabs

	// durations is those in view after a zoom of their own, and otherwise zero.
	durations signal.Span
	scale     float32 // pixels in a unit, at the last picture
	cells     charts.Cells
	hovered   signal.Span
	zoomBox   surface.Rect
}

// New is an empty map along an axis.
func New(axis *timeline.Axis) *Map {
	m := &Map{axis: axis, scale: 1, OnPickCase: func(int) {}}
	m.surface = surface.New(fyne.NewSize(420, 110), m.paint)
	m.surface.OnKey, m.surface.OnHover = m.key, m.hover
	axis.Attach(timeline.Pane{
		Refresh: m.surface.Refresh,
		Fit:     func() { m.durations = signal.Span{} },
		Save: func() func() {
			saved := m.durations
			return func() { m.durations = saved }
		},
	})
	m.ExtendBaseWidget(m)
	return m
}

// CreateRenderer is for Fyne.
func (m *Map) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(m.surface) }

// SetMap shows the map of the whole log, or none for nil. A new one drops the detail.
func (m *Map) SetMap(whole *survey.Map) {
	if whole != m.chart.Whole {
		m.chart.Whole, m.chart.Detail = whole, nil
		m.surface.Refresh()
	}
}

// SetDetail gives a finer map of part of the log, which is shown while it covers the view.
func (m *Map) SetDetail(detail *survey.Map) {
	m.chart.Detail = detail
	m.surface.Refresh()
}

// SetEvents marks the best stretch of each event. They are in the order of their starts.
func (m *Map) SetEvents(events []survey.Event) {
	m.chart.Events = events
	m.surface.Refresh()
}

// SetSelection marks the place of a verdict's stretch, or none for nil.
func (m *Map) SetSelection(verdict *match.Verdict) {
	m.chart.Selection = signal.Span{}
	if verdict != nil {
		m.chart.Selection = verdict.Stretch
	}
	m.surface.Refresh()
}

// SetPlayhead shows only the stretches that end by a time, or all for nil.
func (m *Map) SetPlayhead(at *signal.Time) {
	m.chart.Playhead = at
	m.surface.Refresh()
}

// SetStale marks the map as that of an earlier state of the pattern.
func (m *Map) SetStale(stale bool) {
	m.stale = stale
	m.surface.Refresh()
}

// SetMessage gives the text that stands in for a missing map.
func (m *Map) SetMessage(text string) {
	m.message = text
	m.surface.Refresh()
}

// SetTabs shows the names of the panes that take turns with the map, which is "Map" among them.
func (m *Map) SetTabs(names []string, pick func(name string)) {
	m.tabs = surface.Tabs{Names: names, Pick: pick}
	m.surface.Refresh()
}

// Axes says what runs up the map.
func (m *Map) Axes() survey.Axes { return m.chart.Axes }

// SetAxes chooses what runs up the map.
func (m *Map) SetAxes(axes survey.Axes) {
	m.chart.Axes = axes
	m.surface.Refresh()
}

// View is the cells that the pane shows.
func (m *Map) View() survey.View { return m.layOut().View }

// PositionOf is the place of a stretch on the pane.
func (m *Map) PositionOf(stretch signal.Span) fyne.Position { return m.layOut().Place(stretch) }

// Landmarks names places in the last picture, for tests that work the pointer:
// the buttons "map Duration" and "map End", "map top left", "map bottom right",
// "map selection", and "map best", the cell in view with the best score.
func (m *Map) Landmarks() map[string]fyne.Position {
	marks, l := m.surface.Landmarks(), m.layOut()
	marks["map top left"] = fyne.NewPos(l.Data.Left+1, l.Data.Top+1)
	marks["map bottom right"] = fyne.NewPos(l.Data.Right-1, l.Data.Bottom-1)
	if best, ok := m.cells.Best(m.cells.All()); ok && m.Chart().Shown() != nil {
		marks["map best"] = l.CentreOf(best)
	}
	return marks
}
