package checksview

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/workbench"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/style"
	rows "zonescope/internal/pane/table"
	"zonescope/internal/picture"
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
	checkWidth    = 180
	widestCheck   = 280
	tallyWidth    = 130
	headingLine   = 17
	narrowestName = 130
	widestName    = 340
	arrowSize     = 16

	mostLogsTurned     = 3
	fewestChecksTurned = 6
	turnedTitleWidth   = 520
)

// table is the grid. Its last column has only a heading, which starts a new requirement.
// Only the cells in view exist as widgets.
//
// Many checks on few logs would be one long line to scroll along, so then the grid is turned,
// and has a row for each check. Everywhere but in Fyne's calls, a cell goes by its unturned place.
type table struct {
	widget.Table
	view   *View
	widths []float32
	turned bool
}

func newTable(v *View) *table {
	t := &table{view: v}
	t.Length = func() (int, int) {
		logs, columns := t.size()
		if t.turned {
			return columns - 1, logs + 1
		}
		return logs, columns
	}
	t.CreateCell = func() fyne.CanvasObject { return newCell(t) }
	t.CreateHeader = t.CreateCell
	t.UpdateCell = func(id widget.TableCellID, o fyne.CanvasObject) { o.(*cell).show(t.fromScreen(id)) }
	t.UpdateHeader = t.UpdateCell
	t.ShowHeaderRow = true
	t.ExtendBaseWidget(t)
	return t
}

func (t *table) size() (logs, columns int) {
	return len(t.view.grid.Logs), fixedColumns + len(t.view.grid.Checks) + 1
}

// fromScreen is the cell that shows at a place of Fyne's table. It is its own inverse.
func (t *table) fromScreen(id widget.TableCellID) widget.TableCellID {
	if t.turned {
		return widget.TableCellID{Row: id.Col - 1, Col: id.Row + 1}
	}
	return id
}

// update fits the columns to all logs, and not to those shown, so that they stand still while a filter is typed.
func (t *table) update() {
	c, grid := t.view.project, t.view.grid
	longest, widths := "", []float32{nameColumn: 0, tallyColumn: tallyWidth}
	for _, log := range c.Logs() {
		if name := grid.Name(log); len(name) > len(longest) {
			longest = name
		}
	}
	widths[nameColumn] = min(max(measure(longest, false)+4*inset, narrowestName), widestName)
	widths[tallyColumn] = max(t.widthFor(nil), tallyWidth)
	for _, check := range grid.Checks {
		widths = append(widths, max(t.widthFor(check), checkWidth))
	}
	widths = append(widths, checkWidth)
	t.turned = len(c.Logs()) <= mostLogsTurned && len(c.Checks()) >= fewestChecksTurned
	height := float32(3*headingLine + 6)
	t.StickyColumnCount = fixedColumns
	if t.turned {
		t.StickyColumnCount, height = 1, rowHeight+6
		widths = append([]float32{turnedTitleWidth}, slices.Repeat([]float32{slices.Max(widths)}, len(grid.Logs))...)
	}
	t.SetRowHeight(-1, height)
	for i, width := range widths {
		if i >= len(t.widths) || width != t.widths[i] {
			t.SetColumnWidth(i, width)
		}
	}
	t.widths = widths
	control.SetVisible(t, len(c.Logs())+len(grid.Checks) > 0)
	t.Refresh()
}

// widthFor is what the longest cell of a check needs, or with nil the longest tally.
func (t *table) widthFor(check *workbench.Check) float32 {
	var longest label
	for _, log := range t.view.project.Logs() {
		if l := t.view.cellLabel(log, check, style.Colors()); len(l.lead)+len(l.trail) > len(longest.lead)+len(longest.trail) {
			longest = l
		}
	}
	return min(measure(longest.lead, true)+measure(longest.trail, false)+5*inset, widestCheck)
}

// isNew reports whether a cell is in the column for a new requirement.
func (t *table) isNew(id widget.TableCellID) bool {
	return id.Col == fixedColumns+len(t.view.grid.Checks)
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
		t.scrollTo(id)
	}
}

func (t *table) scrollTo(id widget.TableCellID) {
	id = t.fromScreen(id)
	// Going left, Fyne leaves a cell partly behind the columns that stay. So the one before it is brought in first.
	if id.Col <= t.StickyColumnCount+1 {
		t.ScrollToLeading()
	} else {
		t.ScrollTo(widget.TableCellID{Row: id.Row, Col: id.Col - 1})
	}
	t.ScrollTo(id)
}

// TypedKey moves the selection and opens it. The window gets the function keys, but
// not the others, which would act on the panes that are out of sight.
func (t *table) TypedKey(e *fyne.KeyEvent) {
	height, width := t.size()
	id, page := t.current(), max(int(t.Size().Height/(rowHeight+theme.Padding()))-3, 1)
	step, moves := map[fyne.KeyName]widget.TableCellID{
		fyne.KeyUp: {Row: -1}, fyne.KeyDown: {Row: 1}, fyne.KeyLeft: {Col: -1}, fyne.KeyRight: {Col: 1},
		fyne.KeyPageUp: {Row: -page}, fyne.KeyPageDown: {Row: page}, fyne.KeyHome: {Row: -height}, fyne.KeyEnd: {Row: height},
	}[e.Name]
	if t.turned {
		step.Row, step.Col = step.Col, step.Row
		if e.Name == fyne.KeyHome || e.Name == fyne.KeyEnd {
			step.Col *= width
		}
	}
	switch {
	case moves && height > 0:
		id.Row, id.Col = min(max(id.Row+step.Row, 0), height-1), min(max(id.Col+step.Col, fixedColumns), width-2)
		t.view.Select(t.place(id))
	case e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter || e.Name == fyne.KeySpace:
		if id.Row >= 0 {
			t.view.actions.Open(t.place(id))
		}
	case e.Name == fyne.KeyF2:
		t.view.Edit(t.place(id).Check)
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
	case t.isNew(id) || view.By != t.place(id).Check || view.ByFailures != (id.Col == tallyColumn):
		return nil
	case view.Reverse == (id.Col == nameColumn):
		return theme.MenuDropDownIcon()
	}
	return theme.MenuDropUpIcon()
}

func (t *table) label(id widget.TableCellID, colors picture.Palette) label {
	v, place := t.view, t.place(id)
	switch {
	case id.Row < 0 && t.isNew(id):
		return label{lead: "+ New requirement", ink: colors.Accent, note: "Click, and type it"}
	case id.Row < 0 && place.Check != nil:
		l := label{lead: place.Check.Title(), ink: colors.Text, note: subtitle(place.Check)}
		if !t.turned { // or else its few verdicts are right beside it
			l.trail, l.trailInk = tally(v.results.Count(v.grid.Logs, []*workbench.Check{place.Check}), colors)
		}
		return l
	case id.Row < 0 && id.Col == nameColumn && t.turned:
		return label{lead: "Check", ink: colors.Text}
	case id.Row < 0 && id.Col == nameColumn:
		return label{lead: "Log", ink: colors.Text}
	case id.Row < 0:
		return label{lead: "All checks", ink: colors.Text}
	case place.Log == nil || t.isNew(id):
		return label{}
	case id.Col == nameColumn:
		return label{lead: v.grid.Name(place.Log)}
	}
	return v.cellLabel(place.Log, place.Check, colors)
}
