package signalplot

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

// eachStay visits the stays of the selected run that show, at most one a pixel.
func (p *Plot) eachStay(s scene, strip surface.Rect, visit func(surface.Rect, match.Stay)) {
	if p.selection == nil {
		return
	}
	for _, stay := range p.selection.Run {
		box := s.time.Covering(stay.Span, strip)
		box = box.Between(max(box.Left, strip.Left), min(box.Right, strip.Right))
		if s.Pixels(box).Dx() > 0 {
			visit(box, stay)
		}
	}
}

// paintShading lies below the traces: the selection by state, and any stretch
// that is hovered over on the map or being dragged over.
func (p *Plot) paintShading(s scene) {
	p.eachStay(s, s.data, func(box surface.Rect, stay match.Stay) {
		s.Fill(box, look.Fade(present.StateColor(stay.Location), 0.2))
	})
	if v := p.selection; v != nil {
		if len(v.Run) == 0 {
			s.Fill(s.time.Covering(v.Stretch, s.data), look.Fade(s.Muted, 0.15))
		}
		p.paintEdge(s, "start", v.Stretch.From, v.Stretch.To)
		p.paintEdge(s, "end", v.Stretch.To, v.Stretch.From)
	}
	for _, stretch := range [...]signal.Span{p.preview, p.sweep} {
		if stretch.Length() > 0 {
			box := s.time.Covering(stretch, s.data)
			s.Fill(box, look.Fade(s.Accent, 0.13))
			s.Vertical(box.Left, box, s.Accent)
			s.Vertical(box.Right, box, s.Accent)
		}
	}
}

// paintEdge draws one end of the selection, which can be dragged while the other stays.
func (p *Plot) paintEdge(s scene, name string, at, other signal.Time) {
	x := s.time.Position(at)
	s.Vertical(x, s.data, look.Fade(s.Muted, 0.8))
	s.Spot(surface.Spot{
		Rect: s.data.Between(x-3, x+3), Name: "selection " + name, Hint: "Drag to move the " + name + " of the selection", Cursor: desktop.HResizeCursor,
		Drag: func(surface.Pointer) surface.Gesture { return p.sweepFrom(s, other) },
	})
}

// paintRibbon marks the events in view, and names the states of the selection.
func (p *Plot) paintRibbon(s scene) {
	ribbon := s.ribbon()
	if len(p.events) > 0 {
		s.Write(8, ribbon.Centre().Y+1, "events", s.Muted)
	}
	s = s.within(ribbon)
	bars := surface.Rect{Top: ribbon.Bottom - 9, Bottom: ribbon.Bottom - 4}
	p.eachEventMark(s.Frame, s.time, bars, func(box surface.Rect, event survey.Event) {
		s.Rounded(box, 2, eventColor(s, event))
		if event.Best != nil && p.OnPick != nil {
			s.Spot(surface.Spot{
				Rect: ribbon.Between(box.Left-2, box.Right+2), Cursor: desktop.PointerCursor,
				Hint:  "An event (" + present.Score(event.Best.Semiring, event.Best.Score, "") + "): click to select it",
				Click: func(fyne.Position) { p.OnPick(event) },
			})
		}
	})
	ribbon.Top += 3
	p.eachStay(s, ribbon, func(box surface.Rect, stay match.Stay) {
		s.Fill(box, present.Mix(present.StateColor(stay.Location), s.Paper, 0.45))
		if p.program != nil && stay.Location < len(p.program.Locations) {
			name := p.program.Locations[stay.Location].Name
			if box.Width() >= min(s.Width(name)+2, 40) {
				s.Centred(box.Between(box.Left+1, box.Right-1), name, s.Text)
			}
			s.Spot(surface.Spot{Rect: box, Hint: "In " + name + " for " + p.axis.Clock().Duration(stay.Length())})
		}
	})
	if p.sweep.Length() > 0 {
		s.Tag(s.time.Covering(p.sweep, ribbon).Centre(), ribbon.Grow(1), p.axis.Clock().Duration(p.sweep.Length()), s.Paper, s.Accent)
	}
}

// paintLimit marks the moment that set the selection's score, on the trace of the
// comparison's subject where that is shown.
func (p *Plot) paintLimit(s scene) {
	if p.selection == nil || p.selection.Limit == nil || s.time.Clamp(p.selection.Limit.At) != p.selection.Limit.At {
		return
	}
	limit := p.selection.Limit
	at, ink := fyne.NewPos(s.time.Position(limit.At), s.data.Bottom-12), s.Verdict(explain.Matches(p.selection))
	for y := s.data.Top; y < s.data.Bottom; y += 6 {
		s.Vertical(at.X, surface.Rect{Top: y, Bottom: y + 3}, ink)
	}
	text, reading := "sets the score: ", limit.Text
	if len(p.selection.Run) == 0 {
		text = "fails: "
	}
	for _, l := range s.lanes {
		if y := l.y(limit.Value); l.visible && len(l.lines) > 0 && p.shows(l, limit.Subject) && l.plot.Top <= y && y <= l.plot.Bottom {
			at.Y, reading = y, present.Quantity(limit.Value, limit.Unit)
			s.Dot(at, 3.5, ink, s.Paper)
		}
	}
	text += reading
	offset := s.Width(text)/2 + 12
	if at.X+2*offset > s.data.Right {
		offset = -offset
	}
	s.Spot(surface.Spot{
		Rect: s.Tag(at.AddXY(offset, -11), s.data, text, s.Paper, ink), Name: "limit", Hint: "The moment that sets the score: " + limit.Text,
	})
}
