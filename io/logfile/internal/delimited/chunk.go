package delimited

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unsafe"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// chunk is the rows of one block. Chunks know nothing of each other, so they
// are parsed side by side.
type chunk struct {
	*detector
	uses   []table.Use
	groups []table.Group
	used   []int // the columns that have cells

	places   []int
	stamps   [][]stamp.Instant // for each group
	cells    []table.Cells     // for each column
	words    table.Cells       // of all columns
	index    map[string]float64
	numbers  []cell.Numbers // for each column
	stampers []table.Stamper
	faults   faults
	leftOut  []int // the lines that had data, and are no rows
	stop     stop

	// unknown has the cells whose names have no column, in the order in which the names came.
	unknown []namedCell

	row   table.StampCells
	spare []string
	// wordy counts the last rows that have words in place of numbers.
	wordy int
}

// stop is the line before which a table ends, or 0. Joins says that the next table may belong to it.
type stop struct {
	line  int
	joins bool
}

func (d *detector) newChunk(request table.Request) *chunk {
	c := &chunk{
		detector: d, uses: request.Uses, groups: request.Groups, index: map[string]float64{},
		stamps: make([][]stamp.Instant, len(request.Groups)), cells: make([]table.Cells, len(d.Columns)), numbers: make([]cell.Numbers, len(d.Columns)),
		used: d.Where(func(i int, _ *table.Column) bool { return request.Uses[i] >= table.AsValue }),
	}
	for _, group := range c.groups {
		c.stampers = append(c.stampers, group.NewStamper(c.numbers))
	}
	return c
}

// reset empties the chunk, and makes room for the rows of a block at once.
func (c *chunk) reset(block lines.Block) {
	c.words.Words, c.row.Dates, c.faults, c.stop, c.wordy = c.words.Words[:0], c.row.Dates[:0], faults{}, stop{}, 0
	clear(c.index)
	c.unknown, c.leftOut = c.unknown[:0], c.leftOut[:0]
	for i := range c.Columns {
		c.numbers[i] = c.Columns[i].Numbers
	}
	c.truncate(0)
	if c.places != nil {
		return
	}
	rows := min(block.Count(), len(block.Text)/len(c.cells)) + 16
	c.places = make([]int, 0, rows)
	for i := range c.stamps {
		c.stamps[i] = make([]stamp.Instant, 0, rows)
	}
	for _, i := range c.used {
		c.cells[i].Values = make([]float64, 0, rows)
	}
}

func (c *chunk) truncate(rows int) {
	c.places = c.places[:rows]
	for i := range c.stamps {
		c.stamps[i] = c.stamps[i][:rows]
	}
	for _, i := range c.used {
		cells := &c.cells[i]
		cells.Values, cells.Words, cells.Residuals = cells.Values[:rows], c.words.Words, cells.Residuals[:min(rows, len(cells.Residuals))]
	}
}

// parse reads the rows of a block.
func (c *chunk) parse(block lines.Block) {
	c.reset(block)
	// The block's buffer will be reused, so whatever outlives the chunk is cloned.
	text := unsafe.String(unsafe.SliceData(block.Text), len(block.Text))
	folded := strings.IndexByte(text, lines.Folded) >= 0
	last := cmp.Or(c.given.Line(guess.EndLine), math.MaxInt)
	for number := block.Line; text != "" && c.stop.line == 0; number++ {
		if number > last {
			c.stop.line = number
			break
		}
		end := strings.IndexByte(text, '\n')
		line := text[:end]
		text = text[end+1:]
		if number >= c.First && !c.isComment(line) {
			c.parseLine(line, number, ending{text == "" && block.Last, block.Open})
		}
		if folded {
			number += strings.Count(line, string(lines.Folded))
		}
	}
	rows := len(c.places)
	if block.Last {
		rows -= c.wordy
	}
	for _, footer := range c.places[rows:] {
		c.faults[notRow].Note(footer, "")
	}
	c.truncate(rows)
}

// ending says whether a line is the text's last, and if so whether it lacks its line end.
type ending struct{ last, open bool }

