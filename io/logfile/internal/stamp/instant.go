// Package stamp reads times exactly, in the many ways that logs write them.
package stamp

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
)

// Instant is a moment or a length of time: Sec seconds plus Atto attoseconds,
// with 0 <= Atto < 10^18. It is wide enough for an epoch stamp and fine enough for
// an oscilloscope's, so stamps can be read before their log's tick is known.
type Instant struct{ Sec, Atto int64 }

const (
	attoPerSecond = 1e18
	// tooLate is the number of seconds at which arithmetic saturates. It is out of range for every tick.
	tooLate = 1 << 50
)

var powersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// Add is t + u.
func (t Instant) Add(u Instant) Instant {
	sum := Instant{t.Sec + u.Sec, t.Atto + u.Atto}
	if sum.Atto >= attoPerSecond {
		return Instant{sum.Sec + 1, sum.Atto - attoPerSecond}
	}
	return sum
}

// Sub is t - u.
func (t Instant) Sub(u Instant) Instant {
	difference := Instant{t.Sec - u.Sec, t.Atto - u.Atto}
	if difference.Atto < 0 {
		return Instant{difference.Sec - 1, difference.Atto + attoPerSecond}
	}
	return difference
}

// Abs is the magnitude of t.
func (t Instant) Abs() Instant {
	if t.Sec < 0 {
		return Instant{}.Sub(t)
	}
	return t
}

// Before reports whether t < u.
func (t Instant) Before(u Instant) bool { return t.Sec < u.Sec || t.Sec == u.Sec && t.Atto < u.Atto }

// Times is t × n, for t >= 0.
func (t Instant) Times(n int64) Instant {
	if n < 0 {
		return Instant{}.Sub(t.Times(-n))
	}
	if high, low := bits.Mul64(uint64(t.Sec), uint64(n)); high > 0 || low > tooLate || n > tooLate {
		return Instant{Sec: tooLate}
	}
	high, low := bits.Mul64(uint64(t.Atto), uint64(n))
	carry, atto := bits.Div64(high, low, attoPerSecond)
	return Instant{t.Sec*n + int64(carry), int64(atto)}
}

// Seconds is t as a float.
func (t Instant) Seconds() float64 {
	if t.Sec < 0 {
		return -t.Abs().Seconds()
	}
	return float64(t.Sec) + float64(t.Atto)/attoPerSecond
}

// String is t in seconds, for messages.
func (t Instant) String() string { return strconv.FormatFloat(t.Seconds(), 'g', 12, 64) + " s" }

// Decimal is t in seconds, with all its digits.
func (t Instant) Decimal() string {
	if t.Sec < 0 && t.Sec > math.MinInt64 {
		return "-" + t.Abs().Decimal()
	}
	fraction := strings.TrimRight(strconv.FormatInt(attoPerSecond+t.Atto, 10)[1:], "0")
	return strings.TrimSuffix(strconv.FormatInt(t.Sec, 10)+"."+fraction, ".")
}

// Fixed is digits × 10^-places, for digits that are not negative and places from 0 to 18.
func Fixed(digits int64, places int) Instant {
	power := powersOfTen[places]
	return Instant{digits / power, digits % power * powersOfTen[18-places]}
}

// Shift is t × 10^-places, for places from 0 to 18.
func (t Instant) Shift(places int) Instant {
	power := powersOfTen[places]
	whole, rest := t.Sec/power, t.Sec%power
	if rest < 0 {
		whole, rest = whole-1, rest+power
	}
	return Instant{whole, rest*powersOfTen[18-places] + t.Atto/power}
}

// Round is t to a number of decimal places.
func (t Instant) Round(places int) Instant {
	step := powersOfTen[18-places]
	t = t.Add(Instant{Atto: step / 2})
	return Instant{t.Sec, t.Atto / step * step}
}

// Ticks is t in the nearest whole ticks, halves away from zero, if it fits.
func (t Instant) Ticks(tick signal.Tick) (signal.Time, bool) {
	size := t.Abs()
	var ticks int64
	var fits bool
	switch tick { // constant divisors are several times as fast
	case signal.Nanosecond:
		ticks, fits = size.Sec*1e9+(size.Atto+5e8)/1e9, size.Sec < 2e9
	case signal.Picosecond:
		ticks, fits = size.Sec*1e12+(size.Atto+5e5)/1e6, size.Sec < 2e6
	default:
		ticks, fits = size.Sec*1e15+(size.Atto+5e2)/1e3, size.Sec < 2e3
	}
	if !fits || ticks > int64(signal.MaxTime) {
		ticks, fits = int64(signal.MaxTime), false
	}
	if t.Sec < 0 {
		ticks = -ticks
	}
	return signal.Time(ticks), fits
}

