package present

import (
	"math"
	"slices"

	"zonescope/engine/signal"
)

// Summary describes a channel over a stretch of time.
type Summary struct {
	// Min and Max are +∞ and −∞ where the stretch has no value at all.
	Min, Max float64
	// Held is for how long the channel has a value.
	Held signal.Time
	area float64
}

var nothing = Summary{Min: math.Inf(1), Max: math.Inf(-1)}

// Mean is the time-weighted mean over the time that has a value, or else NaN.
func (s Summary) Mean() float64 { return s.area / float64(s.Held) }

func (s *Summary) add(other Summary) {
	if other.Min < s.Min {
		s.Min = other.Min
	}
	if other.Max > s.Max {
		s.Max = other.Max
	}
	s.Held += other.Held
	s.area += other.area
}

func (s *Summary) hold(value float64, length signal.Time) {
	if length > 0 && !math.IsNaN(value) {
		s.add(Summary{Min: value, Max: value, Held: length, area: value * float64(length)})
	}
}

// fanOut is how many samples, or summaries, one summary of the next level covers.
const fanOut = 16

// Trace summarises any stretch of a series in logarithmic time, so that drawing
// costs by the pixel and not by the row. It never changes.
type Trace struct {
	signal.Series
	end    signal.Time
	levels [][]Summary // levels[k][i] covers the i-th fanOut^(k+1) samples
}

// NewTrace prepares a series whose last value holds until end.
func NewTrace(series signal.Series, end signal.Time) *Trace {
	t := &Trace{Series: series, end: end}
	// The last sample has no next stamp, so no level covers it.
	for count := (len(series.Stamps) - 1) / fanOut; count > 0; count /= fanOut {
		level := make([]Summary, count)
		for i := range level {
			level[i] = nothing
			t.gather(&level[i], len(t.levels), i*fanOut, (i+1)*fanOut)
		}
		t.levels = append(t.levels, level)
	}
	return t
}

// gather adds the entries lo to hi of a level, where level 0 is the samples.
func (t *Trace) gather(sum *Summary, level, lo, hi int) {
	if level > 0 {
		for _, part := range t.levels[level-1][lo:hi] {
			sum.add(part)
		}
		return
	}
	for i := lo; i < hi; i++ {
		sum.hold(t.Values[i], t.Stamps[i+1]-t.Stamps[i])
	}
}

// Summarize describes the values that hold within span.
func (t *Trace) Summarize(span signal.Span) Summary {
	sum := nothing
	if len(t.Stamps) == 0 {
		return sum
	}
	from, to := max(span.From, t.Stamps[0]), min(span.To, t.end)
	if from >= to {
		return sum
	}
	first, last := t.Index(from), t.Index(to-1)
	if first == last {
		sum.hold(t.Values[first], to-from)
		return sum
	}
	sum.hold(t.Values[first], t.Stamps[first+1]-from)
	sum.hold(t.Values[last], to-t.Stamps[last])
	for level, lo, hi := 0, first+1, last; ; level++ {
		up, down := (lo+fanOut-1)/fanOut, hi/fanOut
		if up >= down {
			t.gather(&sum, level, lo, hi)
			return sum
		}
		t.gather(&sum, level, lo, up*fanOut)
		t.gather(&sum, level, down*fanOut, hi)
		lo, hi = up, down
	}
}

// Column is what one pixel's width of a step plot shows.
type Column struct {
	// Min and Max bound the values in the column and the one that holds just
	// before it, so that neighbouring columns join up. Min > Max where the
	// column has no value.
	Min, Max float64
	// Last is the value at the column's end, or NaN.
	Last float64
	// Gap is whether any time within the column and the log has no value.
	Gap bool
}

// Columns cuts span into width equal columns, and reuses buffer for them.
func (t *Trace) Columns(span signal.Span, width int, buffer []Column) []Column {
	columns := slices.Grow(buffer[:0], width)
	edge := func(i int) signal.Time {
		return span.From + signal.Time(math.Round(float64(span.Length())*float64(i)/float64(width)))
	}
	before := math.NaN()
	for i := range width {
		from := edge(i)
		to := max(edge(i+1), from+1)
		sum := t.Summarize(signal.Span{From: from, To: to})
		column := Column{Last: math.NaN(), Gap: sum.Held < min(to, t.end)-from}
		if sum.Held > 0 {
			sum.hold(before, 1)
			column.Last = t.At(to - 1)
		}
		column.Min, column.Max, before = sum.Min, sum.Max, column.Last
		columns = append(columns, column)
	}
	return columns
}
