package present

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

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

// fanOut is how many samples, or summaries, one summary of the next level covers.
const fanOut = 16

// Trace summarises any stretch of a series in logarithmic time, so that drawing
// costs by the pixel and not by the row. It never changes.
type Trace struct {
	signal.Series
	end    signal.Time
	levels [][]Summary // levels[k][i] covers the i-th fanOut^(k+1) samples

	// within is the values that count. The others are taken for no value.
	within Fences
	// fences were set when the series had judged samples. tame is nil where none lies beyond them.
	fences Fences
	judged int
	tame   *Trace
	// extended says that a longer trace appends to the levels, which only one may do.
	extended atomic.Bool
}

var anyValue = Fences{math.Inf(-1), math.Inf(1)}

// NewTrace prepares a series whose last value holds until end.
func NewTrace(series signal.Series, end signal.Time) *Trace {
	t := (&Trace{within: anyValue}).extend(series, end)
	if t.fences, t.judged = FencesOf(series.Values), len(series.Values); t.hasWild(series.Values) {
		t.tame = (&Trace{within: t.fences}).extend(series, end)
	}
	return t
}

func (t *Trace) hasWild(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return v < t.fences.Low || v > t.fences.High })
}

// End is until when the last value holds.
func (t *Trace) End() signal.Time { return t.end }

// Tame is the trace without its wild values (see [FencesOf]), which is t itself if it has none.
func (t *Trace) Tame() *Trace { return cmp.Or(t.tame, t) }

// Grown is [NewTrace] for a series that may be t's own with samples appended in
// place. If so, it costs only as much as those.
func (t *Trace) Grown(series signal.Series, end signal.Time) *Trace {
	old := len(t.Values)
	appended := 0 < old && old <= len(series.Values) && &t.Values[0] == &series.Values[0] && &t.Stamps[0] == &series.Stamps[0]
	if !appended || len(series.Values) > 2*t.judged || t.hasWild(series.Values[old:]) {
		return NewTrace(series, end)
	}
	grown := t.extend(series, end)
	if grown.fences, grown.judged = t.fences, t.judged; t.tame != nil {
		grown.tame = t.tame.extend(series, end)
	}
	return grown
}

// extend summarises the samples of a series that follow t's own.
func (t *Trace) extend(series signal.Series, end signal.Time) *Trace {
	next, shared := &Trace{Series: series, end: end, within: t.within}, t.extended.Swap(true)
	// The last sample has no next stamp, so no level covers it.
	for k, count := 0, (len(series.Stamps)-1)/fanOut; count > 0; k, count = k+1, count/fanOut {
		var level []Summary
		if k < len(t.levels) {
			if level = t.levels[k]; shared {
				level = slices.Clip(level)
			}
		}
		level = slices.Grow(level, count-len(level))
		for i := len(level); i < count; i++ {
			level = append(level, nothing)
			next.gather(&level[i], k, i*fanOut, (i+1)*fanOut)
		}
		next.levels = append(next.levels, level)
	}
	return next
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
		t.hold(sum, t.Values[i], t.Stamps[i+1]-t.Stamps[i])
	}
}

func (t *Trace) hold(sum *Summary, value float64, length signal.Time) {
	if length > 0 && t.within.Tame(value) {
		sum.add(Summary{Min: value, Max: value, Held: length, area: value * float64(length)})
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
		t.hold(&sum, t.Values[first], to-from)
		return sum
	}
	t.hold(&sum, t.Values[first], t.Stamps[first+1]-from)
	t.hold(&sum, t.Values[last], to-t.Stamps[last])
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
			t.hold(&sum, before, 1)
			column.Last = t.At(to - 1)
		}
		column.Min, column.Max, before = sum.Min, sum.Max, column.Last
		columns = append(columns, column)
	}
	return columns
}
