// Package delimited reads tables that are written as text.
//
// It knows no instrument. From the first lines it proposes readings, each a way to cut lines into
// cells (separator.go) and a run of rows (tables.go), and says how much of the lines each explains.
// For those worth it, it then finds the names, what each column holds, and the decimal mark. What the
// first lines cannot settle is assumed, and put right by [Source.Revise] once the whole text has been read.
package delimited

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

// ErrNoTable reports a sample without rows of data.
var ErrNoTable = errors.New("there are no rows of numbers")

// Sample is the start of a text.
type Sample struct {
	// Text is whole lines. Whole says that no more follow.
	Text  string
	Whole bool
	// Separator and Mark, if not 0, are known from the format.
	Separator, Mark byte
	// Format is set where the lines name their own cells.
	Format LineFormat
}

// detector holds what is known of a text, under one reading of it.
type detector struct {
	table.Table
	guess.Account

	sample Sample
	given  guess.Given

	splitter cell.Splitter
	stated   bool         // the separator is no guess
	comments bool         // lines that start with # are not rows
	rows     []sampleLine // every line that is not blank

	rowForm
	segment    segment
	first      int     // the index in rows of the first row of data
	explains   float64 // the weights of the rows, and what speaks for the separator and the names
	endsSample bool
	belowOdd   bool   // the lines just above the first row fit the form too, but are taken for the header's
	next       string // the heading of the table below

	body       []sampleLine    // the rows of data
	header     *sampleLine     // nil where the names are listed, or there are none
	units      *sampleLine     // the line of units, cut as a row is, or nil
	labelled   bool            // each line of the header has a label, such as Name or Unit
	titles     []string        // the cells of the header line
	above      map[string]bool // the first cells of the lines above the table
	notes      []note
	byName     map[string]int // the columns of lines that name their cells
	gainsNames bool           // the last of those lines has a name that is new
	sections   []section      // of the later tables that are joined to the first
	profiles   []profile
}

// Propose lists the readings of a sample, by how much they explain. None is yet fit to be read: see [Source.Complete].
func Propose(sample Sample, given guess.Given) (readings []*Source) {
	if format, folded := sample.Format.(RecordFormat); folded {
		text := []byte(sample.Text)
		sample.Text = string(text[:lines.FoldRecords(text, format.Opens, true)])
	}
	base := detector{Table: table.Table{Place: "line"}, sample: sample, given: given, rows: cutRows(sample.Text), explains: 1}
	if end := given.Line(guess.EndLine); end > 0 {
		base.rows = slices.DeleteFunc(base.rows, func(r sampleLine) bool { return r.line > end })
	}
	if sample.Format != nil {
		return []*Source{{detector: base}}
	}
	for _, cut := range base.cuts() {
		for _, t := range cut.tables() {
			t.explains *= cut.explains
			readings = append(readings, &Source{detector: *t})
		}
	}
	slices.SortStableFunc(readings, func(a, b *Source) int { return cmp.Compare(b.explains, a.explains) })
	return readings
}

// Explains is how much of the sample the reading explains, in rows. [Source.Complete] raises it by up to [NamesBonus].
func (s *Source) Explains() float64 { return s.explains }

// IsTable reports whether a completed reading explains most of the lines from its first row to its last, and
// is not lost among the others. A row counts for more if it has no words, many values, or names above it.
func (s *Source) IsTable() bool {
	const outside = 0.05 // what a line of a header or a footer counts for
	if s.sample.Format != nil || len(s.body) == 0 {
		return true
	}
	rows, all := 0.0, 0.0
	for _, r := range s.body {
		weight, words := r.weight, r.count(table.Word)
		if s.header != nil && !s.header.comment || words == 0 || r.values() > 2+words {
			weight /= loneValue
		}
		rows += min(weight, 1)
	}
	for _, r := range s.rows {
		switch {
		case r.comment || isRuler(r.text):
		case r.line >= s.body[0].line && r.line <= s.body[len(s.body)-1].line:
			all++
		case !s.Named && (r.line < s.body[0].line || len(s.body) < table.SampleRows):
			all += outside
		}
	}
	return 2*rows > all
}

// NamesBonus is the factor by which the best of names raise what a reading explains.
const NamesBonus = 1.2

// Complete finds the header and the columns. On an error the source holds what was found before it.
func (s *Source) Complete() (err error) {
	if s.sample.Format != nil {
		err = s.findNamedCells()
	} else {
		err = s.findColumns()
	}
	if err != nil {
		return err
	}
	s.profileColumns()
	s.setMarks(nil)
	s.warnOfNoNames()
	s.warnOfRowsApart()
	s.warnOfFirstRow()
	return nil
}

func (d *detector) findColumns() error {
	if d.sample.Separator == 0 {
		d.Decide(guess.Separator, separatorName(d.splitter.Separator))
	}
	if d.width > table.MaxColumns {
		return fmt.Errorf("the table has more than %d columns", table.MaxColumns)
	}
	d.takeBody()
	return d.findHeader()
}

// Detect completes the reading that explains the most.
func Detect(sample Sample, given guess.Given) (*Source, error) {
	readings := Propose(sample, given)
	if len(readings) == 0 {
		return nil, ErrNoTable
	}
	return readings[0], readings[0].Complete()
}

