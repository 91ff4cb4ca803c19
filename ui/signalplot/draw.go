package signalplot

import (
	"image"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/ui/internal/ruler"
	"zonescope/ui/internal/surface"
	"zonescope/ui/look"
)

// values is a range of a lane's axis.
type values struct{ lo, hi float64 }

func (v *values) include(value float64) {
	const largest = math.MaxFloat64 / 8 // leaves room for margins
	if math.Abs(value) <= largest {
		v.lo, v.hi = min(v.lo, value), max(v.hi, value)
	}
}

// laneView is a lane in one picture: lines in its plot, and bands below that.
type laneView struct {
	*lane
	values
	lines, bands []*trace
	plot         surface.Rect
	visible      bool
}

func (p *Plot) viewOf(l *lane) laneView {
	view := laneView{lane: l}
	for _, name := range l.names {
		if t := p.traces.byName[name]; t.banded() {
			view.bands = append(view.bands, t)
		} else {
			view.lines = append(view.lines, t)
		}
	}
	return view
}

// y is the height of a value. Values far outside the lane stay just outside it.
func (l laneView) y(value float64) float32 {
	return l.plot.Bottom - float32(min(max((value-l.lo)/(l.hi-l.lo), -1), 2))*l.plot.Height()
}

func (l laneView) valueAt(y float32) float64 {
	return l.lo + (l.hi-l.lo)*float64((l.plot.Bottom-y)/l.plot.Height())
}

func (l laneView) band(n int) surface.Rect {
	top := l.plot.Bottom + bandHeight*float32(n)
	return surface.Rect{Left: l.plot.Left, Top: top, Right: l.plot.Right, Bottom: top + bandHeight}
}

// columns is the trace in view, a column a pixel.
func (s scene) columns(t *trace) []present.Column {
	if t.data == nil {
		return nil
	}
	return t.inView.get(t.data, s.time.Span, s.Pixels(s.data).Dx())
}

// valuesInView fits a lane to its data, and to the thresholds that would not squash the data.
func (p *Plot) valuesInView(s scene, l laneView) values {
	switch {
	case p.held != nil && p.held.lane == l.lane:
		return p.held.values // the scale must not move under the hand
	case l.zoom != values{}:
		return l.zoom
	}
	v := values{math.Inf(1), math.Inf(-1)}
	for _, t := range l.lines {
		for _, column := range s.columns(t) {
			v.include(column.Min)
			v.include(column.Max)
		}
	}
	if v.lo > v.hi {
		return values{0, 1}
	}
	data := v
	for _, threshold := range p.thresholdsOf(l) {
		if reach := 2 * (data.hi - data.lo); reach == 0 || data.lo-reach <= threshold.Value && threshold.Value <= data.hi+reach {
			v.include(threshold.Value)
		}
	}
	if size := math.Abs(v.hi); v.hi-v.lo <= size*1e-13 {
		half := size / 10
		if half == 0 {
			half = 1
		}
		return values{v.lo - half, v.hi + half}
	}
	// The room above the data is for the legend.
	above, below := min(surface.LineHeight+4, l.plot.Height()/4), float32(5)
	perUnit := (v.hi - v.lo) / float64(l.plot.Height()-above-below)
	return values{v.lo - perUnit*float64(below), v.hi + perUnit*float64(above)}
}

