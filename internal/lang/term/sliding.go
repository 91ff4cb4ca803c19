package term

import (
	"math"

	"zonescope/engine/signal"
)

// moments are sums over time of a value's distance from a pivot, and of its square.
// With a pivot among the values, a constant has exactly its own mean and no spread,
// and a small spread on a large level loses no digits.
type moments struct{ ticks, sum, squares float64 }

func (m moments) with(distance float64, length signal.Time) moments {
	area := distance * float64(length)
	return moments{m.ticks + float64(length), m.sum + area, m.squares + area*distance}
}

func (m moments) plus(n moments) moments {
	return moments{m.ticks + n.ticks, m.sum + n.sum, m.squares + n.squares}
}

// pivotFor is x, unless that is so large that the sums of the others would overflow.
func pivotFor(x float64) float64 {
	if math.Abs(x) > 1e100 {
		return 0
	}
	return x
}

// statistic is the [Mean], [RMS] or [Std] of the values. Each divides last, so
// that whole numbers give the nearest float: a duty cycle of 30% equals 0.3.
func (m moments) statistic(op Op, pivot float64) float64 {
	switch {
	case m.squares == 0 && m.sum == 0:
		return statisticOfConstant(op, pivot)
	case op == Mean:
		return (pivot*m.ticks + m.sum) / m.ticks
	case op == RMS && math.IsInf(m.squares, 0):
		return m.squares
	case op == RMS:
		return math.Sqrt(max(m.squares+pivot*(2*m.sum+pivot*m.ticks), 0) / m.ticks)
	}
	return math.Sqrt(max(m.squares-m.sum*(m.sum/m.ticks), 0) / m.ticks)
}

func statisticOfConstant(op Op, x float64) float64 {
	switch op {
	case RMS:
		return math.Abs(x)
	case Std:
		return x - x // no value stays none
	}
	return x
}

// average is a statistic over a sliding window.
//
// A running sum that subtracts what leaves would keep the rounding error of a huge
// value for ever. So the window is a queue made of two stacks, which only adds. Each
// older segment stores the moments of the older ones after it, and the newer
// segments share one running total. When the last older segment has left, all the
// newer ones become older in one pass, which is constant time a segment. The pivot
// is the value of the last older segment, and so is always in the window.
type average struct {
	op     Op
	window signal.Time

	present float64
	from    signal.Time // since when the operand has had its present value

	segments   Queue[segment] // the earlier stretches in which it had a value
	firstNewer int
	newer      moments
	pivot      float64

	readings Queue[signal.Time] // a window after each stamp and change
	value    float64
}

type segment struct {
	signal.Span
	value float64
	later moments
}

func (w *average) step(now signal.Time, a, _ float64, stamp bool) (float64, signal.Time) {
	changed := Differ(a, w.present)
	if changed {
		if !math.IsNaN(w.present) {
			w.segments.Push(segment{Span: signal.Span{From: w.from, To: now}, value: w.present})
			w.newer = w.newer.with(w.present-w.pivot, now-w.from)
		}
		w.present, w.from = a, now
	}
	due := !w.readings.Empty() && *w.readings.Front() <= now
	if due {
		w.readings.PopFront()
	}
	if changed || stamp {
		w.readings.Push(now + w.window)
	}
	if changed || stamp || due {
		w.value = w.read(now)
	}
	if w.readings.Empty() {
		return w.value, Never
	}
	return w.value, *w.readings.Front()
}

func (w *average) read(now signal.Time) float64 {
	start := now - w.window
	for !w.segments.Empty() && w.segments.Front().To <= start {
		w.segments.PopFront()
	}
	if !w.segments.Empty() && w.segments.head >= w.firstNewer {
		w.turnOver()
	}
	return w.at(now)
}

// at needs no segment to leave, since a reading is due wherever one does.
func (w *average) at(now signal.Time) float64 {
	if w.segments.Empty() {
		return statisticOfConstant(w.op, w.present)
	}
	oldest := w.segments.Front()
	total := oldest.later.with(oldest.value-w.pivot, oldest.To-max(oldest.From, now-w.window)).plus(w.newer)
	if now > w.from && !math.IsNaN(w.present) {
		total = total.with(w.present-w.pivot, now-w.from)
	}
	if total.ticks == 0 { // the last value is just leaving
		return statisticOfConstant(w.op, oldest.value)
	}
	return total.statistic(w.op, w.pivot)
}

