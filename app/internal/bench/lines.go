//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

func (b *bench) loopsAndWaits() {
	log := b.log(logSpec{rows: 1_000_000, format: flickerFormat})
	baseline := b.baseline(log)
	b.table("Loops and waits, on a million rows of noise. Mawk took "+baseline.duration(), "work", "time", "over mawk", "memory")
	for _, work := range [][]string{
		{"find", "[b > 0 then b <= 0] repeated 5"},
		{"find", "[b > 0 then b <= 0] repeated 20 for at most 1 s"},
		{"find", "[b > 0 then b <= 0] repeated for 10 s"},
		{"find", "[b > 0.5 then anything for at most 1 s] repeated 3 or more"},
		{"find", "b > 0 then anything for 1 s then b > 0 then anything for 1 s then b > 0"},
		{"fit", "b > 0.9 then anything for at most d then b < -0.9", "--param", "d"},
		{"map", "b > 0.9 then anything for 10 s to 10.1 s then b < -0.9"},
		{"map", "a > 80 for 2 s", "--semiring", "maxplus"},
		{"map", "b > 0 then b < 0", "--semiring", "tropical"},
	} {
		c := b.on(log, work[0], work[1:]...)
		name := strings.TrimSpace(fmt.Sprintf("%s '%s' %s", work[0], work[1], strings.Join(work[2:], " ")))
		b.row("`"+name+"`", c.duration(), c.times(baseline), c.memory())
	}
}

// ordinaryLines measures find with seeded random lines, and prints the slowest.
func (b *bench) ordinaryLines() {
	const tried, shown = 40, 5
	type measured struct {
		line string
		cost
	}
	log, writer := b.log(logSpec{rows: 1_000_000, format: flickerFormat}), lineWriter{rand.New(rand.NewPCG(1, 1))}
	baseline, lines := b.baseline(log), make([]measured, tried)
	for i := range lines {
		line := writer.sequence(true)
		lines[i] = measured{line, b.on(log, "find", line)}
	}
	slices.SortFunc(lines, func(a, b measured) int { return cmp.Compare(b.time, a.time) })
	b.table(fmt.Sprintf("The slowest of %d random lines, with find on a million rows of noise. Mawk took %s, and the median line %s that",
		tried, baseline.duration(), lines[tried/2].times(baseline)), "line", "time", "over mawk", "memory")
	for _, l := range lines[:shown] {
		b.row("`"+strings.ReplaceAll(l.line, "|", `\|`)+"`", l.duration(), l.times(baseline), l.memory())
	}
}

// lineWriter writes one-line patterns such as people type, with no thought of the noise.
type lineWriter struct{ *rand.Rand }

func (w lineWriter) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

// sequence is one to three steps, which may have brackets. A wait stands only between two of them.
func (w lineWriter) sequence(brackets bool) string {
	text := w.step(brackets)
	for range w.IntN(3) {
		if w.IntN(3) == 0 {
			text += " then anything" + w.length()
		}
		text += " then " + w.step(brackets)
	}
	return text
}

func (w lineWriter) step(brackets bool) string {
	if !brackets || w.IntN(3) > 0 {
		return w.oneOf("a > 80", "a < 20", "a > 50", "b > 0", "b <= 0", "b > 0.5", "b < -0.9", "abs(b) < 0.8", "c == 1", "c == 0") + w.length()
	}
	text := w.sequence(false)
	if w.IntN(4) == 0 {
		text += " | " + w.sequence(false)
	}
	return "[" + text + "]" + w.oneOf("", " repeated", " repeated 3", " repeated 2 to 5", " repeated 3 or more") + w.length()
}

func (w lineWriter) length() string {
	return w.oneOf("", "", "", "", " for 20 ms", " for 1 s", " for at most 100 ms", " for at most 2 s", " for 50 ms to 500 ms", " for 1 s to 10 s")
}
