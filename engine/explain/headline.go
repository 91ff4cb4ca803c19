package explain

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
)

// Phrase is a part of a sentence.
type Phrase struct {
	Text string
	Role Role
}

// Role says what a phrase is.
type Role uint8

// The roles of phrases.
const (
	Plain     Role = iota
	Result         // the sentence's opening words
	State          // a state's name
	Condition      // a comparison as the pattern has it
)

type sentence []Phrase

func result(text string) sentence { return sentence{{text, Result}} }

func (s sentence) say(text string) sentence { return append(s, Phrase{text, Plain}) }

func (e *Explainer) headline(v *match.Verdict) sentence {
	switch {
	case len(v.Run) == 0:
		return e.noRun(v)
	case v.Semiring.Totals():
		return e.total(v)
	case v.Limit == nil && math.IsInf(v.Score, 1):
		return result("Matches").say(": every condition holds, and every timer is kept.")
	}
	unit := ""
	if v.Limit != nil {
		unit = v.Limit.Unit
	}
	var s sentence
	switch by := present.Quantity(math.Abs(v.Score), unit); {
	case v.Score > 0:
		s = result("Matches with " + by + " to spare")
	case Matches(v):
		s = result("Matches with nothing to spare")
	case v.Score >= pattern.Barely:
		s = result("Just misses")
	default:
		s = result("Misses by " + by)
	}
	if v.Limit == nil {
		return s.say(".")
	}
	return e.addCause(s, v)
}

func (e *Explainer) total(v *match.Verdict) sentence {
	name, change := "The lowest total", "lowers"
	if v.Semiring == pattern.MaxPlus {
		name, change = "The highest total", "raises"
	}
	s := result(name + " is " + totalInWords(v.Score))
	if len(v.Loop) == 0 {
		return s.say(": each state adds its margin once, and again whenever the signal changes.")
	}
	s = append(s.say(": the loop "), Phrase{e.state(e.program.Edges[v.Loop[0]].From), State})
	for _, edge := range v.Loop {
		s = append(s.say(" → "), Phrase{e.state(e.program.Edges[edge].To), State})
	}
	return s.say(" " + change + " it each time round, and no timer limits how often. The run shown goes through that loop.")
}

// totalInWords spells an infinite total out, because the font of the window's labels has no sign for it.
func totalInWords(total float64) string {
	switch {
	case math.IsInf(total, 1):
		return "infinity"
	case math.IsInf(total, -1):
		return "minus infinity"
	}
	return present.Number(total)
}

func (e *Explainer) noRun(v *match.Verdict) sentence {
	s := result("No match")
	if v.Semiring.Totals() {
		s = result("No total")
	}
	allowed := match.Durations(e.program)
	length := e.clock.Duration(v.Stretch.Length())
	switch {
	case allowed.Empty():
		return s.say(": the pattern has no way from a start state to an accepting state that its timers allow.")
	case v.NoRun == match.TooLong:
		return s.say(": the stretch lasts " + length + ", and the timers allow " + either(allowed.HiOpen, "less than ", "at most ") + e.clock.Duration(allowed.Hi) + ".")
	case v.NoRun == match.TooShort:
		return s.say(": the stretch lasts " + length + ", and the timers need " + either(allowed.LoOpen, "more than ", "at least ") + e.clock.Duration(allowed.Lo) + ".")
	case v.NoRun == match.Mistimed:
		return s.say(": the timers allow no way through the pattern that takes just " + length + ".")
	case v.Limit != nil:
		return e.addCause(s, v)
	}
	return s.say(": on every way through the pattern, a condition is false or reads no value.")
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

// addCause ends a sentence with the limiting comparison, and what it read.
func (e *Explainer) addCause(s sentence, v *match.Verdict) sentence {
	limit := v.Limit
	if e.conditions > 1 {
		s = append(s.say(": the state "), Phrase{e.state(limit.Location), State})
	} else {
		s = s.say(": the pattern")
	}
	s = append(s.say(" looks for "), Phrase{limit.Text, Condition})
	return s.say(reading(limit.Comparison) + " at " + e.moment(limit.At) + ".")
}

// reading follows the text of a comparison, as in " (88 km/h), and speed was 95 km/h".
func reading(c pattern.Comparison) string {
	switch {
	case c.Op == "missing":
		return ", and there was a value"
	case c.Whole && c.Margin > 0:
		return ", which held least firmly"
	case c.Whole && c.Margin == 0 && c.Op == ">=":
		return ", which only just held"
	case c.Whole:
		return ", which did not hold"
	case math.IsNaN(c.Value), math.IsNaN(c.Threshold) && c.Op != "not missing":
		return ", and there was no value to read"
	case c.Textual:
		return ", and " + cmp.Or(c.Subject, "it") + " was " + strconv.Quote(c.Word)
	}
	// Enough digits to tell the value from the threshold.
	digits := 4
	if ratio := math.Abs(c.Value / (c.Value - c.Threshold)); ratio > 10 && !math.IsInf(ratio, 0) {
		digits = min(3+int(math.Ceil(math.Log10(ratio))), 17)
	}
	value := strings.TrimSpace(present.Digits(c.Value, digits) + " " + c.Unit)
	if c.Word != "" {
		value += " (" + c.Word + ")"
	}
	threshold := strings.TrimSpace(present.Digits(c.Threshold, max(digits, 6)) + " " + c.Unit)
	switch {
	case c.Subject == "":
		return ", and that was " + value + " against " + threshold
	case c.Op == "not missing" || showsThreshold(c):
		return ", and " + c.Subject + " was " + value
	}
	return " (" + threshold + "), and " + c.Subject + " was " + value
}

// showsThreshold reports whether a comparison has its threshold written out, in the subject's unit.
func showsThreshold(c pattern.Comparison) bool {
	other := strings.Trim(strings.Replace(c.Text, c.Subject, "", 1), " <>=!")
	_, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(other, c.Unit)), 64)
	return err == nil
}