// Instead is the setting that has the text read as s in place of another reading.
func (s *Source) Instead(of *Source) guess.Cure {
	switch {
	case s.splitter.Separator != of.splitter.Separator:
		return guess.Cure{Setting: guess.Separator, Value: separatorName(s.splitter.Separator)}
	case s.rows[s.first].line == of.rows[of.first].line:
		return guess.Cure{}
	case s.segment.heading != nil && s.segment.from != of.segment.from:
		return guess.Cure{Setting: guess.HeaderLine, Value: strconv.Itoa(s.segment.heading.line)}
	}
	return guess.Cure{Setting: guess.DataLine, Value: strconv.Itoa(s.rows[s.first].line)}
}

// WarnOfRowsAbove warns if one of the other readings has rows of data above those of s.
func (s *Source) WarnOfRowsAbove(others []*Source) {
	const linesPerRow = 6 // in a longer header some lines will look like rows by chance
	for _, other := range others {
		if other.splitter.Separator != s.splitter.Separator || other.splitter.Lists != s.splitter.Lists || other.first >= s.first {
			continue
		}
		count, first := 0, other.rows[other.first]
		for _, r := range other.rows[other.first:min(other.segment.to, s.first)] {
			if other.fits(r) && r.line < s.First && r.weight > 0.5 && (s.header == nil || r.line < s.header.line) && (s.wordFirst || r.shape(0) != table.Word || other.segment.heading != nil) {
				count++
			}
		}
		cure := other.Instead(s)
		switch {
		case count < 2 || linesPerRow*count < s.first-other.first:
			continue
		case cure.Setting == guess.HeaderLine:
			s.Suggest("the table at line "+cure.Value+" is taken for a summary, since a longer one follows", cure.Setting, cure.Value)
		case s.fits(first) || 4*other.explains > s.explains:
			s.Suggest(fmt.Sprintf("the %d rows from line %d are taken for settings, since a longer table follows", count, first.line), cure.Setting, cure.Value)
		default:
			continue
		}
		return
	}
}

// warnOfRowsApart warns where the only blank line among many rows follows the first few. Those may be
// a header's numbers, such as the gain of each channel.
func (d *detector) warnOfRowsApart() {
	const few, many = 3, 10
	var gaps []int
	for i := 1; i < len(d.body); i++ {
		if d.body[i].line > d.body[i-1].line+1 {
			gaps = append(gaps, i)
		}
	}
	if len(gaps) != 1 || gaps[0] > few || len(d.body) < many || d.clocked || d.given[guess.DataLine] != "" || d.sample.Format != nil {
		return
	}
	if next := d.body[gaps[0]]; d.rows[d.first+gaps[0]].line == next.line && (d.header == nil || !d.header.namesTime()) {
		d.Suggest(fmt.Sprintf("line %d is read as a row, but a blank line sets it apart from most", d.First), guess.DataLine, strconv.Itoa(next.line))
	}
}

// warnOfFirstRow warns where a text has neither names nor stamps, and most numbers of its first row lie far
// from all the others of their columns. That row may be a header of codes, such as those of the station and its sensors.
func (d *detector) warnOfFirstRow() {
	const many, far = 10, 10
	if d.Named || d.clocked || len(d.body) < many || d.width < 2 || d.given[guess.DataLine] != "" {
		return
	}
	apart := 0
	for _, column := range d.Columns {
		first, _ := column.Numbers.Float(column.Cell(0))
		least, most := math.Inf(1), math.Inf(-1)
		for _, text := range column.Sample[1:] {
			if value, ok := column.Numbers.Float(text); ok {
				least, most = min(least, value), max(most, value)
			}
		}
		if least <= most && max(least-first, first-most) > far*(most-least) {
			apart++
		}
	}
	if 2*apart > len(d.Columns) {
		d.Suggest(fmt.Sprintf("line %d is read as a row, but its numbers are unlike those below", d.body[0].line), guess.DataLine, strconv.Itoa(d.body[1].line))
	}
}

// Starts gives the offset at which each cell of a line starts.
func (s *Source) Starts(line string) (starts []int) {
	if s.sample.Format != nil {
		return nil
	}
	at := 0
	for i, text := range s.splitter.Split(line, nil) {
		if i > 0 && s.splitter.Separator != cell.Spaces && !s.splitter.Lists && (i > 1 || !s.splitter.Lead) {
			at += 1 + strings.IndexByte(line[at:], s.splitter.Separator)
			starts = append(starts, at)
		}
		found := strings.Index(line[at:], text)
		if len(starts) == i {
			starts = append(starts, at+max(found, 0))
		}
		if found >= 0 {
			at += found + len(text)
		}
	}
	return starts
}

// With is a copy of a completed source for other settings, which must not bear on where its table is.
func (s *Source) With(given guess.Given) *Source {
	other := &Source{detector: s.detector}
	other.given, other.Columns, other.profiles, other.byName = given, slices.Clone(s.Columns), slices.Clone(s.profiles), maps.Clone(s.byName)
	other.Account = guess.Account{}
	other.Add(s.Account)
	return other
}
