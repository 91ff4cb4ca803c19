package surface

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"log"
	"math"
	"sort"
	"sync"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"github.com/go-text/render"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
)

// TextSize is the size of all text on a surface, and LineHeight the room for a line of it.
const (
	TextSize   = 11
	LineHeight = 15
)

// Write paints a line of text from x, centred on the height y, and returns where it ends.
func (f Frame) Write(x, y float32, text string, c color.NRGBA) float32 {
	line := typeset(text, f.Scale)
	f.stencil(image.Pt(f.Pixel(x), f.Pixel(y+0.36*TextSize)-line.baseline), line.mask(), c)
	return x + line.width
}

// WriteBefore paints the label of a tick so that it ends at x. One that is too
// long loses its front, since ticks differ in their last digits.
func (f Frame) WriteBefore(x, y float32, label string, c color.NRGBA) {
	for runes := []rune(label); len(runes) > 1 && f.Width(label) > x; {
		runes = runes[1:]
		label = "…" + string(runes)
	}
	f.Write(x-f.Width(label), y, label, c)
}

// Centred paints a line of text in the middle of r, cut short if it is too wide.
func (f Frame) Centred(r Rect, text string, c color.NRGBA) {
	text = f.Fit(text, r.Width())
	f.Write(r.Centre().X-f.Width(text)/2, r.Centre().Y, text, c)
}

// Width is how wide a text is.
func (f Frame) Width(text string) float32 { return typeset(text, f.Scale).width }

// Fit cuts a text short, with an ellipsis, so that it is no wider than width.
func (f Frame) Fit(text string, width float32) string { return Elide(text, width, f.Width) }

// Elide is [Frame.Fit] for any way to measure text.
func Elide(text string, width float32, measure func(string) float32) string {
	runes := []rune(text)
	// No letter is narrower than two units, which bounds the work on a huge text.
	if len(runes) <= int(width/2) && measure(text) <= width {
		return text
	}
	keep := sort.Search(min(len(runes), int(width/2)), func(n int) bool { return measure(string(runes[:n+1])+"…") > width })
	if keep <= 0 {
		return ""
	}
	return string(runes[:keep]) + "…"
}

// line is a shaped text. Its picture is made when it is first painted.
type line struct {
	width    float32
	baseline int
	mask     func() *image.Alpha
}

type lineKey struct {
	text  string
	scale float32
}

// Text is shaped and drawn by the library that Fyne uses, so that both look
// alike. Only the UI thread paints, so the cache needs no lock.
var (
	lines     = map[lineKey]line{}
	shaper    shaping.HarfbuzzShaper
	segmenter shaping.Segmenter
)

func typeset(text string, scale float32) line {
	const cacheSize, longest = 4096, 400
	key := lineKey{text, scale}
	if known, ok := lines[key]; ok {
		return known
	}
	if len(lines) >= cacheSize {
		clear(lines)
	}
	runes := []rune(text)
	runes = runes[:min(len(runes), longest)]
	for i, r := range runes {
		if unicode.IsControl(r) {
			runes[i] = ' '
		}
	}
	var runs []shaping.Output
	shaped := line{baseline: int(math.Ceil(float64(1.1 * TextSize * scale)))}
	if len(runes) > 0 {
		for _, part := range segmenter.Split(shaping.Input{Text: runes, RunEnd: len(runes), Size: fixed.I(TextSize)}, faces{}) {
			runs = append(runs, shaper.Shape(part))
			shaped.width += float32(runs[len(runs)-1].Advance) / 64
		}
	}
	shaped.mask = sync.OnceValue(func() *image.Alpha {
		mask := image.NewAlpha(image.Rect(0, 0, int(shaped.width*scale)+2+len(runs), int(LineHeight*scale)+2))
		pen, x := render.Renderer{FontSize: TextSize, PixScale: scale, Color: color.White}, 0
		for _, run := range runs {
			x = pen.DrawShapedRunAt(run, mask, x, shaped.baseline)
		}
		return mask
	})
	lines[key] = shaped
	return shaped
}

// faces finds a font for each letter: one of the theme's, or else of the system's.
type faces struct{}

func (faces) ResolveFace(r rune) *font.Face {
	for _, face := range themeFaces() {
		if _, ok := face.NominalGlyph(r); ok {
			return face
		}
	}
	if face := systemFaces().ResolveFace(r); face != nil {
		return face
	}
	return themeFaces()[0]
}

var themeFaces = sync.OnceValue(func() []*font.Face {
	var parsed []*font.Face
	for _, resource := range []fyne.Resource{theme.DefaultTextFont(), theme.DefaultTextMonospaceFont()} {
		face, err := font.ParseTTF(bytes.NewReader(resource.Content()))
		if err != nil {
			panic("a font built into Fyne does not parse: " + err.Error())
		}
		parsed = append(parsed, face)
	}
	return parsed
})

var systemFaces = sync.OnceValue(func() *fontscan.FontMap {
	fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	if err := fonts.UseSystemFonts(""); err != nil {
		fyne.LogError("Finding the system's fonts", err)
	}
	fonts.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}})
	return fonts
})
