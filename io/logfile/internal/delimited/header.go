package delimited

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// headerReach is how many lines above the data the names may stand.
const headerReach = 16

// findHeader finds the names and units of the columns, and the notes above them.
func (d *detector) findHeader() error {
	for d.given[guess.DataLine] != "" && d.first > 0 && d.fits(d.rows[d.first-1]) && !d.isLabelled(d.rows[d.first-1]) && d.rows[d.first-1].line > d.given.Line(guess.HeaderLine) {
		d.first-- // past the rows that the user leaves out
	}
	top := max(0, d.first-headerReach)
	if line := d.given.Line(guess.HeaderLine); line > 0 {
		top = slices.IndexFunc(d.rows[:d.first], func(r sampleLine) bool { return r.line == line })
		if top < 0 {
			return fmt.Errorf("--header-line %d is blank, or does not lie above the data", line)
		}
	}
	block, at := d.chooseNames(top)
	top = d.first - len(block)
	d.First = d.body[0].line
	if at >= 0 {
		d.header, d.titles, d.Named = &block[at], block[at].cells, true
		d.Decide(guess.HeaderLine, strconv.Itoa(d.header.line))
	} else if !d.Named {
		d.Decide(guess.HeaderLine, "none")
	}
	d.takeOddFirstRows(top + at)
	d.Decide(guess.DataLine, strconv.Itoa(d.First))
	for _, r := range d.rows[:d.first] {
		d.takeNotes(r, 0)
	}
	width, err := d.matchTitlesToCells()
	if err != nil {
		return err
	}
	d.Columns = make([]table.Column, min(max(width, cell.Extent(d.titles)), table.MaxColumns))
	d.nameColumns()
	if d.header != nil {
		d.readOtherLines(block, at)
		d.noteFrameRate()
	}
	return nil
}

// headerBlock is the lines from an index down to the data, cut as lines of names.
func (d *detector) headerBlock(top int) []sampleLine {
	block := slices.Clone(d.rows[top:d.first])
	for i := range block {
		d.splitAsHeader(&block[i])
		d.dropStamp(&block[i])
	}
	return block
}

// dropStamp clears the cells of r up to its stamp if only words follow that, where the rows have none.
// Some loggers start every line as they do a row, even that of the names.
func (d *detector) dropStamp(r *sampleLine) {
	after := r.shapes[min(d.lead+1, len(r.shapes)):]
	if d.belowOdd && r.shape(d.lead) == table.Time && d.words == 0 && r.extent == d.body[0].extent && len(after) > 1 && !slices.ContainsFunc(after, table.Shape.IsValue) {
		r.setCells(append(make([]string, d.lead+1), r.cells[d.lead+1:]...))
	}
}

// takeOddFirstRows counts as data the lines just above the first clean row that have
// no word in the lead column, or as many values as a row. They are rows with a fault.
func (d *detector) takeOddFirstRows(header int) {
	for given := d.given.Line(guess.DataLine); d.first > 0 && !d.belowOdd && (!d.Named || d.first-1 > header); d.first-- {
		r := d.rows[d.first-1]
		odd := r.shape(d.lead) == table.Missing && r.count(table.Word) <= d.body[0].count(table.Word) || d.Named && !d.labelled && r.values() > 0 && r.values()+1 >= d.body[0].values()
		if r.comment || r.line < given || isRuler(r.text) && len(r.cells) > 1 || len(r.cells) != d.width || !odd && given == 0 {
			break
		}
		d.First = r.line
		delete(d.above, r.cells[0])
	}
}

// splitAsHeader cuts r as a line of names, which may be a comment.
func (d *detector) splitAsHeader(r *sampleLine) {
	text := r.text
	if bare, _ := cell.Uncomment(text); r.comment && (len(r.cells[0]) > 1 || len(r.cells) != d.width || d.splitter.Separator == cell.Spaces) {
		text = strings.Repeat(" ", len(text)-len(bare)) + bare
		if d.splitter.Separator == '\t' {
			text = strings.TrimLeft(text, " \t")
		}
	}
	label, names, _ := cutNote(text)
	if naming.LabelsNames(label) && label[0] != '"' && !d.repeatsLabel(*r, label) && d.splitListed(r, names) {
		return
	}
	if d.splitter.Separator == cell.Spaces && (strings.Contains(text, " =") || strings.Contains(text, "= ")) { // some setting has a word for each column by chance
		r.setCells(nil)
		return
	}
	if d.splitter.Lists && d.spreadTitles(r, text) {
		return
	}
	if d.splitter.Separator != cell.Spaces {
		r.setCells(d.splitter.Split(text, nil))
		d.mendTitles(r)
		return
	}
	if other := *r; strings.Count(text, ";")+strings.Count(text, ",") >= max(2, d.width/2) && d.splitListed(&other, text) && other.namesTime() {
		*r = other
		return
	}
	titles := d.spacedTitles(text)
	if titles == nil && len(r.cells) == d.width && r.cells[0] == "#" {
		titles = r.cells
	}
	for i := range titles {
		titles[i] = strings.TrimSpace(titles[i])
	}
	r.setCells(titles)
}

// repeatsLabel reports whether a line near r has its label too, as in a list of one name a line.
func (d *detector) repeatsLabel(r sampleLine, label string) bool {
	const near = 40
	at, _ := slices.BinarySearchFunc(d.rows, r.line, func(other sampleLine, line int) int { return other.line - line })
	return slices.ContainsFunc(d.rows[max(0, at-near):min(at+near, d.first)], func(other sampleLine) bool {
		own, _, _ := cutNote(other.text)
		return own == label && other.line != r.line
	})
}

