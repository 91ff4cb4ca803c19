package signal

import (
	"context"
	"math"
	"sort"
	"time"
)

// Kind says what a channel's values stand for.
type Kind uint8

const (
	// Number channels hold measurements.
	Number Kind = iota
	// Flag channels hold 0 and 1, written in the log as words such as on and off.
	Flag
	// Text channels hold indices into their words.
	Text
)

// Channel describes one column of a log.
type Channel struct {
	Name string // without the unit; unique within a log
	Unit string
	Kind Kind
}

// Header is what is known of a log before its rows are read.
type Header struct {
	Tick Tick
	// Origin is the wall-clock time of time 0. It is zero where the log has none.
	Origin   time.Time
	Channels []Channel
}

// Series is the samples of one channel. A value holds from its stamp to the
// next stamp, and the last to the end of the log. Callers must not change it.
type Series struct {
	// Stamps never go back; of equal ones, the last holds. Channels of one
	// table share the slice.
	Stamps []Time
	// Values has one value a stamp. NaN is no value.
	Values []float64
	// Words are the texts that the values of a [Text] channel index.
	Words []string
}

// Index is the position of the sample that holds at t, or -1 before the first.
func (s Series) Index(t Time) int {
	return sort.Search(len(s.Stamps), func(i int) bool { return s.Stamps[i] > t }) - 1
}

// At is the value that holds at t. It is NaN before the first sample.
func (s Series) At(t Time) float64 {
	if i := s.Index(t); i >= 0 {
		return s.Values[i]
	}
	return math.NaN()
}

// Log is a whole recording. It never changes, so goroutines may share it.
type Log struct {
	Header
	// Span runs from the first stamp to where the last row ends.
	Span Span
	// Series gives the samples of the channel at an index of Channels. The first
	// call for a channel may have to decode it; later ones are quick.
	Series func(ctx context.Context, channel int) (Series, error)
}

// NewLog makes a log from series in memory, one for each of header's channels.
func NewLog(header Header, span Span, series []Series) *Log {
	return &Log{Header: header, Span: span, Series: func(_ context.Context, channel int) (Series, error) {
		return series[channel], nil
	}}
}
