package picture

import (
	"bytes"
	"io"
	"log"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/math/fixed"

	"zonescope/internal/geom"
)

// Font is a regular and a bold face. Letters that they lack come from the
// figures' font, and then from the system's fonts. It is safe for concurrent use.
type Font struct {
	family        string
	regular, bold func() *font.Face
}

// NewFont is the font of a family from the bytes of two TrueType files that are
// built into the program. They are parsed when first needed.
func NewFont(family string, regular, bold []byte) *Font {
	return &Font{family: family, regular: builtIn(regular), bold: builtIn(bold)}
}

// figureFont is not the window's, because the command line does not link Fyne.
var figureFont = NewFont("Go", goregular.TTF, gobold.TTF)

func builtIn(file []byte) func() *font.Face {
	return sync.OnceValue(func() *font.Face {
		face, err := font.ParseTTF(bytes.NewReader(file))
		if err != nil {
			panic("a font that is built into the program does not parse: " + err.Error())
		}
		return face
	})
}

// systemFonts scans the installed fonts, which is slow, so it runs only when a letter needs them.
var systemFonts = sync.OnceValue(func() *fontscan.FontMap {
	fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	if fonts.UseSystemFonts("") != nil {
		return nil
	}
	fonts.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}})
	return fonts
})

// A typeface is one weight of a font.
type typeface struct {
	font *Font
	bold bool
}

// ResolveFace finds the face that has a letter. The text segmenter calls it.
func (t typeface) ResolveFace(r rune) *font.Face {
	own := t.font.regular()
	if t.bold {
		own = t.font.bold()
	}
	if _, ok := own.NominalGlyph(r); ok {
		return own
	}
	if _, ok := figureFont.regular().NominalGlyph(r); ok {
		return figureFont.regular()
	}
	if fonts := systemFonts(); fonts != nil {
		if face := fonts.ResolveFace(r); face != nil {
			return face
		}
	}
	return own // which draws an empty box
}

// A shapedLine is a line of text at size 1, starting at the origin, on its baseline.
type shapedLine struct {
	text   string // as it is drawn
	width  float64
	glyphs []placedGlyph
}

type placedGlyph struct {
	*glyph
	at geom.Point
}

// A glyph is the outline of a letter at size 1.
type glyph struct{ contours []geom.Path }

type (
	lineKey struct {
		typeface
		text string
	}
	glyphKey struct {
		face *font.Face
		id   font.GID
	}
)

// typesetter shapes text with the library that Fyne uses, so that both look alike.
// Its lock also guards the faces, which cache as they are read.
var typesetter struct {
	sync.Mutex
	lines     map[lineKey]*shapedLine
	glyphs    map[glyphKey]*glyph
	shaper    shaping.HarfbuzzShaper
	segmenter shaping.Segmenter
}

const (
	// cachedLines is several times the texts of a frame. A full cache is emptied.
	cachedLines = 4096
	// longestLine is more letters than fit across any picture, and bounds the work on a huge text.
	longestLine = 1000
	// shapingSize is large, so that the shaper's fixed-point numbers serve for every size.
	shapingSize = 1000
)

func (t typeface) shape(text string) *shapedLine {
	typesetter.Lock()
	defer typesetter.Unlock()
	key := lineKey{t, text}
	if line := typesetter.lines[key]; line != nil {
		return line
	}
	if typesetter.lines == nil || len(typesetter.lines) >= cachedLines {
		typesetter.lines = map[lineKey]*shapedLine{}
	}
	letters := printable(text)
	line := &shapedLine{text: string(letters)}
	typesetter.lines[key] = line
	if len(letters) == 0 {
		return line
	}
	const toSizeOne = 1.0 / 64 / shapingSize
	for _, run := range typesetter.segmenter.Split(shaping.Input{Text: letters, RunEnd: len(letters), Size: fixed.I(shapingSize)}, t) {
		for _, g := range typesetter.shaper.Shape(run).Glyphs {
			at := geom.Pt(line.width+float64(g.XOffset)*toSizeOne, -float64(g.YOffset)*toSizeOne)
			line.glyphs = append(line.glyphs, placedGlyph{outline(run.Face, g.GlyphID), at})
			line.width += float64(g.XAdvance) * toSizeOne
		}
	}
	return line
}

// printable cuts a text to longestLine, and replaces with spaces the characters that a line or XML cannot hold.
func printable(text string) (letters []rune) {
	for _, r := range text {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			r = ' '
		}
		letters = append(letters, r)
		if len(letters) == longestLine {
			break
		}
	}
	return letters
}

// outline returns a glyph's outline, from a cache, so its pointer identifies it. The typesetter must be locked.
func outline(face *font.Face, id font.GID) *glyph {
	const curveSteps = 6
	key := glyphKey{face, id}
	if known := typesetter.glyphs[key]; known != nil {
		return known
	}
	if typesetter.glyphs == nil {
		typesetter.glyphs = map[glyphKey]*glyph{}
	}
	g := &glyph{}
	typesetter.glyphs[key] = g
	data, _ := face.GlyphData(id).(font.GlyphOutline) // a coloured emoji has none, and stays blank
	for _, segment := range data.Segments {
		var points geom.Path
		for _, p := range segment.ArgsSlice() {
			points = append(points, geom.Pt(float64(p.X), -float64(p.Y)).Mul(1/float64(face.Upem())))
		}
		if segment.Op == opentype.SegmentOpMoveTo || len(g.contours) == 0 {
			g.contours = append(g.contours, points)
			continue
		}
		contour := &g.contours[len(g.contours)-1]
		if segment.Op != opentype.SegmentOpLineTo {
			points = geom.Bezier(curveSteps, append(geom.Path{contour.End()}, points...)...)[1:]
		}
		*contour = append(*contour, points...)
	}
	return g
}
