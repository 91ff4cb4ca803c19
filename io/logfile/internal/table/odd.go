package table

import (
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/layout"
)

// fitWidth gives an odd line a cell for each column, or reports that it is no row.
func (c *chunk) fitWidth(line string, number int, end ending) bool {
	const wide = 16
	l := c.layout
	width := len(c.split)
	switch {
	case cell.Extent(c.split) == 0:
		return false
	case end.last && c.isCutOff(line, number, end.open):
		c.faults[cutOff].note(number, line, 1)
		return false
	case width > len(l.Columns) && (cell.Classify(c.split[len(l.Columns)]) == cell.Number || l.Splitter.Separator == cell.Spaces && !c.endsInRemark()):
		c.setAside(line, number, longRow)
		return false
	case width < l.MinCells && l.Splitter.Separator == cell.Spaces, len(l.Columns) > wide*width:
		c.setAside(line, number, notRow)
		return false
	}
	for len(c.split) < len(l.Columns) {
		c.split = append(c.split, "")
	}
	return true
}

// endsInRemark tells whether the words beyond the last column leave the others in their places.
func (c *chunk) endsInRemark() bool {
	last := len(c.layout.Columns) - 1
	return c.asText[last] || cell.Classify(c.split[last]) == cell.Number
}

// isCutOff judges the last line by the lines above it.
func (c *chunk) isCutOff(line string, number int, open bool) bool {
	last := len(c.split) - 1
	if last+1 < c.layout.MinCells && (c.layout.Columns[last+1].Full || open && c.layout.Columns[last+1].Role != layout.Blank) {
		return strings.ContainsAny(line, "0123456789")
	}
	if !open || last >= len(c.layout.Columns) || c.asText[last] {
		return false
	}
	column, text := &c.layout.Columns[last], c.split[last]
	switch class := cell.Classify(text); {
	case class == cell.Empty:
		return column.Full
	case column.Role == layout.Time:
		return c.turnsBack()
	case column.Role != layout.Value || column.Numbers.Suffix != "":
	case class == cell.Word:
		return strings.ContainsRune(`+-."0123456789`, rune(text[0]))
	case class == cell.Number && len(text) < column.Shortest:
		if column.Decimals > 0 {
			return true
		}
		c.faults[maybeCut].note(number, line, 1)
	case class == cell.Number:
		return column.Decimals > len(text)-1-strings.LastIndexAny(text, ".,")
	}
	return false
}

// turnsBack tells whether the line in hand has a stamp that goes back, where time had risen.
func (c *chunk) turnsBack() bool {
	stamps := c.stamps[0]
	if len(c.split) < len(c.layout.Columns) || len(c.stamps) > 1 || len(stamps) < 2 || c.layout.Axes[0].Wrap != 0 {
		return false
	}
	t, ok := c.readers[0].Read(c.split)
	return ok && t.Before(stamps[len(stamps)-1]) && stamps[len(stamps)-2].Before(stamps[len(stamps)-1])
}

// setAside accounts for a line that is left out.
func (c *chunk) setAside(line string, number int, fault fault) {
	switch c.layout.Aside(line, c.split) {
	case layout.NewHeader:
		c.stop = number
	case layout.Harmless:
		c.faults[repeated].note(number, line, 1)
	default:
		c.faults[fault].note(number, line, 1)
	}
}
