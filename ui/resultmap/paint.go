package resultmap

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/explain"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

func (m *Map) paint(f surface.Frame) {
	m.scale = f.Scale
	l, source := m.layOut(), m.shown()
	inside := f.Within(l.data)
	f.Fill(l.data, f.Paper)
	if l.view.X.Length() > 0 {
		ticks := l.across.Ticks(m.axis)
		l.across.Paint(f, surface.Rect{Left: l.data.Left, Top: l.data.Bottom, Right: l.data.Right, Bottom: f.Bounds.Bottom}, m.axis, ticks)
		if source != nil {
			m.picture.render(source, l.view)
			growth := max(int(float32(l.view.Width)/l.data.Width()+0.5), 1)
			f.Cells(l.data, m.picture.colored(m.colorScale(f.Dark), f.Paper, growth), l.view.Width)
			for _, tick := range ticks {
				inside.Vertical(l.across.Position(tick.At), l.data, look.Fade(f.Muted, 0.1))
			}
			m.paintUpwards(f, l)
			f.Spot(m.dataSpot(l))
		}
	}
	f.Outline(l.data, f.Border)
	if source != nil {
		m.paintEvents(f, l)
		m.paintMarks(f.Within(l.data.Grow(markReach)), l)
	}
	m.paintState(inside, l, source != nil)
	m.paintBar(f, source)
	if source != nil {
		m.paintHover(f, l)
	}
}

// colorScale is that of the whole map, so that colours keep their meaning in a zoom.
func (m *Map) colorScale(dark bool) present.Scale {
	shown := m.shown()
	return present.Scale{
		Semiring: shown.Semiring, Dark: dark,
		Lowest: min(m.whole.Lowest, shown.Lowest), Highest: max(m.whole.Highest, shown.Highest),
	}
}

// paintUpwards labels the durations or the ends.
func (m *Map) paintUpwards(f surface.Frame, l layout) {
	margin, most := l.data.Between(0, l.data.Left), max(int(l.data.Height()/22), 1)
	clock, title := m.axis.Clock(), "duration"
	ticks := clock.Ticks(l.up.Span, most)
	if m.axes == survey.ByEnd {
		if title = "end"; m.axis.Wall() {
			ticks = clock.WallTicks(l.up.Span, most)
		}
	}
	for _, tick := range ticks {
		y := l.up.Position(tick.At)
		f.Within(l.data).Horizontal(y, l.data, look.Fade(f.Muted, 0.1))
		if y > margin.Top+surface.LineHeight+2 {
			f.WriteBefore(margin.Right-5, min(y, margin.Bottom-5), tick.Label, f.Muted)
		}
	}
	f.WriteBefore(margin.Right-5, margin.Top+6, title, f.Text)
	f.Write(8, l.data.Bottom+ruler.Height/2+1, "start", f.Text)
	if m.axes == survey.ByDuration {
		f.Spot(m.durationSpot(l, margin))
	}
}

// markReach is how far a mark at the rim of the map reaches beyond it.
const markReach = 7

// paintEvents puts a dot on each event's best stretch. A few events that are
// too small to be noticed get a label as well.
func (m *Map) paintEvents(f surface.Frame, l layout) {
	const few, labelWidth = 3, 70
	count, painted := 0, map[image.Point]bool{} // whether a match has been painted at a place
	m.eachEvent(l, func(event survey.Event, at fyne.Position) {
		count++
		place, matches := image.Pt(int(at.X/4), int(at.Y/4)), explain.Matches(event.Best)
		if match, taken := painted[place]; !taken || matches && !match {
			painted[place] = matches
			f.Dot(at, 3, f.Verdict(matches), f.Paper)
		}
	})
	free := float32(0)
	m.eachEvent(l, func(event survey.Event, at fyne.Position) {
		if count <= few && at.X >= free && l.across.Covering(event.Span, l.data).Width() < 12 {
			text := "event: " + present.Score(event.Best.Semiring, event.Best.Score, "")
			tag := f.Tag(at.AddXY(labelWidth/2, -13), l.data.Grow(-3), text, f.Paper, f.Verdict(explain.Matches(event.Best)))
			f.Spot(surface.Spot{Rect: tag, Cursor: desktop.PointerCursor, Click: func(fyne.Position) { m.click(at) }})
			free = tag.Right
		}
	})
}

// paintMarks paints the playhead, the selection and a zoom box over the cells.
func (m *Map) paintMarks(f surface.Frame, l layout) {
	if m.playhead != nil {
		f.Within(l.data).Vertical(l.across.Position(*m.playhead), l.data, f.Error)
	}
	if m.selection != (signal.Span{}) && l.across.Clamp(m.selection.From) == m.selection.From {
		at := l.place(m.selection)
		f.Within(l.data).Vertical(at.X, l.data, look.Fade(f.Text, 0.45))
		f.Within(l.data).Horizontal(at.Y, l.data, look.Fade(f.Text, 0.45))
		if at.Y < l.data.Top { // it lies above the map
			f.Pointing(fyne.NewPos(at.X, l.data.Top+1), -9, f.Text)
		}
		f.Dot(at, 5, f.Paper, f.Text)
		f.Dot(at, 1, f.Text, f.Text)
		f.Spot(surface.Spot{Rect: surface.Spanning(at, at).Grow(1), Name: "map selection"})
	}
	if m.zoomBox != (surface.Rect{}) {
		f.Fill(m.zoomBox, look.Fade(f.Accent, 0.15))
		f.Outline(m.zoomBox, f.Text)
	}
}

// eachEvent visits the events whose best stretch is in view.
func (m *Map) eachEvent(l layout, visit func(survey.Event, fyne.Position)) {
	for _, event := range m.events {
		if event.From > l.view.X.To {
			return
		}
		if event.Best == nil || m.playhead != nil && event.Best.Stretch.To > *m.playhead {
			continue
		}
		if at := l.place(event.Best.Stretch); l.data.Grow(0.01).Contains(at) {
			visit(event, at)
		}
	}
}

// paintState says if the map is missing or out of date.
func (m *Map) paintState(f surface.Frame, l layout, drawn bool) {
	switch room := l.data.Grow(-7); {
	case !drawn:
		f.Centred(room, m.message, f.Muted)
	case m.stale:
		f.Fill(l.data, look.Fade(f.Paper, 0.55))
		tag := f.Tag(fyne.NewPos(room.Right, room.Top), room, "Stale: this is an earlier result", f.Paper, f.Warning)
		f.Spot(surface.Spot{Rect: tag, Name: "map stale"})
	}
}