// Unit is a unit of time: factor × 10^exponent seconds.
type Unit struct {
	factor   int64
	exponent int
}

// Second is the unit of a time that names none.
var Second = Unit{1, 0}

// UnitOf looks up a unit by its symbol, from "fs" to "d".
func UnitOf(symbol string) (Unit, bool) {
	if unit, known := units[symbol]; known {
		return unit, true
	}
	return Second, false
}

var units = map[string]Unit{
	"fs": {1, -15}, "ps": {1, -12}, "ns": {1, -9}, "100ns": {1, -7}, "us": {1, -6}, "ms": {1, -3},
	"s": Second, "min": {60, 0}, "h": {3600, 0}, "d": {86400, 0},
}

// Scale converts a count of this unit to seconds.
func (u Unit) Scale(count Instant) Instant {
	if u.exponent < 0 {
		count = count.Shift(-u.exponent)
	}
	count.Sec = min(max(count.Sec, -tooLate), tooLate)
	switch {
	case u.factor == 1:
		return count
	case count.Sec < 0:
		return count.Abs().Times(-u.factor)
	}
	return count.Times(u.factor)
}

// Of converts a count of this unit, given as text, to seconds. The text must be a
// well-formed decimal: a sign, digits, a point or comma, and an exponent.
func (u Unit) Of(digits string) Instant {
	negative := digits[0] == '-'
	if negative || digits[0] == '+' {
		digits = digits[1:]
	}
	place := cell.LeadingDigits(digits) // how many digits belong to whole seconds
	end := place
	for end < len(digits) && digits[end] <= '9' {
		end++
	}
	place += u.exponent
	if end < len(digits) {
		exponent, _ := strconv.Atoi(digits[end+1:])
		place += exponent
	}
	t := placeDigits(digits[:end], place)
	if u.factor != 1 {
		t = t.Times(u.factor)
	}
	if negative {
		return Instant{}.Sub(t)
	}
	return t
}

// placeDigits reads digits as seconds, with the decimal point after the first place of them.
func placeDigits(digits string, place int) (t Instant) {
	for i := range len(digits) {
		digit := int64(digits[i]) - '0'
		switch {
		case digit < 0: // the decimal mark
			continue
		case place > 0:
			t.Sec = min(10*t.Sec+digit, tooLate)
		case place > -18:
			t.Atto += digit * powersOfTen[17+place]
		}
		place--
	}
	for ; place > 0 && t.Sec > 0 && t.Sec < tooLate; place-- {
		t.Sec = min(10*t.Sec, tooLate)
	}
	return t
}

// Period is the time between samples that a text gives, be it as a [Rate] or as a length such as "15 s" or "00:00:15".
func Period(text string) (Instant, bool) {
	if s, ok := Parse(text, ""); ok && !s.HasDate() && !s.OfDay && s.Fields == 0 {
		return s.Clock, Instant{}.Before(s.Clock)
	}
	return Rate(text)
}

// Rate reads a rate such as "250", "1.5 kHz" or "2 MSa/s", and gives the time between samples.
func Rate(text string) (period Instant, ok bool) {
	digits := strings.TrimRight(text, "kKMGHhZzSsAaPp/ ")
	exponent, unit := 0, strings.TrimSpace(text[len(digits):])
	if i := strings.IndexAny(unit, "kKMG"); i == 0 {
		exponent, unit = 3*max(1, strings.IndexByte("kKMG", unit[0])), unit[1:]
	}
	rough, err := strconv.ParseFloat(digits, 64)
	if err != nil || !(rough > 1e-9 && rough < 1e16) || !slices.Contains([]string{"", "hz", "s/s", "sa/s", "sps"}, strings.ToLower(unit)) {
		return period, false
	}
	rate, ok := new(big.Rat).SetString(digits)
	if !ok {
		return period, false
	}
	period = Unit{1, -exponent}.Of(rate.Inv(rate).FloatString(30))
	return period, period != Instant{}
}
