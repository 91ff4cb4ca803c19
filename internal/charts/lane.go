package charts

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
	"zonescope/internal/store/pyramid"
)

// inView is the part of a trace that the plot shows. The trace must have data.
func (d *plotter) inView(t *Trace) *reduction {
	return t.reduce(&t.inView, t.Data, t.before(d.along.Span), d.width)
}

// tameInView is [plotter.inView] without the wild values.
func (d *plotter) tameInView(t *Trace) *reduction {
	if t.Data.Tame() == t.Data {
		return d.inView(t)
	}
	return t.reduce(&t.tameInView, t.Data.Tame(), t.before(d.along.Span), d.width)
}

// hasWildBeyond reports whether a trace has wild values in view that lie beyond an axis.
func (d *plotter) hasWildBeyond(t *Trace, axis ValueAxis) bool {
	if t.Data == nil {
		return false
	}
	tame, all := d.tameInView(t), d.inView(t)
	return all.Min < min(tame.Min, axis.Lo) || all.Max > max(tame.Max, axis.Hi)
}

// drawLine draws a trace. The strokes that lead to wild values are faint, so that they do not hide the rest.
func (d *plotter) drawLine(c picture.Canvas, axis ValueAxis, t *Trace) {
	if t.Data == nil {
		return
	}
	ink, columns, pen := present.TraceColor(t.Shade), d.inView(t).pixels, max(c.Pixel(1.2), 1)
	left, floor := c.Pixel(axis.Area.Left), c.Pixel(axis.Area.Bottom)
	for i, column := range columns {
		if column.Gap { // marked, since a gap that is narrower than a pixel would not show
			c.FillPixels(image.Rect(left+i, floor-c.Pixel(4), left+i+1, floor), picture.Fade(ink, 0.35))
		}
	}
	if d.hasWildBeyond(t, axis) {
		drawColumns(c, axis, columns, pen, present.Mix(ink, c.Paper, 0.55))
		columns = d.tameInView(t).pixels
	}
	drawColumns(c, axis, columns, pen, ink)
}

// drawBeyond marks where a lane's wild values leave it.
func (d *plotter) drawBeyond(c picture.Canvas, l *LaneLayout) {
	for _, t := range l.Lines {
		axis, shown := l.axisOf(t.Name), t.conversion()
		if !d.hasWildBeyond(t, axis) {
			continue
		}
		marks, tame := beyondMarks{ValueAxis: ValueAxis{shown.forward(axis.Range), axis.Area}}, d.tameInView(t).pixels
		if len(l.Chips) > 0 && d.Plot.Cursors == nil {
			marks.labelled[0] = l.Chips[len(l.Lines)-1].Right
		}
		for i, column := range d.inView(t).pixels {
			x := c.Unit(c.Pixel(l.Area.Left) + i)
			if column.Max > max(tame[i].Max, axis.Hi) {
				marks.draw(c, x, shown.apply(column.Max))
			}
			if column.Min < min(tame[i].Min, axis.Lo) {
				marks.draw(c, x, shown.apply(column.Min))
			}
		}
	}
}

// drawColumns draws each column from its least to its greatest value, with a pen of
// some pixels. That is a step plot when zoomed in, and loses no spike when zoomed out.
func drawColumns(c picture.Canvas, axis ValueAxis, columns []pyramid.Pixel, pen int, ink color.NRGBA) {
	left := c.Pixel(axis.Area.Left)
	for i, column := range columns {
		if column.Min > column.Max {
			continue
		}
		x, top, bottom := left+i, c.Pixel(axis.Y(column.Max))-pen/2, c.Pixel(axis.Y(column.Min))-pen/2+pen
		stroke, fringe := image.Rect(x, top, x+1, bottom), image.Rect(x, bottom, x+1, bottom+1)
		if bottom-top > pen {
			stroke.Min.X, stroke.Max.X = x-pen/2, x-pen/2+pen
			fringe = image.Rect(stroke.Max.X, top, stroke.Max.X+1, bottom)
		}
		c.FillPixels(stroke, ink)
		if pen == 1 { // one pixel looks frail, and two look heavy
			c.FillPixels(fringe, picture.Fade(ink, 0.45))
		}
	}
}