func (p *Plot) paintGrid(s scene, l laneView) {
	s.Fill(l.box, s.Paper)
	for _, tick := range s.ticks {
		s.Vertical(s.time.Position(tick.At), l.box, s.Grid)
	}
	if len(l.lines) == 0 {
		return
	}
	margin := l.plot.Between(0, l.plot.Left)
	ticks := present.ValueTicks(l.lo, l.hi, int(l.plot.Height()/20))
	if len(ticks) < 2 {
		ticks = present.ValueTicks(l.lo, l.hi, int(l.plot.Height()/10))
	}
	for _, tick := range ticks {
		y := l.y(tick.At)
		s.Horizontal(y, l.plot, s.Grid)
		s.WriteBefore(margin.Right-5, min(max(y, margin.Top+5), margin.Bottom-5), tick.Label, s.Muted)
	}
	s.Spot(surface.Spot{
		Rect: margin, Hint: "Wheel zooms values · drag pans · double-click fits", Cursor: desktop.VResizeCursor,
		DoubleClick: func(fyne.Position) { l.zoom = values{} },
		Wheel: func(at surface.Pointer, up, _ float32) {
			p.axis.Nudge()
			about, factor := l.valueAt(at.Y), ruler.Zoom(up)
			l.setZoom(about-(about-l.lo)/factor, about+(l.hi-about)/factor)
		},
		Drag: func(from surface.Pointer) surface.Gesture {
			p.axis.Remember()
			return func(at fyne.Position, _ bool) {
				shift := l.valueAt(from.Y) - l.valueAt(at.Y)
				l.setZoom(l.lo+shift, l.hi+shift)
			}
		},
	})
}

// setZoom ignores a range that floats cannot resolve.
func (l *lane) setZoom(lo, hi float64) {
	if hi-lo > 1e-13*max(math.Abs(lo), math.Abs(hi)) && !math.IsInf(hi-lo, 0) {
		l.zoom = values{lo, hi}
	}
}

// paintLine draws each column from its least to its greatest value. That is a
// step plot when zoomed in, and loses no spike when zoomed out.
func paintLine(s scene, l laneView, t *trace) {
	ink, left := present.TraceColor(t.shade), s.Pixel(s.data.Left)
	pen, floor := max(s.Pixel(1.2), 1), s.Pixel(l.plot.Bottom)
	for i, column := range s.columns(t) {
		x := left + i
		if column.Gap {
			// A gap narrower than a pixel would not show by itself.
			s.FillPixels(image.Rect(x, floor-s.Pixel(4), x+1, floor), look.Fade(ink, 0.35))
		}
		if column.Min > column.Max {
			continue
		}
		top, bottom := s.Pixel(l.y(column.Max))-pen/2, s.Pixel(l.y(column.Min))-pen/2+pen
		stroke, fringe := image.Rect(x, top, x+1, bottom), image.Rect(x, bottom, x+1, bottom+1)
		if bottom-top > pen {
			stroke.Min.X, stroke.Max.X = x-pen/2, x-pen/2+pen
			fringe = image.Rect(stroke.Max.X, top, stroke.Max.X+1, bottom)
		}
		s.FillPixels(stroke, ink)
		if pen == 1 { // one pixel looks frail, and two look heavy
			s.FillPixels(fringe, look.Fade(ink, 0.45))
		}
	}
}

// paintBand draws each stretch of one value as a labelled patch, and each change as a line.
func paintBand(s scene, box surface.Rect, t *trace) {
	columns := s.columns(t)
	x := func(column int) float32 { return float32(s.Pixel(s.data.Left)+column) / s.Scale }
	afterLegend := box.Left + chipWidth(s, t) + 6
	for from, to := 0, 0; from < len(columns); from = to {
		first := columns[from]
		for to++; to < len(columns) && columns[to].Min == first.Min && columns[to].Max == first.Max; {
			to++
		}
		patch := box.Between(x(from), x(to))
		switch {
		case first.Min < first.Max:
			s.Fill(patch, s.Muted)
		case first.Min == first.Max:
			s.Fill(patch, t.patch(s, first.Min))
			s.Centred(patch.Between(max(patch.Left, afterLegend)+2, patch.Right-2), t.word(first.Min, 1), s.Text)
		}
	}
}

// patch is the colour of a band where it has a value.
func (t *trace) patch(s scene, value float64) color.NRGBA {
	switch {
	case t.channel.Kind == signal.Text:
		return look.Fade(present.TraceColor(max(int(value), 0)), 0.3)
	case value == 0:
		return look.Fade(s.Muted, 0.1)
	}
	return look.Fade(present.TraceColor(t.shade), 0.45)
}
