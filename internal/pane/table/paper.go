// Package table has the widgets for panes that show lists: rows of text that are
// denser than Fyne's labels allow, and a framed background for them.
package table

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/style"
)

// Paper is a framed background behind some content, in the colours of the current theme.
type Paper struct {
	widget.BaseWidget
	sheet   *canvas.Rectangle
	content fyne.CanvasObject
	focused bool
}

// NewPaper puts the background behind content.
func NewPaper(content fyne.CanvasObject) *Paper {
	p := &Paper{sheet: &canvas.Rectangle{StrokeWidth: 1, CornerRadius: 3}, content: content}
	p.ExtendBaseWidget(p)
	return p
}

func (p *Paper) setFocused(focused bool) {
	p.focused = focused
	p.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (p *Paper) CreateRenderer() fyne.WidgetRenderer {
	r := paperRenderer{widget.NewSimpleRenderer(container.NewStack(p.sheet, container.NewPadded(p.content))), p}
	r.recolor()
	return r
}

type paperRenderer struct {
	fyne.WidgetRenderer
	paper *Paper
}

func (r paperRenderer) Refresh() {
	r.recolor()
	r.WidgetRenderer.Refresh()
}

func (r paperRenderer) recolor() {
	colors := style.Colors()
	r.paper.sheet.FillColor, r.paper.sheet.StrokeColor = colors.Paper, colors.Border
	if r.paper.focused {
		r.paper.sheet.StrokeColor = colors.Accent
	}
}

// Caption is a line of small text that is cut short where it does not fit.
func Caption(text string) *widget.Label {
	return &widget.Label{Text: text, SizeName: theme.SizeNameCaptionText, Truncation: fyne.TextTruncateEllipsis}
}
