package signal

import (
	"context"
	"iter"
	"math"
	"sort"
)

// Column is the samples of one channel, in chunks that need not all be in memory.
// It never changes, so goroutines may share it. The zero value has no samples.
type Column struct {
	// Chunks are in the order of their stamps. None is empty.
	Chunks []Chunk
	// Words are the texts that the values of a [Text] channel index.
	Words []string
}

// Chunk is some consecutive samples of a [Column].
type Chunk struct {
	// First and Last are the stamps of its first and last sample.
	First, Last Time
	// Offset is the number of samples before it, and Len the number in it.
	Offset, Len int
	// Read gives the samples, without their words. Callers must not change them.
	Read func() (Series, error)
	// Outline spares some readers the samples. Whoever changes those must clear it.
	Outline Outline
}

// Outline is what is known of a [Chunk] without reading it. The zero value says nothing.
type Outline struct {
	// Valued says that every sample has a value. Low is then the least, and High the greatest.
	Valued    bool
	Low, High float64
	// Step is the time from each sample to the next, if that is always the same, and else 0.
	Step Time
}

// readExtremes is Read, except that two samples stand for all if each has a value.
func (c Chunk) readExtremes() (Series, error) {
	if !c.Outline.Valued || c.First == c.Last {
		return c.Read()
	}
	return Series{Stamps: []Time{c.First, c.Last}, Values: []float64{c.Outline.Low, c.Outline.High}}, nil
}

// Column is s as a column of one chunk.
func (s Series) Column() Column {
	c := Column{Words: s.Words}
	if n := len(s.Stamps); n > 0 {
		c.Chunks = []Chunk{{First: s.Stamps[0], Last: s.Stamps[n-1], Len: n, Read: func() (Series, error) { return s, nil }}}
	}
	return c
}

// Len is the number of samples.
func (c Column) Len() int {
	if len(c.Chunks) == 0 {
		return 0
	}
	last := c.Chunks[len(c.Chunks)-1]
	return last.Offset + last.Len
}

// ChunkAt is the index of the chunk with the sample that holds at t, or -1 before the first.
func (c Column) ChunkAt(t Time) int {
	return sort.Search(len(c.Chunks), func(i int) bool { return c.Chunks[i].First > t }) - 1
}

// Index is the position of the sample that holds at t, or -1 before the first.
func (c Column) Index(t Time) (int, error) {
	k := c.ChunkAt(t)
	if k < 0 {
		return -1, nil
	}
	part, err := c.Chunks[k].Read()
	return c.Chunks[k].Offset + part.Index(t), err
}

// Sample is the stamp and the value at a position from 0 to Len − 1.
func (c Column) Sample(index int) (Time, float64, error) {
	chunk := c.Chunks[sort.Search(len(c.Chunks), func(i int) bool { return c.Chunks[i].Offset > index })-1]
	part, err := chunk.Read()
	if err != nil {
		return 0, math.NaN(), err
	}
	return part.Stamps[index-chunk.Offset], part.Values[index-chunk.Offset], nil
}

// At is the value that holds at t. It is NaN before the first sample.
func (c Column) At(t Time) (float64, error) {
	k := c.ChunkAt(t)
	if k < 0 {
		return math.NaN(), nil
	}
	part, err := c.Chunks[k].Read()
	return part.At(t), err
}

// Parts yields the samples that hold within span, a chunk at a time. The first is the
// one that holds at span.From, whose stamp may be earlier. No part is empty.
func (c Column) Parts(ctx context.Context, span Span) iter.Seq2[Series, error] {
	return c.parts(ctx, span, func(chunk Chunk) (Series, error) { return chunk.Read() })
}

// Outlines is [Column.Parts] for a caller that asks only when the column has a value, or for its
// range over all time. A chunk in which every sample has a value may come as just its two extremes.
func (c Column) Outlines(ctx context.Context, span Span) iter.Seq2[Series, error] {
	return c.parts(ctx, span, Chunk.readExtremes)
}

func (c Column) parts(ctx context.Context, span Span, read func(Chunk) (Series, error)) iter.Seq2[Series, error] {
	return func(yield func(Series, error) bool) {
		if span.From >= span.To {
			return
		}
		for _, chunk := range c.Chunks[max(c.ChunkAt(span.From), 0) : c.ChunkAt(span.To-1)+1] {
			part, err := read(chunk)
			if err == nil {
				err = ctx.Err()
			}
			if err != nil {
				yield(Series{}, err)
				return
			}
			part.Words = c.Words
			if !yield(part.Slice(max(part.Index(span.From), 0), part.Index(span.To-1)+1), nil) {
				return
			}
		}
	}
}

// Series gathers all of [Column.Parts] in memory, so it is for spans of bounded size.
func (c Column) Series(ctx context.Context, span Span) (Series, error) {
	var parts []Series
	for part, err := range c.Parts(ctx, span) {
		if err != nil {
			return Series{}, err
		}
		parts = append(parts, part)
	}
	whole := concat(parts)
	whole.Words = c.Words
	return whole, nil
}

func concat(parts []Series) Series {
	if len(parts) == 1 {
		return parts[0]
	}
	size := 0
	for _, part := range parts {
		size += len(part.Stamps)
	}
	whole := Series{Stamps: make([]Time, 0, size), Values: make([]float64, 0, size)}
	for _, part := range parts {
		if part.Residuals != nil {
			if whole.Residuals == nil {
				whole.Residuals = make([]float64, size)
			}
			copy(whole.Residuals[len(whole.Values):], part.Residuals)
		}
		whole.Stamps = append(whole.Stamps, part.Stamps...)
		whole.Values = append(whole.Values, part.Values...)
	}
	return whole
}
