package checksview

import (
	"cmp"
	"image/color"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/workbench"
	"zonescope/internal/pane/style"
	rows "zonescope/internal/pane/table"
	"zonescope/internal/picture"
	"zonescope/io/report"
)

// The columns before those of the checks. They stay in view.
const (
	nameColumn = iota
	tallyColumn
	fixedColumns
)

const (
	textSize      = rows.TextSize
	rowHeight     = 20
	inset         = 6
	checkWidth    = 160
	notedWidth    = 225 // of a check whose cells say "never triggered" beside the margin
	tallyWidth    = 130
	warnedWidth   = 190 // where some log has warnings
	narrowestName = 130
	widestName    = 340
	arrowSize     = 16
)

// table is the grid. Only the cells in view exist as widgets.
type table struct {
	widget.Table
	view   *View
	widths []float32
}

func newTable(v *View) *table {
	t := &table{view: v}
	t.Length = func() (int, int) { return len(v.grid.Logs), fixedColumns + len(v.grid.Checks) }
	t.CreateCell = func() fyne.CanvasObject { return newCell(t, false) }
	t.CreateHeader = func() fyne.CanvasObject { return newCell(t, true) }
	t.UpdateCell = func(id widget.TableCellID, o fyne.CanvasObject) { o.(*cell).show(id) }
	t.UpdateHeader = t.UpdateCell
	t.ShowHeaderRow, t.StickyColumnCount = true, fixedColumns
	t.ExtendBaseWidget(t)
	t.SetRowHeight(-1, 2*rowHeight)
	return t
}

// update fits the columns to all logs, and not to those shown, so that they stand still while a filter is typed.
func (t *table) update() {
	c, grid := t.view.project, t.view.grid
	longest, widths := "", []float32{nameColumn: 0, tallyColumn: tallyWidth}
	for _, log := range c.Logs() {
		if name := grid.Name(log); len(name) > len(longest) {
			longest = name
		}
		if len(log.Warnings) > 0 {
			widths[tallyColumn] = warnedWidth
		}
	}
	widths[nameColumn] = min(max(measure(longest, false)+4*inset, narrowestName), widestName)
	for _, check := range grid.Checks {
		widths = append(widths, checkWidth)
		if t.view.results.Count(c.Logs(), []*workbench.Check{check}).NeverTriggered > 0 {
			widths[len(widths)-1] = notedWidth
		}
	}
	for i, width := range widths {
		if i >= len(t.widths) || width != t.widths[i] {
			t.SetColumnWidth(i, width)
		}
	}
	t.widths = widths
	setVisible(t, len(c.Logs())+len(grid.Checks) > 0)
	t.Refresh()
}

func measure(text string, bold bool) float32 {
	return fyne.MeasureText(text, textSize, fyne.TextStyle{Bold: bold}).Width
}

func (t *table) place(id widget.TableCellID) (place workbench.Place) {
	grid := t.view.grid
	if id.Row >= 0 && id.Row < len(grid.Logs) {
		place.Log = grid.Logs[id.Row]
	}
	if i := id.Col - fixedColumns; i >= 0 && i < len(grid.Checks) {
		place.Check = grid.Checks[i]
	}
	return place
}

// current is the selected cell. Its row is −1 if that is not in the grid.
func (t *table) current() widget.TableCellID {
	v := t.view
	id := widget.TableCellID{Row: slices.Index(v.grid.Logs, v.selected.Log), Col: nameColumn}
	if i := slices.Index(v.grid.Checks, v.selected.Check); i >= 0 {
		id.Col = fixedColumns + i
	}
	return id
}

func (t *table) reveal() {
	if id := t.current(); id.Row >= 0 {
		t.ScrollTo(id)
	}
}

// TypedKey moves the selection and opens it. The window gets the function keys, but
// not the others, which would act on the panes that are out of sight.
func (t *table) TypedKey(e *fyne.KeyEvent) {
	height, width := t.Length()
	id, page := t.current(), max(int(t.Size().Height/(rowHeight+theme.Padding()))-3, 1)
	step, moves := map[fyne.KeyName]widget.TableCellID{
		fyne.KeyUp: {Row: -1}, fyne.KeyDown: {Row: 1}, fyne.KeyLeft: {Col: -1}, fyne.KeyRight: {Col: 1},
		fyne.KeyPageUp: {Row: -page}, fyne.KeyPageDown: {Row: page}, fyne.KeyHome: {Row: -height}, fyne.KeyEnd: {Row: height},
	}[e.Name]
	switch {
	case moves && height > 0:
		id.Row, id.Col = min(max(id.Row+step.Row, 0), height-1), min(max(id.Col+step.Col, fixedColumns), width-1)
		t.view.Select(t.place(id))
	case e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter || e.Name == fyne.KeySpace:
		if id.Row >= 0 {
			t.view.actions.Open(t.place(id))
		}
	case len(e.Name) > 1 && e.Name[0] == 'F':
		t.view.canvas.OnTypedKey()(e)
	}
}

