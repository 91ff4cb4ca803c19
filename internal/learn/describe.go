package learn

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
)

// aboutTolerance parts the two sentences of a learned pattern's description.
const aboutTolerance = " A higher "

// Shape is the sentence in which a learned pattern says what it looks for. It is empty for another pattern.
func Shape(p *pattern.Pattern) string {
	if shape, _, learned := strings.Cut(p.Description, aboutTolerance); learned {
		return shape
	}
	return ""
}

// describeShape is as in "speed rises by about 70 km/h in 8 s, then 10 s later falls by about 25 km/h in 9 s".
func (w *writer) describeShape() string {
	var steps []string
	var last *channel // a name is not repeated
	subject := func(c *channel) (name string) {
		if c != last {
			name = c.Name + " "
		}
		last = c
		return name
	}
	waited := 0 // cells since the step before
	for i, s := range w.states {
		var clauses []string
		for _, b := range s.bounds {
			if b.side == equal && !b.off && i > 0 && w.differs(w.states[i-1], b) {
				clauses = append(clauses, subject(w.features[b.feature].channel)+w.describeChange(b))
			}
		}
		lasts := 0
		for _, mv := range s.moves {
			if !mv.discrete {
				clauses, lasts = append(clauses, subject(mv.channel)+w.describeMove(mv)), max(lasts, mv.len())
			}
		}
		if len(clauses) > 0 {
			step := strings.Join(clauses, " and ")
			if pause := waited - lasts; len(steps) > 0 && pause > lasts/2 {
				step = w.roughly(pause) + " later " + step
			}
			steps, waited = append(steps, step), 0
		}
		waited += w.length(s)
	}
	return strings.Join(steps, ", then ")
}

// differs reports whether a state asks for another value of the flag or text that a bound is about.
func (w *writer) differs(s *state, b *bound) bool {
	return slices.ContainsFunc(s.bounds, func(other *bound) bool {
		return other.side == equal && w.features[other.feature].channel == w.features[b.feature].channel && other.value != b.value
	})
}

func (w *writer) describeChange(b *bound) string {
	if c := w.features[b.feature].channel; c.Kind == signal.Text {
		return "becomes " + pattern.QuoteText(c.Words[int(b.value)])
	}
	return fmt.Sprint("becomes ", b.value)
}

func (w *writer) describeMove(mv move) string {
	verb := "rises"
	if mv.height < 0 {
		verb = "falls"
	}
	height := present.Quantity(twoDigits(math.Abs(mv.height)*mv.channel.height), mv.Unit)
	return verb + " by about " + height + " in " + w.roughly(mv.len())
}

func (w *writer) roughly(cells int) string {
	return present.Quantity(twoDigits(w.tick.Seconds(signal.Time(cells)*w.step)), "s")
}

func twoDigits(x float64) float64 {
	if x == 0 {
		return 0
	}
	step := math.Pow10(int(math.Floor(math.Log10(x))) - 1)
	return math.Round(x/step) * step
}
