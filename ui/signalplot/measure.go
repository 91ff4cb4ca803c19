package signalplot

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

// ToggleCursors shows two cursors in the view, or hides them. They start at the
// ends of the selection, if that is in view.
func (p *Plot) ToggleCursors() {
	defer p.surface.Refresh()
	if p.cursors != nil {
		p.cursors, p.card = nil, nil
		return
	}
	view := p.axis.View()
	if v := p.selection; v != nil && view.From <= v.Stretch.From && v.Stretch.To <= view.To {
		p.cursors = &[2]signal.Time{v.Stretch.From, v.Stretch.To}
		return
	}
	part := view.Length() / 20
	p.cursors = &[2]signal.Time{
		signal.Roundest(view.From+3*part, view.From+5*part),
		signal.Roundest(view.From+7*part, view.From+9*part),
	}
}

func (p *Plot) putCursor(n int, at signal.Time) {
	if p.cursors == nil {
		p.ToggleCursors()
	}
	p.cursors[n] = at
	p.surface.Refresh()
}

func (p *Plot) betweenCursors() signal.Span {
	if p.cursors == nil {
		return signal.Span{}
	}
	return signal.Span{From: min(p.cursors[0], p.cursors[1]), To: max(p.cursors[0], p.cursors[1])}
}

func (p *Plot) paintCursors(s scene) {
	if p.cursors == nil {
		return
	}
	for n, at := range p.cursors {
		if s.time.Clamp(at) != at {
			continue
		}
		x, name := s.time.Position(at), "AB"[n:n+1]
		s.Vertical(x, s.data, s.Text)
		p.paintDots(s, at)
		// The tags point away from each other, so that they never overlap.
		text := name + "  " + p.axis.Clock().Time(at, min(s.time.Length(), p.betweenCursors().Length()))
		offset := s.Width(text)/2 + 4
		if at < p.cursors[1-n] {
			offset = -offset
		}
		tag := s.Tag(fyne.NewPos(x+offset, s.data.Bottom+surface.LineHeight/2.0+1), s.Bounds, text, s.Paper, s.Text)
		spot := surface.Spot{
			Rect: tag, Hint: "Drag the cursor", Cursor: desktop.HResizeCursor,
			Drag: func(from surface.Pointer) surface.Gesture {
				return func(at fyne.Position, _ bool) { p.putCursor(n, s.time.Round(x+at.X-from.X)) }
			},
		}
		s.Spot(spot)
		spot.Rect, spot.Name = s.data.Between(x-4, x+4), "cursor "+name
		s.Spot(spot)
	}
	beside := s.time.Covering(p.betweenCursors(), s.data.Grow(-4))
	beside.Top += surface.LineHeight + 2 // below the legend
	if p.card != nil {
		beside = surface.Rect{Left: -1, Top: p.card.Y, Right: p.card.X - surface.CardGap}
	}
	card := s.Card(beside, surface.Rect{Left: s.data.Left, Top: surface.BarHeight, Right: s.data.Right, Bottom: s.data.Bottom}, p.measurements(s.shown()))
	s.Spot(surface.Spot{
		Rect: card, Name: "measurements", Hint: "The mean is weighted by time · drag the table aside", Cursor: desktop.PointerCursor,
		Drag: func(from surface.Pointer) surface.Gesture {
			return func(at fyne.Position, _ bool) {
				p.card = &fyne.Position{X: card.Left + at.X - from.X, Y: card.Top + at.Y - from.Y}
			}
		},
	})
}

// shown is the traces of the lanes in view that have been read.
func (s scene) shown() []*trace {
	var shown []*trace
	for _, l := range s.lanes {
		for _, group := range [...][]*trace{l.lines, l.bands} {
			for _, t := range group {
				if l.visible && t.data != nil {
					shown = append(shown, t)
				}
			}
		}
	}
	return shown
}

// measurements is the table of what lies at and between the cursors.
func (p *Plot) measurements(traces []*trace) []surface.Row {
	between := p.betweenCursors()
	rows := []surface.Row{{Heading: true, Cells: []string{"Δt = " + p.axis.Clock().Duration(p.cursors[1]-p.cursors[0]), "A", "B", "Δ", "min", "max", "mean"}}}
	for _, t := range traces {
		a, b := p.valueAt(t, p.cursors[0]), p.valueAt(t, p.cursors[1])
		cells := []string{t.caption(), t.word(a, 5), t.word(b, 5)}
		if sum := t.data.Summarize(between); sum.Held > 0 && t.channel.Kind != signal.Text {
			cells = append(cells, present.Digits(b-a, 5), t.word(sum.Min, 5), t.word(sum.Max, 5), present.Digits(sum.Mean(), 5))
		}
		rows = append(rows, surface.Row{Dot: present.TraceColor(t.shade), Cells: cells})
	}
	return rows
}

// valueAt is the value that holds at a time. The log's very end reads as its last row.
func (p *Plot) valueAt(t *trace, at signal.Time) float64 { return t.data.At(min(at, p.log.Span.To-1)) }

// paintDots marks each line's value at a time.
func (p *Plot) paintDots(s scene, at signal.Time) {
	for _, l := range s.lanes {
		for _, t := range l.lines {
			if !l.visible || t.data == nil {
				continue
			}
			if value := p.valueAt(t, at); !math.IsNaN(value) {
				s.Within(s.data).Within(l.plot).Dot(fyne.NewPos(s.time.Position(at), l.y(value)), 2.5, present.TraceColor(t.shade), s.Paper)
			}
		}
	}
}

// paintHover shows the values that hold under the pointer, unless that is on something to click.
func (p *Plot) paintHover(s scene) {
	if !s.data.Contains(s.Pointer) || s.Dragging || p.landing != nil || len(s.lanes) == 0 || s.Cursor() == desktop.PointerCursor {
		return
	}
	at := s.time.Round(s.Pointer.X)
	s.Vertical(s.Pointer.X, s.data, look.Fade(s.Muted, 0.6))
	p.paintDots(s, at)
	s.Card(surface.Spanning(s.Pointer, s.Pointer), s.Bounds, p.readings(s.shown(), at))
}

// readings is the table of the values that hold at a time.
func (p *Plot) readings(traces []*trace, at signal.Time) []surface.Row {
	clock, detail := p.axis.Clock(), p.axis.View().Length()
	rows := []surface.Row{{Heading: true, Cells: []string{clock.Time(at, detail), clock.Wall(at, detail)}}}
	for _, t := range traces {
		value := p.valueAt(t, at)
		text := t.word(value, 8)
		if t.channel.Unit != "" && !math.IsNaN(value) {
			text += " " + t.channel.Unit
		}
		rows = append(rows, surface.Row{Dot: present.TraceColor(t.shade), Cells: []string{t.name, text}})
	}
	return rows
}
