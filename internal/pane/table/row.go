package table

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
)

// TextSize is the size of the text in rows.
const TextSize = 12

const (
	rowHeight = 18
	gap       = 8
	dotSize   = 8
	iconSize  = 16
)

// Column is the shape of a column.
type Column struct {
	Title string
	// Width is 0 for the one flexible column, which takes the remaining space.
	Width float32
	// Least is the minimum width of the flexible column in a [Sheet].
	Least float32
	// Trailing aligns the cells at the right, as numbers are.
	Trailing bool
}

// Cell is a text in a column.
type Cell struct {
	Text string
	// Ink chooses the text's colour. Nil means the usual text colour.
	Ink func(picture.Palette) color.NRGBA
	// Dot, unless nil, chooses the colour of a dot before the text.
	Dot func(picture.Palette) color.NRGBA
	// Icon, unless nil, is drawn after the text. Use it for symbols, which a font may lack.
	Icon fyne.Resource
	Bold bool
	// Field, unless nil, fills the cell. The row must be tall enough for it.
	Field fyne.CanvasObject
}

// Muted is the ink of headings and units.
func Muted(p picture.Palette) color.NRGBA { return p.Muted }

// Row is one line of cells. A text too long for its column is cut short.
type Row struct {
	widget.BaseWidget
	// OnTap is called at a click, with its column.
	OnTap func(column int)
	// OnMenu is called at a right click, with its column and its position in the window.
	OnMenu func(column int, absolute fyne.Position)
	// OnDrag follows the pointer, in the window, while the row is dragged.
	OnDrag func(absolute fyne.Position, done bool)

	view              *viewport // of its sheet, if it is in one
	columns           []Column
	cells             []Cell
	selected, hovered bool
	pressed, pointer  fyne.Position
	dragging          bool
}

// NewRow is an empty row.
func NewRow() *Row {
	r := &Row{}
	r.ExtendBaseWidget(r)
	return r
}

// Set fills the row, with a cell for each column.
func (r *Row) Set(columns []Column, cells []Cell, selected bool) {
	r.columns, r.cells, r.selected = columns, cells, selected
	r.Refresh()
}

// Headings is the cells of the columns' titles.
func Headings(columns []Column) []Cell {
	cells := make([]Cell, len(columns))
	for i, column := range columns {
		cells[i] = Cell{Text: column.Title, Ink: Muted}
	}
	return cells
}

// Fit widens a column for a text.
func (c *Column) Fit(text string) {
	c.Width = max(c.Width, fyne.MeasureText(text, TextSize, fyne.TextStyle{Bold: true}).Width+1)
}

// FitHeading widens a column for its title, and for the arrow if the rows are sorted by it.
func (c *Column) FitHeading(sorted bool) {
	width := fyne.MeasureText(c.Title, TextSize, fyne.TextStyle{}).Width + 1
	if sorted {
		width += iconSize
	}
	c.Width = max(c.Width, width)
}

// extent is the viewport of the row's sheet, or the row's own width if it is not in a sheet.
func (r *Row) extent() viewport {
	if r.view == nil {
		return viewport{width: r.Size().Width}
	}
	return *r.view
}

// widths divides the row among its columns. If the row is too narrow, all of them shrink.
func (r *Row) widths() []float32 {
	const narrowest = 60
	room, fixed := r.extent().width-gap*float32(len(r.columns)+1), float32(0)
	for _, column := range r.columns {
		fixed += column.Width
	}
	squeeze := min(max(room-narrowest, 0)/max(fixed, 1), 1)
	widths := make([]float32, len(r.columns))
	for i, column := range r.columns {
		widths[i] = column.Width * squeeze
		if column.Width == 0 {
			widths[i] = room - fixed*squeeze
		}
	}
	return widths
}

func (r *Row) columnAt(x float32) (column int) {
	left := gap/2 - r.extent().offset
	for i, width := range r.widths() {
		if x >= left {
			column = i
		}
		left += width + gap
	}
	return column
}

// Tapped implements fyne.Tappable.
func (r *Row) Tapped(e *fyne.PointEvent) {
	if r.OnTap != nil {
		r.OnTap(r.columnAt(e.Position.X))
	}
}

// TappedSecondary implements fyne.SecondaryTappable.
func (r *Row) TappedSecondary(e *fyne.PointEvent) {
	if r.OnMenu != nil {
		r.OnMenu(r.columnAt(e.Position.X), e.AbsolutePosition)
	}
}

// Dragged implements fyne.Draggable.
func (r *Row) Dragged(e *fyne.DragEvent) {
	if r.pressed.IsZero() {
		r.pressed = e.AbsolutePosition.Subtract(e.Dragged)
	}
	r.pointer = e.AbsolutePosition
	r.dragging = r.dragging || !surface.Near(r.pointer, r.pressed)
	if r.dragging && r.OnDrag != nil {
		r.OnDrag(r.pointer, false)
	}
}

// DragEnd implements fyne.Draggable. A very short drag counts as a click.
func (r *Row) DragEnd() {
	switch {
	case !r.dragging:
		r.Tapped(&fyne.PointEvent{Position: r.pressed.Subtract(fyne.CurrentApp().Driver().AbsolutePositionForObject(r))})
	case r.OnDrag != nil:
		r.OnDrag(r.pointer, true)
	}
	r.pressed, r.dragging = fyne.Position{}, false
	r.MouseOut()
}

