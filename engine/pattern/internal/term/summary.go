package term

import (
	"math"

	"zonescope/engine/signal"
)

// Summary sums up a value over an event, leaving out where it has none.
type Summary struct {
	op Op
	// Equal values are joined before they count, so that the result does not depend
	// on how the event is cut into rows.
	present float64
	stretch signal.Span

	found   bool
	value   float64 // the extreme, the first or last value, or the pivot
	at      signal.Time
	moments moments
	area    area
}

// NewSummary makes the summary that op stands for.
func NewSummary(op Op) Summary { return Summary{op: op, present: math.NaN()} }

// Add takes the value over the next span.
func (s *Summary) Add(span signal.Span, value float64) {
	if Differ(value, s.present) {
		s.count()
		s.present, s.stretch.From = value, span.From
	}
	s.stretch.To = span.To
}

func (s *Summary) count() {
	x, first := s.present, !s.found
	if math.IsNaN(x) {
		return
	}
	s.found = true
	replaces := first
	switch s.op {
	case EventMax, EventTimeOfMax:
		replaces = first || x > s.value
	case EventMin, EventTimeOfMin:
		replaces = first || x < s.value
	case EventLast:
		replaces = true
	case EventIntegral:
		s.area = s.area.with(x, s.stretch.Length())
	case EventMean, EventRMS, EventStd:
		if replaces = false; first {
			s.value = pivotFor(x)
		}
		s.moments = s.moments.with(x-s.value, s.stretch.Length())
	}
	if replaces {
		s.value, s.at = x, s.stretch.From
	}
}

// Result is the summary of all that was added. It is NaN if none of that had a value.
func (s Summary) Result(tick signal.Tick) float64 {
	if s.count(); !s.found {
		return math.NaN()
	}
	switch s.op {
	case EventTimeOfMax, EventTimeOfMin:
		return tick.Seconds(s.at)
	case EventIntegral:
		return s.area.total() / float64(tick.PerSecond())
	case EventMean:
		return s.moments.statistic(Mean, s.value)
	case EventRMS:
		return s.moments.statistic(RMS, s.value)
	case EventStd:
		return s.moments.statistic(Std, s.value)
	}
	return s.value
}
