// Package delimited reads tables that are written as text.
//
// One detector serves all instruments. From the first lines it finds, in this order:
// the separator, the rows of data, the header above them, what each column holds,
// and the decimal mark. What those lines cannot settle is assumed, and put right
// by [Source.Revise] once the whole text has been read.
package delimited

import (
	"errors"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

// ErrNoTable reports a sample without rows of data.
var ErrNoTable = errors.New("there are no rows of numbers")

// Sample is the start of a text.
type Sample struct {
	// Text is whole lines.
	Text string
	// Separator and Mark, if not 0, are known from the format.
	Separator, Mark byte
	// Format is set where the lines name their own cells.
	Format LineFormat
}

// detector holds what is known of a text.
type detector struct {
	table.Table
	guess.Account
	// GainsNames says that the last row of the sample has a name that is new, so that the next may too.
	GainsNames bool

	sample Sample
	given  guess.Given

	splitter cell.Splitter
	width    int  // the cells of a whole row; columns beyond are optional
	comments bool // lines that start with # are not rows

	rows      []sampleLine    // every line that is not blank
	first     int             // the index in rows of the first row of data
	body      []sampleLine    // the rows of data
	lead      int             // a column that has a number or a time in every row
	wordFirst bool            // a typical row starts with a word
	header    *sampleLine     // nil where the names are listed, or there are none
	labelled  bool            // each line of the header has a label, such as Name or Unit
	titles    []string        // the cells of the header line
	above     map[string]bool // the first cells of the lines above the table
	next      string          // the header of the table below the one that the user has chosen
	notes     []note
	byName    map[string]int // the columns of lines that name their cells
	sections  []section      // of the later tables that are joined to the first
	profiles  []profile
}

func (d *detector) detect() error {
	d.Place, d.rows = "line", cutRows(d.sample.Text)
	steps := []func() error{d.findSeparator, d.findBody, d.findHeader}
	if d.sample.Format != nil {
		steps = []func() error{d.findNamedCells}
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	d.profileColumns()
	d.setMarks(nil)
	d.warnOfNoNames()
	return nil
}