// FocusGained is for Fyne, whose table would light up a cell of its own choice.
func (t *table) FocusGained() {}

// FocusLost is for Fyne.
func (t *table) FocusLost() {}

func (t *table) sortBy(id widget.TableCellID) {
	view := &t.view.view
	by, byFailures := t.place(id).Check, id.Col == tallyColumn
	view.Reverse = view.By == by && view.ByFailures == byFailures && !view.Reverse
	view.By, view.ByFailures = by, byFailures
	t.view.rearrange()
}

// arrow is the sign of the column by which the logs are sorted, and nil for the others.
func (t *table) arrow(id widget.TableCellID) fyne.Resource {
	switch view := t.view.view; {
	case view.By != t.place(id).Check || view.ByFailures != (id.Col == tallyColumn):
		return nil
	case view.Reverse == (id.Col == nameColumn):
		return theme.MenuDropDownIcon()
	}
	return theme.MenuDropUpIcon()
}

func (t *table) label(id widget.TableCellID, colors picture.Palette) label {
	v, place := t.view, t.place(id)
	switch {
	case id.Row < 0 && place.Check != nil:
		l := label{lead: place.Check.Title(), ink: colors.Text, trail: Demand(place.Check)}
		n := v.results.Count(v.grid.Logs, []*workbench.Check{place.Check})
		if n.Failed > 0 {
			n.Errors = 0 // there is room for one number
		}
		if words, _ := tally(n, colors); words != "" {
			l.trail += ": " + words
		}
		return l
	case id.Row < 0 && id.Col == nameColumn:
		return label{lead: "Log", ink: colors.Text}
	case id.Row < 0:
		return label{lead: "All checks", ink: colors.Text}
	case place.Log == nil:
		return label{}
	case place.Check != nil:
		return verdictLabel(v.results.Cell(place.Log, place.Check), colors)
	case id.Col == nameColumn:
		return label{lead: v.grid.Name(place.Log)}
	}
	var l label
	l.lead, l.ink = tally(v.results.Count([]*workbench.Log{place.Log}, v.grid.Checks), colors)
	if len(place.Log.Warnings) > 0 {
		l.trail, l.trailInk = report.Count(len(place.Log.Warnings), "warning"), colors.Warning
	}
	return l
}

// A cell is a heading, a log's name or a verdict.
type cell struct {
	widget.BaseWidget
	table   *table
	id      widget.TableCellID
	heading bool
}

func newCell(t *table, heading bool) *cell {
	c := &cell{table: t, heading: heading}
	c.ExtendBaseWidget(c)
	return c
}

func (c *cell) show(id widget.TableCellID) {
	c.id = id
	c.Refresh()
}

// Tapped is for Fyne.
func (c *cell) Tapped(*fyne.PointEvent) {
	if v := c.table.view; c.heading {
		v.Focus()
		c.table.sortBy(c.id)
	} else {
		v.actions.Open(c.table.place(c.id))
	}
}

// TappedSecondary is for Fyne.
func (c *cell) TappedSecondary(e *fyne.PointEvent) {
	if v, check := c.table.view, c.table.place(c.id).Check; check != nil {
		widget.ShowPopUpMenuAtPosition(v.actions.CheckMenu(check), v.canvas, e.AbsolutePosition)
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
		lead: &canvas.Text{TextSize: textSize}, trail: &canvas.Text{TextSize: textSize},
	}
}

type cellRenderer struct {
	cell        *cell
	back        *canvas.Rectangle
	lead, trail *canvas.Text
	arrow       *widget.Icon
}

func (r *cellRenderer) Destroy() {}

func (r *cellRenderer) MinSize() fyne.Size { return fyne.NewSize(checkWidth, rowHeight) }

func (r *cellRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.back, r.lead, r.trail, r.arrow}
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
	l := c.table.label(c.id, colors)
	r.back.Resize(size)
	r.back.FillColor, r.back.StrokeColor, r.back.StrokeWidth = l.tint, colors.Accent, 0
	if !c.heading && c.id == c.table.current() {
		r.back.StrokeWidth = 2
	}
	room := size.Width - 2*inset
	r.arrow.Resource = nil
	if c.heading {
		r.arrow.Resource = c.table.arrow(c.id)
	}
	r.arrow.Hidden = r.arrow.Resource == nil
	if !r.arrow.Hidden {
		r.arrow.Move(fyne.NewPos(size.Width-arrowSize-2, 4))
		r.arrow.Resize(fyne.NewSquareSize(arrowSize))
		room -= arrowSize
	}
	bold := l.ink != color.NRGBA{}
	width := write(r.lead, l.lead, bold, cmp.Or(l.ink, colors.Text), room)
	if c.heading {
		write(r.trail, l.trail, false, colors.Muted, size.Width-2*inset)
		put(r.lead, inset, 12)
		put(r.trail, inset, size.Height-12)
		return
	}
	width = write(r.trail, l.trail, false, cmp.Or(l.trailInk, colors.Text), room-width-inset)
	put(r.lead, inset, size.Height/2)
	put(r.trail, size.Width-inset-width, size.Height/2)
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
