package checksview

import (
	"cmp"
	"image/color"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/workbench"
	"zonescope/internal/pane/style"
	rows "zonescope/internal/pane/table"
	"zonescope/internal/picture"
)

// A cell is a heading, a log's name or a verdict.
type cell struct {
	widget.BaseWidget
	table *table
	id    widget.TableCellID
}

func newCell(t *table) *cell {
	c := &cell{table: t}
	c.ExtendBaseWidget(c)
	return c
}

func (c *cell) show(id widget.TableCellID) {
	c.id = id
	c.Refresh()
}

// Tapped is for Fyne.
func (c *cell) Tapped(*fyne.PointEvent) {
	switch v := c.table.view; {
	case c.table.isNew(c.id):
		v.Edit(nil)
	case c.id.Row < 0 && c.table.turned && c.id.Col >= fixedColumns:
		v.Edit(c.table.place(c.id).Check)
	case c.id.Row < 0:
		v.Focus()
		c.table.sortBy(c.id)
	default:
		v.actions.Open(c.table.place(c.id))
	}
}

// TappedSecondary is for Fyne.
func (c *cell) TappedSecondary(e *fyne.PointEvent) {
	if v, place := c.table.view, c.table.place(c.id); place.Check != nil {
		widget.ShowPopUpMenuAtPosition(v.actions.CheckMenu(place.Check), v.canvas, e.AbsolutePosition)
	} else if place.Log != nil {
		widget.ShowPopUpMenuAtPosition(v.actions.LogMenu(place.Log), v.canvas, e.AbsolutePosition)
	}
}

// MouseIn is for Fyne.
func (c *cell) MouseIn(*desktop.MouseEvent) { c.table.view.hover(c.table.place(c.id)) }

// MouseMoved is for Fyne.
func (c *cell) MouseMoved(*desktop.MouseEvent) {}

// MouseOut is for Fyne.
func (c *cell) MouseOut() { c.table.view.hover(workbench.Place{}) }

// Cursor is for Fyne.
func (c *cell) Cursor() desktop.Cursor { return desktop.PointerCursor }

// CreateRenderer is for Fyne.
func (c *cell) CreateRenderer() fyne.WidgetRenderer {
	return &cellRenderer{
		cell: c, back: &canvas.Rectangle{CornerRadius: 2}, arrow: widget.NewIcon(nil),
		lead: &canvas.Text{TextSize: textSize}, note: &canvas.Text{TextSize: textSize}, trail: &canvas.Text{TextSize: textSize},
	}
}

type cellRenderer struct {
	cell              *cell
	back              *canvas.Rectangle
	lead, note, trail *canvas.Text
	arrow             *widget.Icon
}

func (r *cellRenderer) Destroy() {}

func (r *cellRenderer) MinSize() fyne.Size { return fyne.NewSize(checkWidth, rowHeight) }

func (r *cellRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.back, r.lead, r.note, r.trail, r.arrow}
}

func (r *cellRenderer) Refresh() {
	r.Layout(r.cell.Size())
	for _, object := range r.Objects() {
		if object.Visible() {
			object.Refresh()
		}
	}
}

func (r *cellRenderer) Layout(size fyne.Size) {
	c, colors := r.cell, style.Colors()
	l, heading := c.table.label(c.id, colors), c.id.Row < 0 && !c.table.turned
	r.back.Resize(size)
	r.back.FillColor, r.back.StrokeColor, r.back.StrokeWidth = l.tint, colors.Accent, 0
	if c.id.Row >= 0 && c.id == c.table.current() {
		r.back.StrokeWidth = 2
	}
	room := size.Width - 2*inset
	r.arrow.Resource = nil
	if heading {
		r.arrow.Resource = c.table.arrow(c.id)
	}
	r.arrow.Hidden = r.arrow.Resource == nil
	if !r.arrow.Hidden {
		r.arrow.Move(fyne.NewPos(size.Width-arrowSize-2, 4))
		r.arrow.Resize(fyne.NewSquareSize(arrowSize))
		room -= arrowSize
	}
	bold := l.ink != color.NRGBA{}
	wrapped, noteInk := heading && l.note == "", colors.Muted
	if wrapped {
		l.lead, l.note = wrap(l.lead, room)
		noteInk = colors.Text
	}
	r.note.Hidden = !heading
	width := write(r.lead, l.lead, bold, cmp.Or(l.ink, colors.Text), room)
	if heading {
		write(r.note, l.note, wrapped, noteInk, size.Width-2*inset)
		write(r.trail, l.trail, false, cmp.Or(l.trailInk, colors.Muted), size.Width-2*inset)
		for i, text := range []*canvas.Text{r.lead, r.note, r.trail} {
			put(text, inset, 12+float32(i)*headingLine)
		}
		return
	}
	put(r.lead, inset, size.Height/2)
	if l.note != "" { // a heading on one line
		write(r.trail, l.note, false, colors.Muted, room-width-inset)
		put(r.trail, 2*inset+width, size.Height/2)
		return
	}
	width = write(r.trail, l.trail, false, cmp.Or(l.trailInk, colors.Text), room-width-inset)
	put(r.trail, size.Width-inset-width, size.Height/2)
}

// wrap parts a title at the last space that lets its head fit.
func wrap(title string, room float32) (head, rest string) {
	head = picture.Elide(title, room, func(s string) float32 { return measure(s, true) })
	if space := strings.LastIndex(head, " "); head != title && space > 0 {
		return title[:space], title[space+1:]
	}
	return title, ""
}

// write cuts a text short where it does not fit, and returns its width.
func write(text *canvas.Text, words string, bold bool, ink color.NRGBA, room float32) float32 {
	text.Text = picture.Elide(words, room, func(s string) float32 { return measure(s, bold) })
	text.TextStyle.Bold, text.Color = bold, ink
	return measure(text.Text, bold)
}

func put(text *canvas.Text, left, middle float32) {
	rows.PlaceText(text, fyne.NewPos(left, middle-text.MinSize().Height/2))
}
