package importer

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/table"
)

// longestCell is the most characters that a cell shows.
const longestCell = 36

// previewPane shows the rows as they were read, above the lines of the file.
type previewPane struct {
	rows    [][]string
	grid    *widget.Table
	read    *fyne.Container
	raw     *rawText
	content *fyne.Container
}

func newPreviewPane(form *Form) *previewPane {
	s := &previewPane{raw: newRawText(form)}
	s.grid = widget.NewTable(s.gridSize, func() fyne.CanvasObject { return canvas.NewText("0", nil) }, s.fillCell)
	s.grid.StickyRowCount, s.grid.OnSelected = 1, s.grid.Unselect
	s.read = container.NewBorder(table.Caption("As it is read"), nil, nil, nil, table.NewPaper(s.grid))
	s.content = container.NewGridWithColumns(1, s.read, s.raw.content)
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
	text := object.(*canvas.Text)
	text.Text, text.Color = shorten(s.rows[at.Row][at.Col], longestCell)+"  ", theme.Color(theme.ColorNameForeground)
	text.TextStyle.Bold, text.Alignment = at.Row == 0, fyne.TextAlignTrailing
	text.Refresh()
}

func shorten(text string, longest int) string {
	if runes := []rune(text); len(runes) > longest {
		return string(runes[:longest-1]) + "…"
	}
	return text
}

func (s *previewPane) show(p Preview) {
	s.rows, s.read.Hidden = p.Table, len(p.Table) == 0
	_, columns := s.gridSize()
	for column := range columns {
		var width float32
		for i, row := range s.rows {
			width = max(width, fyne.MeasureText(shorten(row[column], longestCell), theme.TextSize(), fyne.TextStyle{Bold: i == 0}).Width)
		}
		s.grid.SetColumnWidth(column, width+2*theme.InnerPadding())
	}
	s.raw.show(p)
	s.content.Refresh()
}
