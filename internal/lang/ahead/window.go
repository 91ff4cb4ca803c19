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

	// The first operand has been read up to reached, and the reference up to taken.
	reached, taken signal.Time

	// During a call: the places in the second operand and the third, the second's words, and how far both are known.
	reference, targets *cursor
	words              []string
	known              signal.Time

	// peaks has the samples in the window that no later one has reached, so the first is the extreme.
	peaks term.Queue[peak]
	// lines has the segments that reach into the window, if lines join the samples.
	lines term.Queue[segment]
	// For texts: when the reference last stopped having each, and any, and the one that it has now.
	until    map[string]signal.Time
	anyUntil signal.Time
	present  *string
}

// peak is a sample that counts for as long as the window starts before a time.
type peak struct {
	value float64
	until signal.Time
}

// segment is the line from one sample of the reference to the next.
type segment struct {
	signal.Span
	value, target float64 // the target is NaN if the value is held
}

// at has no value outside the segment.
func (s *segment) at(t signal.Time) float64 {
	if t < s.From || t >= s.To {
		return math.NaN()
	}
	return term.Between(s.value, s.target, float64(t-s.From), float64(s.Length()))
}

// NewWindow makes the filter for one of the operations on a window that reaches so far either way.
func NewWindow(op term.Op, within signal.Time) Filter {
	w := &window{output: newOutput(), op: op, sign: 1, within: within, reached: -signal.MaxTime, taken: -signal.MaxTime}
	w.until, w.anyUntil = map[string]signal.Time{}, math.MinInt64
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
	w.reference, w.targets, w.words, w.known = newCursor(operands[1].Column, w.taken), nil, operands[1].Words, known
	if len(operands) > 2 { // it has a sample at each of the reference's
		w.targets = newCursor(operands[2].Column, w.taken)
	}
	err := w.takeSamples(ctx, x.Column, until)
	if err == nil && until != Ended {
		w.moveTo(until - 1) // the reference may lose its earlier chunks before the next call
	}
	err = cmp.Or(err, w.reference.err)
	if w.targets != nil {
		err = cmp.Or(err, w.targets.err)
	}
	w.reference, w.targets = nil, nil // so that their chunks can leave memory
	if err != nil {
		return Column{}, err
	}
	return w.column(until)
}

// takeSamples writes a value for each new sample of x before a time.
func (w *window) takeSamples(ctx context.Context, x signal.Column, until signal.Time) error {
	from := w.reached
	if from >= until {
		return nil
	}
	for _, chunk := range x.Chunks[max(x.ChunkAt(from), 0) : x.ChunkAt(until-1)+1] {
		part, err := chunk.Read()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		first := part.Index(from-1) + 1
		part = part.Slice(first, part.Index(until-1)+1)
		if len(part.Stamps) == 0 {
			continue
		}
		values := make([]float64, len(part.Stamps))
		for i, stamp := range part.Stamps {
			w.moveTo(stamp)
			if w.op == term.WindowHas {
				values[i] = w.has(stamp, x.Words, part.Values[i])
			} else {
				values[i] = w.extreme(stamp)
			}
		}
		if err := w.writer.AddAlong(chunk, first, part.Stamps, values); err != nil {
			return err
		}
		w.reached = part.Stamps[len(values)-1] + 1
	}
	return nil
}

// moveTo puts the middle of the window at t.
func (w *window) moveTo(t signal.Time) {
	reference, start := w.reference, t-w.within
	w.leave(start)
	for end := min(t+w.within+1, w.known); reference.stamp < end; reference.next() {
		switch value := w.sign * reference.value; {
		case w.op == term.WindowHas:
			w.enterText(reference.stamp, value)
		case w.targets != nil:
			w.enterLine(segment{signal.Span{From: reference.stamp, To: reference.after}, value, w.sign * w.targets.value})
			w.targets.next()
		default:
			w.enter(reference.stamp, value, Ended)
		}
		w.taken = reference.stamp + 1
		if reference.stamp <= start { // only then can something have ended before the window
			w.leave(start)
		}
	}
}

// enter takes the next sample. One that is held counts until [Ended], as long as no other follows it.
func (w *window) enter(stamp signal.Time, value float64, until signal.Time) {
	if !w.peaks.Empty() {
		w.peaks.Back().until = min(w.peaks.Back().until, stamp)
	}
	if math.IsNaN(value) {
		return
	}
	for !w.peaks.Empty() && w.peaks.Back().value <= value {
		w.peaks.PopBack()
	}
	w.peaks.Push(peak{value, until})
}

func (w *window) enterLine(s segment) {
	if math.IsNaN(s.target) {
		w.enter(s.From, s.value, Ended)
		return
	}
	w.enter(s.From, s.value, s.From+1)
	w.lines.Push(s)
}

func (w *window) enterText(stamp signal.Time, text float64) {
	if w.present != nil {
		w.until[*w.present], w.anyUntil, w.present = stamp, stamp, nil
	}
	if !math.IsNaN(text) {
		w.present = &w.words[int(text)]
	}
}

// leave forgets what lies before the window's start.
func (w *window) leave(start signal.Time) {
	for !w.lines.Empty() && w.lines.Front().To <= start {
		w.lines.PopFront()
	}
	for !w.peaks.Empty() && w.peaks.Front().until <= start {
		w.peaks.PopFront()
	}
}

// extreme is at a sample within the window, or where a line crosses one of its ends.
func (w *window) extreme(t signal.Time) float64 {
	best := math.NaN()
	if !w.peaks.Empty() {
		best = w.peaks.Front().value
	}
	if !w.lines.Empty() {
		best = higher(higher(best, w.lines.Front().at(t-w.within)), w.lines.Back().at(t+w.within))
	}
	return w.sign * best
}

// higher passes over a missing value.
func higher(a, b float64) float64 {
	if b > a || math.IsNaN(a) {
		return b
	}
	return a
}

// has is 1 if the reference has a text in the window round t, and 0 if it has only others.
func (w *window) has(t signal.Time, words []string, text float64) float64 {
	if math.IsNaN(text) || w.present == nil && w.anyUntil <= t-w.within {
		return math.NaN()
	}
	if w.present != nil && *w.present == words[int(text)] {
		return 1
	}
	if until, had := w.until[words[int(text)]]; had && until > t-w.within {
		return 1
	}
	return 0
}