// MouseIn implements desktop.Hoverable.
func (r *Row) MouseIn(*desktop.MouseEvent) {
	r.hovered = r.OnTap != nil
	r.Refresh()
}

// MouseMoved implements desktop.Hoverable.
func (r *Row) MouseMoved(*desktop.MouseEvent) {}

// MouseOut implements desktop.Hoverable.
func (r *Row) MouseOut() {
	r.hovered = false
	r.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (r *Row) CreateRenderer() fyne.WidgetRenderer {
	return &rowRenderer{row: r, back: &canvas.Rectangle{CornerRadius: 3}}
}

type rowRenderer struct {
	row   *Row
	back  *canvas.Rectangle
	texts []*canvas.Text
	dots  []*canvas.Circle
	icons []*widget.Icon
}

func (r *rowRenderer) Destroy() {}

func (r *rowRenderer) MinSize() fyne.Size { return fyne.NewSize(100, rowHeight) }

func (r *rowRenderer) Objects() []fyne.CanvasObject {
	objects := []fyne.CanvasObject{r.back}
	for i := range r.texts {
		objects = append(objects, r.dots[i], r.texts[i], r.icons[i])
	}
	for _, cell := range r.row.cells {
		if cell.Field != nil {
			objects = append(objects, cell.Field)
		}
	}
	return objects
}

func (r *rowRenderer) Refresh() {
	r.Layout(r.row.Size())
	for _, object := range r.Objects() {
		if object.Visible() {
			object.Refresh()
		}
	}
}

func (r *rowRenderer) Layout(size fyne.Size) {
	colors := style.Colors()
	r.back.Resize(size)
	switch {
	case r.row.selected:
		r.back.FillColor = picture.Fade(colors.Accent, 0.18)
	case r.row.hovered:
		r.back.FillColor = picture.Fade(colors.Text, 0.07)
	default:
		r.back.FillColor = color.Transparent
	}
	for len(r.texts) < len(r.row.cells) {
		r.texts, r.dots = append(r.texts, &canvas.Text{TextSize: TextSize}), append(r.dots, &canvas.Circle{})
		r.icons = append(r.icons, widget.NewIcon(nil))
	}
	r.texts, r.dots, r.icons = r.texts[:len(r.row.cells)], r.dots[:len(r.row.cells)], r.icons[:len(r.row.cells)]
	left := gap - r.row.extent().offset
	for i, width := range r.row.widths() {
		r.place(i, surface.Rect{Left: left, Right: left + width, Bottom: size.Height}, colors)
		left += width + gap
	}
}

func (r *rowRenderer) place(i int, box surface.Rect, colors picture.Palette) {
	cell, text, dot := r.row.cells[i], r.texts[i], r.dots[i]
	if cell.Field != nil {
		cell.Field.Move(fyne.NewPos(box.Left-gap/2+1, 1))
		cell.Field.Resize(fyne.NewSize(box.Width()+gap-2, box.Height()-2))
	}
	dot.Hidden = cell.Dot == nil
	if !dot.Hidden {
		dot.FillColor = cell.Dot(colors)
		dot.Move(fyne.NewPos(box.Left, box.Centre().Y-dotSize/2))
		dot.Resize(fyne.NewSquareSize(dotSize))
		box.Left += dotSize + 5
	}
	icon := r.icons[i]
	icon.Resource, icon.Hidden = cell.Icon, cell.Icon == nil
	if !icon.Hidden {
		box.Right -= iconSize
	}
	text.Color, text.TextStyle = colors.Text, fyne.TextStyle{Bold: cell.Bold}
	if cell.Ink != nil {
		text.Color = cell.Ink(colors)
	}
	measure := func(s string) float32 { return fyne.MeasureText(s, TextSize, text.TextStyle).Width }
	text.Text = picture.Elide(cell.Text, box.Width(), measure)
	if r.row.columns[i].Trailing {
		box.Left = box.Right - measure(text.Text)
	}
	if r.row.view != nil {
		text.Text, box.Left = partInSight(text.Text, box.Left, r.row.Size().Width, measure)
	}
	size := text.MinSize()
	PlaceText(text, fyne.NewPos(box.Left, box.Centre().Y-size.Height/2))
	icon.Move(text.Position().AddXY(size.Width, (size.Height-iconSize)/2))
	icon.Resize(fyne.NewSquareSize(iconSize))
}

// partInSight returns the visible part of a text that starts at left, and where that part starts.
// An ellipsis marks each cut, because part of a number would read as another number.
func partInSight(text string, left, rowWidth float32, measure func(string) float32) (string, float32) {
	right := left + measure(text)
	const leastPart = 40 // less is only a stray letter
	switch {
	case left < 0 && right < leastPart, right > rowWidth && rowWidth-left < leastPart:
		return "", 0
	case right > rowWidth:
		return picture.Elide(text, max(rowWidth-left, 0), measure), left
	}
	for rest := []rune(text); left < 0 && len(rest) > 0; left = right - measure(text) {
		rest = rest[1:]
		text = "…" + string(rest)
	}
	return text, left
}

// PlaceText puts a text's corner at a position, rounded to whole units. At a
// fractional position Fyne stretches the text by a pixel, which blurs it.
func PlaceText(text *canvas.Text, at fyne.Position) {
	text.Move(fyne.NewPos(float32(int(at.X+0.5)), float32(int(at.Y+0.5))))
	text.Resize(text.MinSize())
}
