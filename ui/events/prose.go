package events

import (
	"image/color"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/style"
	"zonescope/internal/pane/table"
	"zonescope/internal/picture"
)

// The height of a line of prose, and its margins.
const (
	proseLine    = 17
	proseMarginX = 8
	proseMarginY = 3
)

// styledText is some words in one style.
type styledText struct {
	text  string
	style fyne.TextStyle
	ink   func(picture.Palette) color.NRGBA
}

// prose wraps paragraphs of mixed styles. Fyne's RichText falls to one letter a
// line when a style changes near the right edge.
type prose struct {
	widget.BaseWidget
	paragraphs [][]styledText
	// below follows the last paragraph, wherever that ends.
	below fyne.CanvasObject
	// grown is called when wrapping has changed the height.
	grown func()
}

func newProse() *prose {
	p := &prose{}
	p.ExtendBaseWidget(p)
	return p
}

func usualInk(p picture.Palette) color.NRGBA { return p.Text }

func (p *prose) CreateRenderer() fyne.WidgetRenderer { return &proseRenderer{prose: p} }

type proseRenderer struct {
	prose   *prose
	objects []fyne.CanvasObject
	height  float32
	width   float32 // for which the objects were made
}

func (r *proseRenderer) Destroy() {}

func (r *proseRenderer) MinSize() fyne.Size { return fyne.NewSize(120, r.height) }

func (r *proseRenderer) Objects() []fyne.CanvasObject { return r.objects }

func (r *proseRenderer) Refresh() {
	r.set(r.prose.Size())
	r.prose.below.Refresh()
	canvas.Refresh(r.prose)
}

// Layout keeps the objects unless it must wrap anew. Fyne lays out again whatever
// has new children, so making them each time would repaint the window for ever.
func (r *proseRenderer) Layout(size fyne.Size) {
	if size.Width != r.width || r.objects == nil || r.prose.below.MinSize().Height != r.prose.below.Size().Height {
		r.set(size)
	}
}

func (r *proseRenderer) set(size fyne.Size) {
	r.width = size.Width
	r.objects = []fyne.CanvasObject{r.prose.below}
	at, right := fyne.NewPos(proseMarginX, proseMarginY), max(size.Width, r.MinSize().Width)-proseMarginX
	for _, paragraph := range r.prose.paragraphs {
		for _, words := range paragraph {
			at = r.flow(words, at, right)
		}
		at = fyne.NewPos(proseMarginX, at.Y+proseLine)
	}
	r.prose.below.Move(fyne.NewPos(0, at.Y+proseMarginY))
	r.prose.below.Resize(fyne.NewSize(size.Width, r.prose.below.MinSize().Height))
	if height := at.Y + proseMarginY + r.prose.below.Size().Height; height != r.height {
		r.height = height
		r.prose.grown()
	}
}

// flow lays out words from a position on, with one text object for each line, and returns where they end.
func (r *proseRenderer) flow(words styledText, at fyne.Position, right float32) fyne.Position {
	width := func(text string) float32 { return fyne.MeasureText(text, table.TextSize, words.style).Width }
	line := ""
	set := func() {
		text := &canvas.Text{Text: line, TextSize: table.TextSize, TextStyle: words.style, Color: words.ink(style.Colors())}
		table.PlaceText(text, at)
		r.objects = append(r.objects, text)
	}
	for word := range strings.SplitAfterSeq(words.text, " ") {
		// Punctuation stays with the word before it, even if that overhangs the margin.
		clings := line == "" && len(strings.Trim(word, ",:. ")) == 0
		if !clings && (line != "" || at.X > proseMarginX) && at.X+width(line+strings.TrimSpace(word)) > right {
			set()
			line, at = "", fyne.NewPos(proseMarginX, at.Y+proseLine)
		}
		line += word
	}
	set()
	return at.AddXY(width(line), 0)
}
