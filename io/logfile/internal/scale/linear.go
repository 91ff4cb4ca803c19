// Package scale has the conversions from what a sensor or a bus gives to physical values.
package scale

import (
	"math"
	"slices"
)

// Linear is raw × factor + offset. Factors are nearly always short decimals, which a
// float cannot hold: 3 × 0.1 is a little over 0.3, and would not meet `x <= 0.3`. So the
// sum is made of whole numbers and divided once, which gives the float nearest the decimal.
func Linear(offset, factor float64) func(raw float64) float64 {
	const maxDivisor, maxDigits = 1e12, 1e15
	for divisor := 1.0; divisor <= maxDivisor; divisor *= 10 {
		slope, shift := math.Round(factor*divisor), math.Round(offset*divisor)
		if slope/divisor == factor && shift/divisor == offset && math.Abs(slope)+math.Abs(shift) < maxDigits {
			return func(raw float64) float64 { return (float64(raw*slope) + shift) / divisor }
		}
	}
	// A factor such as 1/3 or 1/32768 is more accurate as a division.
	if divisor := math.Round(1 / factor); math.Abs(divisor) > 1 && 1/divisor == factor {
		if shift := math.Round(offset * divisor); shift/divisor == offset {
			return func(raw float64) float64 { return (raw + shift) / divisor }
		}
	}
	return func(raw float64) float64 { return float64(raw*factor) + offset }
}

// Polynomial is the value at x of the polynomial with the given coefficients, the constant one first.
func Polynomial(coefficients []float64, x float64) (y float64) {
	for _, coefficient := range slices.Backward(coefficients) {
		y = y*x + coefficient
	}
	return y
}
