package charts

import (
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
	"zonescope/internal/store/pyramid"
)

// BetweenCursors is the stretch from the earlier cursor to the later, or the zero span.
func (p *Plot) BetweenCursors() signal.Span {
	if p.Cursors == nil {
		return signal.Span{}
	}
	return signal.Span{From: min(p.Cursors[0], p.Cursors[1]), To: max(p.Cursors[0], p.Cursors[1])}
}

// ValueAt is the value of a trace that holds at a time. The log's very end reads as its last row.
func (p *Plot) ValueAt(t *Trace, at signal.Time) (value float64) {
	t.read(t.Data, func(r *pyramid.Reader) { value = r.At(min(at, p.Time.Bounds.To-1)) })
	return value
}

// DrawDots marks each line's value at a time.
func (p *Plot) DrawDots(c picture.Canvas, layout *PlotLayout, at signal.Time) {
	layout.eachLane(func(l *LaneLayout) {
		for _, t := range l.Lines {
			if t.Data == nil {
				continue
			}
			if value := p.ValueAt(t, at); !math.IsNaN(value) {
				place := picture.At(layout.Time.Position(at), l.axisOf(t.Name).Y(value))
				c.Within(layout.Data).Within(l.Area).Dot(place, 2.5, present.TraceColor(t.Shade), c.Paper)
			}
		}
	})
}

func (d *plotter) drawCursors(c picture.Canvas) {
	if d.Plot.Cursors == nil {
		return
	}
	for _, at := range d.Plot.Cursors {
		if d.along.Shows(at) {
			c.Vertical(d.along.Position(at), d.Data, c.Text)
			d.DrawDots(c, &d.PlotLayout, at)
		}
	}
}

// drawCursorTags gives the cursors' times on the axis. The tags point away from
// each other, and the later one also has the time between the two.
func (d *plotter) drawCursorTags(c picture.Canvas) {
	if d.Plot.Cursors == nil {
		return
	}
	at, earlier := *d.Plot.Cursors, 0
	if at[1] < at[0] {
		earlier = 1
	}
	later := 1 - earlier
	texts := [2]string{"A  " + d.Plot.Time.Moment(at[0]), "B  " + d.Plot.Time.Moment(at[1])}
	last := later
	if !d.along.Shows(at[later]) {
		last = earlier
	}
	texts[last] += "     Δt = " + d.Plot.Time.Clock.Duration(at[1]-at[0])
	room := c.Bounds
	if d.along.Shows(at[later]) {
		room.Right -= c.Width(texts[later]) + 10
	}
	for _, n := range [...]int{earlier, later} {
		if d.along.Shows(at[n]) {
			offset := c.Width(texts[n])/2 + 4
			if n == earlier {
				offset = -offset
			}
			tag := c.Tag(picture.At(d.along.Position(at[n])+offset, d.Axis.Top+picture.LineHeight/2.0+1), room, texts[n], c.Paper, c.Text)
			d.PlotLayout.Cursors[n], room.Left = tag, tag.Right+1
		}
		room.Right = c.Bounds.Right
	}
}

// readingsHeight is the room at the top of a lane for a row of readings for each trace.
func (p *Plot) readingsHeight(lane Lane) float32 {
	if p.Cursors == nil {
		return 0
	}
	lines, bands := lane.split()
	return picture.LineHeight*float32(len(lines)+len(bands)) + 2
}

// Reading is a named figure, such as the value of a trace at a cursor.
type Reading struct{ Name, Value string }

// Readings measures a trace. The mean, the RMS and the standard deviation are weighted by time.
func (p *Plot) Readings(t *Trace) []Reading {
	if t.Data == nil || p.Cursors == nil {
		return nil
	}
	a, b := p.ValueAt(t, p.Cursors[0]), p.ValueAt(t, p.Cursors[1])
	shown := t.conversion()
	digits := digitsApart(shown.apply(a), shown.apply(b))
	readings := []Reading{{"A", t.Named(a, t.Word(a, digits))}, {"B", t.Named(b, t.Word(b, digits))}}
	var sum pyramid.Summary
	t.read(t.Data, func(r *pyramid.Reader) { sum = r.Summarize(p.BetweenCursors()) })
	if sum.Held > 0 && t.Kind != signal.Text && !t.States {
		mean, deviation := shown.apply(sum.Mean()), shown.times*sum.Deviation()
		readings = append(readings, Reading{"Δ", present.Digits(shown.times*(b-a), 5)},
			Reading{"min", t.Word(sum.Min, digits)}, Reading{"max", t.Word(sum.Max, digits)}, Reading{"mean", present.Digits(mean, digits)})
		if !t.banded() {
			readings = append(readings, Reading{"RMS", present.Digits(math.Hypot(mean, deviation), digits)}, Reading{"σ", present.Digits(deviation, 4)})
		}
	}
	return readings
}

// drawReadings is a lane's legend while there are cursors: a row for each trace,
// above the lines, with its readings in columns.
func (d *plotter) drawReadings(c picture.Canvas, l *LaneLayout) {
	const columns, widestColumn = 8, 90
	box := l.Box.Strip(l.Box.Top, l.Area.Top)
	c.Fill(box, c.Paper)
	c.Horizontal(box.Bottom-1, box, c.Border)
	column := min(box.Width()/(columns+2), widestColumn)
	first := box.Right - columns*column
	for n, t := range slices.Concat(l.Lines, l.Bands) {
		top := box.Top + 1 + picture.LineHeight*float32(n)
		row := box.Strip(top, top+picture.LineHeight)
		l.drawChip(c, row.Between(row.Left+3, min(row.Left+3+l.chipWidth(c, t), first)), t)
		x := first
		for i, reading := range d.Readings(t) {
			// A long value pushes the next along, since a number that is cut short would mislead.
			x = max(x, first+column*float32(i))
			if i > 1 && x+c.Width(reading.Name)+5+c.Width(reading.Value) > box.Right {
				break
			}
			x = drawReading(c, picture.At(x, row.Centre().Y), reading)
		}
	}
}

// drawReading writes a reading, and returns where the next can start.
func drawReading(c picture.Canvas, at picture.Position, reading Reading) float32 {
	const widest = 200
	// The name is aligned at its end and the value at its start, so they cannot overlap
	// if an SVG viewer uses a wider font.
	x := at.X + c.Width(reading.Name)
	c.WriteBefore(x, at.Y, reading.Name, c.Muted)
	return c.Write(x+5, at.Y, c.Fit(reading.Value, widest), c.Text) + 8
}
