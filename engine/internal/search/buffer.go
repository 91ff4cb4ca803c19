package search

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

const (
	// readAhead is how many grades are read past a query's end. Beginning to read
	// costs as much as some tens of rows, and the next query usually lies just ahead.
	readAhead = 1024
	// worthNarrowing is the number of grades from which a buffer is narrowed for one
	// query. Below it, they are worth more to the next query as they are.
	worthNarrowing = 4 * readAhead
)

// maxBuffered is how many grades a buffer keeps, in 1 MB. Tests make it small.
var maxBuffered = 1 << 16

// gradeBuffer keeps the grades of a part of the log, since a bisection reads them
// again and again, and so do the queries for events that overlap. It tells apart
// only the grades from lo to hi, so it shrinks as a bisection closes in.
type gradeBuffer struct {
	*pattern.Grader
	end     signal.Time // of the log
	lo, hi  float64
	held    signal.Span
	columns []column
	size    int // of all columns together
	// The passes of a query all read one span, so its place in the columns is kept.
	viewed signal.Span
	view   []column
}

// column is the grades of one condition. No two in a row are equal.
type column struct {
	ends   []signal.Time
	grades []float64
}

func newGradeBuffer(p *pattern.Program, log *signal.Log) *gradeBuffer {
	grader := p.NewGrader(log)
	return &gradeBuffer{Grader: grader, end: log.Span.To, lo: math.Inf(1), columns: make([]column, slices.Max(grader.Columns)+1)}
}

// need says that the grades from floor up are wanted within a span, and reads as many of them as fit.
func (b *gradeBuffer) need(ctx context.Context, span signal.Span, floor float64) error {
	if floor < b.lo || !math.IsInf(b.hi, 1) {
		b.lo, b.hi = floor, math.Inf(1)
		b.clear(span.From)
	}
	return b.fill(ctx, span)
}

func (b *gradeBuffer) clear(at signal.Time) {
	b.held, b.size, b.viewed = signal.Span{From: at, To: at}, 0, signal.Span{}
	for i, c := range b.columns {
		b.columns[i] = column{c.ends[:0], c.grades[:0]}
	}
}

// narrow says that only a span is wanted from now on, and every threshold lies from lo to hi.
func (b *gradeBuffer) narrow(span signal.Span, lo, hi float64) {
	size := 0
	for _, c := range b.within(span) {
		size += len(c.ends)
	}
	if size >= worthNarrowing {
		b.lo, b.hi = lo, hi
		b.keepFrom(span.From)
	}
}

// keepFrom drops the grades before a time, and merges those that the buffer no longer tells apart.
func (b *gradeBuffer) keepFrom(from signal.Time) {
	b.held.From, b.size = max(from, b.held.From), 0
	for i, c := range b.columns {
		b.columns[i] = column{c.ends[:0], c.grades[:0]}
		b.add(i, c.within(b.held))
	}
}

// fill reads as much of a span as fits.
func (b *gradeBuffer) fill(ctx context.Context, span signal.Span) error {
	switch {
	case span.From < b.held.From || span.From >= b.held.To:
		b.clear(span.From)
	case span.To <= b.held.To:
		return nil
	case span.From > b.held.From:
		b.keepFrom(span.From)
	}
	if b.size >= maxBuffered {
		return nil
	}
	ahead := 0
	return b.Read(ctx, signal.Span{From: b.held.To, To: b.end}, func(ends []signal.Time, grades [][]float64) bool {
		for i := range b.columns {
			b.add(i, column{ends, grades[i]})
		}
		b.held.To = ends[len(ends)-1]
		if b.held.To >= span.To {
			ahead += len(ends) * len(grades)
		}
		return ahead < readAhead && b.size < maxBuffered
	})
}

// add appends to a column, which may be done in place.
func (b *gradeBuffer) add(index int, more column) {
	c := b.columns[index]
	n := len(c.ends)
	ends, grades := slices.Grow(c.ends, len(more.ends))[:n+len(more.ends)], slices.Grow(c.grades, len(more.ends))[:n+len(more.ends)]
	for i, grade := range more.grades {
		if grade < b.lo {
			grade = math.Inf(-1)
		} else if grade > b.hi {
			grade = b.hi
		}
		if n == 0 || grades[n-1] != grade {
			n++
		}
		ends[n-1], grades[n-1] = more.ends[i], grade
	}
	b.viewed = signal.Span{}
	b.size, b.columns[index] = b.size+n-len(c.ends), column{ends[:n], grades[:n]}
}

func (b *gradeBuffer) within(span signal.Span) []column {
	if span != b.viewed {
		b.viewed, b.view = span, b.view[:0]
		for _, c := range b.columns {
			b.view = append(b.view, c.within(span))
		}
	}
	return b.view
}

// within is the grades that hold at some time of a span.
func (c column) within(span signal.Span) column {
	first, _ := slices.BinarySearch(c.ends, span.From+1)
	last, _ := slices.BinarySearch(c.ends[first:], span.To)
	last = min(first+last+1, len(c.ends))
	return column{c.ends[first:last], c.grades[first:last]}
}

// each yields the grades within a span, in parts of one column that begin at from. The last
// of a column may end after the span. What the buffer has no room for is read from the log.
func (b *gradeBuffer) each(ctx context.Context, span signal.Span, yield func(column int, from signal.Time, ends []signal.Time, grades []float64)) error {
	if err := b.fill(ctx, span); err != nil {
		return err
	}
	for i, c := range b.within(span) {
		if len(c.ends) > 0 {
			yield(i, span.From, c.ends, c.grades)
		}
	}
	if span.To <= b.held.To {
		return nil
	}
	from := b.held.To
	return b.Read(ctx, signal.Span{From: from, To: span.To}, func(ends []signal.Time, grades [][]float64) bool {
		for i := range grades {
			yield(i, from, ends, grades[i])
		}
		from = ends[len(ends)-1]
		return true
	})
}
