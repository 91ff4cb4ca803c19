package charts

import (
	"context"
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
)

// Density counts how many of an overlay's events pass through each pixel. Making
// it is the slow part of an overlay, so a pane does that in the background.
//
// Each stretch of a trace is a box of pixels. Only the four corners of a box are
// noted, and one pass of running sums at the end fills them all. An event thus
// costs by its rows in view, but never much more than by the pixels across.
type Density struct {
	view       signal.Span
	values     Range
	colorRange Range
	size       image.Point
	events     int
	beyond     []Range // for each column, the values that lie out of range
	pixels     []tally // with a spare column and row, and the first row at the bottom

	palette picture.Palette // of colors
	colors  []color.NRGBA
}

// A tally is the traces that pass through a pixel.
type tally struct {
	// inside counts those within their events, and outside those before or after.
	inside, outside int32
	// shades adds up the places of the inside ones on the scale of colours.
	shades int32
}

// shadeSteps is the places on the scale of colours. A million events can add theirs up without overflow.
const shadeSteps = 255

// Density draws all events into a picture of some pixels, of which scale make a unit.
func (o *Overlay) Density(ctx context.Context, size image.Point, scale float32) (*Density, error) {
	size = image.Pt(max(size.X, 1), max(size.Y, 1))
	d := &Density{view: o.View, size: size, colorRange: tameRange(o.Color.Values), pixels: make([]tally, (size.X+1)*(size.Y+1))}
	d.values = fitAxis(o.valuesInView(), Rect{Bottom: float32(size.Y) / scale}, 6, 6).Range
	d.beyond = slices.Repeat([]Range{noValues}, size.X)
	const few = 100
	pen := max(int(scale+0.5), 1)
	if len(o.Events) <= few {
		pen = max(int(1.5*scale+0.5), 2)
	}
	for i, origin := range o.Origins {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if origin != NoOrigin {
			d.events++
			d.add(o, i, pen)
		}
	}
	d.sumUp()
	return d, nil
}

// valuesInView is the range of the tame values that the events show, and of the thresholds near those.
func (o *Overlay) valuesInView() Range {
	tame, all := noValues, noValues
	for i, origin := range o.Origins {
		if origin != NoOrigin {
			window := o.known(o.window(i, o.View))
			sum := o.Trace.Data.Tame().Summarize(window)
			if tame.include(sum.Min, sum.Max); o.Trace.Data.Tame() != o.Trace.Data {
				sum = o.Trace.Data.Summarize(window)
			}
			all.include(sum.Min, sum.Max)
		}
	}
	return withThresholds(tame, all, o.thresholdLines())
}

// add notes one event's trace.
func (d *Density) add(o *Overlay, event, pen int) {
	window := o.window(event, d.view)
	perTick := float64(d.size.X) / float64(window.Length())
	column := func(t signal.Time) int {
		return int(min(max(float64(t-window.From)*perTick, 0), float64(d.size.X)))
	}
	inside := tally{inside: 1, shades: shadeSteps / 2}
	if value := o.Color.Values[event]; math.IsNaN(value) {
		inside = tally{outside: 1}
	} else if d.colorRange.Lo < d.colorRange.Hi {
		inside.shades = int32(d.colorRange.share(value) * shadeSteps)
	}
	first, last := column(o.Events[event].From), column(o.Events[event].To)
	last, end := max(last, first+1), column(o.known(window).To)
	eachBox(o.Trace.Data, window, d.size.X, func(from, to int, lo, hi float64) {
		bottom, top := d.row(lo)-pen/2, d.row(hi)-pen/2+pen
		if to = min(to, end); from < to && (lo < d.values.Lo || hi > d.values.Hi) {
			d.beyond[from] = Range{min(d.beyond[from].Lo, lo), max(d.beyond[from].Hi, hi)}
		}
		d.note(image.Rectangle{Min: image.Pt(from, bottom), Max: image.Pt(min(to, first), top)}, tally{outside: 1})
		d.note(image.Rectangle{Min: image.Pt(max(from, first), bottom), Max: image.Pt(min(to, last), top)}, inside)
		d.note(image.Rectangle{Min: image.Pt(max(from, last), bottom), Max: image.Pt(to, top)}, tally{outside: 1})
	})
}

