package delimited

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

// findBody finds the rows of data.
func (d *detector) findBody() error {
	from := max(d.given.Line(guess.DataLine), d.given.Line(guess.HeaderLine)+1)
	start := slices.IndexFunc(d.rows, func(r sampleLine) bool { return r.line >= from })
	if start < 0 {
		return ErrNoTable
	}
	told := d.given[guess.DataLine] != "" || d.given[guess.HeaderLine] != ""
	start, end, headed, chosen := d.chooseTable(start, told)
	if !d.findTypicalRow(d.rows[start:end]) {
		return ErrNoTable
	}
	if d.width > table.MaxColumns {
		return fmt.Errorf("the table has more than %d columns", table.MaxColumns)
	}
	d.first = start + slices.IndexFunc(d.rows[start:], d.fits)
	if !told && !chosen {
		d.skipSettingsTables()
	}
	if line := d.rows[d.first].line; d.first < headed && d.findTypicalRow(d.rows[headed:]) {
		d.Suggest(fmt.Sprintf("the rows from line %d are taken for a summary, since a longer table follows: --data-line %d reads them instead", line, line), guess.DataLine, strconv.Itoa(line))
		d.first = headed + slices.IndexFunc(d.rows[headed:], d.fits)
	}
	d.above = map[string]bool{}
	for _, r := range d.rows[:d.first] {
		if r.shape(0) == table.Word {
			d.above[r.cells[0]] = true
		}
	}
	d.body = make([]sampleLine, 0, min(table.SampleRows, len(d.rows)))
	for _, r := range d.rows[d.first:end] {
		if len(d.body) == table.SampleRows || d.startsAnotherTable(r) {
			break
		}
		if d.fits(r) && (len(d.body) == 0 || !d.isLabelled(r) || !d.above[r.cells[0]]) {
			d.body = append(d.body, r)
		}
	}
	if d.splitter.Separator == cell.Spaces {
		d.align()
	}
	return nil
}

// chooseTable gives the range of rows to look for the log in, and tells whether it had a choice.
// Of several tables with a time in their headers, the log is the longest, or the first
// that has the same time column as that. The others are summaries and settings. If there is only one,
// and it is longer than all above it, headed is where it starts.
func (d *detector) chooseTable(start int, told bool) (from, to, headed int, chosen bool) {
	type part struct {
		from, to, rows int
		header, time   string
		column         int // of the time
	}
	parts := []part{{from: start}}
	for i := start; i < len(d.rows); i++ {
		r, last := &d.rows[i], &parts[len(parts)-1]
		switch {
		case r.comment:
		case r.values() > 1 && (last.header == "" || r.shape(last.column).IsValue()):
			last.rows++
		case !r.headsTable() || r.text == last.header:
		default:
			last.to = i
			parts = append(parts, part{from: i, header: r.text, time: r.cells[r.timeColumn()], column: r.timeColumn()})
		}
	}
	parts[len(parts)-1].to = len(d.rows)
	if told && parts[0].rows > 1 {
		if len(parts) > 1 {
			d.next = parts[1].header
		}
		return start, parts[0].to, 0, true
	}
	above := parts[0].rows
	parts = slices.DeleteFunc(parts, func(p part) bool { return p.header == "" || p.rows == 0 })
	if told || len(parts) < 2 {
		if !told && len(parts) == 1 && parts[0].rows > above {
			headed = parts[0].from
		}
		return start, len(d.rows), headed, false
	}
	longest := slices.MaxFunc(parts, func(a, b part) int { return a.rows - b.rows })
	at := slices.IndexFunc(parts, func(p part) bool {
		return p.time == longest.time && (p.rows >= longest.rows/10 || p.header == longest.header)
	})
	if line := strconv.Itoa(d.rows[parts[0].from].line); at > 0 && parts[0].rows > 1 {
		d.Suggest("the table at line "+line+" is taken for a summary, since a longer one follows: --header-line "+line+" reads it instead", guess.HeaderLine, line)
	}
	return parts[at].from, parts[at].to, 0, true
}