// spreadTitles gives each number of a list in brackets a title: its own if the header lists
// those too, and else that of the list with its place, as in force.0.
func (d *detector) spreadTitles(r *sampleLine, text string) bool {
	groups, lists := d.splitter.Groups(text), d.splitter.Groups(d.body[0].text)
	if len(groups) != len(lists) {
		return false
	}
	var titles []string
	for i, title := range groups {
		count := len(cell.Spread(lists[i]))
		if own := cell.Items(title); count == 1 {
			titles = append(titles, title)
		} else if len(own) == count {
			titles = append(titles, own...)
		} else {
			name, unit := naming.Split(title)
			name, _, _ = strings.Cut(name, "(")
			for place := range count {
				titles = append(titles, strings.TrimSuffix(fmt.Sprintf("%s.%d [%s]", strings.TrimSpace(name), place, unit), " []"))
			}
		}
	}
	r.setCells(titles)
	return true
}

// mendTitles deals with a header that is not written quite like the rows: one that a
// semicolon makes a comment, or one that has other separators.
func (d *detector) mendTitles(r *sampleLine) {
	switch {
	case d.splitter.Lead && len(r.cells) == d.width-1:
		lead, first := cell.CutLead(r.cells[0])
		r.setCells(append([]string{lead, first}, r.cells[1:]...))
	case r.text[0] == ';' && d.splitter.Separator == ';' && r.extent == d.width+1:
		r.setCells(r.cells[1:])
	case r.text[0] == ';' && d.splitter.Separator != ';':
		r.setCells(d.splitter.Split(r.text[1:], nil))
	case r.extent == 1 && d.body[0].extent > 1:
		if other := *r; d.splitListed(&other, r.cells[0]) && other.namesTime() {
			*r = other
		}
	}
}

// splitListed makes r the names that a text lists, by whichever separator gives one for each column.
func (d *detector) splitListed(r *sampleLine, text string) bool {
	for _, s := range separators[:len(separators)-1] {
		names := (&cell.Splitter{Separator: s.char}).Split(text, nil)
		if s.char == cell.Spaces {
			names = joinUnits(names)
		}
		listed, width := *r, d.body[0].extent
		listed.setCells(names[:cell.Extent(names)])
		// A long list may lack the last few names.
		isNote := strings.Contains(text, "=") || strings.Contains(text, ": ")
		if count := listed.extent; count > 1 && count <= width && 10*count > 9*width && listed.count(table.Word) == count && !isNote {
			*r = listed
			return true
		}
	}
	return false
}

// matchTitlesToCells deals with rows that have more cells than the header has titles, and gives the number of columns.
// A few such rows are faulty, but many have further columns.
func (d *detector) matchTitlesToCells() (width int, err error) {
	const few = 2
	long := slices.DeleteFunc(slices.Clone(d.body), func(r sampleLine) bool { return r.shape(len(d.titles)) != table.Number })
	if d.header == nil || 2*len(long) <= len(d.body) && (len(long) <= max(few, len(d.body)/5) || d.splitter.Separator == cell.Spaces) {
		return d.width, nil
	}
	slices.SortStableFunc(long, func(a, b sampleLine) int { return a.extent - b.extent })
	width = max(d.width, long[len(long)/2].extent)
	first := long[slices.IndexFunc(long, func(r sampleLine) bool { return r.extent == long[len(long)/2].extent })]
	switch {
	case len(d.titles) == d.width-1 && strings.HasPrefix(first.text, `"1"`): // R numbers its rows, and gives that column no title
		d.header.setCells(slices.Insert(d.titles, 0, "row"))
		d.titles = d.header.cells
	case len(d.titles) == d.width-1 && d.startsWithUnnamedTime():
		d.Suggest(fmt.Sprintf("line %d has %d cells under %d names: the first rises as a time does, so it is taken to have no name", first.line, len(first.cells), len(d.titles)), guess.TimeColumn, d.titles[0])
		d.header.setCells(slices.Insert(d.titles, 0, ""))
		d.titles = d.header.cells
	case d.splitter.Separator == ',' && !d.splitter.Lists && !strings.Contains(first.text, ".") && d.given[guess.Decimal] != "point":
		return 0, guess.Ask(fmt.Sprintf("line %d has %d cells under %d names, as if commas were both separators and decimal marks", first.line, len(first.cells), len(d.titles)), guess.Decimal, "point")
	default:
		d.Warn("line %d has %d cells under %d names: the last are named by position", first.line, len(first.cells), len(d.titles))
	}
	return width, nil
}

// startsWithUnnamedTime reports whether the first cells of the rows rise, while no title names a time or a count.
// A terminal or a later version of a program then has put a time before rows whose names were there already.
func (d *detector) startsWithUnnamedTime() bool {
	const many = 10
	name, _ := naming.Split(cell.Clean(d.titles[0]))
	if given := d.given[guess.TimeColumn]; len(d.body) < many || d.header.namesTime() || naming.IsCounter(name) || given == name || given == d.titles[0] {
		return false
	}
	last := math.Inf(-1)
	for _, r := range d.body {
		value, err := strconv.ParseFloat(r.cell(0), 64)
		if err != nil || value <= last {
			return false
		}
		last = value
	}
	return true
}
