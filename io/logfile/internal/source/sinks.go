package source

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"zonescope/io/logfile/internal/stamp"
)

// MaxText is where the text of a cell is cut. All cells may point into one long text.
const MaxText = 1024

// ErrTooManyTexts reports a channel whose texts would not fit into memory.
var ErrTooManyTexts = fmt.Errorf("its texts are larger than the limit of %d MiB", MaxRead>>20)

// emptyBits is a NaN that stands for an empty cell until the rows are in order.
const emptyBits = 0x7ff8_0000_e397_e397

// valueSink collects the values of a series.
type valueSink struct {
	values  []float64
	words   []string
	indices map[string]int
	size    int  // of all words; beyond MaxRead, decoding has failed
	last    int  // the index of the latest word, which mostly comes again
	gaps    bool // some cell is empty
}

// finite makes an infinity no value, as it is in a text log.
func finite(v float64) float64 {
	if math.IsInf(v, 0) {
		return math.NaN()
	}
	return v
}

func (s *valueSink) Float(v float64)       { s.values = append(s.values, finite(v)) }
func (s *valueSink) Int(v int64)           { s.Float(float64(v)) }
func (s *valueSink) Exact(v stamp.Instant) { s.Float(v.Seconds()) }

func (s *valueSink) Empty() {
	s.gaps = true
	s.Float(math.Float64frombits(emptyBits))
}

func (s *valueSink) Text(v []byte) {
	if v = bytes.TrimSpace(v[:min(len(v), MaxText)]); len(v) == 0 || s.size > MaxRead {
		s.Float(math.NaN())
		return
	}
	if len(s.words) == 0 || s.words[s.last] != string(v) {
		index, known := s.indices[string(v)]
		if !known {
			index, s.words = len(s.words), append(s.words, string(v))
			s.indices[s.words[index]] = index
			s.size += len(v)
		}
		s.last = index
	}
	s.Float(float64(s.last))
}

// fillGaps has each empty cell hold the value before it, or else be no value.
func fillGaps(values []float64, hold bool) {
	fill := math.NaN()
	for i, v := range values {
		if math.Float64bits(v) == emptyBits {
			values[i] = fill
		} else if hold {
			fill = v
		}
	}
}

// rangeSink keeps only the extremes.
type rangeSink Range

func (s *rangeSink) Float(v float64) {
	if v = finite(v); v < s.Min || math.IsNaN(s.Min) {
		s.Min = v
	}
	if v > s.Max || math.IsNaN(s.Max) {
		s.Max = v
	}
}

func (s *rangeSink) Int(v int64)           { s.Float(float64(v)) }
func (s *rangeSink) Exact(v stamp.Instant) { s.Float(v.Seconds()) }
func (s *rangeSink) Text([]byte)           {}
func (s *rangeSink) Empty()                {}

// unstamped stands for a cell of a time column that holds no time.
var unstamped = stamp.Instant{Atto: -1}

// stampSink collects a time column, in that column's own unit.
type stampSink struct {
	single  bool
	moments []stamp.Instant
	dates   []stamp.Date // one a moment, once a text has had one
	clocks  bool         // some cell was a text such as 10:30:00, which needs no unit
	counted func()       // called for every progressStep cells
}

const progressStep = 1 << 16

func (s *stampSink) Exact(v stamp.Instant) {
	if s.dates != nil {
		s.dates = append(s.dates, stamp.Date{})
	}
	if s.moments = append(s.moments, v); len(s.moments)%progressStep == 0 {
		s.counted()
	}
}

func (s *stampSink) Float(v float64) {
	switch {
	case math.IsNaN(finite(v)):
		s.Empty()
	case s.single:
		s.Exact(FromFloat(widen(v)))
	default:
		s.Exact(FromFloat(v))
	}
}

func (s *stampSink) Int(v int64) { s.Exact(stamp.Instant{Sec: v}) }
func (s *stampSink) Empty()      { s.Exact(unstamped) }

func (s *stampSink) Text(v []byte) {
	text := string(bytes.TrimSpace(v[:min(len(v), MaxText)]))
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		s.Float(number)
		return
	}
	written, ok := stamp.Parse(text, "")
	if !ok {
		s.Empty()
		return
	}
	s.Exact(written.Clock.Sub(stamp.Instant{Sec: int64(written.Zone)}))
	if s.clocks = true; written.HasDate() {
		if s.dates == nil {
			s.dates = make([]stamp.Date, len(s.moments))
		}
		s.dates[len(s.dates)-1] = written.Date
	}
}
