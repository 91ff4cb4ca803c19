package template

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"zonescope/engine/signal"
)

// reader reads the samples of one log a chunk at a time. It keeps the first error, after
// which there seem to be no more samples, so a proposal has to check only at its end.
type reader struct {
	ctx context.Context
	log *signal.Log
	err error
}

// sample is a finite value. Its time is in seconds from the start of the log.
type sample struct {
	index       int // in its column
	time, value float64
}

// cursor is a place among the samples of a column.
type cursor struct {
	*reader
	later  []signal.Chunk
	part   signal.Series
	offset int // of part in the column
	at     int // in part
}

// cursorAt begins at a position in a column.
func (r *reader) cursorAt(column signal.Column, index int) *cursor {
	first, _ := slices.BinarySearchFunc(column.Chunks, index, func(c signal.Chunk, index int) int { return c.Offset + c.Len - 1 - index })
	c := &cursor{reader: r, later: column.Chunks[first:]}
	if c.load() {
		c.at = max(index-c.offset, 0)
	}
	return c
}

// load moves on to the next chunk, if there is one.
func (c *cursor) load() bool {
	if len(c.later) == 0 || c.err != nil {
		return false
	}
	part, err := c.later[0].Read()
	c.part, c.offset, c.at, c.later = part, c.later[0].Offset, 0, c.later[1:]
	c.err = cmp.Or(err, c.ctx.Err())
	return c.err == nil
}

// next is the next sample that has a finite value, if there is one.
func (c *cursor) next() (sample, bool) {
	for c.at < len(c.part.Values) || c.load() {
		i := c.at
		c.at++
		if value := c.part.Values[i]; math.Abs(value) <= math.MaxFloat64 {
			return sample{c.offset + i, c.log.Tick.Seconds(c.part.Stamps[i] - c.log.Span.From), value}, true
		}
	}
	return sample{}, false
}

// samples yields the channel's samples in order.
func (c *channel) samples() iter.Seq[sample] { return c.samplesFrom(0) }

func (c *channel) samplesFrom(index int) iter.Seq[sample] {
	return func(yield func(sample) bool) {
		at := c.reader.cursorAt(c.column, index)
		for s, ok := at.next(); ok && yield(s); s, ok = at.next() {
		}
	}
}

// steps yields each sample but the last, with the one after it.
func (c *channel) steps() iter.Seq2[sample, sample] {
	return func(yield func(sample, sample) bool) {
		at := c.reader.cursorAt(c.column, 0)
		last, _ := at.next()
		for s, ok := at.next(); ok && yield(last, s); s, ok = at.next() {
			last = s
		}
	}
}

// enough is how many values are enough for a quantile.
const enough = 20_000

// selection keeps an even selection of any number of values. The zero value is empty.
type selection struct {
	values  []float64
	skip    int // how many values are left out after each that is kept
	skipped int // how many more, before the next
}

// selectionOf is for about n values.
func selectionOf(n int) selection { return selection{skip: max(n, 0) / enough} }

func (s *selection) add(value float64) {
	if s.skipped > 0 {
		s.skipped--
		return
	}
	// Every third value stays, since every other would be all alike in a list of highs and lows.
	if len(s.values) == 3*enough {
		for i := range enough {
			s.values[i] = s.values[3*i]
		}
		s.values, s.skip = s.values[:enough], 3*s.skip+2
	}
	s.values, s.skipped = append(s.values, value), s.skip
}

// sorted ends the selection.
func (s *selection) sorted() []float64 {
	slices.Sort(s.values)
	return s.values
}

func (s *selection) median() float64 { return median(s.values) }

// quantile is 0 for no values.
func quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return 0
	}
	return sorted[int(q*float64(len(sorted)-1))]
}

func median(values []float64) float64 {
	slices.Sort(values)
	return quantile(values, 0.5)
}
