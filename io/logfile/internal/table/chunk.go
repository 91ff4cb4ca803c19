package table

import (
	"math"
	"strings"
	"unsafe"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// A parsed cell is a float. What is not a number hides in the payload of a NaN:
// an empty cell, or the index of a word.
const emptyBits = 0x7ffc << 48

var emptyCell = math.Float64frombits(emptyBits)

func wordCell(index int) float64 { return math.Float64frombits(emptyBits + 1 + uint64(index)) }

// wordIndex is the index in a NaN cell, and -1 for an empty one.
func wordIndex(value float64) int { return int(math.Float64bits(value)-emptyBits) - 1 }

func isEmpty(value float64) bool { return math.Float64bits(value) == emptyBits }

// unstamped stands in where a row has nothing for an axis.
var unstamped = stamp.Instant{Sec: math.MinInt64}

// chunk is the rows of one block. Chunks know nothing of each other, so they
// are parsed side by side.
type chunk struct {
	layout *layout.Layout
	asText []bool // for each column
	used   []int  // the columns that have cells

	lines   []int
	stamps  [][]stamp.Instant // for each axis
	cells   [][]float64       // for each column
	words   []word
	index   map[string]int // into words
	numbers []cell.Numbers // for each column
	readers []layout.StampReader
	faults  faults
	// stop is the line at which another table starts, or 0.
	stop int

	split []string
	// wordy counts the last rows that have words in place of numbers.
	wordy int
}

type word struct {
	text  string
	class cell.Class
}

func (t *Table) newChunk() *chunk {
	l := t.layout
	c := &chunk{
		layout: l, asText: t.asText, index: map[string]int{},
		stamps: make([][]stamp.Instant, len(l.Axes)), cells: make([][]float64, len(l.Columns)), numbers: make([]cell.Numbers, len(l.Columns)),
	}
	for i, column := range l.Columns {
		if column.Role == layout.Value || column.Role == layout.Lapse || column.Role == layout.Label {
			c.used = append(c.used, i)
		}
	}
	for i := range l.Axes {
		c.readers = append(c.readers, layout.StampReader{Axis: &l.Axes[i], Numbers: c.numbers})
	}
	return c
}

func (c *chunk) reset() {
	c.lines, c.words, c.faults, c.stop, c.wordy = c.lines[:0], c.words[:0], faults{}, 0, 0
	clear(c.index)
	for i := range c.readers {
		c.readers[i].Dates = c.readers[i].Dates[:0]
	}
	for i, column := range c.layout.Columns {
		c.numbers[i] = column.Numbers
	}
	c.truncate(0)
}

func (c *chunk) truncate(rows int) {
	c.lines = c.lines[:rows]
	for i := range c.stamps {
		c.stamps[i] = c.stamps[i][:rows]
	}
	for _, i := range c.used {
		c.cells[i] = c.cells[i][:rows]
	}
}

// reserve makes room for the rows of a first block at once.
func (c *chunk) reserve(block lines.Block) {
	rows := min(block.Count(), len(block.Text)/len(c.cells)) + 16
	c.lines = make([]int, 0, rows)
	for i := range c.stamps {
		c.stamps[i] = make([]stamp.Instant, 0, rows)
	}
	for _, i := range c.used {
		c.cells[i] = make([]float64, 0, rows)
	}
}

// parse reads the rows of a block.
func (c *chunk) parse(block lines.Block) {
	if c.reset(); c.lines == nil {
		c.reserve(block)
	}
	// The block's buffer will be reused, so whatever outlives the chunk is cloned.
	text := unsafe.String(unsafe.SliceData(block.Text), len(block.Text))
	folded := strings.IndexByte(text, lines.Folded) >= 0
	for number := block.Line; text != "" && c.stop == 0; number++ {
		end := strings.IndexByte(text, '\n')
		line := text[:end]
		text = text[end+1:]
		if number >= c.layout.DataLine && !c.layout.IsComment(line) {
			c.parseLine(line, number, ending{text == "" && block.Last, block.Open})
		}
		if folded {
			number += strings.Count(line, string(lines.Folded))
		}
	}
	if footer := len(c.lines) - c.wordy; block.Last && c.wordy > 0 {
		c.faults[notRow].note(c.lines[footer], "", c.wordy)
		c.truncate(footer)
	}
}

// ending says whether a line is the text's last, and if so whether it lacks its line end.
type ending struct{ last, open bool }

func (c *chunk) parseLine(line string, number int, end ending) {
	l := c.layout
	c.split = l.Splitter.Split(line, c.split)
	width := len(c.split)
	if width != len(l.Columns) || end.last || c.split[0] == "" {
		if !c.fitWidth(line, number, end) {
			return
		}
	}
	if first := c.split[0]; first >= "A" && (!c.asText[0] || end.last && l.Long == nil) && naming.IsSummary(first) {
		c.setAside(line, number, notRow)
		return
	}
	if !c.parseStamps(line, number, width) {
		c.truncate(len(c.lines))
		return
	}
	if width < l.MinCells && l.Columns[width].Full {
		c.faults[shortRow].note(number, line, 1)
	}
	c.lines = append(c.lines, number)
	for _, i := range c.used {
		value, ok := 0.0, false
		if !c.asText[i] {
			value, ok = c.numbers[i].Float(c.split[i])
		}
		if !ok {
			value = c.parseWord(c.split[i], i)
		}
		c.cells[i] = append(c.cells[i], value)
	}
	if last := len(l.Columns) - 1; l.Columns[last].Role == layout.Blank && c.split[last] != "" {
		c.faults[unnamedCell].note(number, line, 1)
	}
}

// parseStamps adds the row's stamp to each axis. It reports false if the line is no row.
func (c *chunk) parseStamps(line string, number, width int) bool {
	if len(c.readers[0].Parts) == 0 {
		return c.parseCounted(line, number, width)
	}
	stamped, spoiled := false, false
	for i := range c.readers {
		t, ok := c.readers[i].Read(c.split)
		if !ok {
			t, spoiled = unstamped, spoiled || c.hasValues(i)
		}
		stamped = stamped || ok
		c.stamps[i] = append(c.stamps[i], t)
	}
	if !stamped || spoiled {
		fault := notRow
		if c.split[c.readers[0].Parts[0].Column] == "" || width >= c.layout.MinCells && c.hasNumber() {
			fault = noTime
		}
		c.setAside(line, number, fault)
	}
	return stamped
}

// parseCounted is parseStamps for a table without a time column, where only its
// words show that a line is no row.
func (c *chunk) parseCounted(line string, number, width int) bool {
	if first := c.split[0]; !c.asText[0] && first != "" && first[0]-'0' > 9 && cell.Classify(first) == cell.Word && cell.Suffix(first) == "" {
		if width < c.layout.MinCells || c.layout.Columns[0].Role == layout.Ignored || c.layout.Aside(line, c.split) != layout.Unknown {
			c.setAside(line, number, notRow)
			return false
		}
		c.wordy++
	} else {
		c.wordy = 0
	}
	for i := range c.stamps {
		t := stamp.Instant{}
		if len(c.stamps) > 1 && !c.hasValues(i) {
			t = unstamped
		}
		c.stamps[i] = append(c.stamps[i], t)
	}
	return true
}

func (c *chunk) hasValues(axis int) bool {
	for _, i := range c.layout.Axes[axis].Values {
		if c.split[i] != "" {
			return true
		}
	}
	return false
}

func (c *chunk) hasNumber() bool {
	for _, text := range c.split {
		if cell.Classify(text) == cell.Number {
			return true
		}
	}
	return false
}

func (c *chunk) parseWord(text string, column int) float64 {
	if text == "" {
		return emptyCell
	}
	if c.layout.Columns[column].Role == layout.Lapse {
		if s, ok := stamp.Parse(text, ""); ok && !s.HasDate() {
			return s.Clock.Seconds()
		}
	}
	index, known := c.index[text]
	if !known {
		index = len(c.words)
		c.index[text] = index
		c.words = append(c.words, word{cell.Clean(text), cell.Classify(text)})
	}
	return wordCell(index)
}
