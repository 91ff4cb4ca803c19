package scene

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"strings"

	"zonescope/ui/editor/internal/geom"
)

// SVG is an area of the scene as a document.
func (s Scene) SVG(area geom.Rect, background color.NRGBA) []byte {
	var w bytes.Buffer
	size := area.Size()
	fmt.Fprintf(&w, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="%.2f %.2f %.2f %.2f"`,
		size.X, size.Y, area.Min.X, area.Min.Y, size.X, size.Y)
	w.WriteString(` font-family="Noto Sans, Helvetica, Arial, sans-serif" text-anchor="middle">` + "\n")
	Box{Box: geom.Box{Rect: area}, Fill: background}.writeSVG(&w)
	for _, shape := range s {
		shape.writeSVG(&w)
	}
	w.WriteString("</svg>\n")
	return w.Bytes()
}

func (b Box) writeSVG(w io.Writer) {
	fmt.Fprintf(w, `<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" rx="%.2f" %s %s stroke-width="%g"/>`+"\n",
		b.Min.X, b.Min.Y, b.Size().X, b.Size().Y, b.Radius, ink("fill", b.Fill), ink("stroke", b.Stroke), b.Width)
}

func (l Line) writeSVG(w io.Writer) {
	fmt.Fprintf(w, `<polyline points="%s" fill="none" %s stroke-width="%g"/>`+"\n", points(l.Path), ink("stroke", l.Color), l.Width)
}

func (p Polygon) writeSVG(w io.Writer) {
	fmt.Fprintf(w, `<polygon points="%s" %s/>`+"\n", points(p.Path), ink("fill", p.Color))
}

func (t Text) writeSVG(w io.Writer) {
	weight := "normal"
	if t.Style.Bold {
		weight = "bold"
	}
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(t.Text)) // a Builder does not fail
	// textLength keeps the text inside its state where a wider font stands in.
	fmt.Fprintf(w, `<text x="%.2f" y="%.2f" font-size="%g" font-weight="%s" textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s>%s</text>`+"\n",
		t.baseline().X, t.baseline().Y, t.Style.Size, weight, t.Style.Width(t.Text), ink("fill", t.Color), &escaped)
}

func ink(attribute string, c color.NRGBA) string {
	if c.A == 0 {
		return attribute + `="none"`
	}
	text := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 0xff {
		text += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(c.A)/0xff)
	}
	return text
}

func points(path geom.Path) string {
	pairs := make([]string, len(path))
	for i, p := range path {
		pairs[i] = fmt.Sprintf("%.2f,%.2f", p.X, p.Y)
	}
	return strings.Join(pairs, " ")
}
