package charts

import (
	"cmp"
	"image"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/internal/picture"
)

// Tube is what a trace is held against. All its traces are in that trace's unit. Any may be
// nil or unread. The tube of a text channel has only References and Inside.
type Tube struct {
	References []*Trace
	// Low and High are the bounds. Inside is 0 where the trace is beyond them.
	Low, High, Inside *Trace
	// Difference is the trace less the first reference. Below and Above are the bounds less that.
	Difference, Below, Above *Trace
}

// Copy is the same tube for another goroutine.
func (tube *Tube) Copy() *Tube {
	if tube == nil {
		return nil
	}
	copied := &Tube{
		Low: tube.Low.Copy(), High: tube.High.Copy(), Inside: tube.Inside.Copy(),
		Difference: tube.Difference.Copy(), Below: tube.Below.Copy(), Above: tube.Above.Copy(),
	}
	for _, t := range tube.References {
		copied.References = append(copied.References, t.Copy())
	}
	return copied
}

func withData(traces ...*Trace) []*Trace {
	return slices.DeleteFunc(slices.Clone(traces), func(t *Trace) bool { return t == nil || t.Data == nil })
}

// withTube is the trace and what is drawn behind it, as far as they have been read.
func (t *Trace) withTube() []*Trace {
	if t.Tube == nil {
		return withData(t)
	}
	return withData(append([]*Trace{t, t.Tube.Low, t.Tube.High}, t.Tube.References...)...)
}

// differenceShare is the height of a lane's differences, as a share of that of its lines.
const differenceShare = 0.6

// compared is those of some lines that have a difference to show.
func compared(lines []*Trace) []*Trace {
	return slices.DeleteFunc(slices.Clone(lines), func(t *Trace) bool { return t.Tube == nil || t.Tube.Difference == nil })
}

// drawTubes draws what lies behind a lane's traces: the places outside the tubes, the tubes, and the references.
func (d *plotter) drawTubes(c picture.Canvas, l *LaneLayout) {
	for _, t := range slices.Concat(l.Lines, l.Bands) {
		if t.Tube != nil {
			d.drawOutside(c, l.Box.Strip(l.Area.Top, l.Box.Bottom), t.Tube)
		}
	}
	c = c.Within(l.Area)
	for _, t := range l.Lines {
		if t.Tube == nil {
			continue
		}
		d.drawBetween(c, l.axisOf(t.Name), t.Tube.Low, t.Tube.High, t.Shade)
		for _, reference := range withData(t.Tube.References...) {
			drawColumns(c, l.axisOf(t.Name), d.inView(reference).pixels, max(c.Pixel(1.2), 1), c.Muted)
		}
	}
}

// drawOutside shades each run of pixels that has a sample outside the tube.
func (d *plotter) drawOutside(c picture.Canvas, box Rect, tube *Tube) {
	if tube.Inside == nil || tube.Inside.Data == nil {
		return
	}
	columns, left := d.inView(tube.Inside).pixels, c.Pixel(box.Left)
	for from, to := 0, 0; from < len(columns); from = to {
		outside := columns[from].Min == 0
		for to++; to < len(columns) && (columns[to].Min == 0) == outside; {
			to++
		}
		if outside {
			patch := box.Between(c.Unit(left+from), c.Unit(left+to)).Widen(3)
			c.Fill(patch, picture.Fade(c.Error, 0.14))
			c.Fill(patch.Strip(patch.Bottom-4, patch.Bottom), c.Error)
		}
	}
}

func (d *plotter) drawBetween(c picture.Canvas, axis ValueAxis, low, high *Trace, shade int) {
	if len(withData(low, high)) < 2 {
		return
	}
	left, highs, ink := c.Pixel(axis.Area.Left), d.inView(high).pixels, picture.Fade(present.TraceColor(shade), 0.2)
	for i, column := range d.inView(low).pixels {
		if column.Min <= highs[i].Max {
			c.FillPixels(image.Rect(left+i, c.Pixel(axis.Y(highs[i].Max)), left+i+1, c.Pixel(axis.Y(column.Min))+1), ink)
		}
	}
}

// fitDifferences makes the axis of the differences, with 0 in its middle. A tube widens it only so far, since a tolerance in
// time makes it as wide as a whole step. It is in the unit that is shown.
func (d *plotter) fitDifferences(l *LaneLayout) Range {
	const widestTube = 3
	reach := func(t *Trace, traces ...*Trace) float64 {
		values := Range{}
		for _, part := range withData(traces...) {
			values.include(d.inView(part).Min, d.inView(part).Max)
		}
		return max(-values.Lo, values.Hi) * math.Abs(t.conversion().times)
	}
	var differences, tubes float64
	for _, t := range compared(l.Lines) {
		differences, tubes = max(differences, reach(t, t.Tube.Difference)), max(tubes, reach(t, t.Tube.Below, t.Tube.Above))
	}
	if differences > 0 {
		tubes = min(tubes, widestTube*differences)
	}
	return fitAxis(Range{-max(differences, tubes), max(differences, tubes)}, l.Differences.Area, 6, 6).Range
}

func (d *plotter) drawDifferences(c picture.Canvas, l *LaneLayout) {
	area, lines := l.Differences.Area, compared(l.Lines)
	if len(lines) == 0 {
		return
	}
	c = c.Within(area)
	c.Horizontal(area.Top, area, c.Border)
	c.Horizontal(l.Differences.Y(0), area, c.Muted)
	for _, t := range lines {
		axis := ValueAxis{conversion{times: t.conversion().times}.back(l.Differences.Range), area}
		d.drawBetween(c, axis, t.Tube.Below, t.Tube.Above, t.Shade)
		if t.Tube.Difference.Data != nil {
			drawColumns(c, axis, d.inView(t.Tube.Difference).pixels, max(c.Pixel(1.2), 1), present.TraceColor(t.Shade))
		}
	}
	c.Tag(picture.At(area.Left, area.Top), area.Grow(-2), WithUnit("difference", lines[0].ShownUnit()), c.Muted, picture.Fade(c.Paper, 0.7))
}

// TubeNames has the channel or the expression for each trace of a [Tube]. An empty name stands for none.
type TubeNames struct {
	References               []string
	Low, High, Inside        string
	Difference, Below, Above string
}

// All lists the names that are not empty.
func (n TubeNames) All() []string {
	all := append([]string{n.Low, n.High, n.Inside, n.Difference, n.Below, n.Above}, n.References...)
	return slices.DeleteFunc(all, func(name string) bool { return name == "" })
}

// Tube gathers the traces. For one that is still being read it takes that of an earlier
// tube, which may be nil, so that the tube does not flicker while a tolerance is typed.
func (n TubeNames) Tube(trace func(name string) *Trace, earlier *Tube) *Tube {
	earlier = cmp.Or(earlier, &Tube{})
	latest := func(name string, old *Trace) *Trace {
		if name == "" {
			return nil
		}
		if t := trace(name); t.Data != nil || t.Err != nil || old == nil {
			return t
		}
		return old
	}
	tube := &Tube{
		Low: latest(n.Low, earlier.Low), High: latest(n.High, earlier.High), Inside: latest(n.Inside, earlier.Inside),
		Difference: latest(n.Difference, earlier.Difference), Below: latest(n.Below, earlier.Below), Above: latest(n.Above, earlier.Above),
	}
	for _, name := range n.References {
		tube.References = append(tube.References, trace(name))
	}
	return tube
}
