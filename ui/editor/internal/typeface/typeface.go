// Package typeface gives the widths and outlines of letters in the window's font,
// so that text can be drawn at any zoom. It is safe for concurrent use.
package typeface

import (
	"bytes"
	"io"
	"log"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"

	"zonescope/ui/editor/internal/geom"
)

// Style is a size, in points, and a weight.
type Style struct {
	Size float64
	Bold bool
}

// LineHeight is the distance from one line of text to the next.
func (s Style) LineHeight() float64 { return s.Size * 1.3 }

// Width is how far a line of text reaches.
func (s Style) Width(text string) (width float64) {
	for _, r := range text {
		width += s.Glyph(r).Advance
	}
	return width * s.Size
}

// Glyph is a letter at size 1, with its origin on the baseline.
type Glyph struct {
	Advance  float64
	Contours []geom.Path
}

type letter struct {
	rune rune
	bold bool
}

var (
	lock   sync.Mutex // also guards the faces, which cache as they are read
	glyphs = map[letter]*Glyph{}

	regular = sync.OnceValue(func() *font.Face { return bundled(theme.DefaultTextFont()) })
	bold    = sync.OnceValue(func() *font.Face { return bundled(theme.DefaultTextBoldFont()) })
	// Installed fonts are looked at only for a letter that the bundled ones lack.
	installed = sync.OnceValue(func() *fontscan.FontMap {
		fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
		if fonts.UseSystemFonts("") != nil {
			return nil
		}
		return fonts
	})
)

func bundled(resource fyne.Resource) *font.Face {
	face, err := font.ParseTTF(bytes.NewReader(resource.Content()))
	if err != nil {
		panic(err) // the font is part of the program
	}
	return face
}

// Glyph is the shape of a letter. The same letter and weight give the same pointer.
func (s Style) Glyph(r rune) *Glyph {
	lock.Lock()
	defer lock.Unlock()
	key := letter{r, s.Bold}
	glyph := glyphs[key]
	if glyph == nil {
		glyph = trace(key.face(), r)
		glyphs[key] = glyph
	}
	return glyph
}

func (l letter) face() *font.Face {
	face := regular()
	if l.bold {
		face = bold()
	}
	if _, ok := face.NominalGlyph(l.rune); ok || installed() == nil {
		return face
	}
	if other := installed().ResolveFace(l.rune); other != nil {
		return other
	}
	return face
}

func trace(face *font.Face, r rune) *Glyph {
	const curveSteps = 6
	id, _ := face.NominalGlyph(r) // a missing letter is glyph 0, an empty box
	scale := 1 / float64(face.Upem())
	glyph := &Glyph{Advance: float64(face.HorizontalAdvance(id)) * scale}
	outline, _ := face.GlyphData(id).(font.GlyphOutline)
	for _, segment := range outline.Segments {
		var points geom.Path
		for _, p := range segment.ArgsSlice() {
			points = append(points, geom.Pt(float64(p.X), -float64(p.Y)).Mul(scale))
		}
		if segment.Op == opentype.SegmentOpMoveTo || len(glyph.Contours) == 0 {
			glyph.Contours = append(glyph.Contours, points)
			continue
		}
		contour := &glyph.Contours[len(glyph.Contours)-1]
		if segment.Op != opentype.SegmentOpLineTo {
			points = geom.Bezier(curveSteps, append(geom.Path{contour.End()}, points...)...)[1:]
		}
		*contour = append(*contour, points...)
	}
	return glyph
}
