// Package present holds what the window and the reports share, so that both
// show a result alike: colours, axis ticks, and the wording of times and scores.
package present

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
)

// Semirings lists the scores in the order in which people are offered them.
func Semirings() []pattern.Semiring {
	return []pattern.Semiring{pattern.SupInf, pattern.Boolean, pattern.Tropical, pattern.MaxPlus}
}

// SemiringName is the window's name for a semiring.
func SemiringName(s pattern.Semiring) string {
	return [...]string{
		pattern.SupInf:   "Worst margin",
		pattern.Boolean:  "Yes or no",
		pattern.Tropical: "Lowest total",
		pattern.MaxPlus:  "Highest total",
	}[s]
}

// Number prints v to four significant digits, or to the unit where it has more
// before the point. Only very large and very small numbers get an exponent.
func Number(v float64) string { return Digits(v, 4) }

// Digits is [Number] with a chosen count of significant digits.
func Digits(v float64, significant int) string {
	size := math.Abs(v)
	switch {
	case math.IsNaN(v):
		return "no value"
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case size <= math.SmallestNonzeroFloat64: // also pattern.Barely, the score of a tie in a strict comparison
		return "0"
	case size < 1e-4 || size >= 1e12:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', significant-1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		return trimZeros(mantissa) + "e" + strconv.Itoa(power)
	}
	decimals := max(significant-1-int(math.Floor(math.Log10(size))), 0)
	return trimZeros(strconv.FormatFloat(v, 'f', decimals, 64))
}

func trimZeros(decimal string) string {
	if !strings.Contains(decimal, ".") {
		return decimal
	}
	return strings.TrimSuffix(strings.TrimRight(decimal, "0"), ".")
}

// prefixable lists the units that may be given an SI prefix. It leaves out g and C, which
// in a log more often mean an acceleration and a temperature.
var prefixable = []string{"A", "V", "W", "s", "m", "F", "H", "J", "N", "T", "Pa", "Hz", "Ω", "Ohm", "Ah", "Wh", "bar"}

// Quantity is [Number] followed by a unit, which may be empty. Less than a
// thousandth of an SI unit gets a prefix, as on an axis: "248.7 µA".
func Quantity(v float64, unit string) string {
	if unit == "" || math.IsNaN(v) {
		return Number(v)
	}
	if size := math.Abs(v); 1e-15 <= size && size < 1e-3 && slices.Contains(prefixable, unit) {
		power, prefix := siPrefix(size)
		return Number(v/math.Pow10(power)) + " " + prefix + unit
	}
	return Number(v) + " " + unit
}

// Score prints a score for a table or a legend. A margin has its sign, and an
// infinite margin is written as "match" or "no match".
func Score(s pattern.Semiring, score float64, unit string) string {
	switch {
	case math.IsNaN(score), s.Totals() && score == s.Zero():
		return "no run"
	case s.Totals():
		return Number(score)
	case math.IsInf(score, 1):
		return "match"
	case math.IsInf(score, -1):
		return "no match"
	case score > 0:
		return "+" + Quantity(score, unit)
	}
	return Quantity(score, unit)
}
