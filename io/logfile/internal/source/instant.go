package source

import (
	"math"
	"strconv"

	"zonescope/io/logfile/internal/stamp"
)

// Decimal is digits × 10^-places, for places from 0 to 18.
func Decimal(digits int64, places int) stamp.Instant {
	return stamp.Instant{Sec: digits}.Shift(places)
}

// FromFloat is the decimal that a finite x stands for: 0.1 + 0.2 gives 0.3.
// It keeps 15 digits, beyond which a float holds the noise of its arithmetic,
// and of an epoch time 16, which reach its microseconds.
func FromFloat(x float64) stamp.Instant {
	size, limit, places := math.Abs(x), 1e15, 18
	if size >= 1e9 {
		limit = 1e16
	}
	for places > 0 && size*math.Pow10(places) >= limit {
		places--
	}
	return Decimal(int64(math.Round(min(max(x, -9e18), 9e18)*math.Pow10(places))), places)
}

// widen is the float64 with the digits of a float32: 0.1 and not 0.10000000149.
func widen(single float64) float64 {
	var buffer [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], single, 'e', -1, 32)), 64)
	return wide
}

// StepsDisagree reports whether two statements of a sampling step differ by more than their rounding to three digits.
func StepsDisagree(a, b float64) bool { return math.Abs(a-b) > 0.005*max(a, b) }

// TwoSteps is the warning for a file whose statements of its rate or step disagree.
func TwoSteps(taken, other string) string {
	return "the file says both " + other + " and " + taken + ", which disagree, and the latter is taken: give the right one with --rate"
}
