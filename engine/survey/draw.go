package survey

import (
	"context"
	"fmt"
	"time"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// MapOptions chooses a map. The zero value maps the worst margin over the whole log.
type MapOptions struct {
	Semiring pattern.Semiring
	// Span holds the starts. The zero value is the whole log.
	Span signal.Span
	// Axes, Width and Height are those of the [Map.Overview] for which an inexact
	// map is made fine enough. The size is 1000 × 300 unless set.
	Axes          Axes
	Width, Height int
	// Progress, if set, takes the share done, one call at a time.
	Progress func(float64)
	// Partial, if set, takes the map so far while the work goes on.
	Partial func(*Map)
}

// partialInterval is the least time between two partial maps, each of which costs a rendering.
const partialInterval = 200 * time.Millisecond

// Draw maps the score of every stretch, by the best method that a bounded effort
// allows: exactly; as contours of the worst margin; or for a sample of starts.
func Draw(ctx context.Context, p *pattern.Program, log *signal.Log, o MapOptions) (*Map, error) {
	span := within(log.Span, o.Span)
	if span.Length() <= 0 {
		return nil, fmt.Errorf("there is nothing to map: choose a span within the log's %s s to %s s",
			log.Tick.Format(log.Span.From), log.Tick.Format(log.Span.To))
	}
	s, err := New(p, log.Header, Options{NoEvents: true, Map: &o, Final: true})
	if err != nil {
		return nil, err
	}
	span.To = min(span.To+s.longest, log.Span.To)
	var shown time.Time
	_, err = s.run(ctx, log, span, func(share float64) {
		if o.Progress != nil {
			o.Progress(share)
		}
		if o.Partial == nil || share == 1 || time.Since(shown) < partialInterval {
			return
		}
		// An error is kept by the survey, and ends the run.
		if m, _ := s.Map(ctx); m != nil {
			o.Partial(m)
		}
		shown = time.Now()
	})
	if err != nil {
		return nil, err
	}
	return s.Map(ctx)
}
