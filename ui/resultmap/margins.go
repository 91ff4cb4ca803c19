package resultmap

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
)

// SetMargins shows a requirement's margin over time in the place of a map. With nil cases, the map is back.
func (m *Map) SetMargins(cases *charts.Cases, traces []*charts.Trace) {
	m.margins.Cases, m.margins.Traces = cases, traces
	m.surface.Refresh()
}

// SetOpenCase makes a case stand out among the margins, or none for nil.
func (m *Map) SetOpenCase(open *charts.OpenCase) {
	m.margins.Selected = signal.Span{}
	if open != nil {
		m.margins.Selected = open.Span
	}
	m.surface.Refresh()
}

// Margins describes the margins that the pane shows, for another goroutine. It is nil while the pane shows a map.
func (m *Map) Margins() *charts.Margins {
	if m.margins.Cases == nil {
		return nil
	}
	chart := m.marginsChart()
	chart.Traces = charts.CopyLanes([]charts.Lane{{Traces: chart.Traces}})[0].Traces
	return chart
}

func (m *Map) marginsChart() *charts.Margins {
	chart := m.margins
	chart.Time, chart.Playhead = m.axis.Chart(), m.chart.Playhead
	return &chart
}

func (m *Map) paintMargins(f surface.Frame) {
	chart, area := m.marginsChart(), ruler.Below(m.Size())
	l := chart.Draw(f.Canvas, area)
	room := l.Values.Area
	f.Spot(ruler.Spot(m.axis, l.Time, area.Strip(room.Bottom, area.Bottom)))
	f.Spot(surface.Spot{
		Rect: room, Name: "margins", Wheel: ruler.Wheel(m.axis, l.Time), Drag: ruler.Pan(m.axis, l.Time),
		DoubleClick: func(fyne.Position) { m.axis.Fit() },
	})
	for _, point := range l.Points {
		f.Within(room).Spot(surface.Spot{
			Rect: surface.Spanning(point.Position, point.Position).Grow(2 * clickReach), Cursor: desktop.PointerCursor,
			Hint:  "A case (" + chart.Cases.Findings[point.Event].Outcome.String() + "): click to open it",
			Click: func(fyne.Position) { m.OnPickCase(point.Event) },
		})
	}
	if m.stale {
		f.PaintStale(room, "map stale")
	}
	bar := f.PaintTabs(ruler.Bar(m.Size()), m.tabs, "Map")
	f.Write(bar.Left+4, bar.Centre().Y, f.Fit(chart.Caption(), bar.Width()-8), f.Muted)
	f.PaintHint(bar.Between(bar.Right, bar.Right), "")
}

// SetHoles hatches the times in which a channel of the check has a hole.
func (m *Map) SetHoles(holes []signal.Span) {
	m.chart.Holes, m.margins.Holes = holes, holes
	m.surface.Refresh()
}
