package layout

import (
	"math"
	"slices"
	"strconv"

	"golang.org/x/sync/semaphore"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

// maxWords is the most different words of a channel in a text.
const maxWords = 250_000

// channel gathers the values of one channel.
type channel struct {
	signal.Channel
	column  *table.Column
	index   int    // of the column in its table
	track   *track // whose stamps it has
	id      string // the same in each reading of a file
	fixed   bool   // its kind is not up to its cells
	missing *missing
	gathered
	// lock guards the values of a channel that is decoded when it is first needed.
	lock    *semaphore.Weighted
	decoded bool
}

// gathered is what has become of a channel's cells.
type gathered struct {
	keep   bool
	values []float64
	filled int     // the values up to here have no empty cells left
	held   float64 // the last of those
	words  []string
	known  map[string]int

	tally cell.Tally
	extent
	bad      guess.Occurrences
	overflow bool
}

func newGathered(keep bool, room int) gathered {
	g := gathered{keep: keep, held: math.NaN(), extent: newExtent()}
	if keep {
		g.values = make([]float64, 0, room)
	}
	return g
}

// add takes the cells of some rows. Places may be nil where every cell is of the channel's kind.
func (c *channel) add(cells *table.Cells, places, rows []int) {
	numbers, fractions, absent := 0, c.tally.Fractions, c.missing.numbers
	for _, row := range rows {
		value := cells.Values[row]
		if absent != nil && slices.Contains(absent, value) {
			value = math.NaN()
		} else if !math.IsNaN(value) && c.Kind != signal.Text {
			numbers++
			fractions = fractions || value != math.Trunc(value)
		} else if !table.IsEmpty(value) {
			value = c.interpret(value, cells, places, row)
		}
		if value < c.min || value > c.max {
			c.include(value)
		}
		if c.keep {
			c.values = append(c.values, value)
		}
	}
	c.tally.Numbers += numbers
	c.tally.Fractions = c.tally.Fractions || fractions
}

// interpret gives the value of a word, or of a number in a text channel.
func (c *channel) interpret(value float64, cells *table.Cells, places []int, row int) float64 {
	word := table.Text{Class: cell.Number}
	if math.IsNaN(value) {
		word = cells.Word(value)
	} else {
		word.Text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	if c.missing.hasWord(word.Text) {
		word.Class = cell.Missing
	}
	if !c.fixed {
		c.tally.Add(word.Class, word.Text)
	}
	switch {
	case word.Class == cell.Missing:
	case c.Kind == signal.Text:
		return c.wordValue(word.Text)
	case word.Class == cell.Nothing:
	case c.Kind == signal.Flag && word.Class == cell.True:
		return 1
	case c.Kind == signal.Flag && word.Class == cell.False:
		return 0
	case places != nil:
		c.bad.Note(places[row], word.Text)
	}
	return math.NaN()
}

func (c *channel) wordValue(text string) float64 {
	index, known := c.known[text]
	switch {
	case known:
	case !c.keep:
		return math.NaN()
	case len(c.words) >= maxWords && c.lock == nil:
		c.overflow = true
		return math.NaN()
	default:
		if index = len(c.words); index == 0 {
			c.known = map[string]int{}
		}
		c.known[text], c.words = index, append(c.words, text)
	}
	return float64(index)
}

// arrange puts the values in an order, unless that is nil. It then gives the empty
// cells the value before them, or else no value.
func (c *channel) arrange(order []int32, hold bool) {
	if order != nil && c.filled == 0 {
		sorted := make([]float64, len(order))
		for to, from := range order {
			sorted[to] = c.values[from]
		}
		c.values = sorted
	}
	for ; c.filled < len(c.values); c.filled++ {
		if value := c.values[c.filled]; table.IsEmpty(value) {
			c.values[c.filled] = c.held
		} else if hold {
			c.held = value
		}
	}
}

func (c *channel) series(stamps []signal.Time) signal.Series {
	return signal.Series{Stamps: stamps, Values: slices.Clip(c.values), Words: slices.Clip(c.words)}
}