// turnOver makes every segment an older one.
func (w *average) turnOver() {
	w.pivot, w.firstNewer, w.newer = pivotFor(w.segments.Back().value), w.segments.tail, moments{}
	var later moments
	for n := w.segments.tail - 1; n >= w.segments.head; n-- {
		s := w.segments.at(n)
		s.later, later = later, later.with(s.value-w.pivot, s.Length())
	}
}

// lowpass is a first-order filter, solved exactly from one reading to the next.
type lowpass struct {
	constant float64 // of time, in ticks
	in, out  float64
	from     signal.Time
	// Most logs have one gap between their rows, so its share is kept.
	gap   signal.Time
	share float64
}

func (l *lowpass) step(now signal.Time, a, _ float64, stamp bool) (float64, signal.Time) {
	if !stamp && !Differ(a, l.in) {
		return l.out, Never
	}
	l.out = l.at(now)
	if math.IsNaN(l.out) {
		l.out = a
	}
	l.in, l.from = a, now
	return l.out, Never
}

func (l *lowpass) at(t signal.Time) float64 {
	if t == l.from || math.IsNaN(l.in) {
		return l.out
	}
	if gap := t - l.from; gap != l.gap {
		l.gap, l.share = gap, -math.Expm1(-float64(gap)/l.constant)
	}
	return l.out + (l.in-l.out)*l.share
}

// area sums values times ticks. It carries its rounding error along (Neumaier's
// summation), so that millions of rows lose no digits.
type area struct{ sum, lost float64 }

func (s area) with(value float64, length signal.Time) area {
	if math.IsNaN(value) || length == 0 {
		return s
	}
	x := value * float64(length)
	sum := s.sum + x
	switch {
	case math.IsInf(sum, 0):
		return area{sum, 0}
	case math.Abs(s.sum) >= math.Abs(x):
		return area{sum, s.lost + (s.sum - sum + x)}
	}
	return area{sum, s.lost + (x - sum + s.sum)}
}

func (s area) total() float64 { return s.sum + s.lost }

// integral starts anew wherever its second operand is true.
type integral struct {
	second    float64
	present   float64
	from      signal.Time
	before    area // up to from
	resetting bool
	value     float64
}

func (g *integral) step(now signal.Time, a, reset float64, stamp bool) (float64, signal.Time) {
	if g.resetting {
		g.before, g.from = area{}, now-1 // the last tick at which the condition held counts
	}
	changed := Differ(a, g.present)
	if changed {
		g.before, g.present, g.from = g.before.with(g.present, now-g.from), a, now
	}
	if reset == 1 {
		g.value = 0
	} else if stamp || changed || g.resetting {
		g.value = g.before.with(g.present, now-g.from).total() / g.second
	}
	g.resetting = reset == 1
	return g.value, Never
}

func (g *integral) at(t signal.Time) float64 {
	if g.resetting {
		return 0
	}
	return g.before.with(g.present, t-g.from).total() / g.second
}

type since struct {
	second  float64
	holding bool
	last    signal.Time // the last tick at which the condition held
	value   float64
}

func (s *since) step(now signal.Time, holds, _ float64, stamp bool) (float64, signal.Time) {
	if s.holding {
		s.last = now - 1
	}
	if holds == 1 {
		s.value = 0
	} else if s.holding || stamp && !math.IsNaN(s.value) {
		s.value = float64(now-s.last) / s.second
	}
	s.holding = holds == 1
	return s.value, Never
}

func (s *since) at(t signal.Time) float64 {
	if s.holding || math.IsNaN(s.value) {
		return s.value
	}
	return float64(t-s.last) / s.second
}

type clock struct {
	second, value float64
	origin        signal.Time
}

func (c *clock) step(now signal.Time, _, _ float64, stamp bool) (float64, signal.Time) {
	if stamp {
		c.value = c.at(now)
	}
	return c.value, Never
}

func (c *clock) at(t signal.Time) float64 { return float64(t-c.origin) / c.second }
