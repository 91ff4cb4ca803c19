package delimited

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// align finds the columns of a table that is lined up with spaces, so that a row
// may have empty cells, and cells with spaces in them.
func (d *detector) align() {
	fields := fieldsOf(d.body)
	if len(d.body) < 2 || len(fields) < 2 {
		return
	}
	splitter := cell.Splitter{Separator: cell.Spaces, Starts: make([]int, len(fields))}
	for i := 1; i < len(fields); i++ {
		splitter.Starts[i] = fields[i].from
	}
	body := slices.Clone(d.body)
	for i := range body {
		if len(body[i].cells) == len(fields) {
			continue
		}
		body[i].split(&splitter, len(fields))
		for column, text := range body[i].cells {
			if body[i].shapes[column] == table.Word && strings.Contains(text, " ") && table.ShapeOf(strings.Fields(text)[0]).IsValue() {
				return // the gutters are there by chance
			}
		}
	}
	d.splitter, d.body, d.width = splitter, body, len(fields)
}

// field is a range of offsets in a line.
type field struct{ from, to int }

// fieldsOf finds what lies between the gutters, the offsets at which all rows are blank.
func fieldsOf(rows []sampleLine) []field {
	var inked []bool
	for _, r := range rows {
		if strings.ContainsAny(r.text, "\t\"'") {
			return nil
		}
		inked = append(inked, make([]bool, max(0, len(r.text)-len(inked)))...)
		for i := range len(r.text) {
			inked[i] = inked[i] || r.text[i] != ' '
		}
	}
	var fields []field
	for i, ink := range inked {
		switch {
		case ink && (i == 0 || !inked[i-1]):
			fields = append(fields, field{i, i + 1})
		case ink:
			fields[len(fields)-1].to++
		}
	}
	return fields
}

// spacedTitles cuts a header line into one title for each column, though titles
// may have spaces in them. It returns nil if it finds no way.
func (d *detector) spacedTitles(text string) []string {
	words := (&cell.Splitter{Separator: cell.Spaces}).Split(text, nil)
	wide := strings.Split(strings.ReplaceAll(text, "  ", "\t"), "\t")
	wide = slices.DeleteFunc(wide, func(title string) bool { return strings.TrimSpace(title) == "" })
	placed := d.titlesByPlace(text)
	for _, titles := range [][]string{joinUnits(words), wide, words} {
		// A title that is missing may be the clock's, or have run into its neighbour. If each column has words above it, those tell.
		if len(titles) != d.width && (placed == nil || slices.Contains(placed, "")) {
			titles = d.spanDateAndClock(titles)
		}
		if len(titles) == d.width {
			return titles
		}
	}
	return placed
}

// joinUnits makes one title of "speed" and "[km/h]".
func joinUnits(words []string) []string {
	var titles []string
	for _, text := range words {
		if _, bracketed := naming.Unbracket(text); bracketed && len(titles) > 0 && !strings.ContainsAny(titles[len(titles)-1], ")]") {
			titles[len(titles)-1] += " " + text
		} else {
			titles = append(titles, text)
		}
	}
	return titles
}

// spanDateAndClock lets one title stand for a stamp that a space has cut in two or three.
func (d *detector) spanDateAndClock(titles []string) []string {
	r := d.body[0]
	for i := 1; i <= len(titles) && len(titles) < d.width; i++ {
		if r.shape(i-1) == table.Time && (r.shape(i) == table.Time || stamp.IsMeridiem(r.cell(i))) {
			titles = slices.Insert(slices.Clone(titles), i, "")
		}
	}
	return titles
}

// titlesByPlace gives each word of a header line to the column that it stands nearest to. Where most
// titles end with their columns, or most start with them, a long title reaches only to the other side.
func (d *detector) titlesByPlace(text string) []string {
	if d.splitter.Starts == nil {
		return nil
	}
	fields, words := fieldsOf(d.body), fieldsOf([]sampleLine{{text: text}})
	starts, ends := map[int]bool{}, map[int]bool{}
	for _, f := range fields {
		starts[f.from], ends[f.to] = true, true
	}
	left, right := 0, 0
	for _, w := range words {
		if starts[w.from] {
			left++
		}
		if ends[w.to] {
			right++
		}
	}
	isPast := func(w, own, next field) bool {
		switch {
		case right > left && 3*right > 2*len(fields):
			return w.from >= own.to
		case left > right && 3*left > 2*len(fields):
			return w.to > next.from
		}
		return max(next.from-w.to, w.from-next.to) < max(own.from-w.to, w.from-own.to)
	}
	titles, column := make([]string, len(fields)), 0
	for _, w := range words {
		for column+1 < len(fields) && isPast(w, fields[column], fields[column+1]) {
			column++
		}
		titles[column] = strings.TrimSpace(titles[column] + " " + text[w.from:w.to])
	}
	return titles
}
