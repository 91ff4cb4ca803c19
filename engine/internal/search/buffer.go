package search

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

const (
	// maxBuffered is how many numbers a buffer keeps: 8 MB. Beyond that, reading the
	// log again costs about as much as fetching the numbers from fresh memory.
	maxBuffered = 1 << 20
	// readAhead is how many pieces are read past a query's end. Beginning to read
	// costs as much as some tens of rows, and the next query usually lies just ahead.
	readAhead = 512
	// worthNarrowing is the size in rows from which a buffer is narrowed for one
	// query. Below it, the rows are worth more to the next query as they are.
	worthNarrowing = 8 * readAhead
)

// rows is consecutive stretches of a log, with a grade for each location.
type rows struct {
	width  int
	ends   []signal.Time
	grades []float64
}

func (r *rows) at(i int) []float64 { return r.grades[i*r.width : (i+1)*r.width] }

// dropUntil takes off the rows that end by t, which lies in or ends the row at last.
func (r *rows) dropUntil(last int, t signal.Time) {
	if r.ends[last] == t {
		last++
	}
	r.ends, r.grades = r.ends[last:], r.grades[last*r.width:]
}

// gradeBuffer keeps the grades of a part of the log, since a bisection reads them
// again and again, and so do the queries for events that overlap. It tells apart
// only the grades from lo to hi, so it shrinks as a bisection closes in.
type gradeBuffer struct {
	program *pattern.Program
	log     *signal.Log
	width   int
	lo, hi  float64
	wanted  signal.Span // by the current query
	held    signal.Span
	ends    []signal.Time
	grades  []float64
}

// need says that the grades from floor up are wanted within a span, and reads as
// many of them as fit.
func (b *gradeBuffer) need(ctx context.Context, span signal.Span, floor float64) error {
	b.wanted = span
	if floor < b.lo || !math.IsInf(b.hi, 1) || span.From < b.held.From || span.From > b.held.To {
		b.lo, b.hi = floor, math.Inf(1)
		b.clear(span.From)
	}
	if b.held.To >= span.To {
		return nil
	}
	return b.read(ctx, b.held.To)
}

func (b *gradeBuffer) clear(at signal.Time) {
	b.held, b.ends, b.grades = signal.Span{From: at, To: at}, b.ends[:0], b.grades[:0]
}

// narrow says that only a span is wanted from now on, and every threshold lies from lo to hi.
func (b *gradeBuffer) narrow(span signal.Span, lo, hi float64) {
	b.wanted = span
	if span.From < b.held.From || span.From >= b.held.To {
		b.clear(span.From)
		b.lo, b.hi = lo, hi
		return
	}
	old := b.tail(span.From)
	count, _ := slices.BinarySearch(old.ends, span.To)
	if count < worthNarrowing {
		return
	}
	b.lo, b.hi = lo, hi
	b.clear(span.From)
	for i, end := range old.ends[:min(count+1, len(old.ends))] {
		b.add(end, old.at(i))
	}
}

// from is the buffered rows from the one that holds at a time. There is at least one.
func (b *gradeBuffer) from(ctx context.Context, at signal.Time) (rows, error) {
	if at < b.held.From || at >= b.held.To {
		if err := b.read(ctx, at); err != nil {
			return rows{}, err
		}
	}
	return b.tail(at), nil
}

func (b *gradeBuffer) tail(at signal.Time) rows {
	first, _ := slices.BinarySearch(b.ends, at+1)
	return rows{b.width, b.ends[first:], b.grades[first*b.width:]}
}

// read adds the rows from a time on. Of those before, it keeps the ones that the
// query wants, if they leave room.
func (b *gradeBuffer) read(ctx context.Context, at signal.Time) error {
	if kept := b.tail(b.wanted.From); at == b.held.To && len(kept.ends)+len(kept.grades) < maxBuffered/2 {
		b.held.From = max(b.held.From, min(b.wanted.From, at))
		b.ends, b.grades = append(b.ends[:0], kept.ends...), append(b.grades[:0], kept.grades...)
	} else {
		b.clear(at)
	}
	ahead := 0
	return b.program.Grades(ctx, b.log, signal.Span{From: at, To: b.log.Span.To}, func(piece *pattern.Piece) bool {
		b.add(piece.To, piece.Costs)
		if piece.To >= b.wanted.To {
			ahead++
		}
		return ahead < readAhead && len(b.ends)+len(b.grades) < maxBuffered
	})
}

// add appends a row, or extends the last one if the buffer cannot tell them apart.
func (b *gradeBuffer) add(end signal.Time, grades []float64) {
	at := len(b.grades)
	if at+b.width > cap(b.grades) {
		// Append grows a large slice by a quarter, and would copy it many times over.
		more := max(min(3*len(b.ends), maxBuffered/(b.width+1)+1-len(b.ends)), readAhead)
		b.ends, b.grades = slices.Grow(b.ends, more), slices.Grow(b.grades, more*b.width)
	}
	b.grades = b.grades[:at+b.width]
	row, same := b.grades[at:], at > 0
	for i, grade := range grades {
		row[i] = clamp(grade, b.lo, b.hi)
		same = same && row[i] == b.grades[at-b.width+i]
	}
	b.held.To = end
	if same {
		b.grades, b.ends[len(b.ends)-1] = b.grades[:at], end
	} else {
		b.ends = append(b.ends, end)
	}
}

// clamp fails a grade below lo, and lowers one above hi to hi.
func clamp(grade, lo, hi float64) float64 {
	if grade < lo {
		return math.Inf(-1)
	}
	if grade > hi {
		return hi
	}
	return grade
}
