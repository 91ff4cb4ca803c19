// Package ahead calculates the terms that look ahead. Each is a [Filter] from columns to a
// column. While a log grows, a filter's column lags behind those that it reads, and has only
// samples that no later row can change.
package ahead

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// Ended is the [Column.Until] of a column that has all its samples.
const Ended = signal.MaxTime + 1

// Column is samples that are complete, and final, before a time.
type Column struct {
	signal.Column
	Until signal.Time
}

// Filter calculates one term. Its result does not depend on how the samples are cut into calls.
type Filter interface {
	// Advance takes the operands as far as they are known, and gives the result so far. End
	// is where the log ends, once the operands have. After a cancelled call, the next goes on.
	Advance(ctx context.Context, operands []Column, end signal.Time) (Column, error)
	// Drop says that no sample will be read again which no longer holds at t.
	Drop(t signal.Time)
}

// Shift gives its operand as it will be so much later, and no value past the log's end.
type Shift signal.Time

// Advance implements [Filter].
func (s Shift) Advance(_ context.Context, operands []Column, end signal.Time) (Column, error) {
	by, x := signal.Time(s), operands[0]
	shifted := Column{store.Shift(x.Column, -by), x.Until - by}
	if x.Until == Ended {
		last := signal.Series{Stamps: []signal.Time{end - by}, Values: []float64{math.NaN()}}.Column().Chunks[0]
		last.Offset = shifted.Len()
		shifted.Chunks, shifted.Until = append(slices.Clip(shifted.Chunks), last), Ended
	}
	return shifted, nil
}

// Drop implements [Filter].
func (Shift) Drop(signal.Time) {}

// Rows walks through some columns together.
func Rows(ctx context.Context, span signal.Span, columns ...Column) (*signal.Rows, error) {
	places, plain := make([]int, len(columns)), make([]signal.Column, len(columns))
	for i, c := range columns {
		places[i], plain[i] = i, c.Column
	}
	return store.NewLog(signal.Header{}, signal.Always, plain).Rows(ctx, places, span)
}

// samplesBetweenChecks is how often a filter looks whether it is cancelled.
const samplesBetweenChecks = 4096

// sampleReader goes through the samples of a column, once, over any number of calls.
type sampleReader struct{ from signal.Time }

func newSampleReader() sampleReader { return sampleReader{-signal.MaxTime} }

// read hands take each new sample before a time. If take reports that it cannot use one yet,
// the reading stops, and the next begins with that sample.
func (r *sampleReader) read(ctx context.Context, x Column, until signal.Time, take func(stamp signal.Time, value float64) (bool, error)) error {
	c := newCursor(x.Column, r.from)
	for n := 0; c.stamp < until; n++ {
		if n%samplesBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if taken, err := take(c.stamp, c.value); !taken || err != nil {
			return err
		}
		r.from = c.stamp + 1
		c.next()
	}
	return c.err
}

// cursor is at a sample of a column. Of several with one stamp, it visits the last.
type cursor struct {
	// stamp is that of the sample, and after that of the next. Each is [Ended] if there is none.
	stamp, after signal.Time
	value        float64
	err          error // why the samples ended early

	part  signal.Series // has the next sample at index
	index int
	later []signal.Chunk
}

// newCursor is at the first sample from a time on.
func newCursor(column signal.Column, from signal.Time) *cursor {
	c := &cursor{later: column.Chunks[max(column.ChunkAt(from), 0):]}
	c.load()
	if c.after != Ended {
		c.index = max(c.part.Index(from), 0)
		c.after = c.part.Stamps[c.index]
	}
	c.next()
	if c.stamp < from {
		c.next()
	}
	return c
}

func (c *cursor) next() {
	for c.stamp = c.after; c.after == c.stamp && c.stamp != Ended; {
		c.value, c.index = c.part.Values[c.index], c.index+1
		if c.index < len(c.part.Stamps) {
			c.after = c.part.Stamps[c.index]
		} else {
			c.load()
		}
	}
}

func (c *cursor) load() {
	c.after, c.index = Ended, 0
	if len(c.later) > 0 {
		c.part, c.err = c.later[0].Read()
		if c.err == nil {
			c.after, c.later = c.part.Stamps[0], c.later[1:]
		}
	}
}

// output is the column that a filter writes.
type output struct{ writer *store.Writer }

func newOutput() output { return output{store.NewWriter()} }

// Drop implements [Filter].
func (o output) Drop(t signal.Time) { o.writer.Drop(t) }

func (o output) column(until signal.Time) (Column, error) {
	column, err := o.writer.Column()
	return Column{column, until}, err
}
