package source

import (
	"bytes"
	"math"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// MaxText is where the text of a cell is cut. All cells may point into one long text.
const MaxText = 1024

// piece is some consecutive cells of a column. Only the fields for the column's use are set.
type piece struct {
	table.Cells                 // of values and texts
	exact       []stamp.Instant // of stamps that are numbers
	texts       []string        // of stamps that are written out
}

func (p *piece) len() int { return len(p.Values) + len(p.exact) + len(p.texts) }

// collector gathers the cells of a column into pieces.
type collector struct {
	entry
	use   table.Use
	size  int // of a full piece
	limit int // the number of first cells that are wanted
	// take is given each piece. If it returns nil, it no longer uses the piece's slices
	// after the next one has been taken.
	take func(piece) error

	piece
	spare   piece
	index   map[string]float64 // of the piece's words
	count   int                // the cells before the piece
	due     int                // the length at which the piece is full
	flushed func(done bool, err error)
}

// sink starts the collecting. Flushed is told of each piece, and whether that was the last one wanted.
func (c *collector) sink(flushed func(done bool, err error)) Sink {
	c.flushed, c.due = flushed, min(c.size, c.limit)
	if c.use == table.AsStamp {
		return stampSink{c}
	}
	return valueSink{c}
}

func (c *collector) Limit() int64 { return int64(c.limit) }

// flush hands the piece over. Cells beyond the limit are only counted.
func (c *collector) flush() {
	wanted := c.count < c.limit
	c.count += c.len()
	if wanted {
		c.flushed(c.count == c.limit, c.take(c.piece))
	}
	next := c.spare
	c.spare, c.due = c.piece, min(c.size, c.limit-c.count)
	if c.count >= c.limit {
		next, c.spare, c.due = piece{}, piece{}, c.size
	}
	c.piece = piece{table.Cells{Values: next.Values[:0], Words: next.Words[:0]}, next.exact[:0], next.texts[:0]}
	clear(c.index)
}

// valueSink makes [table.Cells] of a column.
type valueSink struct{ *collector }

func (s valueSink) add(cell float64) {
	s.Values = append(s.Values, cell)
	s.added()
}

func (s valueSink) added() {
	if len(s.Values) == s.due {
		s.flush()
	}
}

func (s valueSink) Float(v float64) {
	if math.IsNaN(v - v) { // an infinity is no value, as it is in a text
		v = math.NaN()
	}
	s.add(v)
}

func (s valueSink) Int(v int64) {
	s.AddInt(v)
	s.added()
}

func (s valueSink) Uint(v uint64) {
	s.AddUint(v)
	s.added()
}

func (s valueSink) Exact(v stamp.Instant) { s.add(v.Seconds()) }
func (s valueSink) Empty()                { s.add(table.EmptyCell()) }

func (s valueSink) Text(v []byte) {
	v = bytes.TrimSpace(v[:min(len(v), MaxText)])
	value, known := s.index[string(v)]
	switch {
	case known:
	case len(v) == 0:
		value = math.NaN()
	default:
		text, class := string(v), cell.Word
		if s.use == table.AsValue { // a text may be a number, as it may in the values of a long log
			numbers := cell.Numbers{Mark: '.'}
			if number, ok := numbers.Float(text); ok {
				s.AddNumber(number, text, &numbers)
				s.added()
				return
			}
			class = cell.Classify(text)
		}
		if s.index == nil {
			s.index = map[string]float64{}
		}
		value = s.AddWord(text, class)
		s.index[text] = value
	}
	s.add(value)
}

// stampSink keeps all the digits of a column's cells, for a [table.Stamper].
type stampSink struct{ *collector }

func (s stampSink) Exact(v stamp.Instant) {
	if s.Kind == signal.Text {
		s.Text([]byte(s.spell(v)))
		return
	}
	s.exact = append(s.exact, v)
	if len(s.exact) == s.due {
		s.flush()
	}
}

func (s stampSink) Float(v float64) {
	switch {
	case math.IsNaN(v - v):
		s.Empty()
	case s.Single:
		s.Exact(FromFloat(widen(v)))
	default:
		s.Exact(FromFloat(v))
	}
}

func (s stampSink) Int(v int64)   { s.Exact(stamp.Instant{Sec: max(v, math.MinInt64+1)}) }
func (s stampSink) Uint(v uint64) { s.Float(float64(v)) }
func (s stampSink) Empty()        { s.Exact(table.Unstamped) }

func (s stampSink) Text(v []byte) {
	if s.Kind != signal.Text {
		s.Empty()
		return
	}
	s.texts = append(s.texts, string(bytes.TrimSpace(v[:min(len(v), MaxText)])))
	if len(s.texts) == s.due {
		s.flush()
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
