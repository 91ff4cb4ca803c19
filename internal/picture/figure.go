package picture

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"github.com/wcharczuk/go-chart/v2"
	"github.com/wcharczuk/go-chart/v2/drawing"

	"zonescope/internal/geom"
)

// Figure is a picture on white paper, for a file.
type Figure struct {
	// Width and Height are in units, and Scale is the number of pixels in a unit.
	Width, Height, Scale float32
	Draw                 func(Canvas)
}

func (f Figure) size() image.Point {
	pixels := func(units float32) int { return max(int(units*f.Scale+0.5), 1) }
	return image.Pt(pixels(f.Width), pixels(f.Height))
}

func (f Figure) drawOn(to renderer) {
	c := newCanvas(to, f.size(), f.Scale, Light)
	c.FillPixels(c.clip, c.Paper)
	f.Draw(c)
}

// WritePNG draws the figure with go-chart's PNG renderer.
func (f Figure) WritePNG(w io.Writer) error {
	r, err := chart.PNG(f.size().X, f.size().Y)
	if err != nil {
		return err
	}
	var writer chart.ImageWriter
	if err := r.Save(&writer); err != nil { // hands over the renderer's own image
		return err
	}
	pixels, err := writer.Image()
	if err != nil {
		return err
	}
	f.drawOn(pngRenderer{chart: r, Screen: &Screen{pixels: pixels.(*image.RGBA)}})
	return r.Save(w)
}

// PageWidth is that of a figure on a printed page, in units. Its labels are then about 7 points high.
const PageWidth = 780

// PagePNG draws the figure so narrow that its labels can be read on a printed page.
func (f Figure) PagePNG() ([]byte, error) {
	var file bytes.Buffer
	f.Width = PageWidth
	err := f.WritePNG(&file)
	return file.Bytes(), err
}

// pngRenderer draws rectangles through go-chart. go-chart takes only whole pixels,
// has no images and knows one font, so a [Screen] draws curves, cells and text
// directly into its image.
type pngRenderer struct {
	*Screen
	chart chart.Renderer
}

func (r pngRenderer) box(box image.Rectangle, ink color.NRGBA) {
	r.chart.SetFillColor(drawing.Color(ink))
	addBox(r.chart, box)
	r.chart.Fill()
}

func addBox(r chart.Renderer, box image.Rectangle) {
	r.MoveTo(box.Min.X, box.Min.Y)
	r.LineTo(box.Max.X, box.Min.Y)
	r.LineTo(box.Max.X, box.Max.Y)
	r.LineTo(box.Min.X, box.Max.Y)
	r.Close()
}

// subpixels is the number of an SVG's coordinates in a pixel. go-chart writes
// only whole numbers, which would be too coarse for curves.
const subpixels = 10

// WriteSVG draws the figure with go-chart's SVG renderer. Text stays text.
func (f Figure) WriteSVG(w io.Writer) error {
	// Helvetica and its substitutes are no wider than the fonts that measured the text.
	const style = `text{font-family:Go,Helvetica,Arial,"Liberation Sans",sans-serif;white-space:pre}image{image-rendering:pixelated}`
	size := f.size()
	r, err := chart.SVGWithCSS(style, "")(size.X*subpixels, size.Y*subpixels)
	if err != nil {
		return err
	}
	r.SetDPI(72) // a point of a font is one coordinate
	to := &svgRenderer{chart: r}
	f.drawOn(to)
	to.flush()
	var svg bytes.Buffer
	if err := r.Save(&svg); err != nil {
		return err
	}
	// go-chart gives no size, without which word processors guess one.
	_, err = fmt.Fprintf(w, "<svg width=\"%d\" height=\"%d\"%s\n", size.X, size.Y, bytes.TrimPrefix(svg.Bytes(), []byte("<svg")))
	return err
}

// svgRenderer joins successive boxes of one colour into one path, as a trace is thousands of them.
type svgRenderer struct {
	chart chart.Renderer
	ink   color.NRGBA // of the path that is being built; transparent if there is none
}

func (r *svgRenderer) flush() {
	if r.ink.A > 0 {
		r.chart.ResetStyle()
		r.chart.SetFillColor(drawing.Color(r.ink))
		r.chart.Fill()
	}
	r.ink = color.NRGBA{}
}

func (r *svgRenderer) box(box image.Rectangle, ink color.NRGBA) {
	if ink != r.ink {
		r.flush()
		r.ink = ink
	}
	addBox(r.chart, image.Rectangle{Min: box.Min.Mul(subpixels), Max: box.Max.Mul(subpixels)})
}

func coordinates(p geom.Point) (x, y int) {
	return int(math.Round(p.X * subpixels)), int(math.Round(p.Y * subpixels))
}

func (r *svgRenderer) polygon(contours []geom.Path, ink color.NRGBA) {
	if len(contours) == 0 || ink.A == 0 {
		return
	}
	r.flush()
	for _, contour := range contours {
		r.chart.MoveTo(coordinates(contour[0]))
		for _, p := range contour[1:] {
			r.chart.LineTo(coordinates(p))
		}
		r.chart.Close()
	}
	r.ink = ink
	r.flush()
}

// text does not clip: a text that shows at all shows whole.
func (r *svgRenderer) text(t placedText, _ image.Rectangle) {
	x, y := coordinates(t.origin.Add(geom.Pt(t.width*t.size*float64(t.anchor)/2, 0)))
	// go-chart does not escape a text, and has no call for these attributes.
	attributes := fmt.Sprintf(`x="%d" text-anchor="%s"`, x, [...]string{start: "start", middle: "middle", end: "end"}[t.anchor])
	if t.bold {
		attributes += ` font-weight="bold"`
	}
	if t.font != figureFont {
		attributes += fmt.Sprintf(` font-family="%s,Helvetica,Arial,sans-serif"`, t.font.family)
		// This keeps a condition inside its state where a wider font stands in.
		attributes += fmt.Sprintf(` textLength="%.0f" lengthAdjust="spacingAndGlyphs"`, t.width*t.size*subpixels)
	}
	r.flush()
	r.chart.ResetStyle()
	r.chart.SetFontSize(t.size * subpixels)
	r.chart.SetFontColor(drawing.Color(t.ink))
	r.chart.Text("<tspan "+attributes+">"+html.EscapeString(t.text)+"</tspan>", x, y)
}

// cells embeds an image, since a noisy map would take tens of megabytes as paths.
func (r *svgRenderer) cells(g grid, clip image.Rectangle) {
	pixels := image.NewRGBA(clip)
	g.copyTo(pixels, clip)
	var file bytes.Buffer
	_ = png.Encode(&file, pixels) // fails only on an empty image
	r.flush()
	// go-chart has no call for an image. The one way into its SVG is a text, which it does not escape.
	r.chart.Text(fmt.Sprintf(`</text><image x="%d" y="%d" width="%d" height="%d" xlink:href="%s"/><text>`,
		clip.Min.X*subpixels, clip.Min.Y*subpixels, clip.Dx()*subpixels, clip.Dy()*subpixels, DataURL(file.Bytes())), 0, 0)
}

// DataURL encodes a PNG file as a URL, for embedding in SVG and HTML.
func DataURL(file []byte) string {
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(file)
}
