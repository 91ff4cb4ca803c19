package signalplot

import (
	"image"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/explain"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

// paintOverview shows the whole log in a strip, with its events and the part in view.
func (p *Plot) paintOverview(s scene, strip surface.Rect) {
	whole := ruler.Across(p.axis.Bounds(), s.Bounds.Width())
	s.Write(8, strip.Centre().Y, "overview", s.Muted)
	s.Fill(strip, s.Paper)
	for _, t := range s.shown() {
		if paintOutline(s, strip.Grow(-2).Between(strip.Left, strip.Right), t, whole.Span) {
			break
		}
	}
	marks := strip
	marks.Top = marks.Bottom - 6
	p.eachEventMark(s.Frame, whole, marks, func(box surface.Rect, event survey.Event) { s.Within(strip).Fill(box, eventColor(s, event)) })
	s.Outline(strip, s.Border)
	if p.playhead != nil {
		s.Within(strip).Vertical(whole.Position(*p.playhead), strip, s.Error)
	}

	window := widen(whole.Covering(s.time.Span, strip), 5)
	if s.time.Span != whole.Span {
		s.Fill(window, look.Fade(s.Accent, 0.18))
		s.Outline(window, s.Accent)
	}
	centre := func(x float32) {
		from := whole.Time(x) - s.time.Length()/2
		p.axis.SetView(signal.Span{From: from, To: from + s.time.Length()})
	}
	s.Spot(surface.Spot{
		Rect: strip, Name: "overview", Hint: "The whole log: click to go there, or drag over a part", Cursor: desktop.PointerCursor,
		Click: func(at fyne.Position) { p.axis.Remember(); centre(at.X) },
		Wheel: func(_ surface.Pointer, up, _ float32) { p.axis.Zoom(ruler.Zoom(up)) },
		Drag: func(from surface.Pointer) surface.Gesture {
			p.axis.Remember()
			if s.time.Span != whole.Span && window.Grow(3).Contains(from.Position) {
				return func(at fyne.Position, _ bool) {
					shift := whole.Distance(at.X - from.X)
					p.axis.SetView(signal.Span{From: s.time.From + shift, To: s.time.To + shift})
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

// paintOutline sketches a trace over the whole log, and reports false if it is flat.
func paintOutline(s scene, strip surface.Rect, t *trace, span signal.Span) bool {
	box := s.Pixels(strip)
	columns := t.whole.get(t.data, span, box.Dx())
	l := laneView{plot: strip, values: values{math.Inf(1), math.Inf(-1)}}
	for _, column := range columns {
		l.include(column.Min)
		l.include(column.Max)
	}
	if l.lo >= l.hi {
		return false
	}
	for i, column := range columns {
		if column.Min <= column.Max {
			line := image.Rect(box.Min.X+i, s.Pixel(l.y(column.Max)), box.Min.X+i+1, s.Pixel(l.y(column.Min))+s.Hairline())
			s.Within(strip.Grow(1)).FillPixels(line, look.Fade(s.Muted, 0.5))
		}
	}
	return true
}

// eachEventMark visits the events within a ruler's span, with a box in strip that
// is wide enough to see. It skips those that would show nothing new.
func (p *Plot) eachEventMark(f surface.Frame, along ruler.Ruler, strip surface.Rect, visit func(surface.Rect, survey.Event)) {
	// Matches come last, so that no near miss covers one.
	for _, matches := range [...]bool{false, true} {
		covered := float32(math.Inf(-1))
		for _, event := range p.events {
			if event.From > along.To {
				break
			}
			if event.To < along.From || isMatch(event) != matches {
				continue
			}
			if box := widen(along.Covering(event.Span, strip), 3); box.Right >= covered+1/f.Scale {
				visit(box, event)
				covered = box.Right
			}
		}
	}
}

func isMatch(event survey.Event) bool { return event.Best == nil || explain.Matches(event.Best) }

func eventColor(s scene, event survey.Event) color.NRGBA { return s.Verdict(isMatch(event)) }

// widen makes a box at least so wide, about its middle.
func widen(box surface.Rect, width float32) surface.Rect {
	missing := max(width-box.Width(), 0) / 2
	return box.Between(box.Left-missing, box.Right+missing)
}
