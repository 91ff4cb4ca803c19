package present

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/store/pyramid"
)

// WildGap is how far a wild value lies from all tame ones, in widths of their range.
const WildGap = pyramid.WildGap

// Fences are the limits, Low and High, beyond which a value is wild.
type Fences pyramid.Fences

// Tame reports whether a value lies within the fences. NaN does not.
func (f Fences) Tame(value float64) bool { return pyramid.Fences(f).Tame(value) }

// FencesOf tells wild values from tame ones. A value is wild if it is rare, and a gap of
// [WildGap] times the range of the others parts it from them, as with a logger's -9999.
func FencesOf(values []float64) Fences { return Fences(pyramid.FencesOf(values)) }

// Summary describes a channel over a stretch of time: its Min and Max, which are +∞ and
// −∞ where the stretch has no value at all, and for how long it Held a value.
type Summary pyramid.Summary

// Mean is the time-weighted mean over the time that has a value, or else NaN.
func (s Summary) Mean() float64 { return pyramid.Summary(s).Mean() }

// Column is what one pixel's width of a step plot shows. Min and Max bound its values and
// the one just before it, Last is the value at its end, and Gap says that some time has none.
type Column pyramid.Pixel

// Trace summarises any stretch of a series in memory in logarithmic time. It never changes.
type Trace struct {
	signal.Series
	summaries *pyramid.Pyramid
	tame      *Trace
}

// NewTrace prepares a series whose last value holds until end.
func NewTrace(series signal.Series, end signal.Time) *Trace { return new(Trace).Grown(series, end) }

// Grown is [NewTrace] for a series that may be t's own with samples appended in
// place. If so, it costs only as much as those.
func (t *Trace) Grown(series signal.Series, end signal.Time) *Trace {
	summaries, _ := pyramid.Build(context.Background(), series.Column(), end, t.summaries) // memory can always be read
	grown := &Trace{Series: series, summaries: summaries}
	if tame := summaries.Tame(); tame != summaries {
		grown.tame = &Trace{Series: series, summaries: tame}
	}
	return grown
}

func (t *Trace) pyramid() *pyramid.Pyramid { return cmp.Or(t.summaries, &noSamples) }

var noSamples pyramid.Pyramid

// End is until when the last value holds.
func (t *Trace) End() signal.Time { return t.pyramid().End }

// Tame is the trace without its wild values (see [FencesOf]), which is t itself if it has none.
func (t *Trace) Tame() *Trace { return cmp.Or(t.tame, t) }

// Summarize describes the values that hold within span.
func (t *Trace) Summarize(span signal.Span) Summary {
	return Summary(t.pyramid().Reader().Summarize(span))
}

// Columns cuts span into width equal columns, and reuses buffer for them.
func (t *Trace) Columns(span signal.Span, width int, buffer []Column) []Column {
	reader := t.pyramid().Reader()
	reader.Exact = true
	columns := slices.Grow(buffer[:0], width)
	for _, pixel := range reader.Pixels(span, width, nil) {
		columns = append(columns, Column(pixel))
	}
	return columns
}
