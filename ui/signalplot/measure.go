package signalplot

import (
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

// ToggleCursors shows two cursors in the view, or hides them. They start at the
// ends of the selection, if that is in view.
func (p *Plot) ToggleCursors() {
	defer p.surface.Refresh()
	if p.cursors != nil {
		p.cursors = nil
		return
	}
	view := p.axis.View()
	if s := p.Stretch(); s.Length() > 0 && view.From <= s.From && s.To <= view.To {
		p.cursors = &[2]signal.Time{s.From, s.To}
		return
	}
	part := view.Length() / 20
	p.cursors = &[2]signal.Time{
		signal.Roundest(view.From+3*part, view.From+5*part),
		signal.Roundest(view.From+7*part, view.From+9*part),
	}
}

// BetweenCursors is the stretch from the earlier cursor to the later, or the zero span.
func (p *Plot) BetweenCursors() signal.Span {
	return (&charts.Plot{Cursors: p.cursors}).BetweenCursors()
}

// Cursors are the times of the cursors A and B, or nil while they are hidden.
func (p *Plot) Cursors() *[2]signal.Time { return p.cursors }

// SetCursors places the cursors, or with nil hides them.
func (p *Plot) SetCursors(at *[2]signal.Time) {
	p.cursors = at
	p.surface.Refresh()
}

func (p *Plot) putCursor(n int, at signal.Time) {
	if p.cursors == nil {
		p.ToggleCursors()
	}
	p.cursors[n] = at
	p.surface.Refresh()
}

// cursorSpots lets each cursor be dragged by its line or its tag.
func (p *Plot) cursorSpots(s scene) {
	if p.cursors == nil {
		return
	}
	for n, at := range p.cursors {
		if !s.Time.Shows(at) {
			continue
		}
		x := s.Time.Position(at)
		spot := surface.Spot{
			Rect: s.Cursors[n], Hint: "Drag the cursor", Cursor: desktop.HResizeCursor,
			Drag: func(from surface.Pointer) surface.Gesture {
				return func(at fyne.Position, _ bool) { p.putCursor(n, s.Time.Round(x+at.X-from.X)) }
			},
		}
		s.Spot(spot)
		spot.Rect, spot.Name = s.Data.Between(x-4, x+4), "cursor "+"AB"[n:n+1]
		s.Spot(spot)
	}
}

// paintHover shows the values that hold under the pointer, unless that is on something to click.
func (p *Plot) paintHover(s scene) {
	if !s.Data.Contains(s.Pointer) || s.Dragging || p.landing != nil || len(s.Lanes) == 0 || s.Cursor() == desktop.PointerCursor {
		return
	}
	at := s.Time.Round(s.Pointer.X)
	s.Vertical(s.Pointer.X, s.Data, picture.Fade(s.Muted, 0.6))
	s.chart.DrawDots(s.Canvas, &s.PlotLayout, at)
	var shown []*charts.Trace
	for _, l := range s.Lanes {
		if l.Visible {
			shown = slices.Concat(shown, l.Lines, l.Bands)
		}
	}
	s.Card(surface.Spanning(s.Pointer, s.Pointer), s.Bounds, readings(s.chart, shown, at))
}

// readings is the table of the values that hold at a time.
func readings(chart *charts.Plot, traces []*charts.Trace, at signal.Time) []surface.CardLine {
	clock := chart.Time.Clock
	rows := []surface.CardLine{{Heading: true, Cells: []string{clock.Moment(at), clock.Wall(at, 0)}}}
	for _, t := range traces {
		if t.Data == nil {
			continue
		}
		rows = append(rows, surface.CardLine{Dot: present.TraceColor(t.Shade), Cells: []string{t.Name, reading(chart, t, t, at)}})
		if hole, found := t.HoleAt(at); found {
			rows = append(rows, surface.CardLine{Cells: []string{"a hole: no samples for " + clock.Duration(hole.Length())}})
		}
		if t.Tube == nil || t.Kind != signal.Number { // a band's references have bands of their own
			continue
		}
		for _, reference := range t.Tube.References {
			rows = append(rows, surface.CardLine{Cells: []string{reference.Name, reading(chart, reference, t, at)}})
		}
		if t.Tube.Low != nil {
			rows = append(rows, surface.CardLine{Cells: []string{"allowed", reading(chart, t.Tube.Low, t, at) + " to " + reading(chart, t.Tube.High, t, at)}})
		}
	}
	return rows
}

// reading writes the value of a trace in the unit in which another is shown.
func reading(chart *charts.Plot, t, like *charts.Trace, at signal.Time) string {
	value := math.NaN()
	if t.Data != nil {
		value = chart.ValueAt(t, at)
	}
	if like.ShownUnit() == "" || math.IsNaN(value) {
		return t.Named(value, like.Word(value, 8))
	}
	return t.Named(value, like.Word(value, 8)+" "+like.ShownUnit())
}
