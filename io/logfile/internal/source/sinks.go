package source

import (
	"bytes"
	"fmt"
	"math"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// MaxText is where the text of a cell is cut. All cells may point into one long text.
const MaxText = 1024

// ErrTooManyTexts reports a channel whose texts would not fit into memory.
var ErrTooManyTexts = fmt.Errorf("its texts are larger than the limit of %d MiB", MaxRead>>20)

// valueSink gathers cells as [table.Cells].
type valueSink struct {
	table.Cells
	// take, if set, is given the cells whenever there are as many as piece.
	take  func(table.Cells)
	piece int
	// mixed says that a text may be a number, as it may in the values of a long log.
	mixed bool

	index       map[string]float64
	count, size int // of all cells, and of the words that are held
}

func (s *valueSink) add(cell float64) {
	if s.Values = append(s.Values, cell); len(s.Values) == s.piece {
		s.flush()
	}
}

func (s *valueSink) flush() {
	if s.count += len(s.Values); len(s.Values) > 0 {
		s.take(s.Cells)
	}
	s.Values, s.Words, s.index, s.size = s.Values[:0], s.Words[:0], nil, 0
}

func (s *valueSink) Float(v float64) {
	if math.IsNaN(v - v) { // an infinity is no value, as it is in a text
		v = math.NaN()
	}
	s.add(v)
}

func (s *valueSink) Int(v int64)           { s.add(float64(v)) }
func (s *valueSink) Exact(v stamp.Instant) { s.add(v.Seconds()) }
func (s *valueSink) Empty()                { s.add(table.EmptyCell()) }

func (s *valueSink) Text(v []byte) {
	v = bytes.TrimSpace(v[:min(len(v), MaxText)])
	value, known := s.index[string(v)]
	switch {
	case known:
	case len(v) == 0 || s.size > MaxRead:
		value = math.NaN()
	default:
		text, class := string(v), cell.Word
		if s.mixed {
			if number, ok := (&cell.Numbers{Mark: '.'}).Float(text); ok {
				s.add(number)
				return
			}
			class = cell.Classify(text)
		}
		if s.index == nil {
			s.index = map[string]float64{}
		}
		value, s.size = s.AddWord(text, class), s.size+len(text)
		s.index[text] = value
	}
	s.add(value)
}

// stampSink gathers the cells of a column with all their digits, as a [table.Row] has them.
type stampSink struct {
	column *Column
	exact  []stamp.Instant // unless it is a column of texts
	texts  []string
	size   int
	// counted is called after each cell that makes the count a multiple of step.
	step    int
	counted func()
}

func (s *stampSink) len() int { return len(s.exact) + len(s.texts) }

func (s *stampSink) Exact(v stamp.Instant) {
	if s.column.Kind == signal.Text {
		s.Text([]byte(s.column.spell(v)))
	} else if s.exact = append(s.exact, v); len(s.exact)&(s.step-1) == 0 {
		s.counted()
	}
}

func (s *stampSink) Float(v float64) {
	switch {
	case math.IsNaN(v - v):
		s.Empty()
	case s.column.Single:
		s.Exact(FromFloat(widen(v)))
	default:
		s.Exact(FromFloat(v))
	}
}

func (s *stampSink) Int(v int64) { s.Exact(stamp.Instant{Sec: max(v, math.MinInt64+1)}) }
func (s *stampSink) Empty()      { s.Exact(table.Unstamped) }

func (s *stampSink) Text(v []byte) {
	if s.column.Kind != signal.Text {
		s.Empty()
		return
	}
	if s.size += min(len(v), MaxText); s.size > 4*MaxRead {
		v = nil
	}
	if s.texts = append(s.texts, string(bytes.TrimSpace(v[:min(len(v), MaxText)]))); len(s.texts)&(s.step-1) == 0 {
		s.counted()
	}
}

// spell writes a cell as a text would have it.
func (c *Column) spell(v stamp.Instant) string {
	switch moment := time.Unix(v.Sec, v.Atto/1e9).UTC(); {
	case v == table.Unstamped:
		return ""
	case c.Dated:
		return moment.Format(time.RFC3339Nano)
	case c.OfDay:
		return moment.Format("15:04:05.999999999Z")
	}
	return v.Decimal()
}
