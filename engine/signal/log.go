package signal

import (
	"context"
	"math"
	"sort"
	"sync"
	"time"
	"unsafe"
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
	// Names are words for some values of a [Number] channel.
	Names Names
}

// Header is what is known of a log before its rows are read.
type Header struct {
	Tick Tick
	// Origin is the wall-clock time of time 0. It is zero where the log has none.
	Origin   time.Time
	Channels []Channel
	// Stale is how long a value holds without a new sample, if the user has said so. With 0,
	// the steps of each channel tell.
	Stale Time
	// Prefixes, such as "ecu.", may be left out of a channel's name where that leaves no doubt.
	Prefixes []string
	// References are the runs that the log is compared with.
	References []Reference
}

// Reference is a run that has been added to a log, to compare that with.
type Reference struct {
	// Name and a point stand before the names of its channels.
	Name, Path string
	// Its channels are those from First up to End.
	First, End int
	// LastStamp is its latest stamp, on the log's axis.
	LastStamp Time
}

// Has reports whether the channel at an index of the log is one of the reference's.
func (r Reference) Has(channel int) bool { return r.First <= channel && channel < r.End }

// Series is the samples of one channel. A value holds from its stamp to the
// next stamp, and the last to the end of the log. Callers must not change it.
type Series struct {
	// Stamps never go back; of equal ones, the last holds.
	Stamps []Time
	// Values has one value a stamp. NaN is no value.
	Values []float64
	// Words are the texts that the values of a [Text] channel index.
	Words []string
	// Residuals keeps whole numbers of 64 bits exact: the number that was logged is
	// its value plus its residual. It is nil where no value had to be rounded.
	Residuals []float64
}

// Slice is the samples from position i up to j.
func (s Series) Slice(i, j int) Series {
	s.Stamps, s.Values = s.Stamps[i:j:j], s.Values[i:j:j]
	if s.Residuals != nil {
		s.Residuals = s.Residuals[i:j:j]
	}
	return s
}

// Residual is the entry of [Series.Residuals] at a position.
func (s Series) Residual(i int) float64 {
	if s.Residuals == nil {
		return 0
	}
	return s.Residuals[i]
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
	// call for a channel may have to decode it; later ones are quick. It keeps all
	// of them in memory, which [Log.Column] does not.
	Series func(ctx context.Context, channel int) (Series, error)

	columns *columns // nil unless the log comes from [NewChunkedLog]
}

// Column gives the samples of the channel at an index of Channels, to be read a chunk
// at a time. The first call for a channel may have to decode it.
func (l *Log) Column(ctx context.Context, channel int) (Column, error) {
	if l.columns != nil && sameClosure(l.Series, l.columns.series) {
		return l.columns.column(ctx, channel)
	}
	series, err := l.Series(ctx, channel)
	return series.Column(), err
}

// sameClosure is == for functions, which Go lacks. A program may copy a log and give
// the copy a Series of its own, and then the columns of the original no longer apply.
func sameClosure(a, b func(context.Context, int) (Series, error)) bool {
	return *(*unsafe.Pointer)(unsafe.Pointer(&a)) == *(*unsafe.Pointer)(unsafe.Pointer(&b))
}

// columns is the two ways to read a chunked log.
type columns struct {
	column func(ctx context.Context, channel int) (Column, error)
	series func(ctx context.Context, channel int) (Series, error)
}

// NewChunkedLog makes a log whose samples need not fit in memory. Column gives those of
// one of header's channels, and goroutines may call it at once.
func NewChunkedLog(header Header, span Span, column func(ctx context.Context, channel int) (Column, error)) *Log {
	var gathered sync.Map // the Series of each channel that was asked for whole
	series := func(ctx context.Context, channel int) (Series, error) {
		if whole, found := gathered.Load(channel); found {
			return whole.(Series), nil
		}
		c, err := column(ctx, channel)
		if err != nil {
			return Series{}, err
		}
		whole, err := c.Series(ctx, Always)
		if err == nil {
			gathered.Store(channel, whole)
		}
		return whole, err
	}
	return &Log{Header: header, Span: span, Series: series, columns: &columns{column, series}}
}

// NewLog makes a log from series in memory, one for each of header's channels.
func NewLog(header Header, span Span, series []Series) *Log {
	return &Log{Header: header, Span: span, Series: func(_ context.Context, channel int) (Series, error) {
		return series[channel], nil
	}}
}
