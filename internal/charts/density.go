package charts

import (
	"cmp"
	"context"
	"image"
	"image/color"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/picture"
	"zonescope/internal/store/pyramid"
)

// Density counts how many of an overlay's events pass through each pixel. Making
// it is the slow part of an overlay, so a pane does that in the background.
//
// A trace is drawn as boxes of pixels. A box is counted only at its four corners, and
// one pass of running sums at the end fills all boxes, as in a summed-area table.
type Density struct {
	view       signal.Span
	values     Range
	colorRange Range
	size       image.Point
	events     int
	beyond     []Range // for each column, the values that lie out of range
	pixels     []tally // with a spare column and row, and the first row at the bottom
	owners     []owner // for each pixel, without the spare ones

	palette picture.Palette // of colors
	colors  []color.NRGBA
}

// A tally is the traces that pass through a pixel.
type tally struct {
	// inside counts those within their events, and outside those before or after.
	inside, outside int32
	// shades is the sum of the colours of the inside traces, each from 0 to shadeSteps.
	shades int32
}

// An owner is an event that passes through a pixel, so that a click can pick it without
// reading the log. It is the event's index plus 1, negated where the trace is before or
// after its event. It is 0 for no event.
type owner int32

// ownerSpacing is how many pixels lie between those of a box that get an owner. A click
// reaches further than that.
const ownerSpacing = 3

// shadeSteps is the number of steps on the scale of colours. It is small enough for the
// sum over a million events to fit in 32 bits.
const shadeSteps = 255

// Density draws all events into a picture of some pixels, of which scale make a unit.
func (o *Overlay) Density(ctx context.Context, size image.Point, scale float32) (*Density, error) {
	size = image.Pt(max(size.X, 1), max(size.Y, 1))
	d := &Density{view: o.View, size: size, colorRange: tameRange(o.Color.Values), pixels: make([]tally, (size.X+1)*(size.Y+1))}
	values, err := o.valuesInView(ctx)
	if err != nil {
		return nil, err
	}
	d.owners = make([]owner, size.X*size.Y)
	d.values = fitAxis(values, Rect{Bottom: float32(size.Y) / scale}, 6, 6).Range
	d.beyond = slices.Repeat([]Range{noValues}, size.X)
	const few = 100
	pen := max(int(scale+0.5), 1)
	if len(o.Events) <= few {
		pen = max(int(1.5*scale+0.5), 2)
	}
	err = o.readEvents(ctx, o.Trace.Data, func(reader *pyramid.Reader, event int) {
		d.events++
		d.add(o, reader, event, pen)
	})
	if err != nil {
		return nil, err
	}
	d.sumUp()
	return d, nil
}

// valuesInView is the range of the tame values that the events show, and of the thresholds near those.
func (o *Overlay) valuesInView(ctx context.Context) (Range, error) {
	all, err := o.rangeInView(ctx, o.Trace.Data)
	tame := all
	if data := o.Trace.Data.Tame(); data != o.Trace.Data && err == nil {
		tame, err = o.rangeInView(ctx, data)
	}
	values := withThresholds(tame, all, o.thresholdLines())
	for _, limit := range o.limits {
		sum := limit.Data.Reader().Summarize(o.window(limit.event, o.View))
		values.include(sum.Min, sum.Max)
	}
	return values, err
}

func (o *Overlay) rangeInView(ctx context.Context, data *pyramid.Pyramid) (Range, error) {
	values := noValues
	err := o.readEvents(ctx, data, func(reader *pyramid.Reader, event int) {
		sum := reader.Summarize(o.played(o.window(event, o.View)))
		values.include(sum.Min, sum.Max)
	})
	return values, err
}

// readEvents visits the events that have an origin, with one reader for all.
func (o *Overlay) readEvents(ctx context.Context, data *pyramid.Pyramid, visit func(reader *pyramid.Reader, event int)) error {
	reader := data.Reader()
	for i, origin := range o.Origins {
		if origin != NoOrigin {
			visit(reader, i)
		}
		if err := cmp.Or(reader.Err(), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// add notes one event's trace.
func (d *Density) add(o *Overlay, reader *pyramid.Reader, event, pen int) {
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
	last, end := max(last, first+1), column(o.played(window).To)
	for run := range reader.Runs(window, d.size.X) {
		from, to := run.From, min(run.To, end)
		if from >= to || run.Min > run.Max {
			continue
		}
		if run.Min < d.values.Lo || run.Max > d.values.Hi {
			d.beyond[from] = Range{min(d.beyond[from].Lo, run.Min), max(d.beyond[from].Hi, run.Max)}
		}
		bottom, top := d.row(run.Min)-pen/2, d.row(run.Max)-pen/2+pen
		box := func(from, to int) image.Rectangle {
			return image.Rectangle{Min: image.Pt(from, max(bottom, 0)), Max: image.Pt(min(to, d.size.X), min(top, d.size.Y))}
		}
		d.note(box(from, min(to, first)), tally{outside: 1}, owner(-event-1))
		d.note(box(max(from, first), min(to, last)), inside, owner(event+1))
		d.note(box(max(from, last), to), tally{outside: 1}, owner(-event-1))
	}
}

// row is the row of pixels of a value, or the nearest one.
func (d *Density) row(value float64) int { return int(d.values.share(value) * float64(d.size.Y-1)) }

func (d *Density) note(box image.Rectangle, t tally, by owner) {
	if box.Empty() {
		return
	}
	for y := box.Min.Y; y < box.Max.Y; y += ownerSpacing {
		for x := box.Min.X; x < box.Max.X; x += ownerSpacing {
			if held := &d.owners[y*d.size.X+x]; by > 0 || *held <= 0 {
				*held = by
			}
		}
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
			d.pixels[i] = run
			if y > 0 {
				d.pixels[i].add(d.pixels[i-stride], 1)
			}
		}
	}
}

// Nearest is the event whose trace passes nearest to a position, if any is within reach.
// A trace counts as a little further away before and after its event.
func (d *Density) Nearest(l OverlayLayout, at picture.Position) (event int, ok bool) {
	const reach, outside = 8, 3 // units
	box := l.Time.Covering(d.view, l.Values.Area)
	if box.Width() <= 0 || box.Height() <= 0 {
		return 0, false
	}
	perX, perY := float32(d.size.X)/box.Width(), float32(d.size.Y)/box.Height()
	x, y := (at.X-box.Left)*perX, (box.Bottom-at.Y)*perY
	near := image.Rect(int(x-reach*perX), int(y-reach*perY), int(x+reach*perX)+1, int(y+reach*perY)+1).Intersect(image.Rectangle{Max: d.size})
	least := float64(reach)
	for row := near.Min.Y; row < near.Max.Y; row++ {
		for column := near.Min.X; column < near.Max.X; column++ {
			by := d.owners[row*d.size.X+column]
			distance := math.Hypot(float64((float32(column)-x)/perX), float64((float32(row)-y)/perY))
			if by < 0 {
				by, distance = -by, distance+outside
			}
			if by != 0 && distance < least {
				event, ok, least = int(by)-1, true, distance
			}
		}
	}
	return event, ok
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