// drawBand draws each stretch of one value as a labelled patch, and each change as a line.
func (d *plotter) drawBand(c picture.Canvas, l *LaneLayout, n int) {
	box, t := l.band(n), l.Bands[n]
	if t.Data == nil {
		return
	}
	columns := d.inView(t).pixels
	x := func(column int) float32 { return c.Unit(c.Pixel(box.Left) + column) }
	afterLegend := box.Left
	if d.Plot.Cursors == nil {
		afterLegend += l.chipWidth(c, t) + 6
	}
	for from, to := 0, 0; from < len(columns); from = to {
		first := columns[from]
		for to++; to < len(columns) && columns[to].Min == first.Min && columns[to].Max == first.Max; {
			to++
		}
		patch := box.Between(x(from), x(to))
		switch {
		case first.Min < first.Max:
			c.Fill(patch, c.Muted)
		case first.Min == first.Max:
			c.Fill(patch, patchColor(c, t, first.Min))
			c.Centred(patch.Between(max(patch.Left, afterLegend)+2, patch.Right-2), cmp.Or(t.Names.Of(first.Min).Word, t.Word(first.Min, 8)), c.Text)
		}
	}
}

// patchColor is the colour of a band where it has a value.
func patchColor(c picture.Canvas, t *Trace, value float64) color.NRGBA {
	switch {
	case t.Kind == signal.Text:
		return picture.Fade(present.TraceColor(max(int(value), 0)), 0.3)
	case t.Kind == signal.Number:
		return picture.Fade(present.TraceColor(int(math.Mod(math.Abs(value), 1<<16))), 0.3)
	case value == 0:
		return picture.Fade(c.Muted, 0.1)
	}
	return picture.Fade(present.TraceColor(t.Shade), 0.45)
}

// Chip is where a trace is named.
type Chip struct {
	Rect
	Trace *Trace
}

// A chip has a dot before its text, and ChipEnd units after it for a pane's button.
const (
	chipDot = 14
	ChipEnd = 15
)

// caption gives the ends of a line's scale too, if the lane's numbers are not its own.
func (l *LaneLayout) caption(t *Trace) string {
	if t.Data == nil || !l.hasOwnScale(t) {
		return t.Caption()
	}
	scale := t.conversion().forward(l.axisOf(t.Name).Range)
	return t.Caption() + ", own scale " + present.Number(scale.Lo) + " to " + present.Number(scale.Hi)
}

func (l *LaneLayout) chipWidth(c picture.Canvas, t *Trace) float32 {
	return min(chipDot+c.Width(l.caption(t))+ChipEnd, l.Box.Width()*0.8)
}

// drawLegend names a lane's traces.
func (d *plotter) drawLegend(c picture.Canvas, l *LaneLayout) {
	if d.Plot.Cursors != nil {
		d.drawReadings(c, l)
		return
	}
	x, row := l.Area.Left+3, l.Area.Strip(l.Area.Top+2, l.Area.Top+2+picture.LineHeight)
	for _, t := range l.Lines {
		width := min(l.chipWidth(c, t), max(l.Area.Width()/float32(len(l.Lines))-3, 50))
		l.drawChip(c, row.Between(x, x+width), t)
		x += width + 2
	}
	if slices.ContainsFunc(l.Lines, func(t *Trace) bool { return len(t.withTube()) > 1 }) {
		drawKey(c, row.Between(x, min(x+chipDot+c.Width("reference")+ChipEnd, row.Right)), "reference", c.Muted, c.Muted)
	}
	for n, t := range l.Bands {
		box := l.band(n).Grow(-4)
		l.drawChip(c, box.Between(box.Left, box.Left+l.chipWidth(c, t)), t)
	}
}

func (l *LaneLayout) drawChip(c picture.Canvas, box Rect, t *Trace) {
	ink := c.Text
	if t.Err != nil {
		ink = c.Error
	}
	drawKey(c, box, l.caption(t), present.TraceColor(t.Shade), ink)
	l.Chips = append(l.Chips, Chip{box, t})
}

// drawKey names what is drawn in the colour of a dot.
func drawKey(c picture.Canvas, box Rect, text string, dot, ink color.NRGBA) {
	y := box.Centre().Y
	c.Rounded(box, 3, picture.Fade(c.Paper, 0.7)) // a spike must show through
	c.Rounded(Rect{Left: box.Left + 4, Top: y - 3.5, Right: box.Left + 11, Bottom: y + 3.5}, 4, dot)
	c.Write(box.Left+chipDot, y, c.Fit(text, box.Width()-chipDot-ChipEnd+1), ink)
}
