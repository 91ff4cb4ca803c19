package learn

import (
	"cmp"
	"context"
	"iter"
	"math"

	"zonescope/engine/signal"
)

// reading is the state of one attempt to learn from a log. It keeps the first error, after
// which the log seems to have no samples, so the attempt has to check only at its end.
type reading struct {
	ctx context.Context
	err error
}

// samples is a column that is read a chunk at a time, so that it need not fit in memory.
type samples struct {
	signal.Column
	reading *reading
}

// within yields the stamps and the values that hold within a span.
func (s samples) within(span signal.Span) iter.Seq2[signal.Time, float64] {
	return func(yield func(signal.Time, float64) bool) {
		// Learning looks for a cancellation between its steps, which must see whole data.
		for part, err := range s.Parts(context.WithoutCancel(s.reading.ctx), span) {
			s.reading.err = cmp.Or(s.reading.err, err)
			for i, stamp := range part.Stamps {
				if !yield(stamp, part.Values[i]) {
					return
				}
			}
		}
	}
}

// count is how many samples come after the start of a span and within it.
func (s samples) count(span signal.Span) int {
	first, firstErr := s.Index(span.From)
	last, lastErr := s.Index(span.To - 1)
	s.reading.err = cmp.Or(s.reading.err, firstErr, lastErr)
	return last - first
}

// changeWithin reports whether two different values hold within a span.
func (s samples) changeWithin(span signal.Span) bool {
	first := math.NaN()
	for _, v := range s.within(span) {
		if math.IsNaN(first) {
			first = v
		} else if v != first && !math.IsNaN(v) {
			return true
		}
	}
	return false
}

// areBinary reports whether every value is 0 or 1.
func (s samples) areBinary() bool {
	for _, v := range s.within(signal.Always) {
		if v != 0 && v != 1 && !math.IsNaN(v) {
			return false
		}
	}
	return true
}

// spread is at most so many of the values, evenly spread.
func (s samples) spread(most int) []float64 {
	values := make([]float64, min(s.Len(), most))
	for i := range values {
		_, v, err := s.Sample(i * s.Len() / len(values))
		values[i], s.reading.err = v, cmp.Or(s.reading.err, err)
	}
	return values
}
