package channels

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"zonescope/internal/pane/style"
	"zonescope/internal/picture"
)

// dragLabel is the label that follows the pointer, above all panes, while a name is dragged.
type dragLabel struct {
	name   string
	window fyne.Canvas
	label  fyne.CanvasObject
	layer  *fyne.Container
}

func showDragLabel(window fyne.Canvas, name string) *dragLabel {
	colors := style.Colors()
	text := &canvas.Text{Text: name, Color: colors.Paper, TextSize: 12}
	g := &dragLabel{name: name, window: window}
	g.label = container.NewStack(
		&canvas.Rectangle{FillColor: picture.Fade(colors.Accent, 0.9), CornerRadius: 4},
		container.New(layout.NewCustomPaddedLayout(2, 2, 7, 7), text))
	g.label.Resize(g.label.MinSize())
	g.layer = container.NewWithoutLayout(g.label)
	g.layer.Resize(window.Size())
	window.Overlays().Add(g.layer)
	return g
}

// follow allows for the layer's position: overlays start below the menu bar.
func (g *dragLabel) follow(pointer fyne.Position) {
	g.label.Move(pointer.Subtract(g.layer.Position()).AddXY(12, 10))
}

func (g *dragLabel) remove() { g.window.Overlays().Remove(g.layer) }
