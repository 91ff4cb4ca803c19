package layout

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// row is a line of the sample.
type row struct {
	line    int
	text    string
	comment bool
	cells   []string
	shapes  []shape // one for each cell
	extent  int     // the number of cells up to the last that is not empty
}

// shape is what a cell looks like, before its column is known.
type shape uint8

const (
	empty shape = iota
	missing
	number
	moment // a date or a time
	word
)

func (s shape) isValue() bool { return s == number || s == moment }

func shapeOf(text string) shape {
	switch cell.Classify(text) {
	case cell.Empty:
		return empty
	case cell.Missing, cell.Nothing:
		return missing
	case cell.Number:
		return number
	}
	if unitSuffix(text) != "" {
		return number
	}
	if _, ok := stamp.Parse(text, ""); ok {
		return moment
	}
	return word
}

// unitSuffix is the unit of a cell such as "3.3 V", or "".
func unitSuffix(text string) string {
	numbers := cell.Numbers{Mark: '.', Suffix: cell.Suffix(text)}
	if numbers.Suffix == "" || strings.ContainsAny(numbers.Suffix, "0123456789") || numbers.Suffix[0] == '/' || !naming.IsUnit(cell.Clean(numbers.Suffix)) {
		return ""
	}
	if _, ok := numbers.Digits(text); !ok {
		return ""
	}
	return numbers.Suffix
}

func cutRows(text string) []row {
	rows := make([]row, 0, strings.Count(text, "\n"))
	number := 1
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) != "" {
			_, comment := cell.Uncomment(line[:len(line)-1])
			rows = append(rows, row{line: number, text: line[:len(line)-1], comment: comment})
		}
		number += 1 + strings.Count(line, string(lines.Folded))
	}
	return rows
}

// split cuts r into cells, of which it likely has width.
func (r *row) split(s *cell.Splitter, width int) {
	if len(r.text) > MaxColumns && s.Separator != cell.Spaces { // keep no more than shows that there are too many
		parts := strings.SplitN(r.text, string(rune(s.Separator)), MaxColumns+2)
		if len(parts) == MaxColumns+2 {
			r.text = r.text[:len(r.text)-len(parts[MaxColumns+1])]
		}
	}

	r.setCells(s.Split(r.text, make([]string, 0, width)))
}

func (r *row) setCells(cells []string) {
	r.cells = cells[:min(len(cells), MaxColumns+1)]
	r.shapes, r.extent = make([]shape, len(r.cells)), cell.Extent(r.cells)
	for i, text := range r.cells {
		r.shapes[i] = shapeOf(text)
	}
}

func (r *row) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (r *row) shape(column int) shape {
	if column < len(r.shapes) {
		return r.shapes[column]
	}
	return empty
}

func (r *row) count(shapes ...shape) int {
	n := 0
	for _, s := range r.shapes {
		if slices.Contains(shapes, s) {
			n++
		}
	}
	return n
}

func (r *row) values() int { return r.count(number, moment) }

// distinctWords counts the different words of r.
func (r *row) distinctWords() int {
	words := map[string]bool{}
	for i, text := range r.cells {
		if r.shapes[i] == word {
			words[text] = true
		}
	}
	return len(words)
}

// namesTime tells whether a cell of r could head a time column.
func (r *row) namesTime() bool {
	for i, text := range r.cells {
		if r.shapes[i] == word && len(text) < 80 && naming.TimeRank(naming.Split(cell.Clean(text))) >= naming.Qualified {
			return true
		}
	}
	return false
}

// isRuler tells whether r only draws a line or a code fence.
func isRuler(text string) bool { return strings.Trim(text, "-=_+|:*`~ \t,;") == "" }