func (c *chunk) parseLine(line string, number int, end ending) {
	if c.byName != nil && !c.parseNamed(line, number, end) {
		return
	} else if c.sections != nil && number >= c.sections[0].line {
		if !c.splitJoined(line, number) {
			return
		}
	} else if c.byName == nil {
		c.row.Text = c.splitter.Split(line, c.row.Text)
	}
	width := len(c.row.Text)
	if width < len(c.Columns) && len(c.groups) > 1 && c.uses[width] == table.AsStamp { // the channels further right have ended
		width, end.last = len(c.Columns), false
		c.row.Text = append(c.row.Text, make([]string, width-len(c.row.Text))...)
	}
	if c.byName == nil && (width != len(c.Columns) || end.last || c.row.Text[0] == "" || c.profiles[0].blank) && !c.fitWidth(line, number, end) {
		return
	}
	texts := c.row.Text
	if texts[0] != "" && texts[0][0] >= 'A' && (c.uses[0] != table.AsText || end.last && c.Columns[0].Kind == signal.Text && slices.Contains(c.groups[0].Values, 0)) && naming.IsSummary(texts[0]) {
		c.setAside(line, number, notRow)
		return
	}
	if !c.parseStamps(line, number, width) {
		c.truncate(len(c.places))
		return
	}
	if width < c.width && c.profiles[width].full {
		c.faults[shortRow].Note(number, line)
	}
	c.places = append(c.places, number)
	for _, i := range c.used {
		cells, value, isNumber := &c.cells[i], 0.0, false
		if c.uses[i] == table.AsValue {
			value, isNumber = c.numbers[i].Float(texts[i])
		}
		switch {
		case !isNumber:
			cells.Values = append(cells.Values, c.parseWord(texts[i], i))
		case math.Abs(value) < table.MaxExact: // spares most cells a call
			cells.Values = append(cells.Values, value)
		default:
			cells.AddNumber(value, texts[i], &c.numbers[i])
		}
	}
	if last := len(c.Columns) - 1; c.profiles[last].blank && texts[last] != "" {
		c.faults[unnamedCell].Note(number, line)
	}
}

// parseStamps adds the row's stamp to each group. It reports false if the line is no row.
func (c *chunk) parseStamps(line string, number, width int) bool {
	if len(c.groups[0].Stamps) == 0 {
		return c.parseCounted(line, number, width)
	}
	stamped, spoiled := false, false
	for i, read := range c.stampers {
		t := read(&c.row)
		if t == table.Marker && len(c.stampers) == 1 {
			c.faults[marker].Note(number, line)
			return false
		} else if t == table.Marker {
			t = table.Unstamped
		}
		c.stamps[i] = append(c.stamps[i], t)
		if t != table.Unstamped || c.SharesStamps && c.row.Text[c.groups[i].Stamps[0]] == "" {
			stamped = true
		} else if c.hasValues(i) {
			spoiled = true
		}
	}
	if !stamped || spoiled {
		fault, isNumber := notRow, func(text string) bool { return cell.Classify(text) == cell.Number }
		if c.row.Text[c.groups[0].Stamps[0]] == "" && c.splitter.Starts == nil || width >= c.width && slices.ContainsFunc(c.row.Text, isNumber) {
			fault = noTime
		}
		c.setAside(line, number, fault)
	}
	return stamped
}

// parseCounted is parseStamps for rows that are only counted, where only its words show that a line is no row.
func (c *chunk) parseCounted(line string, number, width int) bool {
	if first := c.row.Text[0]; c.uses[0] != table.AsText && first != "" && first[0]-'0' > 9 && cell.Classify(first) == cell.Word && cell.Suffix(first) == "" {
		if width < c.width || c.uses[0] == table.Skip && !c.profiles[0].blank || c.classify(line, c.row.Text, nil) != unknown {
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
			t = table.Unstamped
		}
		c.stamps[i] = append(c.stamps[i], t)
	}
	return true
}

func (c *chunk) hasValues(group int) bool {
	return slices.ContainsFunc(c.groups[group].Values, func(i int) bool { return c.row.Text[i] != "" })
}

func (c *chunk) parseWord(text string, column int) float64 {
	if text == "" {
		return table.EmptyCell()
	}
	if c.Columns[column].Holds == table.Time && c.uses[column] == table.AsValue {
		if s, ok := stamp.Parse(text, ""); ok && !s.HasDate() {
			return s.Clock.Seconds()
		}
	}
	value, known := c.index[text]
	if !known {
		value = c.words.AddWord(cell.Clean(text), cell.Classify(text))
		c.index[text] = value
	}
	return value
}
