package search

import (
	"context"
	"math"
	"slices"
	"sort"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Tests make these small.
var (
	// blockRows is the length of a block. Beginning to read costs as much as some tens of rows.
	blockRows = 512
	// maxBuffered is how many stamps and grades a buffer keeps, in 16 MB.
	maxBuffered = 1 << 21
)

// gradeBuffer keeps the grades of a part of the log, since a bisection reads them again and
// again, and so do the queries for events that overlap.
//
// It keeps them in blocks, each with the range of its grades. Where a threshold lies outside that
// range, the rows need not be looked at. Once the buffer is full, a further block keeps only its
// range, and its rows are read from the log when they are needed.
type gradeBuffer struct {
	*pattern.Grader
	end     signal.Time // of the log
	columns int
	held    signal.Span
	blocks  []*block
	made    int     // blocks' worth of rows
	spare   []*rows // of blocks that have been dropped

	reread     *block // the latest block whose rows were read again
	rereadRows *rows
	// The passes of a query all read one span, so its place in a block is kept.
	placed      signal.Span
	placedIn    *block
	first, last int
}

// block is some rows, and the least and the greatest of their grades in each column.
type block struct {
	signal.Span
	low, high []float64
	*rows     // nil if there was no room for them
}

type rows struct {
	ends   []signal.Time
	grades [][]float64 // by column
}

func newGradeBuffer(p *pattern.Program, log *signal.Log) *gradeBuffer {
	grader := p.NewGrader(log)
	return &gradeBuffer{Grader: grader, end: log.Span.To, columns: slices.Max(grader.Columns) + 1}
}

func (b *gradeBuffer) newRows() *rows {
	if last := len(b.spare) - 1; last >= 0 {
		r := b.spare[last]
		b.spare = b.spare[:last]
		return r
	}
	b.made++
	return &rows{grades: make([][]float64, b.columns)}
}

// add appends the rows from first up to last of those that a [pattern.Grader] yields.
func (r *rows) add(ends []signal.Time, grades [][]float64, first, last int) {
	for column := range grades {
		r.grades[column] = append(r.grades[column][:len(r.ends)], grades[column][first:last]...)
	}
	r.ends = append(r.ends, ends[first:last]...)
}

// release takes the rows from a block, for another to use.
func (b *gradeBuffer) release(k *block) {
	if k.rows != nil {
		k.ends = k.ends[:0]
		b.spare, k.rows = append(b.spare, k.rows), nil
	}
}

// forget drops the blocks that are over at a time.
func (b *gradeBuffer) forget(before signal.Time) {
	for len(b.blocks) > 0 && b.blocks[0].To <= before {
		b.release(b.blocks[0])
		b.held.From, b.blocks = b.blocks[0].To, b.blocks[1:]
	}
}

// fill reads a span.
func (b *gradeBuffer) fill(ctx context.Context, span signal.Span) error {
	if span.From < b.held.From || span.From > b.held.To || len(b.blocks) == 0 {
		b.forget(b.held.To)
		b.held = signal.Span{From: span.From, To: span.From}
	}
	return b.readOn(ctx, span.To, math.MaxInt)
}

// window reads a span up to some blocks past a time in it, and gives how far that is.
func (b *gradeBuffer) window(ctx context.Context, span signal.Span, past signal.Time, blocks int) (signal.Time, error) {
	b.forget(span.From)
	if err := b.fill(ctx, signal.Span{From: span.From, To: min(past+1, span.To)}); span.To <= b.held.To || err != nil {
		return span.To, err
	}
	blocks += len(b.within(signal.Span{From: b.held.From, To: past + 1}))
	err := b.readOn(ctx, span.To, blocks)
	return b.held.To, err
}

// readOn reads up to a time, but stops once the buffer has so many blocks.
func (b *gradeBuffer) readOn(ctx context.Context, until signal.Time, blocks int) error {
	if until <= b.held.To || len(b.blocks) >= blocks {
		return nil
	}
	ahead := 0 // the next query usually lies just past this one
	return b.Read(ctx, signal.Span{From: b.held.To, To: b.end}, func(ends []signal.Time, grades [][]float64) bool {
		for first := 0; first < len(ends); {
			first = b.extend(ends, grades, first)
		}
		if b.held.To >= until {
			ahead += len(ends)
		}
		return ahead < blockRows && len(b.blocks) < blocks
	})
}

// extend adds rows from first on to the last block, or to a new one, and gives the first that did not fit.
func (b *gradeBuffer) extend(ends []signal.Time, grades [][]float64, first int) int {
	if len(b.blocks) == 0 || len(b.blocks[len(b.blocks)-1].ends) == blockRows {
		if len(b.blocks) > 0 && len(b.spare) == 0 && b.made*blockRows*(b.columns+1) >= maxBuffered {
			b.release(b.blocks[len(b.blocks)-1])
		}
		b.blocks = append(b.blocks, &block{
			Span: signal.Span{From: b.held.To}, rows: b.newRows(),
			low: slices.Repeat([]float64{math.Inf(1)}, b.columns), high: slices.Repeat([]float64{math.Inf(-1)}, b.columns),
		})
	}
	k := b.blocks[len(b.blocks)-1]
	last := min(len(ends), first+blockRows-len(k.ends))
	k.add(ends, grades, first, last)
	for column := range grades {
		low, high := k.low[column], k.high[column]
		for _, grade := range grades[column][first:last] { // which is never NaN, so min and max would be needlessly slow
			if grade < low {
				low = grade
			}
			if grade > high {
				high = grade
			}
		}
		k.low[column], k.high[column] = low, high
	}
	k.To, b.held.To, b.placedIn = ends[last-1], ends[last-1], nil
	return last
}

// within is the blocks that a span touches. The buffer must have been filled with it.
func (b *gradeBuffer) within(span signal.Span) []*block {
	blocks := b.blocks
	if blocks[0].To <= span.From {
		blocks = blocks[sort.Search(len(blocks), func(i int) bool { return blocks[i].To > span.From }):]
	}
	if blocks[0].To >= span.To {
		return blocks[:1]
	}
	return blocks[:1+sort.Search(len(blocks), func(i int) bool { return blocks[i].To >= span.To })]
}

// sumsUp reports whether the block's range in a column is that of its rows within a span.
func (k *block) sumsUp(column int, span signal.Span) bool {
	return span.From <= k.From && k.To <= span.To || k.low[column] == k.high[column]
}

// rowsOf is the rows of a block that hold at some time of a span, in one column. The last may end after it.
func (b *gradeBuffer) rowsOf(ctx context.Context, k *block, column int, span signal.Span) (ends []signal.Time, grades []float64, err error) {
	r := k.rows
	if r == nil {
		r, err = b.readAgain(ctx, k)
		if err != nil {
			return nil, nil, err
		}
	}
	if k != b.placedIn || span != b.placed {
		b.first, _ = slices.BinarySearch(r.ends, span.From+1)
		more, _ := slices.BinarySearch(r.ends[b.first:], span.To)
		b.last = min(b.first+more+1, len(r.ends))
		b.placed, b.placedIn = span, k
	}
	return r.ends[b.first:b.last], r.grades[column][b.first:b.last], nil
}

func (b *gradeBuffer) readAgain(ctx context.Context, k *block) (*rows, error) {
	if b.rereadRows == nil {
		b.rereadRows = &rows{grades: make([][]float64, b.columns)}
	}
	r := b.rereadRows
	if k == b.reread {
		return r, nil
	}
	r.ends, b.reread, b.placedIn = r.ends[:0], nil, nil
	err := b.Read(ctx, k.Span, func(ends []signal.Time, grades [][]float64) bool {
		r.add(ends, grades, 0, len(ends))
		return true
	})
	if err == nil {
		b.reread = k
	}
	return r, err
}
