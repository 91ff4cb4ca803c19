package table

import (
	"context"
	"math"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
)

// Source is a file of any format.
type Source interface {
	Tables() []*Table
	// Sample fills in the samples of columns that lack them. A binary file starts without any.
	Sample(ctx context.Context, columns []*Column) error
	// Read gives take all rows, in batches that are valid until it returns. The batches
	// of a table come in order. An error of take ends the reading.
	Read(ctx context.Context, requests []Request, take func(*Batch) error) error
	// Revise reports whether the rows read so far show that the tables were
	// misjudged. If so, they have been put right and have to be read again.
	Revise(ctx context.Context) (bool, error)
	// Report tells how the file was read, and fails if that leaves a doubt about its values.
	Report(account *guess.Account) error
}

// Decoder reads single columns of a binary file.
type Decoder interface {
	// Decode calls take with the cells of each column, by its index in columns, a piece at
	// a time and up to a number of rows. Goroutines may call it at once.
	Decode(ctx context.Context, columns []*Column, rows int, take func(column int, cells Cells) error) error
}

// Request says what is wanted of a table's rows.
type Request struct {
	Table *Table
	// Uses has an entry for each column.
	Uses   []Use
	Groups []Group
}

// Use is what a column is read as.
type Use uint8

// The uses.
const (
	Skip    Use = iota
	AsStamp     // by the [Stamper] of a group
	AsValue     // a number where it is one, and else a word
	AsText      // a word, even where it is a number
)

// Group is columns that share their stamps.
type Group struct {
	// Stamps are the columns that the stamp is read from. Without any, rows are only counted.
	Stamps, Values []int
	// NewStamper gives each goroutine its own. It gets an entry for each column.
	NewStamper func(numbers []cell.Numbers) Stamper
}

// Stamper reads the stamp of a row, or gives [Unstamped].
type Stamper func(row *StampCells) stamp.Instant

// Unstamped stands in where a row has no stamp.
var Unstamped = stamp.Instant{Sec: math.MinInt64}

// Marker is what a [Stamper] of a text gives for a row that marks an event, and holds no measurements.
var Marker = stamp.Instant{Sec: math.MinInt64 + 1}

// StampCells is the cells of the row in hand that a stamp is read from, with an entry for each column as [Column] describes them.
type StampCells struct {
	Text  []string
	Exact []stamp.Instant
	// Dates gathers the dates whose order is not plain from their text.
	Dates []stamp.Date
}

// Batch is some rows of a table.
type Batch struct {
	// Request is the index of the request that it answers. Last says that it completes the answer.
	Request int
	Last    bool
	Places  []int             // the line or row of each
	Stamps  [][]stamp.Instant // for each group
	Columns []Cells           // for each column that is read as values or text
	Dates   []stamp.Date
	// LeftOut has the rising places of the rows of data that could not be read.
	LeftOut []int
}

// Cells is some cells of a column. Each is a float. What is not a number hides in
// the payload of a NaN: an empty cell, or the index of a word.
type Cells struct {
	Values []float64
	Words  []Text
	// Residuals has what the floats lack of whole numbers, up to the last that lacks something.
	Residuals []float64
}

// Text is a cell that is not a number.
type Text struct {
	Text  string
	Class cell.Class
}

const emptyBits = 0x7ffc << 48

// EmptyCell is the float for an empty cell.
func EmptyCell() float64 { return math.Float64frombits(emptyBits) }

// IsEmpty reports whether a cell is empty.
func IsEmpty(value float64) bool { return math.Float64bits(value) == emptyBits }

// AddWord lists a word, and gives the float that stands for it.
func (c *Cells) AddWord(text string, class cell.Class) float64 {
	c.Words = append(c.Words, Text{text, class})
	return math.Float64frombits(emptyBits + uint64(len(c.Words)))
}

// Word is what a NaN stands for. Any other than those above is a missing value.
func (c *Cells) Word(value float64) Text {
	if index := math.Float64bits(value) - emptyBits - 1; index < uint64(len(c.Words)) {
		return c.Words[index]
	}
	return Text{Class: cell.Missing}
}
