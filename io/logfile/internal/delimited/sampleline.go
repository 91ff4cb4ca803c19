package delimited

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// sampleLine is a line of the sample, cut into cells.
type sampleLine struct {
	line       int
	text       string
	comment    bool
	cells      []string
	shapes     []table.Shape // one for each cell
	extent     int           // the number of cells up to the last that is not empty
	valueCount int
	weight     float64 // how much it looks like a row of data, from 0 to 1
}

func cutRows(text string) []sampleLine {
	rows := make([]sampleLine, 0, strings.Count(text, "\n"))
	number := 1
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) != "" {
			_, comment := cell.Uncomment(line[:len(line)-1])
			rows = append(rows, sampleLine{line: number, text: line[:len(line)-1], comment: comment})
		}
		number += 1 + strings.Count(line, string(lines.Folded))
	}
	return rows
}

// split cuts r into cells, of which it likely has width.
func (r *sampleLine) split(s *cell.Splitter, width int) {
	if len(r.text) > table.MaxColumns && s.Separator != cell.Spaces { // keep no more than shows that there are too many
		parts := strings.SplitN(r.text, string(rune(s.Separator)), table.MaxColumns+2)
		if len(parts) == table.MaxColumns+2 {
			r.text = r.text[:len(r.text)-len(parts[table.MaxColumns+1])]
		}
	}

	r.setCells(s.Split(r.text, make([]string, 0, width)))
}

func (r *sampleLine) setCells(cells []string) {
	r.cells = cells[:min(len(cells), table.MaxColumns+1)]
	r.shapes, r.extent = make([]table.Shape, len(r.cells)), cell.Extent(r.cells)
	for i, text := range r.cells {
		r.shapes[i] = table.ShapeOf(text)
	}
	r.valueCount = r.count(table.Number, table.Time)
}

// replace changes the cells that pass a test. Copies of r keep theirs.
func (r *sampleLine) replace(with string, test func(text string) bool) {
	cells := slices.Clone(r.cells)
	for i, text := range cells {
		if test(text) {
			cells[i] = with
		}
	}
	r.setCells(cells)
}

func (r *sampleLine) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (r *sampleLine) shape(column int) table.Shape {
	if column < len(r.shapes) {
		return r.shapes[column]
	}
	return table.Empty
}

func (r *sampleLine) count(shapes ...table.Shape) int {
	n := 0
	for _, s := range r.shapes {
		if slices.Contains(shapes, s) {
			n++
		}
	}
	return n
}

func (r *sampleLine) values() int { return r.valueCount }

// hasOnlyUnits reports whether r has units, and nothing else.
func (r *sampleLine) hasOnlyUnits() bool {
	return r.values() == 0 && r.extent > 1 && !slices.ContainsFunc(r.cells, func(text string) bool { return text != "" && !isUnitCell(text) })
}

// distinctWords counts the different words of r.
func (r *sampleLine) distinctWords() int {
	words := map[string]bool{}
	for i, text := range r.cells {
		if r.shapes[i] == table.Word {
			words[text] = true
		}
	}
	return len(words)
}

// timeColumn is the first cell of r that could head a time column, or -1. A setting such as "dwell time=5" cannot.
func (r *sampleLine) timeColumn() int {
	for i, text := range r.cells {
		if r.shapes[i] == table.Word && len(text) < 80 && !strings.Contains(text, "=") && naming.TimeRank(naming.Split(cell.Clean(text))) >= naming.Qualified {
			return i
		}
	}
	return -1
}

func (r *sampleLine) namesTime() bool { return r.timeColumn() >= 0 }

// isRuler reports whether r only draws a line or a code fence.
func isRuler(text string) bool { return strings.Trim(text, "-=_+|:*`~ \t,;") == "" }
