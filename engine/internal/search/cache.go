package search

import (
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// maxCached is how many numbers a cache keeps: 16 MB.
const maxCached = 2 << 20

// gradeCache keeps the grades at the beginning of a span, as far as they were
// read, since a bisection reads them again and again.
type gradeCache struct {
	span   signal.Span
	ends   []signal.Time
	grades []float64
}

func (c *gradeCache) reset(span signal.Span) {
	c.span, c.ends, c.grades = span, c.ends[:0], c.grades[:0]
}

// each yields the grades of the span's pieces until yield returns false.
func (c *gradeCache) each(ctx context.Context, p *pattern.Program, log *signal.Log, yield func(signal.Span, []float64) bool) error {
	rest, width := c.span, len(p.Locations)
	for i, end := range c.ends {
		if !yield(signal.Span{From: rest.From, To: end}, c.grades[i*width:(i+1)*width]) {
			return ctx.Err()
		}
		rest.From = end
	}
	if rest.From >= rest.To {
		return ctx.Err()
	}
	return p.Grades(ctx, log, rest, func(piece *pattern.Piece) bool {
		if len(c.ends)+len(c.grades) < maxCached {
			c.ends, c.grades = append(c.ends, piece.To), append(c.grades, piece.Costs...)
		}
		return yield(piece.Span, piece.Costs)
	})
}
