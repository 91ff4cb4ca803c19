package layout

import (
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

// maxWords is the most different words of a channel in a text.
const maxWords = 250_000

// channel gathers the values of one channel.
type channel struct {
	origin
	gathered
}

// origin is where a channel's cells come from, and how they are read.
type origin struct {
	signal.Channel
	column  *table.Column
	index   int    // of the column in its table
	track   *track // whose stamps it has
	id      string // the same in each reading of a file
	fixed   bool   // its kind is not up to its cells
	missing *missing
	empty   float64 // what is stored for an empty cell
}

// gathered is what has become of a channel's cells.
type gathered struct {
	writer *store.Writer  // nil if the channel is not stored
	starts *starts        // nil unless its stamps are the ends of rows
	known  map[string]int // the index of each of the writer's words

	tally cell.Tally
	extent
	bad      guess.Occurrences
	overflow bool
}

func newGathered() gathered { return gathered{extent: newExtent()} }

// add takes the cells of some rows. Places may be nil where every cell is of the channel's kind.
func (c *channel) add(cells *table.Cells, places, rows []int, scratch *[]float64) error {
	values := slices.Grow((*scratch)[:0], len(rows))[:len(rows)]
	*scratch = values
	numbers, fractions, absent := 0, c.tally.Fractions, c.missing.numbers
	for i, row := range rows {
		value := cells.Values[row]
		switch {
		case absent != nil && slices.Contains(absent, value), c.Names != "" && c.Names.Of(value).Missing:
			value = math.NaN()
		case !math.IsNaN(value) && c.Kind != signal.Text:
			numbers++
			fractions = fractions || value != math.Trunc(value)
		case table.IsEmpty(value):
			value = c.empty
		default:
			value = c.interpret(cells, places, row)
		}
		if value < c.min || value > c.max {
			c.include(value)
		}
		values[i] = value
	}
	c.tally.Numbers += numbers
	c.tally.Fractions = c.tally.Fractions || fractions

	if c.writer == nil {
		return nil
	}
	if len(cells.Residuals) == 0 || c.Kind == signal.Text {
		return c.writer.Append(values...)
	}
	for i, row := range rows {
		if !math.IsNaN(values[i]) {
			c.writer.SetResidual(cells.Residual(row))
		}
		if err := c.writer.Append(values[i]); err != nil {
			return err
		}
	}
	return nil
}

// interpret gives the value of a word, or of a number in a text channel.
func (c *channel) interpret(cells *table.Cells, places []int, row int) float64 {
	word := table.Text{Class: cell.Number}
	if value := cells.Values[row]; math.IsNaN(value) {
		word = cells.Word(value)
	} else if c.Names != "" {
		word.Text = c.Names.Spell(value)
	} else {
		word.Text = cells.Spell(row)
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
	case c.writer == nil:
		return math.NaN()
	case len(c.known) >= maxWords && !c.track.plan.isLazy():
		c.overflow = true
		return math.NaN()
	default:
		if c.known == nil {
			c.known = map[string]int{}
		}
		index = len(c.known)
		c.known[text], c.writer.Words = index, append(c.writer.Words, text)
	}
	return float64(index)
}
