package signalplot

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/signal"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

// paintOverview shows the whole log in a strip, with its events and the part in view.
func (p *Plot) paintOverview(s scene, strip surface.Rect) {
	s.WriteBefore(strip.Left-5, strip.Centre().Y, "overview", s.Muted)
	whole := s.chart.DrawOverview(s.Canvas, strip)
	window := whole.Covering(s.Time.Span, strip).Widen(5)
	if s.Time.Span != whole.Span {
		s.Fill(window, picture.Fade(s.Accent, 0.18))
		s.Outline(window, s.Accent)
	}
	centre := func(x float32) {
		from := whole.Time(x) - s.Time.Length()/2
		p.axis.SetView(signal.Span{From: from, To: from + s.Time.Length()})
	}
	s.Spot(surface.Spot{
		Rect: strip, Name: "overview", Hint: "The whole log: click to go there, or drag over a part", Cursor: desktop.PointerCursor,
		Click: func(at fyne.Position) { p.axis.Remember(); centre(at.X) },
		Wheel: func(_ surface.Pointer, up, _ float32) { p.axis.Zoom(ruler.Zoom(up)) },
		Drag: func(from surface.Pointer) surface.Gesture {
			p.axis.Remember()
			if s.Time.Span != whole.Span && window.Grow(3).Contains(from.Position) {
				return func(at fyne.Position, _ bool) {
					shift := whole.Distance(at.X - from.X)
					p.axis.SetView(signal.Span{From: s.Time.From + shift, To: s.Time.To + shift})
				}
			}
			return func(at fyne.Position, _ bool) {
				if part := whole.Between(from.X, at.X); part.Length() > 0 {
					p.axis.SetView(part)
				}
			}
		},
	})
}
