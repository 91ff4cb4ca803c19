package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/wcharczuk/go-chart/v2"
	"github.com/wcharczuk/go-chart/v2/drawing"

	"zonescope/engine/present"
)

var (
	paper      = present.RGB(0xffffff)
	ink        = present.RGB(0x1c2128)
	faintInk   = present.RGB(0x57606a)
	frameInk   = present.RGB(0xafb8c1)
	gridInk    = present.RGB(0xeaeef2)
	noValueInk = present.RGB(0x8c959f)
)

// A textStyle's size is in pixels.
type textStyle struct {
	size  float64
	color color.NRGBA
}

var (
	titleText = textStyle{18, ink}
	plainText = textStyle{13, ink}
	faintText = textStyle{12, faintInk}
)

// svgStyle names fonts about as wide as the one that measures the text.
const svgStyle = `text{font-family:Roboto,Arial,Helvetica,"Liberation Sans",sans-serif;white-space:pre}` +
	`path{shape-rendering:crispEdges}image{image-rendering:pixelated}`

// A canvas paints through go-chart's renderers. Its only shape is the rectangle
// on whole pixels: steps, shades and axes need no other, it is sharp in both
// formats, and it is trivial to clip, which go-chart does not do.
type canvas struct {
	renderer chart.Renderer
	size     image.Point
	svg      bool
}

func newCanvas(size image.Point, svg bool) (*canvas, error) {
	provider := chart.PNG
	if svg {
		provider = chart.SVGWithCSS(svgStyle, "")
	}
	renderer, err := provider(size.X, size.Y)
	if err != nil {
		return nil, err
	}
	font, err := chart.GetDefaultFont()
	if err != nil {
		return nil, err
	}
	renderer.SetFont(font)
	renderer.SetDPI(72) // a point is a pixel
	c := &canvas{renderer: renderer, size: size, svg: svg}
	c.fill(paper, image.Rectangle{Max: size})
	return c, nil
}

func (c *canvas) save(w io.Writer) error {
	if !c.svg {
		return c.renderer.Save(w)
	}
	var svg bytes.Buffer
	if err := c.renderer.Save(&svg); err != nil {
		return err
	}
	// go-chart gives no size, without which word processors guess one.
	_, err := fmt.Fprintf(w, "<svg width=\"%d\" height=\"%d\"%s\n", c.size.X, c.size.Y, bytes.TrimPrefix(svg.Bytes(), []byte("<svg")))
	return err
}

// boxesPerPath bounds a path, since the rasteriser is quadratic in the edges that cross a line.
const boxesPerPath = 200

// fill paints boxes, which must not overlap: go-chart would leave holes there.
func (c *canvas) fill(paint color.NRGBA, boxes ...image.Rectangle) {
	r := c.renderer
	r.ResetStyle()
	r.SetFillColor(drawing.Color(paint))
	for path := range slices.Chunk(boxes, boxesPerPath) {
		for _, box := range path {
			r.MoveTo(box.Min.X, box.Min.Y)
			r.LineTo(box.Max.X, box.Min.Y)
			r.LineTo(box.Max.X, box.Max.Y)
			r.LineTo(box.Min.X, box.Max.Y)
			r.Close()
		}
		r.Fill()
	}
}

// outline draws a line of the given thickness just outside box.
func (c *canvas) outline(paint color.NRGBA, box image.Rectangle, thickness int) {
	outer := box.Inset(-thickness)
	c.fill(paint,
		image.Rect(outer.Min.X, outer.Min.Y, outer.Max.X, box.Min.Y),
		image.Rect(outer.Min.X, box.Max.Y, outer.Max.X, outer.Max.Y),
		image.Rect(outer.Min.X, box.Min.Y, box.Min.X, box.Max.Y),
		image.Rect(box.Max.X, box.Min.Y, outer.Max.X, box.Max.Y))
}

func (c *canvas) use(style textStyle) {
	c.renderer.ResetStyle()
	c.renderer.SetFontSize(style.size)
	c.renderer.SetFontColor(drawing.Color(style.color))
}

// width allows for the wider font that a viewer of SVG may have to take.
func (c *canvas) width(style textStyle, text string) int {
	c.use(style)
	width := c.renderer.MeasureText(printable(text)).Width()
	if c.svg {
		width += width / 8
	}
	return width
}

// An anchor is the point of a text that is placed, in halves of its width.
type anchor int

const (
	atStart anchor = iota
	atMiddle
	atEnd
)

// text is centred on the height y.
func (c *canvas) text(style textStyle, text string, at anchor, x, y int) {
	text = printable(text)
	switch {
	case !c.svg:
		x -= c.width(style, text) * int(at) / 2
	case at == atStart:
		text = html.EscapeString(text)
	default:
		text = fmt.Sprintf(`<tspan x="%d" text-anchor="%s">%s</tspan>`, x, [...]string{atMiddle: "middle", atEnd: "end"}[at], html.EscapeString(text))
	}
	c.use(style)
	c.renderer.Text(text, x, y+int(style.size*0.36))
}

// picture places pixels, for which go-chart has no call. As paths, a noisy map takes tens of megabytes.
func (c *canvas) picture(pixels *image.NRGBA) {
	box := pixels.Bounds()
	if !c.svg {
		var lent chart.ImageWriter
		_ = c.renderer.Save(&lent) // hands over the renderer's own image, and cannot fail
		target, _ := lent.Image()
		draw.Draw(target.(draw.Image), box, pixels, box.Min, draw.Over)
		return
	}
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, pixels) // fails only on an empty image
	// The one way into go-chart's SVG is a text, which it does not escape.
	c.renderer.Text(fmt.Sprintf(`</text><image x="%d" y="%d" width="%d" height="%d" xlink:href="%s"/><text>`,
		box.Min.X, box.Min.Y, box.Dx(), box.Dy(), pngURL(encoded.Bytes())), 0, 0)
}

func pngURL(file []byte) string {
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(file)
}

// shorten cuts text, with an ellipsis, to at most the given width.
func (c *canvas) shorten(style textStyle, text string, width int) string {
	letters := []rune(text)
	if len(letters) <= width && c.width(style, text) <= width {
		return text
	}
	keep := min(len(letters), width)
	for keep > 0 && c.width(style, string(letters[:keep])+"…") > width {
		keep -= 1 + keep/32
	}
	return string(letters[:max(keep, 0)]) + "…"
}

// printable replaces what neither XML nor a line of text can hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}
