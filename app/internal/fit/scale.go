package fit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/listing"
)

// A scale numbers all the values that a parameter can take on one log, in their
// order, so that bisection ends at two neighbours: times by their ticks, and numbers
// by the bits of their floats.
type scale struct {
	time        bool
	tick        signal.Tick
	first, last int64
}

const (
	// largestNumber is beyond any measurement, and leaves room for a pattern's arithmetic.
	largestNumber = 1e60
	// longestTime, in lengths of the log, leaves the same room to a guard such as c > p / 10.
	longestTime = 64
)

func (q Parameter) scale(log *signal.Log) scale {
	s := q.widestScale(log)
	if q.OfRequirement() {
		s.first, s.last = q.furthest(s, log.Header, s.first), q.furthest(s, log.Header, max(s.last, s.position(q.current)))
	}
	return s
}

func (q Parameter) widestScale(log *signal.Log) scale {
	s := scale{time: q.Time, tick: log.Tick}
	if !q.Time {
		s.first, s.last = s.position(-largestNumber), s.position(largestNumber)
		if !q.OneWay() && q.Size && q.current >= 0 {
			// A tolerance of 0 or less would rule out everything, and look like a second limit.
			s.first = s.position(cmp.Or(q.current, 1) * 1e-9)
		}
		return s
	}
	length := log.Span.Length()
	s.last = int64(max(length+1, longestTime*min(length, signal.MaxTime/longestTime/longestTime)))
	// A window must be longer than 0, and "p < c <= 2 * p" never holds there.
	if _, err := q.at("0").Channels(log.Header); err != nil || !q.OneWay() {
		s.first = 1
	}
	return s
}

func (s scale) position(value float64) int64 {
	switch {
	case s.time:
		return int64(s.tick.FromSeconds(value))
	case value < 0:
		return -int64(math.Float64bits(-value))
	}
	return int64(math.Float64bits(math.Abs(value)))
}

func (s scale) value(position int64) float64 {
	switch {
	case s.time:
		value, _ := strconv.ParseFloat(s.text(position), 64)
		return value
	case position < 0:
		return -math.Float64frombits(uint64(-position))
	}
	return math.Float64frombits(uint64(position))
}

// text is exact, also for a time with more digits than a float has.
func (s scale) text(position int64) string {
	if s.time {
		return s.tick.Format(signal.Time(position))
	}
	return Text(s.value(position))
}

// Text writes a value, in seconds for a time, as a parameter takes it.
func Text(value float64) string { return string(listing.AppendNumber(nil, value)) }

// Rounded drops the last digits of a value, which binary arithmetic makes of 96.76 - 88.
func Rounded(value float64) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64)
	return value
}

// digits counts the significant digits at a position.
func (s scale) digits(position int64) int {
	mantissa, _, _ := strings.Cut(s.text(position), "e")
	return len(strings.Trim(strings.NewReplacer("-", "", ".", "").Replace(mantissa), "0"))
}

// Range is some values of a parameter, from one to another.
type Range struct{ From, To float64 }

// EmptyRange holds no value, so joining it changes nothing.
func EmptyRange() Range { return Range{math.Inf(1), math.Inf(-1)} }

// Join is the least range that holds both.
func (r Range) Join(other Range) Range { return Range{min(r.From, other.From), max(r.To, other.To)} }

// Round is about n round values at even distances that cover the range.
func (r Range) Round(n int) []float64 {
	ticks := present.ValueTicks(r.From, r.To, n+n/2)
	if len(ticks) < 2 {
		return r.Steps(n)
	}
	step := ticks[1].At - ticks[0].At
	first, last := math.Floor(Rounded(r.From/step)), math.Ceil(Rounded(r.To/step))
	return Range{first * step, last * step}.Steps(int(last-first) + 1)
}

// Steps is n values at even distances, with both ends.
func (r Range) Steps(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = Rounded(r.From + (r.To-r.From)*float64(i)/float64(max(n-1, 1)))
	}
	return slices.Compact(values)
}

// Reach is the values over which the parameter is likely to make a difference on a
// log. For a threshold, those are the values that the signal takes.
func (q Parameter) Reach(ctx context.Context, log *signal.Log) (Range, error) {
	reach, err := q.thresholdValues(ctx, log)
	switch {
	case err != nil, reach.From < reach.To:
		return reach, err
	case q.current != 0:
		return Range{min(0, 4*q.current), max(0, 4*q.current)}, nil
	case q.Time:
		return Range{0, log.Tick.Seconds(log.Span.Length())}, nil
	}
	return Range{-1, 1}, nil
}

// thresholdValues is the values at which the parameter, as a threshold of a pattern, meets the signal.
func (q Parameter) thresholdValues(ctx context.Context, log *signal.Log) (Range, error) {
	if q.OfRequirement() {
		return EmptyRange(), nil
	}
	program, err := q.at(Text(q.current)).Compile(log.Header)
	if err != nil {
		return Range{}, err
	}
	reach := EmptyRange()
	for _, t := range program.Thresholds() {
		if t.Parameter != q.Name {
			continue
		}
		values, err := rangeOf(ctx, program, log, t.Subject)
		if err != nil {
			return Range{}, err
		}
		if p := q.check.File.Pattern; values.From <= values.To {
			a, b := valueOf(p.WithThreshold(t, values.From).Parameters(), q.Name), valueOf(p.WithThreshold(t, values.To).Parameters(), q.Name)
			reach = reach.Join(Range{min(a, b), max(a, b)})
		}
	}
	return reach, nil
}

// rangeOf is the range of the values that an expression takes on a log.
func rangeOf(ctx context.Context, program *pattern.Program, log *signal.Log, expression string) (Range, error) {
	evaluation, err := program.NewEvaluation(log.Header, expression)
	if err != nil {
		return Range{}, err
	}
	column, err := evaluation.Column(ctx, log, log.Span.To)
	if err != nil {
		return Range{}, err
	}
	all := EmptyRange()
	for part, err := range column.Parts(ctx, log.Span) {
		if err != nil {
			return Range{}, err
		}
		all = all.Join(extremes(part.Values))
	}
	return all, nil
}

func extremes(values []float64) Range {
	all := EmptyRange()
	for _, v := range values {
		if math.Abs(v) < largestNumber { // false for no value too
			all = all.Join(Range{v, v})
		}
	}
	return all
}
