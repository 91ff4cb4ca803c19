package delimited

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

// This file proposes the tables in a sample that has been cut into cells. Each is a form of
// row and a first row, and explains the weights of the rows of that form from there on.

// segment is the lines from one heading, a line of names with a time among them, to the next.
type segment struct {
	from, to int
	heading  *sampleLine // nil above the first
	key      string      // the heading with its units
}

func (s segment) time() string {
	if s.heading == nil {
		return ""
	}
	return s.heading.cells[s.heading.timeColumn()]
}

func (d *detector) segments() []segment {
	all := []segment{{}}
	for i := range d.rows {
		r, last := &d.rows[i], &all[len(all)-1]
		if r.comment || !r.headsTable(d.rows[i+1:]) {
			continue
		}
		key := r.text
		if below := &d.rows[i+1]; below.hasOnlyUnits() {
			key += below.text
		}
		if key != last.key && !strings.HasPrefix(last.key, key) { // else it is only repeated
			last.to = i
			all = append(all, segment{from: i, heading: r, key: key})
		}
	}
	all[len(all)-1].to = len(d.rows)
	return all
}

// headsTable reports whether r is names with a time among them, and a row of about its width
// soon follows. A setting such as "X axis,Time,Time" is not.
func (r *sampleLine) headsTable(below []sampleLine) bool {
	if r.values() > 0 || r.distinctWords() < 2 || strings.HasSuffix(r.cells[0], ":") {
		return false
	}
	time := r.timeColumn()
	return time >= 0 && r.cell(time+1) != r.cells[time] && slices.ContainsFunc(below[:min(headerReach, len(below))], func(row sampleLine) bool {
		stamped := row.shape(time).IsValue() || cell.LeadingDigits(row.cell(time)) > 0
		return row.values() > 1 && 2*r.extent > row.extent && 3*row.extent > r.extent && stamped
	})
}

// tables proposes the tables of the sample. Where the user says where the data start, those all start there.
func (d *detector) tables() (found []*detector) {
	from := max(d.given.Line(guess.DataLine), d.given.Line(guess.HeaderLine)+1)
	start := slices.IndexFunc(d.rows, func(r sampleLine) bool { return r.line >= from })
	if start < 0 {
		return nil
	}
	segments := d.segments()
	for i, s := range segments {
		rows := d.rows[min(max(s.from, start), s.to):s.to]
		for _, form := range formsOf(rows) {
			t := *d
			t.rowForm, t.segment = form, s
			if i+1 < len(segments) {
				t.next = segments[i+1].heading.text
			}
			found = append(found, t.starts(s.to-len(rows))...)
		}
		if d.isTold() && slices.ContainsFunc(found, func(t *detector) bool { return t.explains > 1 }) {
			return found
		}
	}
	creditLaterTables(found)
	return found
}

func (d *detector) isTold() bool {
	return d.given.Line(guess.DataLine)+d.given.Line(guess.HeaderLine) > 0
}

// creditLaterTables adds to each table the later ones that will be joined to it, since they have its
// time column. It also doubles the table that the sample ends in, which the rest of the text will continue.
func creditLaterTables(tables []*detector) {
	later := map[string]*detector{} // the best so far, by the title of its time
	best := map[string]*detector{}  // the same, with the segment in hand
	for i, t := range slices.Backward(tables) {
		if i+1 < len(tables) && tables[i+1].segment.from != t.segment.from {
			maps.Copy(later, best)
		}
		time := t.segment.time()
		if next := later[time]; next != nil && time != "" && (10*t.explains >= next.explains || t.segment.key == next.segment.key) {
			t.explains, t.endsSample = t.explains+next.explains, next.endsSample
		}
		if best[time] == nil || t.explains > best[time].explains {
			best[time] = t
		}
	}
	for _, t := range tables {
		if t.endsSample && !t.sample.Whole {
			t.explains *= 2
		}
	}
}

// rowForm is what the rows of a table have in common.
type rowForm struct {
	width     int           // the cells of a whole row; columns beyond are optional
	lead      int           // a column that has a number or a time in every row
	wordFirst bool          // a typical row starts with a word
	clocked   bool          // the lead column has dates or clock times
	words     int           // the cells of a typical row that have one
	shapes    []table.Shape // of a typical row
}

// formsOf gives the forms of the two weightiest kinds of row. Rows are of one kind if they have their words in the same cells.
func formsOf(rows []sampleLine) (forms []rowForm) {
	type kind struct {
		weight  float64
		typical *sampleLine
		values  []int // how many rows have one, for each column
	}
	var kinds []*kind
	byKey := map[string]*kind{}
	var key []byte
	for i := range rows {
		r := &rows[i]
		if r.weight == 0 {
			continue
		}
		key = key[:0]
		for _, s := range r.shapes {
			key = append(key, byte(s/table.Word))
		}
		k := byKey[string(key)]
		if k == nil {
			k = &kind{typical: r, values: make([]int, len(key))}
			byKey[string(key)], kinds = k, append(kinds, k)
		}
		k.weight += r.weight * float64(r.values())
		for column, s := range r.shapes {
			if s.IsValue() {
				k.values[column]++
			}
		}
	}
	slices.Reverse(kinds) // of equals, the later is less likely to be settings
	slices.SortStableFunc(kinds, func(a, b *kind) int { return cmp.Compare(b.weight, a.weight) })
	for _, k := range kinds {
		most := slices.Max(k.values)
		form := rowForm{len(k.values), slices.IndexFunc(k.values, func(n int) bool { return 10*n >= 9*most }), k.typical.shape(0) == table.Word, false, k.typical.count(table.Word), k.typical.shapes}
		// A date or a clock time marks a row more surely than a number does.
		if i := slices.Index(k.typical.shapes, table.Time); i >= 0 && 10*k.values[i] >= 9*most {
			form.lead, form.clocked = i, true
		}
		if len(forms) == 0 || len(forms) == 1 && forms[0].width != form.width {
			forms = append(forms, form)
		}
	}
	return forms
}

