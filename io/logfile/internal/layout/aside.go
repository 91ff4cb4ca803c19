package layout

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
)

// Aside is what a line within the table is, if it is not a row.
type Aside uint8

// The lines that are not rows.
const (
	Unknown   Aside = iota
	Harmless        // a ruler, or a line of the header again
	NewHeader       // the header of another table
)

// IsComment tells whether line is a comment.
func (l *Layout) IsComment(line string) bool {
	if !l.comments || line == "" || line[0] > '/' {
		return false
	}
	_, comment := cell.Uncomment(line)
	return comment
}

// Aside tells what a line that has no time is.
func (l *Layout) Aside(line string, cells []string) Aside {
	cells = cells[:cell.Extent(cells)]
	if len(cells) == 0 || isRuler(line) && (len(line) > 4 || line[0] == '`') {
		return Harmless
	}
	if l.Headed && len(l.Axes[0].Parts) > 0 && len(cells) > 1 && !slices.ContainsFunc(cells, func(c string) bool { return shapeOf(c).isValue() }) {
		own := l.basis.header
		if title := own.cell(l.Axes[0].Parts[0].Column); title != "" && slices.Contains(cells, title) && !l.basis.isAbove(line, cells) {
			return NewHeader
		}
	}
	if l.above[cells[0]] || l.basis.isAbove(line, cells) {
		return Harmless
	}
	return Unknown
}

// isAbove tells whether a line also stands just above the table.
func (d *detector) isAbove(line string, cells []string) bool {
	return slices.ContainsFunc(d.rows[max(0, d.first-headerReach):d.first], func(r row) bool {
		return r.text == line || slices.EqualFunc(r.cells[:r.extent], cells, strings.EqualFold)
	})
}
