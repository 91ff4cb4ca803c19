package gallery

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/engine/template"
	"zonescope/internal/pane/style"
	"zonescope/internal/picture"
)

var (
	cardSize   = fyne.NewSize(162, 108)
	sketchAt   = fyne.NewPos(8, 8)
	sketchSize = fyne.NewSize(146, 72)
)

// card is a template's sketch above its title. It draws no background, so that
// the grid's marks for hover and selection show.
type card struct {
	widget.BaseWidget
	template template.Template
	drawing  *fyne.Container
}

func newCard() *card {
	c := &card{drawing: container.NewWithoutLayout()}
	c.ExtendBaseWidget(c)
	return c
}

func (c *card) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(c.drawing) }
func (c *card) MinSize() fyne.Size                  { return cardSize }

func (c *card) show(t template.Template) {
	c.template = t
	c.Refresh()
}

// Refresh draws the card anew, as the theme may have changed.
func (c *card) Refresh() {
	colors, sketch := style.Colors(), c.template.Sketch
	paper := &canvas.Rectangle{FillColor: colors.Paper, StrokeColor: colors.Border, StrokeWidth: 1, CornerRadius: 3}
	place(paper, sketchAt, sketchSize)
	found := canvas.NewRectangle(picture.Fade(colors.Match, 0.2))
	place(found, onCard(pattern.Point{X: sketch.From, Y: 100}), fyne.NewSize(float32(sketch.To-sketch.From)/100*sketchSize.Width, sketchSize.Height))
	title := &canvas.Text{Text: c.template.Title, Color: colors.Text, TextSize: theme.TextSize() - 1, Alignment: fyne.TextAlignCenter}
	below := sketchAt.Y + sketchSize.Height
	place(title, fyne.NewPos(0, below), fyne.NewSize(cardSize.Width, cardSize.Height-below))

	objects := []fyne.CanvasObject{paper, found, title}
	for _, y := range sketch.Levels {
		for x := 1.0; x < 98; x += 6 {
			objects = appendLine(objects, []pattern.Point{{X: x, Y: y}, {X: x + 3, Y: y}}, colors.Warning, 1)
		}
	}
	objects = appendLine(objects, sketch.Reference, colors.Muted, 1)
	c.drawing.Objects = appendLine(objects, sketch.Signal, colors.Text, 1.5)
	c.BaseWidget.Refresh()
}

func place(object fyne.CanvasObject, at fyne.Position, size fyne.Size) {
	object.Move(at)
	object.Resize(size)
}

func onCard(p pattern.Point) fyne.Position {
	return sketchAt.AddXY(float32(p.X)/100*sketchSize.Width, float32(100-p.Y)/100*sketchSize.Height)
}

func appendLine(objects []fyne.CanvasObject, points []pattern.Point, ink color.Color, width float32) []fyne.CanvasObject {
	for i := 1; i < len(points); i++ {
		objects = append(objects, &canvas.Line{Position1: onCard(points[i-1]), Position2: onCard(points[i]), StrokeColor: ink, StrokeWidth: width})
	}
	return objects
}
