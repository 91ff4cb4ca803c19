package importer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/table"
)

// previewPane shows the rows as they were read, above the lines of the file.
type previewPane struct {
	rows        [][]string
	grid        *widget.Table
	lines       []string
	headerLine  int
	text        *widget.Table
	read, plain *fyne.Container
	content     *fyne.Container
}

func newPreviewPane() *previewPane {
	s := &previewPane{}
	s.grid = widget.NewTable(s.gridSize, func() fyne.CanvasObject { return widget.NewLabel("") }, s.fillCell)
	s.grid.StickyRowCount = 1
	s.text = widget.NewTable(func() (int, int) { return len(s.lines), 1 }, newLine, s.fillLine)
	s.text.HideSeparators = true
	for _, t := range []*widget.Table{s.grid, s.text} {
		t.OnSelected = t.Unselect
	}
	s.read = container.NewBorder(table.Caption("As it is read"), nil, nil, nil, table.NewPaper(s.grid))
	s.plain = container.NewBorder(table.Caption("As it is in the file"), nil, nil, nil, table.NewPaper(s.text))
	s.content = container.NewGridWithColumns(1, s.read, s.plain)
	s.show(Preview{})
	return s
}

func (s *previewPane) gridSize() (rows, columns int) {
	if len(s.rows) == 0 {
		return 0, 0
	}
	return len(s.rows), len(s.rows[0])
}

func (s *previewPane) fillCell(at widget.TableCellID, object fyne.CanvasObject) {
	if at.Row >= len(s.rows) { // Fyne asks for the sticky cells of an empty table too
		return
	}
	label := object.(*widget.Label)
	label.TextStyle.Bold, label.Alignment = at.Row == 0, fyne.TextAlignTrailing
	label.SetText(shorten(s.rows[at.Row][at.Col]))
}

func shorten(text string) string {
	const longest = 36
	if runes := []rune(text); len(runes) > longest {
		return string(runes[:longest-1]) + "…"
	}
	return text
}

func newLine() fyne.CanvasObject {
	label := widget.NewLabel("")
	label.TextStyle.Monospace = true
	return label
}

func (s *previewPane) fillLine(at widget.TableCellID, object fyne.CanvasObject) {
	label := object.(*widget.Label)
	label.Importance = widget.MediumImportance
	if at.Row+1 == s.headerLine {
		label.Importance = widget.HighImportance
	}
	label.SetText(s.lines[at.Row])
}

func (s *previewPane) show(p Preview) {
	s.rows, s.lines = p.Table, nil
	s.headerLine, _ = strconv.Atoi(p.Guesses["header-line"]) // "none" marks no line
	for i, line := range p.Lines {
		s.lines = append(s.lines, fmt.Sprintf("%3d  %s", i+1, strings.ReplaceAll(line, "\t", " » ")))
	}
	s.fitColumns()
	s.read.Hidden, s.plain.Hidden = len(s.rows) == 0, len(s.lines) == 0
	s.content.Refresh()
}

func (s *previewPane) fitColumns() {
	margin := 2 * theme.InnerPadding()
	_, columns := s.gridSize()
	for column := range columns {
		var width float32
		for i, row := range s.rows {
			width = max(width, fyne.MeasureText(shorten(row[column]), theme.TextSize(), fyne.TextStyle{Bold: i == 0}).Width)
		}
		s.grid.SetColumnWidth(column, width+margin)
	}
	if len(s.lines) > 0 {
		longest := slices.MaxFunc(s.lines, func(a, b string) int { return len(a) - len(b) })
		s.text.SetColumnWidth(0, fyne.MeasureText(longest, theme.TextSize(), fyne.TextStyle{Monospace: true}).Width+margin)
	}
}