// eachBox cuts a window of a trace into width columns, and visits runs of them
// with the values that they span. Neighbouring boxes join up, and none overlap.
func eachBox(t *present.Trace, window signal.Span, width int, visit func(from, to int, lo, hi float64)) {
	const rowsPerColumn = 30 // from which the trace's summaries are quicker than its rows
	first, last := max(t.Index(window.From), 0), t.Index(window.To-1)
	if last-first > rowsPerColumn*width {
		for x, column := range t.Columns(window, width, nil) {
			if column.Min <= column.Max {
				visit(x, x+1, column.Min, column.Max)
			}
		}
		return
	}
	perTick := float64(width) / float64(window.Length())
	column := func(at signal.Time) int { return int(min(max(float64(at-window.From)*perTick, 0), float64(width))) }
	x, held, spanned := 0, math.NaN(), noValues
	// leave finishes the column x, and the level run from there up to another.
	leave := func(to int) {
		if !spanned.empty() && x < width {
			visit(x, x+1, spanned.Lo, spanned.Hi)
		}
		if spanned = noValues; !math.IsNaN(held) {
			if spanned = (Range{held, held}); x+1 < to {
				visit(x+1, to, held, held)
			}
		}
		x = to
	}
	for i := first; i <= last; i++ {
		if to := column(t.Stamps[i]); to > x {
			leave(to)
		}
		if held = t.Values[i]; !math.IsNaN(held) {
			spanned = Range{min(spanned.Lo, held), max(spanned.Hi, held)}
		}
	}
	leave(column(t.End()))
}

// row is the row of pixels of a value, or the nearest one.
func (d *Density) row(value float64) int { return int(d.values.share(value) * float64(d.size.Y-1)) }

func (d *Density) note(box image.Rectangle, t tally) {
	box.Min.Y, box.Max.Y = max(box.Min.Y, 0), min(box.Max.Y, d.size.Y)
	if box.Max.X = min(box.Max.X, d.size.X); box.Empty() {
		return
	}
	stride := d.size.X + 1
	d.pixels[box.Min.Y*stride+box.Min.X].add(t, 1)
	d.pixels[box.Min.Y*stride+box.Max.X].add(t, -1)
	d.pixels[box.Max.Y*stride+box.Min.X].add(t, -1)
	d.pixels[box.Max.Y*stride+box.Max.X].add(t, 1)
}

func (t *tally) add(other tally, times int32) {
	t.inside, t.outside, t.shades = t.inside+times*other.inside, t.outside+times*other.outside, t.shades+times*other.shades
}

func (d *Density) sumUp() {
	stride := d.size.X + 1
	for y := range d.size.Y {
		var run tally
		for i := y * stride; i < (y+1)*stride; i++ {
			run.add(d.pixels[i], 1)
			if d.pixels[i] = run; y > 0 {
				d.pixels[i].add(d.pixels[i-stride], 1)
			}
		}
	}
}

// drawBeyond marks where wild values leave an overlay. The density covers a box.
func (d *Density) drawBeyond(c picture.Canvas, axis ValueAxis, box Rect) {
	marks := beyondMarks{ValueAxis: axis}
	for i, values := range d.beyond {
		if x := box.Left + box.Width()*float32(i)/float32(d.size.X); !values.empty() {
			marks.draw(c, x, values.Lo)
			marks.draw(c, x, values.Hi)
		}
	}
}

// colored gives each pixel the mean colour of its events. Its strength grows with
// the logarithm of their number, so that a lone stray shows beside thousands.
func (d *Density) colored(palette picture.Palette) []color.NRGBA {
	if d.colors != nil && palette == d.palette {
		return d.colors
	}
	const few, faintest = 30, 0.3
	lone := max(faintest, min(1, math.Sqrt(few/float64(max(d.events, 1)))))
	perLog := (1 - lone) / math.Log(float64(d.events)/4+2)
	strength := func(count int32) float64 { return min(lone+perLog*math.Log(float64(count)), 1) }
	d.palette, d.colors = palette, make([]color.NRGBA, 0, d.size.X*d.size.Y)
	last, ink := tally{}, palette.Paper
	for y := range d.size.Y {
		for _, t := range d.pixels[y*(d.size.X+1):][:d.size.X] {
			switch {
			case t == last:
			case t.inside > 0:
				ink = present.Mix(palette.Paper, present.Sequential(float64(t.shades)/float64(t.inside)/shadeSteps, palette.Dark), strength(t.inside))
			case t.outside > 0:
				ink = present.Mix(palette.Paper, palette.Muted, 0.35*strength(t.outside))
			default:
				ink = palette.Paper
			}
			last, d.colors = t, append(d.colors, ink)
		}
	}
	return d.colors
}
