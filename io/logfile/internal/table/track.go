package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
)

// maxWords is the most different words of a text channel.
const maxWords = 250_000

// track is the channels that share their stamps.
type track struct {
	key      []string // the names that a long log's rows give it
	timeline *timeline
	channels []*channel
	stamps   []signal.Time
	rows     []int // of the chunk in hand

	count            int
	last             signal.Time
	earliest, latest signal.Time
	beforeLatest     signal.Time // the latest other stamp, if there is one
	rises, falls     turn
	repeats          int
}

// turn counts the steps of time in one direction, and keeps the first.
type turn struct {
	count, line int
	from, to    signal.Time
}

func (t *turn) note(line int, from, to signal.Time) {
	if t.count++; t.count == 1 {
		t.line, t.from, t.to = line, from, to
	}
}

func (k *track) addStamp(t signal.Time, line int) {
	switch k.count++; {
	case k.count == 1:
		k.earliest, k.latest, k.beforeLatest = t, t, math.MinInt64
	case t > k.last:
		k.rises.note(line, k.last, t)
	case t < k.last:
		k.falls.note(line, k.last, t)
	default:
		k.repeats++
	}
	if t > k.latest {
		k.beforeLatest, k.latest = k.latest, t
	} else if t < k.latest {
		k.beforeLatest, k.earliest = max(k.beforeLatest, t), min(k.earliest, t)
	}
	k.last = t
}

// jump is the first step against the direction that time mostly takes.
func (k *track) jump() (turn, bool) {
	if k.falls.count > k.rises.count {
		return k.rises, k.rises.count > 0
	}
	return k.falls, k.falls.count > 0
}

// putInOrder sorts the samples by time.
func (k *track) putInOrder() {
	if k.rises.count == 0 {
		slices.Reverse(k.stamps)
		for _, c := range k.channels {
			slices.Reverse(c.values)
		}
		return
	}
	order := make([]int32, len(k.stamps))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(k.stamps[a], k.stamps[b]), cmp.Compare(a, b)) })
	slices.Sort(k.stamps)
	spare := make([]float64, len(order))
	for _, c := range k.channels {
		for to, from := range order {
			spare[to] = c.values[from]
		}
		c.values, spare = spare, c.values
	}
}

// channel gathers the values of one channel.
type channel struct {
	signal.Channel
	id     string // the same in each pass over a file
	column int
	fixed  bool // its kind is not up to its cells
	keep   bool

	values []float64
	filled int     // the values up to here have no empty cells left
	held   float64 // the last of those
	words  []string
	index  map[string]int

	tally    cell.Tally
	min, max float64
	bad      occurrences
	overflow bool
}

// add takes the cells of some rows of a chunk.
func (c *channel) add(from *chunk, rows []int) {
	cells := from.cells[c.column]
	lo, hi, numbers, fractions := c.min, c.max, 0, c.tally.Fractions
	for _, row := range rows {
		value := cells[row]
		if !math.IsNaN(value) && c.Kind != signal.Text {
			numbers++
			fractions = fractions || value != math.Trunc(value)
		} else if !isEmpty(value) {
			value = c.interpret(value, from, row)
		}
		if value < lo {
			lo = value
		}
		if value > hi {
			hi = value
		}
		if c.keep {
			c.values = append(c.values, value)
		}
	}
	c.min, c.max = lo, hi
	c.tally.Numbers += numbers
	c.tally.Fractions = c.tally.Fractions || fractions
}

// interpret gives the value of a word, or of a number in a text channel.
func (c *channel) interpret(value float64, from *chunk, row int) float64 {
	w := word{class: cell.Number}
	if math.IsNaN(value) {
		w = from.words[wordIndex(value)]
	} else {
		w.text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	c.tally.Add(w.class, w.text)
	switch {
	case w.class == cell.Missing:
	case c.Kind == signal.Text:
		return c.wordValue(w.text)
	case w.class == cell.Nothing:
	case c.Kind == signal.Flag && w.class == cell.True:
		return 1
	case c.Kind == signal.Flag && w.class == cell.False:
		return 0
	default:
		c.bad.note(from.lines[row], w.text, 1)
	}
	return math.NaN()
}

func (c *channel) wordValue(text string) float64 {
	index, known := c.index[text]
	switch {
	case known:
	case !c.keep:
		return math.NaN()
	case len(c.words) == maxWords:
		c.overflow = true
		return math.NaN()
	default:
		if index = len(c.words); index == 0 {
			c.index = map[string]int{}
		}
		c.index[text], c.words = index, append(c.words, text)
	}
	return float64(index)
}

// fill gives the empty cells the value before them, or else no value.
func (c *channel) fill(hold bool) {
	for ; c.filled < len(c.values); c.filled++ {
		if value := c.values[c.filled]; isEmpty(value) {
			c.values[c.filled] = c.held
		} else if hold {
			c.held = value
		}
	}
}
