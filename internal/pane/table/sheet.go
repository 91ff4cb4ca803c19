package table

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// List is a scrolling list of rows, of which only those in view exist.
type List struct{ widget.List }

// NewList makes a list. It calls fill to set the contents of each row that comes into view.
func NewList(length func() int, fill func(index int, row *Row)) *List {
	l := &List{}
	l.Length, l.HideSeparators = length, true
	l.CreateItem = func() fyne.CanvasObject { return NewRow() }
	l.UpdateItem = func(index int, row fyne.CanvasObject) { fill(index, row.(*Row)) }
	l.ExtendBaseWidget(l)
	return l
}

// Disabled is always true, so that the list never has the focus and its pane gets the keys.
// Fyne's own handling of the arrow keys would move a second highlight that does nothing.
func (l *List) Disabled() bool { return true }

// Enable implements fyne.Disableable.
func (l *List) Enable() {}

// Disable implements fyne.Disableable.
func (l *List) Disable() {}

// Sheet is a list under a row of headings. Where its columns do not fit, it
// scrolls sideways instead of cutting them short.
type Sheet struct {
	widget.BaseWidget
	Heading *Row
	List    *List

	view viewport
	// bar is only a scroll bar. Scrolling the list itself would take its own bar out of sight.
	bar    *container.Scroll
	extent *canvas.Rectangle
}

// viewport is the full width of a sheet's rows, and how far they are scrolled to the left.
type viewport struct{ width, offset float32 }

// NewSheet makes a sheet, with a list as [NewList] makes it.
func NewSheet(length func() int, fill func(index int, row *Row)) *Sheet {
	s := &Sheet{Heading: NewRow(), extent: &canvas.Rectangle{}}
	s.Heading.view = &s.view
	s.List = NewList(length, func(index int, row *Row) {
		row.view = &s.view
		fill(index, row)
	})
	s.bar = container.NewHScroll(s.extent)
	s.bar.OnScrolled = func(fyne.Position) { s.scrolled() }
	s.ExtendBaseWidget(s)
	return s
}

// SetColumns shows the columns' titles, with an arrow at the one by which the rows are sorted.
func (s *Sheet) SetColumns(columns []Column, sortedBy int, descending bool) {
	headings := Headings(columns)
	headings[sortedBy].Ink, headings[sortedBy].Icon = nil, theme.MenuDropUpIcon()
	if descending {
		headings[sortedBy].Icon = theme.MenuDropDownIcon()
	}
	s.Heading.Set(columns, headings, false)
	s.Refresh()
}

// Reveal scrolls sideways until a column is in sight.
func (s *Sheet) Reveal(column int) {
	right := float32(gap)
	for _, width := range s.Heading.widths()[:column+1] {
		right += width + gap
	}
	if offset := right - s.Size().Width; offset > s.view.offset {
		s.bar.ScrollToOffset(fyne.NewPos(offset, 0))
		s.scrolled()
	}
}

func (s *Sheet) scrolled() {
	s.view.offset = s.bar.Offset.X
	s.Heading.Refresh()
	s.List.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (s *Sheet) CreateRenderer() fyne.WidgetRenderer {
	clip := container.NewClip(s.Heading)
	clip.ExtendBaseWidget(clip) // without this it ignores its size
	return &sheetRenderer{s, clip}
}

type sheetRenderer struct {
	sheet   *Sheet
	heading *container.Clip
}

func (r *sheetRenderer) Destroy() {}

func (r *sheetRenderer) MinSize() fyne.Size { return fyne.NewSize(200, 3*rowHeight) }

func (r *sheetRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.heading, r.sheet.List, r.sheet.bar}
}

func (r *sheetRenderer) Refresh() {
	r.Layout(r.sheet.Size())
	for _, object := range r.Objects() {
		object.Refresh()
	}
}

func (r *sheetRenderer) Layout(size fyne.Size) {
	s := r.sheet
	needed := float32(gap)
	for _, column := range s.Heading.columns {
		needed += max(column.Width, column.Least) + gap
	}
	barHeight := theme.ScrollBarSize()
	if needed <= size.Width {
		barHeight = 0
	}
	before := s.view
	s.view.width = max(needed, size.Width)
	s.view.offset = min(s.view.offset, s.view.width-size.Width)
	s.bar.Offset.X = s.view.offset
	s.extent.SetMinSize(fyne.NewSize(s.view.width, 0))

	place := func(object fyne.CanvasObject, x, y, width, height float32) {
		object.Move(fyne.NewPos(x, y))
		object.Resize(fyne.NewSize(width, height))
	}
	place(r.heading, 0, 0, size.Width, rowHeight)
	place(s.List, 0, rowHeight, size.Width, size.Height-rowHeight-barHeight)
	place(s.bar, 0, size.Height-barHeight, size.Width, barHeight)
	if s.view != before {
		s.scrolled()
	}
}
