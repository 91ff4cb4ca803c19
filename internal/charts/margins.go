package charts

import (
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/picture"
)

// Margins is a requirement's margin over time. Above 0 there is room to spare, and below it
// the signal is over its limit. Each case has a sign at the moment that sets its own margin.
type Margins struct {
	Time TimeAxis
	// Traces are from [Cases.Margins].
	Traces []*Trace
	Cases  *Cases
	// Selected is the span of the finding that stands out, if one does.
	Selected signal.Span
	Playhead *signal.Time
	// Holes are those of the requirement's channels, as in [Trace.Holes].
	Holes []signal.Span
}

// MarginsLayout is where the margins were drawn.
type MarginsLayout struct {
	Time   Ruler
	Values ValueAxis
	// Points are the signs that show.
	Points []Point
}

// Caption says what the curve is.
func (m *Margins) Caption() string {
	if len(m.Traces) != 1 {
		return "Margin of each sentence, while it is in force"
	}
	return WithUnit("Margin", m.Traces[0].Unit) + " of " + m.Traces[0].Name + ", while that is asked for"
}

// Draw draws the margins in an area, and their labels in the margin to the left of that.
func (m *Margins) Draw(c picture.Canvas, area Rect) (l MarginsLayout) {
	room := area.Strip(area.Top, max(area.Bottom-AxisHeight, area.Top+1))
	l.Time = m.Time.Across(room)
	marks, width := findingMarks(c, m.Cases.Findings, l.Time, room), max(c.Pixels(room).Dx(), 1)
	values := Range{}
	for _, t := range m.Traces {
		for _, column := range t.reduce(&t.inView, t.Data, m.Time.View, width).pixels {
			values.include(column.Min, column.Max)
		}
	}
	for _, mark := range marks {
		values.include(m.Cases.List[mark.Index].Margin)
	}
	l.Values = fitAxis(values, room, 2*signSize, 2*signSize)

	inside, ticks, zero := c.Within(room), m.Time.ticksAcross(room), l.Values.Y(0)
	c.Fill(room, c.Paper)
	for _, tick := range ticks {
		inside.Vertical(l.Time.Position(tick.At), room, c.Grid)
	}
	if values.Lo < values.Hi { // a claim that only holds or fails has no scale
		l.Values.drawGrid(c, c.Grid)
	}
	c.Horizontal(zero, room, c.Muted)
	drawHoles(c, l.Time, m.Holes, room)
	m.drawCurves(inside, l)
	for _, y := range [...]float32{room.Top + 9, room.Bottom - 9} {
		text := map[bool]string{true: "to spare", false: "over"}[y < zero]
		inside.Tag(picture.At(room.Left, y), room.Grow(-2), text, c.Muted, picture.Fade(c.Paper, 0.8))
	}
	place := func(mark FindingMark) picture.Position {
		one := m.Cases.List[mark.Index]
		if math.IsNaN(one.Margin) {
			return picture.At(mark.Centre().X, zero)
		}
		return picture.At(l.Time.Position(one.Closest()), l.Values.Y(l.onScale(one.Margin)))
	}
	for _, mark := range withRoom(marks, place) {
		if m.Cases.Findings[mark.Index].Span == m.Selected {
			inside.Dot(place(mark), signSize/2.0+2, c.Text, c.Text)
		}
		mark.Outcome.drawSign(inside, place(mark))
		l.Points = append(l.Points, Point{place(mark), mark.Index})
	}
	if m.Playhead != nil {
		inside.Vertical(l.Time.Position(*m.Playhead), room, c.Error)
	}
	c.Outline(room, c.Border)
	drawTimeLabels(c, below(room), l.Time, ticks)
	return l
}

// onScale brings an infinite margin to just inside the rim.
func (l MarginsLayout) onScale(margin float64) float64 {
	area := l.Values.Area
	return min(max(margin, l.Values.ValueAt(area.Bottom-signSize/2-2)), l.Values.ValueAt(area.Top+signSize/2+2))
}

func (m *Margins) drawCurves(c picture.Canvas, l MarginsLayout) {
	room, zero := l.Values.Area, l.Values.Y(0)
	if m.Playhead != nil {
		c = c.Within(room.Between(room.Left, l.Time.Position(*m.Playhead)))
	}
	for _, t := range m.Traces {
		columns := slices.Clone(t.inView.pixels)
		for i, column := range columns {
			if column.Min <= column.Max {
				columns[i].Min, columns[i].Max = l.onScale(column.Min), l.onScale(column.Max)
			}
		}
		pen := max(c.Pixel(1.2), 1)
		drawColumns(c.Within(room.Strip(room.Top, zero+1)), l.Values, columns, pen, c.Success)
		drawColumns(c.Within(room.Strip(zero+1, room.Bottom)), l.Values, columns, pen, c.Error)
	}
}