// headsTable reports whether r is names with a time among them, and not a setting such as "X axis,Time,Time".
func (r *sampleLine) headsTable() bool {
	if r.values() > 0 || r.distinctWords() < 2 || strings.HasSuffix(r.cells[0], ":") {
		return false
	}
	time := r.timeColumn()
	return time >= 0 && r.cell(time+1) != r.cells[time]
}

// findTypicalRow sets the width and the lead column from the rows that look most
// like data: those with many values, and late in the sample.
func (d *detector) findTypicalRow(rows []sampleLine) bool {
	weights := map[string]int{}
	keys := make([]string, len(rows))
	var key []byte
	best := ""
	for i, r := range rows {
		if r.comment || r.values() == 0 {
			continue
		}
		key = key[:0]
		for _, s := range r.shapes {
			key = append(key, byte(s/table.Word))
		}
		keys[i] = string(key)
		weight := r.values() * r.values() * (len(rows) + i)
		if r.shape(0) != table.Word { // else it may be a setting and its values
			weight *= 4
		}
		weights[keys[i]] += weight
		if weights[keys[i]] > weights[best] {
			best = keys[i]
		}
	}
	if best == "" {
		return false
	}
	values := make([]int, len(best))
	for i, r := range rows {
		for column := 0; keys[i] == best && column < len(best); column++ {
			if r.shapes[column].IsValue() {
				values[column]++
			}
		}
	}
	d.wordFirst = best[0] != 0
	most := slices.Max(values)
	d.width, d.lead = len(best), slices.IndexFunc(values, func(n int) bool { return 10*n >= 9*most })
	// A date or a clock time marks a row more surely than a number does.
	typical := rows[slices.Index(keys, best)]
	if i := slices.Index(typical.shapes, table.Time); i >= 0 && 10*values[i] >= 9*most {
		d.lead = i
	}
	return true
}

// fits reports whether r looks like a row of data.
func (d *detector) fits(r sampleLine) bool {
	return !r.comment && r.shape(d.lead).IsValue() && (2*len(r.cells) > d.width || r.values() > 1 && r.count(table.Word) == 0)
}

// isLabelled reports whether r starts with a word, as a setting does and most rows do not.
func (d *detector) isLabelled(r sampleLine) bool { return !d.wordFirst && r.shape(0) == table.Word }

func (d *detector) isHeaderLike(r sampleLine) bool {
	return !d.fits(r) && r.distinctWords() >= 2 && 2*r.count(table.Word) >= d.width && r.values() < r.count(table.Word) && r.count(table.Time) == 0
}

// skipSettingsTables moves the start past rows that only happen to look like
// data: they have another header below them, and more rows below that.
func (d *detector) skipSettingsTables() {
	const few = 3
	remaining := 0
	for _, r := range d.rows[d.first:] {
		if d.fits(r) && !d.isLabelled(r) {
			remaining++
		}
	}
	run := 0
	for i := d.first; i < len(d.rows) && run < remaining; i++ {
		r := d.rows[i]
		switch {
		case d.fits(r) && !d.isLabelled(r):
			run, remaining = run+1, remaining-1
		case i < d.first || !d.isHeaderLike(r) || d.isAbove(r.text, r.cells[:r.extent]):
		case r.namesTime() && (!r.comment || run <= few) && r.values() == 0,
			run == 0,
			run <= few && !r.comment && !slices.ContainsFunc(d.rows[max(0, d.first-few):d.first], func(above sampleLine) bool { return above.namesTime() }):
			if first := d.rows[d.first]; run > 1 && first.values() > 1 && first.values() >= first.count(table.Word) {
				d.Suggest(fmt.Sprintf("the %d rows from line %d are taken for settings, since a longer table follows: --data-line %d reads them instead",
					run, first.line, first.line), guess.DataLine, strconv.Itoa(first.line))
			}
			d.first, run = i+slices.IndexFunc(d.rows[i:], d.fits), 0
		}
	}
}

func (d *detector) startsAnotherTable(r sampleLine) bool {
	return len(d.body) > 1 && !r.comment && d.isHeaderLike(r) && r.values() == 0 && r.namesTime() && !d.isAbove(r.text, r.cells[:r.extent])
}
