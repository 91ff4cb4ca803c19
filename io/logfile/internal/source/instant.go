package source

import (
	"math"
	"strconv"

	"zonescope/io/logfile/internal/stamp"
)

var tens = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// Decimal is digits × 10^-places, for places from 0 to 18.
func Decimal(digits int64, places int) stamp.Instant {
	return divide(stamp.Instant{Sec: digits}, tens[places])
}

// divide is t divided by a power of ten.
func divide(t stamp.Instant, power int64) stamp.Instant {
	whole, rest := t.Sec/power, t.Sec%power
	if rest < 0 {
		whole, rest = whole-1, rest+power
	}
	return stamp.Instant{Sec: whole, Atto: rest*(1e18/power) + t.Atto/power}
}

// FromFloat is the decimal that a finite x stands for: 0.1 + 0.2 gives 0.3.
// It keeps 15 digits, beyond which a float holds the noise of its arithmetic,
// and of an epoch time 16, which reach its microseconds.
func FromFloat(x float64) stamp.Instant {
	size, limit, places := math.Abs(x), 1e15, 18
	if size >= 1e9 {
		limit = 1e16
	}
	for places > 0 && size*float64(tens[places]) >= limit {
		places--
	}
	return Decimal(int64(math.Round(min(max(x, -9e18), 9e18)*float64(tens[places]))), places)
}

// widen is the float64 with the digits of a float32: 0.1 and not 0.10000000149.
func widen(single float64) float64 {
	var buffer [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], single, 'e', -1, 32)), 64)
	return wide
}

// Round is t to a number of decimal places.
func Round(t stamp.Instant, places int) stamp.Instant {
	step := tens[18-places]
	t = t.Add(stamp.Instant{Atto: step / 2})
	return stamp.Instant{Sec: t.Sec, Atto: t.Atto / step * step}
}

func compare(t, u stamp.Instant) int {
	switch {
	case t.Before(u):
		return -1
	case t == u:
		return 0
	}
	return +1
}

// within reports whether t lies less than that many seconds from 0.
func within(t stamp.Instant, seconds int64) bool { return -seconds <= t.Sec && t.Sec < seconds }
