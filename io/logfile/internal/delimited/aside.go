package delimited

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
)

// aside is what a line within the table is, if it is not a row.
type aside uint8

// The lines that are not rows.
const (
	unknown   aside = iota
	harmless        // a ruler, or a line of the header again
	newHeader       // the header of another table
)

// isComment tells whether line is a comment.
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
	if d.above[cells[0]] || d.isAbove(line, cells) {
		return harmless
	}
	return unknown
}

// isAbove tells whether a line also stands just above the table.
func (d *detector) isAbove(line string, cells []string) bool {
	return slices.ContainsFunc(d.rows[max(0, d.first-headerReach):d.first], func(r row) bool {
		return r.text == line || slices.EqualFunc(r.cells[:r.extent], cells, strings.EqualFold)
	})
}
