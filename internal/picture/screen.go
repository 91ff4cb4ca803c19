package picture

import (
	"image"
	"image/color"
	"math"

	"github.com/golang/freetype/raster"
	"golang.org/x/image/math/fixed"

	"zonescope/internal/geom"
)

// Screen draws pictures into an opaque image, and keeps its buffers from one
// frame to the next. The zero value is ready.
//
// It fills by spans, so a shape costs its own area. A rasteriser that sweeps the
// bounding box would spend most of a frame on long diagonal arrows.
type Screen struct {
	pixels     *image.RGBA
	rasterizer raster.Rasterizer
	letters    map[letterKey][]raster.Span
}

// Begin starts a frame of a size in pixels, with scale pixels to a unit, and
// fills it with a background.
func (s *Screen) Begin(size image.Point, scale float32, colors Palette, background color.NRGBA) Canvas {
	if s.pixels == nil || s.pixels.Rect.Max != size {
		s.pixels = image.NewRGBA(image.Rectangle{Max: size})
	}
	flood(s.pixels.Pix, background)
	return newCanvas(s, size, scale, colors)
}

// Image is the latest frame. The next one reuses it.
func (s *Screen) Image() *image.RGBA { return s.pixels }

// opaque is the coverage of a pixel that a span covers fully.
const opaque = 0xffff

func (s *Screen) box(box image.Rectangle, ink color.NRGBA) {
	for y := box.Min.Y; y < box.Max.Y; y++ {
		blend(s.pixels.Pix[y*s.pixels.Stride:][4*box.Min.X:4*box.Max.X], ink, opaque)
	}
}

func (s *Screen) cells(g grid, clip image.Rectangle) { g.copyTo(s.pixels, clip) }

func (s *Screen) polygon(contours []geom.Path, ink color.NRGBA) {
	s.rasterize(contours, geom.View{Zoom: 1}, func(spans []raster.Span, _ bool) {
		for _, span := range spans {
			s.span(span, s.pixels.Rect, ink)
		}
	})
}

// rasterize paints the spans that cover contours. It moves them into their own bounding box,
// because the rasteriser visits every row of its bounds and mishandles negative coordinates.
func (s *Screen) rasterize(contours []geom.Path, view geom.View, paint raster.PainterFunc) {
	if len(contours) == 0 {
		return
	}
	bounds := geom.Enclose(contours[0]...)
	for _, contour := range contours[1:] {
		bounds = bounds.Union(geom.Enclose(contour...))
	}
	bounds = view.ScreenRect(bounds)
	r, corner := &s.rasterizer, geom.Pt(math.Floor(bounds.Min.X), math.Floor(bounds.Min.Y))
	r.SetBounds(int(bounds.Max.X-corner.X)+2, int(bounds.Max.Y-corner.Y)+2)
	r.UseNonZeroWinding, r.Dx, r.Dy = true, int(corner.X), int(corner.Y)
	place := func(p geom.Point) fixed.Point26_6 {
		p = view.Screen(p).Sub(corner)
		return fixed.Point26_6{X: fixed.Int26_6(p.X*64 + 0.5), Y: fixed.Int26_6(p.Y*64 + 0.5)}
	}
	for _, contour := range contours {
		r.Start(place(contour.End()))
		for _, p := range contour {
			r.Add1(place(p))
		}
	}
	r.Rasterize(paint)
}

const (
	// phases is the number of places within a pixel at which a letter can start.
	phases = 4
	// cachedLetters bounds the cache of letters, which each new zoom adds to.
	cachedLetters = 8192
)

type letterKey struct {
	glyph *glyph
	size  float64
	phase int
}

func (s *Screen) text(t placedText, clip image.Rectangle) {
	for _, g := range t.glyphs {
		at := t.origin.Add(g.at.Mul(t.size))
		column, row := math.Floor(at.X), int(math.Round(at.Y))
		for _, span := range s.letter(letterKey{g.glyph, t.size, int((at.X - column) * phases)}) {
			s.span(raster.Span{Y: span.Y + row, X0: span.X0 + int(column), X1: span.X1 + int(column), Alpha: span.Alpha}, clip, t.ink)
		}
	}
}

// letter is a glyph as spans of pixels about its origin.
func (s *Screen) letter(key letterKey) []raster.Span {
	spans, ok := s.letters[key]
	if ok {
		return spans
	}
	view := geom.View{Zoom: key.size, Origin: geom.Pt(float64(key.phase)/phases, 0)}
	s.rasterize(key.glyph.contours, view, func(some []raster.Span, _ bool) { spans = append(spans, some...) })
	// Without hinting, thin stems cover no pixel fully and would look faint.
	for i, span := range spans {
		spans[i].Alpha = uint32(opaque * math.Pow(float64(span.Alpha)/opaque, 0.8))
	}
	if s.letters == nil || len(s.letters) >= cachedLetters {
		s.letters = map[letterKey][]raster.Span{}
	}
	s.letters[key] = spans
	return spans
}

func (s *Screen) span(span raster.Span, clip image.Rectangle, ink color.NRGBA) {
	from, to := max(span.X0, clip.Min.X), min(span.X1, clip.Max.X)
	if from < to && clip.Min.Y <= span.Y && span.Y < clip.Max.Y {
		blend(s.pixels.Pix[span.Y*s.pixels.Stride:][4*from:4*to], ink, span.Alpha)
	}
}

// blend lays a colour over a run of pixels, which it covers in part.
func blend(pixels []uint8, ink color.NRGBA, coverage uint32) {
	over := coverage * uint32(ink.A) / 0xff
	if over == opaque {
		flood(pixels, ink)
		return
	}
	under := opaque + 1 - over
	r, g, b := uint32(ink.R)*over, uint32(ink.G)*over, uint32(ink.B)*over
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		pixels[0] = uint8((uint32(pixels[0])*under + r) >> 16)
		pixels[1] = uint8((uint32(pixels[1])*under + g) >> 16)
		pixels[2] = uint8((uint32(pixels[2])*under + b) >> 16)
	}
}

// flood sets a run of pixels to one colour. Each copy doubles the part that is filled.
func flood(pixels []uint8, ink color.NRGBA) {
	if len(pixels) < 4 {
		return
	}
	pixels[0], pixels[1], pixels[2], pixels[3] = ink.R, ink.G, ink.B, 0xff
	for done := 4; done < len(pixels); {
		done += copy(pixels[done:], pixels[:done])
	}
}
