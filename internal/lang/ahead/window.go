package ahead

import (
	"cmp"
	"context"
	"math"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
)

// window looks, at each sample of its first operand, at the values that its second has within
// some time before and after. That one is the reference. A third, if there is one, has the
// reference's following values, and joins its samples by straight lines. Time in which the
// reference has no value is left out, so a window is clipped at the reference's ends.
//
// Each sample of the reference enters and leaves once, so the width costs memory and no time.
type window struct {
	output
	op     term.Op // [term.WindowLow], [term.WindowHigh] or [term.WindowHas]
	sign   float64 // makes the wanted extreme the highest
	within signal.Time

	reader sampleReader
	taken  signal.Time // the reference has been read up to here

	segments []segment // that reach into the window
	// peaks has the samples in the window that no later one has reached, so the first is the extreme.
	peaks []segment
	// For texts: how many segments have left, and the count of segments up to the latest
	// with each text, and with any.
	left, valued int
	latest       map[string]int
}

// segment runs from one sample of the reference to the next.
type segment struct {
	signal.Span
	value, target float64 // the target is NaN if the value is held
}

func (s *segment) at(t signal.Time) float64 {
	if math.IsNaN(s.target) {
		return s.value
	}
	return term.Between(s.value, s.target, float64(t-s.From), float64(s.Length()))
}

// NewWindow makes the filter for one of the operations on a window that reaches so far either way.
func NewWindow(op term.Op, within signal.Time) Filter {
	w := &window{output: newOutput(), op: op, sign: 1, within: within, reader: newSampleReader(), taken: -signal.MaxTime, latest: map[string]int{}}
	if op == term.WindowLow {
		w.sign = -1
	}
	return w
}

func (w *window) Advance(ctx context.Context, operands []Column, _ signal.Time) (Column, error) {
	x, known := operands[0], min(operands[1].Until, operands[len(operands)-1].Until)
	until := x.Until
	if known != Ended {
		until = min(until, known-w.within)
	}
	rows, err := Rows(ctx, signal.Span{From: w.taken, To: known}, operands[1:]...)
	if err != nil {
		return Column{}, err
	}
	next := rows.Next()
	moveTo := func(t signal.Time) {
		for ; next != nil && next.From <= t+w.within; next = rows.Next() {
			if !next.Held[0] {
				w.enter(next, rows.Around(0))
				w.leave(t - w.within)
			}
			w.taken = next.To
		}
		w.leave(t - w.within)
	}
	err = w.reader.read(ctx, x, until, func(stamp signal.Time, value float64) (bool, error) {
		moveTo(stamp)
		if w.op == term.WindowHas {
			return true, w.writer.Add(stamp, w.has(x.Words, value))
		}
		return true, w.writer.Add(stamp, w.extreme(stamp))
	})
	if err == nil && until != Ended {
		moveTo(until - 1) // the reference may lose its earlier chunks before the next call
	}
	if err = cmp.Or(err, rows.Err()); err != nil {
		return Column{}, err
	}
	return w.column(until)
}

func (w *window) enter(row *signal.Row, span signal.Span) {
	s := segment{span, w.sign * row.Values[0], math.NaN()}
	if len(row.Values) > 1 {
		s.target = w.sign * row.Values[1]
	}
	w.segments = append(w.segments, s)
	switch {
	case math.IsNaN(s.value):
	case w.op == term.WindowHas:
		w.valued = w.left + len(w.segments)
		w.latest[row.Words[0][int(s.value)]] = w.valued
	default:
		for len(w.peaks) > 0 && w.peaks[len(w.peaks)-1].value <= s.value {
			w.peaks = w.peaks[:len(w.peaks)-1]
		}
		w.peaks = append(w.peaks, s)
	}
}

// leave forgets what lies before the window's start.
func (w *window) leave(start signal.Time) {
	for len(w.segments) > 1 && w.segments[1].From <= start {
		w.segments, w.left = withoutFirst(w.segments), w.left+1
	}
	for len(w.peaks) > 0 && w.peaks[0].From < start {
		w.peaks = withoutFirst(w.peaks)
	}
}

// withoutFirst keeps the room of a short queue, which would else be allocated anew for each sample.
func withoutFirst(queue []segment) []segment {
	if len(queue) <= 8 {
		return append(queue[:0], queue[1:]...)
	}
	return queue[1:]
}

// extreme is at one of the window's ends, or at a sample within it.
func (w *window) extreme(t signal.Time) float64 {
	best := math.NaN()
	consider := func(value float64) {
		if value > best || math.IsNaN(best) {
			best = value
		}
	}
	if len(w.peaks) > 0 {
		consider(w.peaks[0].value)
	}
	if n := len(w.segments); n > 0 {
		consider(w.segments[0].at(max(t-w.within, w.segments[0].From)))
		consider(w.segments[n-1].at(t + w.within))
	}
	return w.sign * best
}

// has is 1 if the reference has a text in the window, and 0 if it has only others.
func (w *window) has(words []string, text float64) float64 {
	switch {
	case math.IsNaN(text) || w.valued <= w.left:
		return math.NaN()
	case w.latest[words[int(text)]] > w.left:
		return 1
	}
	return 0
}
