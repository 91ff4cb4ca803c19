package picture

import (
	"image"
	"image/color"
	"io"
	"math"

	"github.com/golang/freetype/truetype"
	"github.com/wcharczuk/go-chart/v2"
	"github.com/wcharczuk/go-chart/v2/drawing"

	"zonescope/internal/geom"
)

// Chart draws one of go-chart's own charts into an area, and returns where its
// series went. The chart then has the canvas's font, clip and escaping, and can
// go to the screen as well as to a file. Its sizes are pixels.
func (c Canvas) Chart(ch chart.Chart, area Rect) (series Rect, err error) {
	box := c.Pixels(area)
	ch.Width, ch.Height = box.Max.X, box.Max.Y
	ch.Background.Padding = chart.Box{Left: box.Min.X, Top: box.Min.Y, IsSet: true}
	ch.Background.FillColor, ch.Background.StrokeColor = drawing.ColorTransparent, drawing.ColorTransparent
	ch.Font = new(truetype.Font) // never used, but without a font go-chart would parse its default one
	ch.Elements = append(ch.Elements, func(_ chart.Renderer, box chart.Box, _ chart.Style) {
		series = Rect{c.Unit(box.Left), c.Unit(box.Top), c.Unit(box.Right), c.Unit(box.Bottom)}
	})
	err = ch.Render(func(int, int) (chart.Renderer, error) { return &chartPen{canvas: c}, nil }, io.Discard)
	return series, err
}

// chartPen is a [chart.Renderer] that draws on a canvas. It supports only what scatter and
// bar charts need: horizontal and vertical lines, boxes, dots and unrotated text.
type chartPen struct {
	canvas             Canvas
	stroke, fill, text color.NRGBA
	dashed             bool
	path               []image.Point
}

func (p *chartPen) ResetStyle()                         { *p = chartPen{canvas: p.canvas, path: p.path} }
func (p *chartPen) SetStrokeColor(c drawing.Color)      { p.stroke = color.NRGBA(c) }
func (p *chartPen) SetFillColor(c drawing.Color)        { p.fill = color.NRGBA(c) }
func (p *chartPen) SetFontColor(c drawing.Color)        { p.text = color.NRGBA(c) }
func (p *chartPen) SetStrokeDashArray(dashes []float64) { p.dashed = len(dashes) > 0 }
func (p *chartPen) MoveTo(x, y int)                     { p.path = append(p.path[:0], image.Pt(x, y)) }
func (p *chartPen) LineTo(x, y int)                     { p.path = append(p.path, image.Pt(x, y)) }

func (p *chartPen) Stroke() {
	c := p.canvas
	for i := 1; i < len(p.path); i++ {
		from, to := p.path[i-1], p.path[i]
		line := Spanning(At(c.Unit(from.X), c.Unit(from.Y)), At(c.Unit(to.X), c.Unit(to.Y)))
		switch {
		case from.Y != to.Y:
			c.Vertical(line.Left, line, p.stroke)
		case p.dashed:
			c.Dashed(line.Top, line, p.stroke)
		default:
			c.Horizontal(line.Top, line, p.stroke)
		}
	}
	p.path = p.path[:0]
}

func (p *chartPen) Fill() {
	p.fillBox()
	p.path = p.path[:0]
}

func (p *chartPen) FillStroke() {
	p.fillBox()
	p.Stroke()
}

// fillBox assumes that the path is a rectangle, whose first and third corners are opposite.
func (p *chartPen) fillBox() {
	if len(p.path) > 2 {
		p.canvas.FillPixels(image.Rectangle{Min: p.path[0], Max: p.path[2]}.Canon(), p.fill)
	}
}

func (p *chartPen) Circle(radius float64, x, y int) {
	const smallestRound = 2 // pixels; a square is much quicker, and there may be thousands
	if radius < smallestRound {
		p.canvas.FillPixels(image.Rect(x-1, y-1, x+1, y+1), p.fill)
		return
	}
	p.canvas.inPixels().Draw(Box{Box: geom.Disc(geom.Pt(float64(x), float64(y)), radius), Fill: p.fill})
}

// digitHeight is how far a label reaches above its baseline, in units.
const digitHeight = 8

func (p *chartPen) MeasureText(text string) chart.Box {
	return chart.Box{Right: int(math.Ceil(float64(p.canvas.Width(text) * p.canvas.Scale))), Bottom: p.canvas.Pixel(digitHeight)}
}

func (p *chartPen) Text(text string, x, baseline int) {
	p.canvas.Write(p.canvas.Unit(x), p.canvas.Unit(baseline)-digitHeight/2, text, p.text)
}

// The remaining methods do nothing: the canvas fixes these settings, or our charts never call them.

func (*chartPen) GetDPI() float64                    { return chart.DefaultDPI }
func (*chartPen) SetDPI(float64)                     {}
func (*chartPen) SetClassName(string)                {}
func (*chartPen) SetStrokeWidth(float64)             {}
func (*chartPen) SetFont(*truetype.Font)             {}
func (*chartPen) SetFontSize(float64)                {}
func (*chartPen) SetTextRotation(float64)            {}
func (*chartPen) ClearTextRotation()                 {}
func (*chartPen) QuadCurveTo(_, _, _, _ int)         {}
func (*chartPen) ArcTo(_, _ int, _, _, _, _ float64) {}
func (*chartPen) Close()                             {}
func (*chartPen) Save(io.Writer) error               { return nil }
