package signalplot

import (
	"fyne.io/fyne/v2"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

const overviewHeight = 18

// chart describes what the pane shows.
func (p *Plot) chart() *charts.Plot {
	chart := &charts.Plot{
		Time: p.axis.Chart(), Channels: p.log.Channels, Thresholds: p.shownThresholds(), Events: p.events, Others: p.others,
		EventFindings: p.findings, Cases: p.cases, Open: p.open, Curves: p.curves, Seams: p.seams,
		Selection: p.selection, Highlights: []signal.Span{p.preview, p.sweep}, Playhead: p.playhead, Cursors: p.cursors, Scroll: p.scroll,
	}
	if p.swept != p.selection.Extent() { // it has no score, as there is no pattern that runs
		chart.Highlights = append(chart.Highlights, p.swept)
	}
	for _, l := range p.lanes {
		shown := charts.Lane{Zoom: l.zoom}
		if p.held != nil && p.held.lane == l {
			shown.Zoom = p.held.values // the scale must not change while a threshold is dragged
		}
		for _, name := range l.names {
			shown.Traces = append(shown.Traces, p.shown(name))
		}
		chart.Lanes = append(chart.Lanes, shown)
	}
	return chart
}

// scene is one picture of the plot, once the chart is drawn.
type scene struct {
	surface.Frame
	charts.PlotLayout
	chart *charts.Plot
}

func (p *Plot) paint(f surface.Frame) {
	if p.log == nil || p.axis.View().Length() <= 0 {
		f.Fill(f.Bounds, f.Paper)
		f.Centred(f.Bounds, "Open a log, or drop one on the window, to see its signals here.", f.Muted)
		return
	}
	area := ruler.Below(p.Size())
	overview := area.Strip(area.Top+2, area.Top+2+overviewHeight)
	s := scene{Frame: f, chart: p.chart()}
	s.PlotLayout = s.chart.Draw(f.Canvas, area.Strip(overview.Bottom, area.Bottom))
	p.scroll = s.Scroll
	for i, l := range p.lanes {
		l.box = s.Lanes[i].Box
	}

	p.paintOverview(s, overview)
	p.declareSpots(s)
	p.paintScrollBar(s)
	p.paintDrags(s)
	p.paintHover(s)
	p.paintBar(f)
}

func (p *Plot) paintScrollBar(s scene) {
	if s.Overflow == 0 {
		return
	}
	track := s.Data.Between(s.Data.Right+4, s.Bounds.Right-4)
	share := track.Height() / (track.Height() + s.Overflow)
	thumb := track
	thumb.Top += p.scroll * share
	thumb.Bottom = thumb.Top + track.Height()*share
	s.Rounded(track, 3, s.Grid)
	s.Rounded(thumb, 3, picture.Fade(s.Muted, 0.7))
	s.Spot(surface.Spot{
		Rect: track.Grow(4), Name: "lanes scroll bar", Hint: "Drag or turn the wheel for the other lanes",
		Wheel: func(_ surface.Pointer, up, _ float32) { p.scroll -= 30 * up },
		Click: func(at fyne.Position) { p.scroll += (at.Y - thumb.Centre().Y) / share },
		Drag: func(from surface.Pointer) surface.Gesture {
			start := p.scroll
			return func(at fyne.Position, _ bool) { p.scroll = start + (at.Y-from.Y)/share }
		},
	})
}

// paintDrags shows what the drag under way would do.
func (p *Plot) paintDrags(s scene) {
	if len(s.Lanes) == 0 {
		s.Canvas.Within(s.Data).Outline(s.Data, s.Border)
		s.Centred(s.Data, "Drag a channel here from the list of channels.", s.Muted)
	}
	if p.zoomBox != (surface.Rect{}) {
		s.Within(s.Data).Fill(p.zoomBox, picture.Fade(s.Accent, 0.12))
		s.Within(s.Data).Outline(p.zoomBox, s.Accent)
	}
	if p.sweep.Length() > 0 {
		s.Tag(s.Time.Covering(p.sweep, s.Ribbon).Centre(), s.Ribbon.Grow(1), p.axis.Clock().Duration(p.sweep.Length()), s.Paper, s.Accent)
	}
	p.paintLanding(s)
}

// paintLanding shows where the channel that is being dragged would go.
func (p *Plot) paintLanding(s scene) {
	if p.landing == nil || p.landing.lane > len(s.Lanes) {
		return
	}
	box, text := s.Data, "New lane"
	switch i := p.landing.lane; {
	case len(s.Lanes) == 0:
	case i == len(s.Lanes):
		box.Top = min(s.Lanes[i-1].Box.Bottom, s.Data.Bottom)
		box.Bottom = box.Top + charts.LaneGap
	case p.landing.between:
		box.Bottom = max(s.Lanes[i].Box.Top, s.Data.Top)
		box.Top = box.Bottom - charts.LaneGap
	default:
		box, text = s.Lanes[i].Box, "Overlay on this lane"
	}
	s.Fill(box, picture.Fade(s.Accent, 0.15))
	s.Outline(box, s.Accent)
	s.Tag(box.Centre(), s.Bounds, text, s.Paper, s.Accent)
}

// paintBar comes last, so that it can show the hint of anything under the pointer.
func (p *Plot) paintBar(f surface.Frame) {
	bar := ruler.Bar(p.Size())
	f.Write(8, bar.Centre().Y, "Signal", f.Text)
	var buttons []surface.Button
	for t, about := range tools {
		buttons = append(buttons, surface.Button{Label: about.label, Hint: about.hint, On: p.tool == tool(t), Click: func() { p.tool, p.asking = tool(t), false }})
	}
	bar = f.Buttons(bar, "plot ", buttons...)
	back := surface.Button{Label: "Back", Hint: "Back to the last view (Backspace)"}
	if p.axis.CanGoBack() {
		back.Click = p.axis.Back
	}
	closer := surface.Button{Label: "Selection", Hint: "Zoom to the selection (Z)"}
	if p.Stretch().Length() > 0 {
		closer.Click = func() { p.axis.ZoomTo(p.Stretch()) }
	}
	bar = f.Buttons(bar, "plot ", back, surface.Button{Label: "Fit", Hint: "Show the whole log (F)", Click: p.axis.Fit}, closer)
	switches := []surface.Button{{Label: "Cursors", Hint: "Measure between two cursors (C)", On: p.cursors != nil, Click: p.ToggleCursors}}
	if p.axis.Clock().HasWall() {
		switches = append(switches, surface.Button{
			Label: "Clock", Hint: "Wall-clock time or elapsed time", On: p.axis.Wall(), Click: func() { p.axis.SetWall(!p.axis.Wall()) },
		})
	}
	bar = f.Buttons(bar, "plot ", switches...)
	if p.OnLearn != nil {
		bar = f.Buttons(bar, "plot ", surface.Button{Label: learnLabel, Hint: "Makes a pattern from the selected stretch", On: p.asking, Click: p.Learn})
	}
	if p.asking && !f.Dragging {
		f.Tag(picture.At(f.Bounds.Centre().X, bar.Bottom+overviewHeight+12), f.Bounds, "Drag over one example of what to find. Esc cancels.", f.Paper, f.Accent)
	}
	f.PaintHint(bar, p.dragHint())
}
