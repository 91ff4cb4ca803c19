// Package table is what every format yields: named, typed columns, and their rows
// in batches. It says nothing of which column is the time, or of what a channel is.
package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
)

const (
	// MaxColumns is the most columns of a text, and the most channels of a long log.
	MaxColumns = 20_000
	// SampleRows is how many rows are enough to judge a column by.
	SampleRows = 400
	// StampName names the column of stamps in a text whose lines name their own cells.
	StampName = "clock"
)

// Table is columns whose cells belong together row by row.
type Table struct {
	Name    string
	Columns []Column
	// Named says that the file has names for its columns.
	Named bool
	// Timed says that the format itself makes the last column the time.
	Timed bool
	// SharesStamps says that a row has only some of the columns, and if it has no stamp, that of the row before.
	SharesStamps bool
	// Zero is when the table's clock read 0, since the Unix epoch, or zero if that is
	// unknown. Zone is where it was recorded, or nil.
	Zero stamp.Instant
	Zone *time.Location
	// Place is "line" or "row": what messages count. First is the place of the first row.
	Place string
	First int
	// Sampled is the number of rows in the columns' samples.
	Sampled int

	// Decoder is set in a binary file, which states the kinds of its columns and
	// the number of its Rows, and can decode a column when it is first needed.
	Decoder Decoder
	Rows    int
	// LeftOut is the rows that the format has dropped before it made its tables.
	LeftOut LeftOut
}

// LeftOut is rows of data that could not be read.
type LeftOut struct {
	Rows int
	// Gaps has the stamps of the rows before and after them. Open says that no row has come after the last.
	Gaps [][2]stamp.Instant
	Open bool
}

// After notes that a row was left out after one with a stamp. Once there are very many gaps, the last one grows.
func (l *LeftOut) After(at stamp.Instant) {
	const most = 100_000
	if !l.Open && len(l.Gaps) < most {
		l.Gaps = append(l.Gaps, [2]stamp.Instant{at, at})
	}
	l.Open = true
}

// Close ends the open gap at the stamp of the next row.
func (l *LeftOut) Close(at stamp.Instant) { l.Gaps[len(l.Gaps)-1][1], l.Open = at, false }

// Column is one column of a table, and what its first rows show.
type Column struct {
	signal.Channel
	// Title is the column's heading as the file has it, perhaps with the unit.
	Title string
	// Qualifiers tell the column from others of its name. The first that does is put before the name.
	Qualifiers [2]string
	// ID is for the format's own use.
	ID int

	// Sample is the first cells, as text.
	Sample []string
	// Exact is the same as numbers, if the format stores them so. Dates are then
	// seconds since the Unix epoch, and clock times seconds since midnight.
	Exact []stamp.Instant
	// Holds is the shape of most of the cells, and Example the first cell of that shape.
	Holds   Shape
	Example string
	// Numbers says how numbers are written.
	Numbers cell.Numbers

	// Unused marks a column that has no data. Aside says that it has an instrument's settings instead.
	Unused, Aside bool
	// Sparse says that an empty cell is no sample, whatever --empty says.
	Sparse bool
	// MarksMissing says that the format has its own mark for no value, so that no number is a placeholder for that.
	MarksMissing bool
	// Given says that the user has made it text.
	Given bool
	// Grid is the spacing that the file states for the samples, or nil.
	Grid *Grid
	// Noted is the name and unit that an instrument's settings give the column if it is a
	// channel, and TimeUnit the unit if it is the time.
	Noted    signal.Channel
	TimeUnit string
}

// Grid is evenly spaced stamps.
type Grid struct {
	Start, Step stamp.Instant
	// Doubtful marks what may be a writer's default. A time column overrules it.
	Doubtful bool
	// Note is the label under which a header gives the step. Assumed says that it gives no unit.
	Note    string
	Assumed bool
}

// Cell is the sample's cell in a row, or "".
func (c *Column) Cell(row int) string {
	if row < len(c.Sample) {
		return c.Sample[row]
	}
	return ""
}

// Title is what messages call a column.
func (t *Table) Title(column int) string {
	if title := t.Columns[column].Title; title != "" {
		return title
	}
	return "column " + strconv.Itoa(column+1)
}

// Where lists the columns that pass a test.
func (t *Table) Where(test func(i int, c *Column) bool) (columns []int) {
	for i := range t.Columns {
		if test(i, &t.Columns[i]) {
			columns = append(columns, i)
		}
	}
	return columns
}

// Titles gives the title of each of some columns.
func (t *Table) Titles(columns []int) (titles []string) {
	for _, i := range columns {
		titles = append(titles, t.Title(i))
	}
	return titles
}

// Choices lists the columns that hold something, as settings name them.
func Choices(tables ...*Table) (titles []string) {
	for _, t := range tables {
		titles = append(titles, t.Titles(t.Where(func(_ int, c *Column) bool { return c.Holds != Empty }))...)
	}
	return titles
}

// Find gives, for each table, the columns that a setting such as "Date+Time" names.
// Each name has to be in some table.
func Find(tables []*Table, given guess.Given, setting, joiner string) ([][]int, error) {
	found := make([][]int, len(tables))
	add := func(name string) (known bool) {
		for i, t := range tables {
			if column := t.find(strings.TrimSpace(name)); column >= 0 {
				found[i], known = append(found[i], column), true
			}
		}
		return known
	}
	if text := given[setting]; text == "" || add(text) {
		return found, nil
	}
	for name := range strings.SplitSeq(given[setting], joiner) {
		if choices := Choices(tables...); !add(name) {
			cure := fmt.Sprintf("give --%s one of %s", setting, guess.QuoteAll(choices))
			return nil, &guess.Question{Reason: "there is no column " + guess.Quote(name), Advice: cure, Setting: setting, Choices: choices}
		}
	}
	return found, nil
}

// find is the column with a name or a number, or -1.
func (t *Table) find(name string) int {
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for i := range t.Columns {
			c := &t.Columns[i]
			spellings := []string{t.Title(i), c.Name, c.Name + " [" + c.Unit + "]", c.Qualifiers[0] + c.Name, c.Qualifiers[1] + c.Name}
			if name != "" && slices.ContainsFunc(spellings, func(spelling string) bool { return equal(name, spelling) }) {
				return i
			}
		}
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(t.Columns) {
		return number - 1
	}
	return -1
}
