package term

import (
	"cmp"
	"math"
	"slices"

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
	spread  distribution
	percent float64
}

// NewSummary makes the summary that a term stands for.
func (g *Graph) NewSummary(id ID) Summary {
	return Summary{op: g.At(id).Op, present: math.NaN(), percent: g.Value(g.At(id).B)}
}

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
	case EventPercentile:
		s.spread.add(x, s.stretch.Length())
	case EventIntegral, EventCount:
		s.area = s.area.with(x, s.stretch.Length())
	case EventMean, EventRMS, EventStd:
		replaces = false
		if first {
			s.value = pivotFor(x)
		}
		s.moments = s.moments.with(x-s.value, s.stretch.Length())
	}
	if replaces {
		s.value, s.at = x, s.stretch.From
	}
}

// Result is the summary of all that was added, and ends the adding. It is NaN if none of that had a value.
func (s Summary) Result(tick signal.Tick) float64 {
	s.count()
	if !s.found {
		return math.NaN()
	}
	switch s.op {
	case EventTimeOfMax, EventTimeOfMin:
		return tick.Seconds(s.at)
	case EventIntegral:
		return s.area.total() / float64(tick.PerSecond())
	case EventCount:
		return s.area.total()
	case EventPercentile:
		return s.spread.percentile(s.percent)
	case EventMean:
		return s.moments.statistic(Mean, s.value)
	case EventRMS:
		return s.moments.statistic(RMS, s.value)
	case EventStd:
		return s.moments.statistic(Std, s.value)
	}
	return s.value
}

// distribution is for how long each value has been there.
type distribution struct {
	shares []share
	merged int // how many there were when equal values were last merged
}

type share struct {
	value  float64
	length signal.Time
}

func (d *distribution) add(value float64, length signal.Time) {
	d.shares = append(d.shares, share{value, length})
	// Instruments give few distinct values, so merging keeps the list short.
	if len(d.shares) > 2*d.merged+4096 {
		d.merge()
	}
}

func (d *distribution) merge() {
	slices.SortFunc(d.shares, func(a, b share) int { return cmp.Compare(a.value, b.value) })
	merged := d.shares[:1]
	for _, s := range d.shares[1:] {
		if last := &merged[len(merged)-1]; last.value == s.value {
			last.length += s.length
		} else {
			merged = append(merged, s)
		}
	}
	d.shares, d.merged = merged, len(merged)
}

// percentile is the least value that is not exceeded for so many percent of the time.
func (d *distribution) percentile(percent float64) float64 {
	d.merge()
	var total, below signal.Time
	for _, s := range d.shares {
		total += s.length
	}
	for _, s := range d.shares {
		below += s.length
		if 100*float64(below) >= percent*float64(total) {
			return s.value
		}
	}
	return math.NaN()
}
