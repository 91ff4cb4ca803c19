package delimited

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

// fitWidth gives an odd line a cell for each column, or reports that it is no row.
func (c *chunk) fitWidth(line string, number int, end ending) bool {
	const wide = 16
	width := len(c.row.Text)
	switch {
	case cell.Extent(c.row.Text) == 0:
		return false
	case c.profiles[0].blank && cell.Classify(c.row.Text[0]) == cell.Word:
		c.setAside(line, number, notRow) // it has a label where rows have nothing
		return false
	case end.last && c.isCutOff(line, number, end.open):
		c.leaveOut(line, number, cutOff)
		return false
	case width > len(c.Columns) && (cell.Classify(c.row.Text[len(c.Columns)]) == cell.Number || c.splitter.Separator == cell.Spaces && !c.endsInRemark()):
		c.setAside(line, number, longRow)
		return false
	case width < c.width && c.splitter.Separator == cell.Spaces, len(c.Columns) > wide*width:
		c.setAside(line, number, notRow)
		return false
	}
	for len(c.row.Text) < len(c.Columns) {
		c.row.Text = append(c.row.Text, "")
	}
	return true
}

// endsInRemark reports whether the words beyond the last column leave the others in their places.
func (c *chunk) endsInRemark() bool {
	last := len(c.Columns) - 1
	return c.uses[last] == table.AsText || cell.Classify(c.row.Text[last]) == cell.Number
}

// isCutOff judges the last line by the lines above it.
func (c *chunk) isCutOff(line string, number int, open bool) bool {
	last := len(c.row.Text) - 1
	if last+1 < c.width && (c.profiles[last+1].full || open && !c.profiles[last+1].blank) {
		return strings.ContainsAny(line, "0123456789")
	}
	if !open || last >= len(c.Columns) || c.uses[last] == table.AsText {
		return false
	}
	column, p, text := &c.Columns[last], &c.profiles[last], c.row.Text[last]
	switch class := cell.Classify(text); {
	case class == cell.Empty:
		return p.full
	case c.uses[last] == table.AsStamp:
		return c.turnsBack()
	case c.uses[last] != table.AsValue || column.Holds == table.Time || column.Numbers.Suffix != "":
	case class == cell.Word:
		return strings.ContainsRune(`+-."0123456789`, rune(text[0]))
	case class == cell.Number && len(text) < p.shortest:
		if p.decimals > 0 {
			return true
		}
		c.faults[maybeCut].Note(number, line)
	case class == cell.Number:
		return p.decimals > len(text)-1-strings.LastIndexAny(text, ".,")
	}
	return false
}

// turnsBack reports whether the line in hand has a stamp that goes back, where time had risen.
// A clock without a date may do so at midnight.
func (c *chunk) turnsBack() bool {
	stamps := c.stamps[0]
	if len(c.row.Text) < len(c.Columns) || len(c.stamps) > 1 || len(stamps) < 2 || c.Columns[len(c.Columns)-1].Holds == table.Time && !strings.ContainsAny(c.row.Text[len(c.Columns)-1], "-/ ") {
		return false
	}
	t := c.stampers[0](&c.row)
	return t != table.Unstamped && t != table.Marker && t.Before(stamps[len(stamps)-1]) && stamps[len(stamps)-2].Before(stamps[len(stamps)-1])
}

// setAside accounts for a line that is left out.
func (c *chunk) setAside(line string, number int, fault fault) {
	switch c.classify(line, c.row.Text, c.groups[0].Stamps) {
	case newHeader:
		c.stop = stop{number, true}
	case newUnits:
		c.stop = stop{line: max(c.First, number-max(0, c.units.line-c.header.line))}
	case harmless:
		c.faults[repeated].Note(number, line)
	default:
		c.leaveOut(line, number, fault)
	}
}

// leaveOut notes a line that is not read. One that is not shaped like a row still counts
// as lost data if it starts like a number or like JSON, and not like a remark.
func (c *chunk) leaveOut(line string, number int, fault fault) {
	c.faults[fault].Note(number, line)
	if lines.HasControls(line) {
		c.faults[binary].Note(number, "")
	}
	if start := strings.TrimLeft(line, " \t\"+-"); fault != notRow || cell.LeadingDigits(start) > 0 || strings.HasPrefix(start, "{") {
		c.leftOut = append(c.leftOut, number)
	}
}

// aside is what a line within the table is, if it is not a row.
type aside uint8

// The lines that are not rows.
const (
	unknown   aside = iota
	harmless        // a ruler, or a line of the header again
	newHeader       // the header of another table
	newUnits        // other units under a header that is repeated
)

// isComment reports whether line is a comment.
func (d *detector) isComment(line string) bool {
	if !d.comments || line == "" || line[0] > '/' {
		return false
	}
	_, comment := cell.Uncomment(line)
	return comment
}

// classify tells what a line that is no row is. Stamps are the columns that every row must fill.
func (d *detector) classify(line string, cells []string, stamps []int) aside {
	cells = cells[:cell.Extent(cells)]
	if len(cells) == 0 || isRuler(line) && (len(line) > 4 || line[0] == '`') {
		return harmless
	}
	if line == d.next && !d.isAbove(line, cells) || d.header != nil && len(stamps) > 0 && len(cells) > 1 && isHeaderWith(cells, d.header.cell(stamps[0])) && !d.isAbove(line, cells) {
		return newHeader
	}
	if d.units != nil && d.units.extent == len(cells) && !d.isAbove(line, cells) && !slices.Equal(cells, d.units.cells[:len(cells)]) {
		var r sampleLine
		r.setCells(cells)
		if r.hasOnlyUnits() {
			return newUnits
		}
	}
	if d.above[cells[0]] || d.isAbove(line, cells) {
		return harmless
	}
	return unknown
}

// isAbove reports whether a line also stands just above the table.
func (d *detector) isAbove(line string, cells []string) bool {
	return slices.ContainsFunc(d.rows[max(0, d.first-headerReach):d.first], func(r sampleLine) bool {
		return r.text == line || slices.EqualFunc(r.cells[:r.extent], cells, strings.EqualFold)
	})
}

// fault is a way in which a line can be wrong.
type fault int

const (
	notRow fault = iota
	noTime
	longRow
	shortRow
	unnamedCell
	cutOff
	maybeCut
	marker
	repeated
	binary
	faultCount
)

type faults [faultCount]guess.Occurrences

func (f *faults) report(account *guess.Account) {
	for fault, what := range [...]string{
		notRow:      "not a row of the table, so left out",
		noTime:      "the time cannot be read, so the row is left out",
		longRow:     "more cells than the table has columns, so the row is left out",
		shortRow:    "fewer cells than the table has columns, so the rest count as empty",
		unnamedCell: "a cell in a last column that has no name, which is not read",
		cutOff:      "the last line is cut off, so it is left out",
		maybeCut:    "the last line has no line end and a short last value, so it may be cut off",
		marker:      "a negative time among positive ones marks an event, so the row is left out",
	} {
		if f[fault].Count > 0 {
			account.Warn("%s: %s", f[fault].At("line"), what)
		}
	}
}
