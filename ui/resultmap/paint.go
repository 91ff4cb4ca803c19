package resultmap

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/ui/timeline"
)

// Chart describes what the pane shows. Any goroutine may draw it.
func (m *Map) Chart() *charts.Map {
	chart := m.chart
	chart.Time = m.axis.Chart()
	if chart.Axes == survey.ByDuration && m.durations != (signal.Span{}) {
		chart.Up = timeline.Confine(m.durations, chart.AllDurations())
	}
	return &chart
}

// mostCells bounds the work of a frame. A larger pane gets cells of several pixels.
const mostCells = 600_000

func (m *Map) layOut() charts.MapLayout {
	return m.Chart().LayOut(ruler.Below(m.Size()), func(room surface.Rect) image.Point {
		width, height := float64(room.Width()*m.scale), float64(room.Height()*m.scale)
		cell := math.Ceil(math.Sqrt(width * height / mostCells))
		return image.Pt(int(math.Round(width/cell)), int(math.Round(height/cell)))
	})
}

func (m *Map) paint(f surface.Frame) {
	if m.margins.Cases != nil {
		m.paintMargins(f)
		return
	}
	m.scale = f.Scale
	chart, l := m.Chart(), m.layOut()
	labels := chart.Draw(f.Canvas, l, &m.cells)
	if l.View.X.Length() > 0 {
		f.Spot(ruler.Spot(m.axis, l.Across, l.Axis))
	}
	if chart.Shown() == nil {
		f.Centred(l.Data.Grow(-7), m.message, f.Muted)
		m.paintBar(f, chart)
		return
	}
	f.Spot(m.dataSpot(l))
	if chart.Axes == survey.ByDuration {
		f.Spot(m.durationSpot(l))
	}
	for _, label := range labels {
		f.Spot(surface.Spot{Rect: label.Rect, Cursor: desktop.PointerCursor, Click: func(fyne.Position) { m.click(label.Mark) }})
	}
	if at := l.Place(chart.Selection); chart.Selection != (signal.Span{}) {
		f.Within(l.Data.Grow(clickReach)).Spot(surface.Spot{Rect: surface.Spanning(at, at).Grow(1), Name: "map selection"})
	}
	if m.zoomBox != (surface.Rect{}) {
		f.Within(l.Data).Fill(m.zoomBox, picture.Fade(f.Accent, 0.15))
		f.Within(l.Data).Outline(m.zoomBox, f.Text)
	}
	if m.stale {
		f.PaintStale(l.Data, "map stale")
	}
	m.paintBar(f, chart)
	m.paintHover(f, l)
}

// paintBar paints the choice of axes, the legend, and how far the map can be trusted.
func (m *Map) paintBar(f surface.Frame, chart *charts.Map) {
	bar := f.PaintTabs(ruler.Bar(m.Size()), m.tabs, "Map")
	choice := func(label, hint string, axes survey.Axes) surface.Button {
		return surface.Button{Label: label, Hint: hint, On: chart.Axes == axes, Click: func() {
			m.SetAxes(axes)
			if m.OnAxes != nil {
				m.OnAxes(axes)
			}
		}}
	}
	bar = f.Buttons(bar, "map ",
		choice("Duration", "Each point is a stretch: its start across, its duration upwards", survey.ByDuration),
		choice("End", "Each point is a stretch: its start across, its end upwards", survey.ByEnd))
	source := chart.Shown()
	if source == nil {
		return
	}
	if all := chart.AllDurations(); chart.Fitted() > 0 && chart.Axes == survey.ByDuration {
		button := surface.Button{Label: "All durations", Hint: "The map is fitted to the matches. This shows the longer stretches too.", On: chart.Up == all}
		button.Click = func() {
			m.durations = (signal.Span{})
			if !button.On {
				m.durations = signal.Span{To: signal.MaxTime} // so that all stay in view while the map grows
			}
		}
		bar = f.Buttons(bar, "map ", button)
	}
	end := chart.DrawLegend(f.Canvas, picture.At(bar.Left+4, bar.Centre().Y))
	f.Spot(surface.Spot{Rect: bar.Between(bar.Left, end), Name: "map legend", Hint: meanings[source.Semiring]})
	bar.Left = end + 10
	accuracy := f.Fit(source.Accuracy(), bar.Width())
	f.WriteBefore(bar.Right, bar.Centre().Y, accuracy, f.Muted)
	if accuracy != source.Accuracy() {
		f.Spot(surface.Spot{Rect: bar, Hint: source.Accuracy()})
	}
	f.PaintHint(bar.Between(bar.Right, bar.Right), "")
}

var meanings = map[pattern.Semiring]string{
	pattern.SupInf:   "Orange stretches match, with that much to spare. Blue ones miss by that much. Blank ones cannot fit the pattern.",
	pattern.Boolean:  "Orange stretches match. Blank ones do not.",
	pattern.Tropical: "The lowest total of margins of each stretch: orange up to 0, blue above. Blank ones cannot fit the pattern.",
	pattern.MaxPlus:  "The highest total of margins of each stretch: orange from 0, blue below. Blank ones cannot fit the pattern.",
}
