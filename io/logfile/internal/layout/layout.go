// Package layout works out from the first lines of a text how its table is laid out.
//
// One detector serves all instruments. It finds, in this order: the separator,
// the rows of data, the header above them, what each column holds, the decimal
// mark, the time, and whether rows name their channels. What the first lines
// cannot settle is assumed, and put right by [Layout.Revise] once the whole file
// has been read.
package layout

import (
	"errors"
	"strconv"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
)

// MaxColumns is the most columns of a table.
const MaxColumns = 20_000

// ErrNoTable reports a sample without rows of data.
var ErrNoTable = errors.New("there are no rows of numbers")

// Layout says how to read the lines of a text as a log.
type Layout struct {
	Splitter cell.Splitter
	// DataLine is the number of the first line that may be a row.
	DataLine int
	Columns  []Column
	// MinCells is how many cells a whole row has. Columns beyond are optional.
	MinCells int
	// Axes has one entry, or one for each time column of a paired log.
	Axes []Axis
	// Long is set where each row names its channel.
	Long *Long
	// Headed says that the columns have names.
	Headed bool
	guess.Account

	comments bool            // lines that start with # are not rows
	titles   []string        // the cells of the header line
	above    map[string]bool // the first cells of the lines above the table
	basis    *detector
}

// Role is what a column is read for.
type Role uint8

// The roles.
const (
	Ignored Role = iota
	Blank        // has neither a name nor, so far, a value
	Time
	Value
	Lapse // a value written as a length of time, such as 1:30:00
	Label // the name or the unit of a long log's channel
)

// Column is one column of the table.
type Column struct {
	signal.Channel
	Role    Role
	Numbers cell.Numbers
	// Given says that the user has set the kind.
	Given bool
	// Decimals is the number of decimals if all of many cells have the same, and else -1.
	Decimals int
	// Full says that no cell of the sample is empty.
	Full bool
	// Shortest is the length of the shortest of many cells, or 0.
	Shortest int
}

// Sample is the start of a text.
type Sample struct {
	// Text is whole lines.
	Text string
	// Separator and Mark, if not 0, are known from the format.
	Separator, Mark byte
}

// detector holds what is known so far of a sample.
type detector struct {
	Layout
	sample   Sample
	given    guess.Given
	evidence Evidence

	rows      []row // every line that is not blank
	first     int   // the index in rows of the first row of data
	body      []row // the rows of data
	lead      int   // a column that has a number or a time in every row
	wordFirst bool  // a typical row starts with a word
	header    *row
	notes     []note
	mayBeLong bool // if its time turns out to jump
	profiles  []profile
	clocks    []*clock // the columns that may be the time, best first
	scratch   struct { // for reading stamps, with an entry for each column
		numbers []cell.Numbers
		cells   []string
	}
	chosen []*clock // one for each time column in use
}

// Detect finds the layout of a text. On an error the layout holds what was found before it.
func Detect(sample Sample, given guess.Given) (*Layout, error) {
	return detect(sample, given, Evidence{})
}

func detect(sample Sample, given guess.Given, evidence Evidence) (*Layout, error) {
	d := &detector{sample: sample, given: given, evidence: evidence, rows: cutRows(sample.Text)}
	d.basis = d
	for _, step := range []func() error{
		d.findSeparator, d.findBody, d.findHeader, d.profileColumns, d.findMarks, d.findTime, d.findLong, d.nameChannels,
	} {
		if err := step(); err != nil {
			return &d.Layout, err
		}
	}
	return &d.Layout, nil
}

// lineSetting is the line number that a setting gives, or 0.
func (d *detector) lineSetting(name string) int {
	line, _ := strconv.Atoi(d.given[name]) // "none" and absence give 0
	return line
}

// Title is what messages call a column.
func (l *Layout) Title(column int) string {
	if column < len(l.titles) && l.titles[column] != "" {
		return cell.Clean(l.titles[column])
	}
	return "column " + strconv.Itoa(column+1)
}

// Titles lists the columns that hold something, as settings name them.
func (l *Layout) Titles() []string { return l.basis.choices() }

// IsPlain tells whether all channels share their stamps.
func (l *Layout) IsPlain() bool { return l.Long == nil && len(l.Axes) == 1 }

// ValuesPerRow is how many stamps and values a row has.
func (l *Layout) ValuesPerRow() int {
	count := 0
	for _, axis := range l.Axes {
		count += 1 + len(axis.Values)
	}
	return count
}
