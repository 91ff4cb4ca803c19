package brute

import (
	"fmt"
	"math/rand/v2"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// RandomLine is a one-line pattern on the channels of a [Problem]. It often has a length over
// several steps or a loop, which few random automata put together as a line does.
func RandomLine(r *rand.Rand, step signal.Time) string {
	return lineWriter{r, step}.sequence(2)
}

type lineWriter struct {
	*rand.Rand
	step signal.Time
}

func (w lineWriter) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w lineWriter) sequence(depth int) string {
	text := w.part(depth)
	for range w.IntN(3 - depth/2) {
		text += " then " + w.part(depth)
	}
	return text
}

func (w lineWriter) part(depth int) string {
	if w.IntN(5) >= []int{0, 1, 4}[depth] {
		return w.oneOf("u > 0", "u <= 0", "v > -2", "v < 2", "u > 2", "anything") + w.oneOf("", w.length(3))
	}
	text := w.sequence(depth - 1)
	if w.IntN(4) == 0 {
		text += " | " + w.sequence(depth-1)
	}
	return "[" + text + "]" + w.oneOf("", " repeated", " repeated", " repeated 2", " repeated 2 or more") + w.oneOf("", w.length(12), w.length(12))
}

func (w lineWriter) length(steps int) string {
	least := 1 + w.IntN(steps)
	text := func(steps int) string { return signal.Nanosecond.Format(signal.Time(steps)*w.step) + " s" }
	return " for " + w.oneOf(text(least), "more than "+text(least), "at most "+text(least), "less than "+text(least),
		text(least)+" to "+text(least+w.IntN(3)), text(least)+" to "+text(least+w.IntN(steps)))
}

// CompileLine gives a line as the engine takes it, for the log of a case.
func (c Case) CompileLine(text string) (*pattern.Program, error) {
	line, err := pattern.ParseLine(text, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text, err)
	}
	return pattern.Compile(line.Pattern, c.Log.Header, pattern.Options{})
}
