package compareview

import (
	"cmp"
	"context"
	"math"

	"fyne.io/fyne/v2"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

// trend is the pane with a quantity against time. It has a time axis of its own,
// since selecting an event zooms the plot in on that one.
type trend struct {
	*Tabs
	surface *surface.Surface
	zoom    signal.Span
	// The last picture.
	chart  *charts.Trend
	layout charts.TrendLayout
}

func newTrend(tabs *Tabs) *trend {
	t := &trend{Tabs: tabs}
	t.surface = surface.New(fyne.NewSize(420, 110), t.paint)
	t.surface.OnHover = func(at fyne.Position) {
		var span signal.Span
		if event, ok := t.nearest(at); ok {
			span = t.chart.Events[event].Span
		}
		t.hover(span)
	}
	return t
}

func (t *trend) describe() *charts.Trend {
	chart := &charts.Trend{
		Time: t.axis.Chart(), Events: t.findings, Quantity: t.chosenQuantity(),
		Selected: t.selectedIn(t.findings), Playhead: t.playhead,
	}
	if chart.Time.View != chart.Time.Bounds {
		chart.Highlight = chart.Time.View
	}
	chart.Time.View = cmp.Or(t.zoom, chart.Time.Bounds)
	return chart
}

// TrendFigure is the trend as its tab would show it now. There must be events.
func (t *Tabs) TrendFigure() Figure {
	chart := t.trend.describe()
	return func(_ context.Context, title string) (picture.Figure, error) { return chart.Figure(title), nil }
}

func (t *trend) paint(f surface.Frame) {
	t.chart = nil
	if t.paintEmpty(f, TrendTab, "their margins and measures show here against time.") {
		return
	}
	area := ruler.Below(t.Size())
	t.chart = t.describe()
	t.layout = t.chart.Draw(f.Canvas, surface.Rect{Top: area.Top, Right: area.Right, Bottom: area.Bottom - 3})
	spot := zoomSpot(t.layout.Values.Area.Grow(reach), t.layout.Time, t.axis.Bounds(), &t.zoom, func(at fyne.Position) {
		if event, ok := t.nearest(at); ok {
			t.pick(t.chart.Events[event])
		}
	})
	spot.Name = "trend"
	f.Spot(spot)
	t.binSpots(f)
	if i := t.chart.Selected; i >= 0 && !math.IsNaN(t.chart.Quantity.Values[i]) {
		at := t.chart.Place(t.layout, i)
		f.Spot(surface.Spot{Rect: surface.Spanning(at, at).Grow(1), Name: "trend selection"})
	}
	if t.subject.Stale {
		f.PaintStale(t.layout.Values.Area, "trend stale")
	}
	bar := f.PaintTabs(ruler.Bar(t.Size()), t.tabs, TrendTab)
	bar = f.Buttons(bar, "trend ", t.quantityButton(f, "Show: ", "What runs up the trend. Each column added to the events table is offered."))
	f.PaintHint(f.Buttons(bar, "trend ", fitButton(&t.zoom)), usualHint)
	if event, ok := t.nearest(f.Pointer); ok && !f.Dragging && t.hovered.Length() > 0 {
		f.Dot(t.chart.Place(t.layout, event), 3.5, f.Accent, f.Paper)
		t.paintCard(f, t.chart.Events[event], t.chart.Quantity, t.chart.Quantity.Values[event])
	}
}

// binSpots gives each bar of the histogram a hint with its count.
func (t *trend) binSpots(f surface.Frame) {
	area, q := t.layout.Histogram, t.chart.Quantity
	f.Spot(surface.Spot{Rect: area, Name: "histogram"})
	width := area.Width() / float32(len(t.layout.Bins))
	for i, bin := range t.layout.Bins {
		if box := area.Between(area.Left+width*float32(i), area.Left+width*float32(i+1)); box.Contains(f.Pointer) {
			f.Fill(box, picture.Fade(f.Text, 0.08))
			f.Spot(surface.Spot{Rect: box, Hint: "From " + q.Format(bin.Lo) + " to under " + q.Format(bin.Hi) + ": " + present.Number(float64(bin.Count))})
		}
	}
}

// reach is how far, in units, a click may fall from a dot.
const reach = 8

func (t *trend) nearest(at fyne.Position) (event int, ok bool) {
	if t.chart == nil {
		return 0, false
	}
	least := float64(reach)
	for _, point := range t.layout.Points {
		if distance := math.Hypot(float64(point.X-at.X), float64(point.Y-at.Y)); distance < least {
			event, ok, least = point.Event, true, distance
		}
	}
	return event, ok
}
