package fit

import (
	"image/color"
	"math"

	"zonescope/engine/present"
	"zonescope/internal/geom"
	"zonescope/internal/picture"
)

// TradeOff is the limits of one parameter against the values of another.
type TradeOff struct {
	Title      string
	Across, Up Parameter
	Values     []float64 // of Across
	// Overall has the limit of Up on all logs for each value, and Logs the same for each log.
	Overall []Limit
	Logs    [][]Limit
}

// Label names the parameter on an axis or in a header.
func (q Parameter) Label() string {
	if q.Time {
		return q.Name + " (s)"
	}
	return q.Name
}

// Figure draws the curve of all logs, with the side that has events shaded, and
// the curve of each log in grey.
func (t TradeOff) Figure() picture.Figure {
	return picture.Figure{Width: 900, Height: 560, Scale: 1.5, Draw: t.draw}
}

// A chart maps values to a canvas.
type chart struct {
	picture.Canvas
	frame picture.Rect
	x, y  Range
}

func (c chart) at(x, y float64) picture.Position {
	across, up := (x-c.x.From)/(c.x.To-c.x.From), (y-c.y.From)/(c.y.To-c.y.From)
	return picture.At(c.frame.Left+float32(across)*c.frame.Width(), c.frame.Bottom-float32(up)*c.frame.Height())
}

func (t TradeOff) draw(canvas picture.Canvas) {
	c := chart{
		Canvas: canvas, frame: picture.Rect{Left: 80, Top: 64, Right: canvas.Bounds.Right - 32, Bottom: canvas.Bounds.Bottom - 84},
		x: padded(Range{t.Values[0], t.Values[len(t.Values)-1]}, 0), y: padded(t.height(), 0.06),
	}
	c.Write(c.frame.Left, 22, c.Fit(t.Title, c.frame.Width()), c.Text)
	c.Write(c.frame.Left, c.frame.Top-14, t.Up.Label(), c.Text)
	c.Centred(c.frame.Strip(c.frame.Bottom+28, c.frame.Bottom+48), t.Across.Label(), c.Text)
	legend := "Shaded: values at which there are events. The dots are exact."
	if len(t.Logs) > 1 {
		legend = "Shaded: values at which some log has events. The dots are exact. Grey: each log alone."
	}
	c.Write(c.frame.Left, c.Bounds.Bottom-18, legend, c.Muted)
	c.axes()
	c.shade(t.Values, t.Overall)
	if len(t.Logs) > 1 {
		for _, limits := range t.Logs {
			c.curve(t.Values, limits, picture.Fade(c.Muted, 0.6), 1)
		}
	}
	c.curve(t.Values, t.Overall, c.Match, 2)
	for i, limit := range t.Overall {
		if limit.Exists() {
			c.Dot(c.at(t.Values[i], limit.Value), 3.5, c.Match, c.Paper)
		}
	}
}

// height is the range of all limits.
func (t TradeOff) height() Range {
	var values []float64
	for _, limits := range t.Logs {
		for _, limit := range limits {
			if limit.Exists() {
				values = append(values, limit.Value)
			}
		}
	}
	if values == nil {
		return Range{0, 1}
	}
	return extremes(values)
}

func padded(r Range, share float64) Range {
	room := share * (r.To - r.From)
	if r.From == r.To {
		room = max(math.Abs(r.From)/10, 1e-9)
	}
	return Range{r.From - room, r.To + room}
}

func (c chart) axes() {
	for _, tick := range present.ValueTicks(c.x.From, c.x.To, 10) {
		x := c.at(tick.At, c.y.From).X
		c.Vertical(x, c.frame, c.Grid)
		c.Centred(picture.Rect{Left: x - 40, Top: c.frame.Bottom + 4, Right: x + 40, Bottom: c.frame.Bottom + 24}, tick.Label, c.Muted)
	}
	for _, tick := range present.ValueTicks(c.y.From, c.y.To, 8) {
		y := c.at(c.x.From, tick.At).Y
		c.Horizontal(y, c.frame, c.Grid)
		c.WriteBefore(c.frame.Left-8, y, tick.Label, c.Muted)
	}
	c.Outline(c.frame, c.Border)
}

func (c chart) point(x, y float64) geom.Point {
	at := c.at(x, y)
	return geom.Pt(float64(at.X), float64(at.Y))
}

// shade fills from the curve to the edge on the side that has events.
func (c chart) shade(values []float64, limits []Limit) {
	near, far := c.y.From, c.y.To
	for _, limit := range limits {
		if limit.Events == Above {
			near, far = c.y.To, c.y.From
		}
	}
	outline := geom.Path{c.point(values[0], near)}
	for i, limit := range limits {
		y := limit.Value
		if limit.Never {
			y = near
		} else if limit.Always {
			y = far
		}
		outline = append(outline, c.point(values[i], y))
	}
	c.Draw(picture.Polygon{Path: append(outline, c.point(values[len(values)-1], near)), Color: picture.Fade(c.Match, 0.14)})
}

func (c chart) curve(values []float64, limits []Limit, ink color.NRGBA, width float64) {
	for i := 1; i < len(limits); i++ {
		if a, b := limits[i-1], limits[i]; a.Exists() && b.Exists() {
			c.Draw(picture.Line{Path: geom.Path{c.point(values[i-1], a.Value), c.point(values[i], b.Value)}, Color: ink, Width: width})
		}
	}
}
