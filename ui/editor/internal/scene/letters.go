package scene

import (
	"math"

	"github.com/golang/freetype/raster"

	"zonescope/ui/editor/internal/geom"
	"zonescope/ui/editor/internal/typeface"
)

const (
	// phases is the number of places within a pixel at which a letter can start.
	phases = 4
	// mostLetters bounds the cache, which each new zoom adds to.
	mostLetters = 8192
	// smallestText is the size in pixels under which text is only a smudge.
	smallestText = 2
)

// letterCache keeps letters as spans of pixels about their origin.
type letterCache struct {
	spans      map[letterKey][]raster.Span
	rasterizer raster.Rasterizer
}

type letterKey struct {
	glyph *typeface.Glyph
	size  float64
	phase int
}

func (t Text) paint(p *Painter) {
	size, width := t.Style.Size*p.view.Zoom, t.Style.Width(t.Text)
	if size < smallestText || !p.shows(geom.Around(t.Centre, geom.Pt(width, 2*t.Style.Size))) {
		return
	}
	pen := p.view.Screen(t.baseline().Sub(geom.Pt(width/2, 0)))
	row := int(math.Round(pen.Y)) // a baseline between two rows would blur
	for _, r := range t.Text {
		glyph := t.Style.Glyph(r)
		column := math.Floor(pen.X)
		for _, span := range p.letters.get(letterKey{glyph, size, int((pen.X - column) * phases)}) {
			p.blend(raster.Span{Y: span.Y + row, X0: span.X0 + int(column), X1: span.X1 + int(column), Alpha: span.Alpha}, t.Color)
		}
		pen.X += glyph.Advance * size
	}
}

func (c *letterCache) get(key letterKey) []raster.Span {
	spans, ok := c.spans[key]
	if !ok {
		if c.spans == nil || len(c.spans) >= mostLetters {
			c.spans = map[letterKey][]raster.Span{}
		}
		spans = c.rasterize(key)
		c.spans[key] = spans
	}
	return spans
}

func (c *letterCache) rasterize(key letterKey) (spans []raster.Span) {
	reach := int(2*key.size) + 2
	r := &c.rasterizer
	r.SetBounds(2*reach, 2*reach)
	r.UseNonZeroWinding, r.Dx, r.Dy = true, -reach, -reach
	view := geom.View{Zoom: key.size, Origin: geom.Pt(float64(reach)+float64(key.phase)/phases, float64(reach))}
	for _, contour := range key.glyph.Contours {
		addContour(r, contour, view)
	}
	r.Rasterize(raster.PainterFunc(func(some []raster.Span, _ bool) { spans = append(spans, some...) }))
	// Without hinting, thin stems cover no pixel fully and would look faint.
	for i, span := range spans {
		spans[i].Alpha = uint32(0xffff * math.Pow(float64(span.Alpha)/0xffff, 0.8))
	}
	return spans
}
