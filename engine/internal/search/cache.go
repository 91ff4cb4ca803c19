package search

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// maxCached is how many numbers a cache keeps: 16 MB.
const maxCached = 2 << 20

// gradeCache keeps the grades at the beginning of a span, as far as they were
// read, since a bisection reads them again and again. It tells apart only the
// grades between lo and hi, so it shrinks as the bisection closes in.
type gradeCache struct {
	span   signal.Span
	width  int
	lo, hi float64
	ends   []signal.Time
	grades []float64
}

func (c *gradeCache) reset(span signal.Span, width int, floor float64) {
	*c = gradeCache{span, width, floor, math.Inf(1), c.ends[:0], c.grades[:0]}
}

// narrow says that every threshold from now on lies between lo and hi.
func (c *gradeCache) narrow(lo, hi float64) {
	ends, grades := c.ends, c.grades
	c.lo, c.hi, c.ends, c.grades = lo, hi, ends[:0], grades[:0]
	for i, end := range ends {
		c.add(end, grades[i*c.width:(i+1)*c.width])
	}
}

func (c *gradeCache) add(end signal.Time, grades []float64) {
	at := len(c.grades)
	for _, grade := range grades {
		if grade < c.lo {
			grade = math.Inf(-1)
		} else if grade > c.hi {
			grade = c.hi
		}
		c.grades = append(c.grades, grade)
	}
	if at > 0 && slices.Equal(c.grades[at:], c.grades[at-c.width:at]) {
		c.grades, c.ends[len(c.ends)-1] = c.grades[:at], end
	} else {
		c.ends = append(c.ends, end)
	}
}

// each yields the grades of the span's pieces until yield returns false.
func (c *gradeCache) each(ctx context.Context, p *pattern.Program, log *signal.Log, yield func(signal.Span, []float64) bool) error {
	rest := c.span
	for i, end := range c.ends {
		if !yield(signal.Span{From: rest.From, To: end}, c.grades[i*c.width:(i+1)*c.width]) {
			return ctx.Err()
		}
		rest.From = end
	}
	if rest.From >= rest.To {
		return ctx.Err()
	}
	return p.Grades(ctx, log, rest, func(piece *pattern.Piece) bool {
		if len(c.ends)+len(c.grades) < maxCached {
			c.add(piece.To, piece.Costs)
		}
		return yield(piece.Span, piece.Costs)
	})
}