// starts proposes first rows for a form, from an index on: the first that fits, and those of the longest runs after it.
func (d *detector) starts(from int) (found []*detector) {
	type run struct {
		from, to int
		weight   float64
	}
	const oddWords = 0.1
	var runs []run
	total, regular := 0.0, d.firstRegular(from)
	for i := from; i < d.segment.to; i++ {
		r := &d.rows[i]
		if !d.fits(*r) {
			continue
		}
		if len(runs) == 0 || runs[len(runs)-1].to != i || i == regular {
			runs = append(runs, run{from: i})
		}
		weight := r.weight
		if len(r.cells) != d.width {
			weight *= oddWidth
		} else if i < regular && d.isOdd(*r) {
			weight *= oddWords
		}
		last := &runs[len(runs)-1]
		last.to, last.weight, total = i+1, last.weight+weight, total+weight
	}
	const later, footer, longHeader = 2, 20, 10
	longest := slices.SortedStableFunc(slices.Values(runs), func(a, b run) int { return cmp.Compare(b.weight, a.weight) })
	for i, own := range runs {
		if i == 0 || !d.isTold() && slices.Contains(longest[:min(later, len(longest))], own) {
			t := *d
			t.first, t.explains, t.endsSample = own.from, total, runs[len(runs)-1].to+footer > len(d.rows)
			t.belowOdd = own.from == regular && i > 0 && runs[i-1].to == regular
			// Rows that lie among more text than they are themselves belong to a long header.
			before := d.rows[own.from:max(own.from, longest[0].from)]
			text := len(slices.DeleteFunc(slices.Clone(before), func(r sampleLine) bool { return r.comment || d.fits(r) && r.weight > 0.5 && len(r.cells) == d.width }))
			if text > max(longHeader, len(before)/2) && !d.isTold() {
				t.explains /= 2
			}
			found = append(found, &t)
		}
		total -= own.weight
	}
	return found
}

// firstRegular is the index of the first row, from an index on, that starts several of which none is odd.
// Odd rows above it may be lines of the header.
func (d *detector) firstRegular(from int) int {
	const several = 5
	run := 0
	for i := from; i < d.segment.to; i++ {
		run++
		if r := d.rows[i]; !d.fits(r) || d.isOdd(r) {
			run = 0
		} else if run == several {
			return i + 1 - several
		}
	}
	return -1
}

// isOdd reports whether r has another width than a typical row, or a word where that has a value.
func (d *detector) isOdd(r sampleLine) bool {
	for i, s := range d.shapes {
		if s.IsValue() && r.shape(i) == table.Word {
			return true
		}
	}
	return len(r.cells) != d.width
}

// fits reports whether r looks like a row of data.
func (d *detector) fits(r sampleLine) bool {
	if d.isLabelled(r) && !d.clocked && r.shape(d.lead) == table.Time { // the date of each channel, above its numbers
		return false
	}
	if !d.clocked && len(r.cells) > d.width && r.values() == 1 && r.count(table.Word) > d.words+1 { // settings, of which the first is a number
		return false
	}
	return !r.comment && r.shape(d.lead).IsValue() && (2*len(r.cells) > d.width || r.values() > 1 && r.count(table.Word) == 0)
}

// isLabelled reports whether r starts with a word, as a setting does and most rows do not.
func (d *detector) isLabelled(r sampleLine) bool { return !d.wordFirst && r.shape(0) == table.Word }

// takeBody gathers the rows of the table.
func (d *detector) takeBody() {
	d.above = map[string]bool{}
	for _, r := range d.rows[:d.first] {
		if r.shape(0) == table.Word {
			d.above[r.cells[0]] = true
		}
	}
	d.body = make([]sampleLine, 0, min(table.SampleRows, len(d.rows)))
	for _, r := range d.rows[d.first:d.segment.to] {
		if len(d.body) == table.SampleRows || len(d.body) > 1 && d.isFooter(r) {
			break
		}
		if d.fits(r) && (len(d.body) == 0 || !d.isLabelled(r) || !d.above[r.cells[0]]) {
			d.body = append(d.body, r)
		}
	}
	if d.splitter.Separator == cell.Spaces && !d.splitter.Lists {
		d.align()
	}
}

// isFooter reports whether r has names of which the first stands where no row so far has anything.
func (d *detector) isFooter(r sampleLine) bool {
	return !r.comment && r.cells[0] != "" && d.body[0].cells[0] == "" && r.values() == 0 && 2*r.distinctWords() >= max(d.width, 4) && !d.isAbove(r.text, r.cells[:r.extent]) &&
		!slices.ContainsFunc(d.body, func(row sampleLine) bool { return row.cells[0] != "" })
}
