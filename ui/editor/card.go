package editor

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/textfield"
	"zonescope/internal/picture"
	"zonescope/ui/editor/internal/edit"
)

// card is the small panel that edits one text of the drawing, on top of where that text is drawn.
type card struct {
	*fyne.Container
	board       *board
	paper       *canvas.Rectangle
	title, next *canvas.Text
	field       *field
	assist      *textfield.Assist

	part   pattern.Part
	index  int
	anchor geom.Point // in the drawing; it holds still while the text grows
}

// writable gives the title of each text that the card edits, and the text that the tab key moves to.
var writable = map[pattern.Part]struct {
	title string
	next  pattern.Part
}{
	pattern.StateItself: {"Name", pattern.StateLabel},
	pattern.StateLabel:  {"Condition", pattern.StateItself},
	pattern.Guard:       {"Guard", pattern.Reset},
	pattern.Reset:       {"Reset", pattern.Guard},
}

func newCard(b *board) *card {
	c := &card{
		board: b, assist: textfield.NewAssist(), paper: &canvas.Rectangle{CornerRadius: 6, StrokeWidth: 1},
		title: &canvas.Text{TextStyle: fyne.TextStyle{Bold: true}}, next: &canvas.Text{},
	}
	c.field = newField(b.model, c.assist)
	c.field.KeepsTab, c.field.OnDone, c.assist.OnResize = true, c.done, c.place
	heading := container.New(layout.NewCustomPaddedLayout(0, 0, 3, 3), container.NewHBox(c.title, layout.NewSpacer(), c.next))
	c.Container = container.NewStack(c.paper, container.NewPadded(container.NewVBox(heading, c.field.Entry, c.assist.Container)))
	c.Hide()
	c.recolor()
	return c
}

func (c *card) recolor() {
	colors := style.Colors()
	c.paper.FillColor, c.paper.StrokeColor = colors.Raised, picture.Fade(colors.Muted, 0.6)
	c.title.Color, c.next.Color = colors.Text, colors.Muted
	c.title.TextSize, c.next.TextSize = theme.CaptionTextSize(), theme.CaptionTextSize()
	c.Refresh()
}

func (c *card) open(part pattern.Part, index int) {
	m := c.board.model
	m.Commit()
	m.Select(edit.Owner(part, index))
	c.board.Reveal()
	c.anchor = m.Diagram().Caption(part, index).Rect.Centre()
	c.Show()
	c.write(part, index)
	c.board.focus(c.field.Entry)
}

func (c *card) write(part pattern.Part, index int) {
	c.part, c.index = part, index
	c.title.Text, c.next.Text = writable[part].title, "Tab: "+writable[writable[part].next].title
	if part == pattern.StateLabel { // the card hides the state
		c.title.Text = fmt.Sprintf("Condition of %.16s", c.board.model.Pattern().States[index].Name)
	}
	c.field.SetPlaceHolder(placeholderFor(part))
	c.update()
	c.field.Begin(part == pattern.StateItself)
	c.Refresh()
	c.board.redraw()
}

func (c *card) update() {
	if !c.Visible() {
		return
	}
	if !c.board.model.Selection().Equal(edit.Owner(c.part, c.index)) {
		c.close()
		return
	}
	c.field.Bind(textProperty(c.part, c.index))
	c.place()
}

func (c *card) done(how textfield.Exit) {
	switch {
	case !c.Visible():
	case how == textfield.Tabbed:
		c.write(writable[c.part].next, c.index)
	case how == textfield.Unfocused:
		c.hide()
	default:
		c.close()
	}
}

// close gives the keyboard back to the canvas.
func (c *card) close() {
	if c.Visible() {
		c.hide()
		c.board.focus(c.board)
	}
}

func (c *card) hide() {
	c.Hide()
	c.field.Bind(nil)
	c.board.redraw()
}

// place lays the field over its text, as far as the card then stays on the canvas.
func (c *card) place() {
	if c.Container == nil || !c.Visible() {
		return
	}
	const leastWidth, spare, margin, aboveField = 280, 48, 4, 36
	room := c.board.Size()
	width := min(max(fyne.MeasureText(c.field.Text, theme.TextSize(), c.field.TextStyle).Width+spare, leastWidth), room.Width-2*margin)
	c.Resize(fyne.NewSize(width, c.Size().Height)) // a message knows its height only at its width
	c.Resize(fyne.NewSize(width, c.MinSize().Height))
	at := position(c.board.gestures.Screen(c.anchor)).SubtractXY(leastWidth/2, aboveField)
	c.Move(fyne.NewPos(max(min(at.X, room.Width-width-margin), margin), max(min(at.Y, room.Height-hintHeight-c.Size().Height), margin)))
}

func (c *card) holds(at fyne.Position) bool {
	corner := point(c.Position())
	return c.Visible() && geom.Enclose(corner, point(c.Position().Add(c.Size()))).Holds(point(at))
}
