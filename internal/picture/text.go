package picture

import (
	"cmp"
	"image/color"
	"math"
	"sort"

	"zonescope/internal/geom"
)

// TextSize is the size of labels, and LineHeight the room for a line of them.
const (
	TextSize   = 11
	LineHeight = 15
)

// Style is how a text is set. It measures text without a canvas.
type Style struct {
	Font *Font // nil is the figures' font
	Size float64
	Bold bool
}

func (s Style) typeface() typeface { return typeface{cmp.Or(s.Font, figureFont), s.Bold} }

// LineHeight is the distance from one line of text to the next.
func (s Style) LineHeight() float64 { return s.Size * 1.3 }

// Width is how far a line of text reaches.
func (s Style) Width(text string) float64 { return s.typeface().shape(text).width * s.Size }

// Text is one line of text, as a shape.
type Text struct {
	Text   string
	Centre geom.Point
	Style  Style
	Color  color.NRGBA
}

func (t Text) draw(c Canvas) { c.setText(t.Text, t.Style, t.Centre, middle, t.Color) }

// An anchor says which point of a text is at its position; its value counts half widths from the
// left. SVG keeps the anchor, so a text stays in place if the viewer substitutes another font.
type anchor int

const (
	start anchor = iota
	middle
	end
)

// placedText is a line of text in pixels.
type placedText struct {
	*shapedLine
	typeface
	size   float64
	origin geom.Point // the left end of the baseline
	anchor anchor
	ink    color.NRGBA
}

// setText draws a text that is centred on the height of a point.
func (c Canvas) setText(text string, style Style, at geom.Point, by anchor, ink color.NRGBA) {
	const smallest = 2 // pixels, under which text is only a smudge
	const drop = 0.36  // from the middle of a digit to the baseline, in sizes
	t := placedText{typeface: style.typeface(), size: style.Size * c.view.Zoom, anchor: by, ink: ink}
	if t.size < smallest || text == "" {
		return
	}
	t.shapedLine, at = t.shape(text), c.view.Screen(at)
	// A baseline between two rows of pixels would blur.
	t.origin = geom.Pt(at.X-t.width*t.size*float64(by)/2, math.Round(at.Y+drop*t.size))
	if c.inPixels().shows(geom.Enclose(t.origin.Sub(geom.Pt(0, t.size)), t.origin.Add(geom.Pt(t.width, 0.3).Mul(t.size)))) {
		c.to.text(t, c.clip)
	}
}

func (c Canvas) label(x, y float32, text string, by anchor, ink color.NRGBA) {
	at := geom.Pt(float64(c.Pixel(x)), float64(y*c.Scale))
	c.inPixels().setText(text, Style{Font: c.Font, Size: TextSize * float64(c.Scale)}, at, by, ink)
}

// Write paints a label from x, centred on the height y, and returns where it ends.
func (c Canvas) Write(x, y float32, text string, ink color.NRGBA) float32 {
	c.label(x, y, text, start, ink)
	return x + c.Width(text)
}

// WriteBefore paints a label that ends at x. One that is too long loses its
// front, since the labels of ticks differ in their last digits.
func (c Canvas) WriteBefore(x, y float32, text string, ink color.NRGBA) {
	for runes := []rune(text); len(runes) > 1 && c.Width(text) > x-c.Bounds.Left; {
		runes = runes[1:]
		text = "…" + string(runes)
	}
	c.label(x, y, text, end, ink)
}

// Centred paints a label in the middle of r, cut short if it is too wide.
func (c Canvas) Centred(r Rect, text string, ink color.NRGBA) {
	c.label(r.Centre().X, r.Centre().Y, c.Fit(text, r.Width()), middle, ink)
}

// Heading paints a title at the left of r, cut short if it is too wide.
func (c Canvas) Heading(r Rect, text string, ink color.NRGBA) {
	style := Style{Font: c.Font, Size: 14, Bold: true}
	text = Elide(text, r.Width(), func(text string) float32 { return float32(style.Width(text)) })
	c.Through(geom.View{Zoom: 1}).setText(text, style, geom.Pt(float64(r.Left), float64(r.Centre().Y)), start, ink)
}

// Tag paints a label on a patch of colour, centred on a position but kept inside
// a rectangle, and returns the patch.
func (c Canvas) Tag(at Position, inside Rect, text string, ink, patch color.NRGBA) Rect {
	text = c.Fit(text, inside.Width()-8)
	width := c.Width(text) + 8
	box := Rect{at.X - width/2, at.Y - LineHeight/2.0, at.X + width/2, at.Y + LineHeight/2.0}.KeepInside(inside)
	c.Rounded(box, 3, patch)
	c.label(box.Centre().X, box.Centre().Y, text, middle, ink)
	return box
}

// Width is how wide a label is.
func (c Canvas) Width(text string) float32 {
	return float32(Style{Font: c.Font, Size: TextSize}.Width(text))
}

// Fit cuts a label short, with an ellipsis, so that it is no wider than width.
func (c Canvas) Fit(text string, width float32) string { return Elide(text, width, c.Width) }

// Elide is [Canvas.Fit] for any way to measure text.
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
