// Package unit reads units as loggers spell them, and converts between them.
//
// A unit is its text, such as "km/h" or "V·A·s". A symbol that is not known stands for a
// kind of its own, so "counts/s" still converts to "counts/min". The empty text is a plain number.
package unit

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// Conversion leads from one unit to another: the new number is Scale × the old + Offset.
// Both are exact unless π is in them. Callers must not change them.
type Conversion struct{ Scale, Offset *big.Rat }

// Convert finds the conversion between two units, if they are of one kind.
func Convert(from, to string) (Conversion, bool) {
	if from == to {
		return Conversion{big.NewRat(1, 1), new(big.Rat)}, true
	}
	a, b := parse(from), parse(to)
	if c, ok := convert(a.reduced(), b.reduced()); ok {
		return c, true
	}
	return convert(a.readOtherwise().reduced(), b.readOtherwise().reduced())
}

func convert(a, b measure) (Conversion, bool) {
	scale := new(big.Rat).Quo(a.size, b.size)
	angles := a.kind[radian] - b.kind[radian]
	delete(a.kind, radian)
	delete(b.kind, radian)
	switch {
	case !maps.Equal(a.kind, b.kind), angles != 0 && len(a.kind) == 0:
		return Conversion{}, false
	case len(a.kind) == 1 && a.kind[second] < 0:
		// A hertz is a whole turn a second. In any other kind, such as torque times
		// speed, a radian is 1.
		scale.Quo(scale, power(turn, angles))
	}
	offset := new(big.Rat)
	if a.zero != nil && b.zero != nil {
		offset.Quo(offset.Sub(a.zero, b.zero), b.size)
	}
	return Conversion{scale, offset}, true
}

// OfDifference is c for the difference of two values, in which a temperature has no offset.
func (c Conversion) OfDifference() Conversion { return Conversion{c.Scale, new(big.Rat)} }

// Changes reports whether c gives another number than it is given.
func (c Conversion) Changes() bool { return c.Scale.Cmp(big.NewRat(1, 1)) != 0 || c.Offset.Sign() != 0 }

// Exact converts a fraction.
func (c Conversion) Exact(x *big.Rat) *big.Rat {
	y := new(big.Rat).Mul(x, c.Scale)
	return y.Add(y, c.Offset)
}

// Floats gives c as (x × times + plus) / over. Where it can they are whole numbers, so
// that 120 mV becomes the float nearest to 0.12 V.
func (c Conversion) Floats() (times, plus, over float64) {
	common := new(big.Rat).SetInt(c.Scale.Denom())
	common.Mul(common, new(big.Rat).SetInt(new(big.Rat).Mul(c.Offset, common).Denom()))
	if common.Num().BitLen() > 53 {
		common.SetInt64(1)
	}
	times, _ = new(big.Rat).Mul(c.Scale, common).Float64()
	plus, _ = new(big.Rat).Mul(c.Offset, common).Float64()
	over, _ = common.Float64()
	return times, plus, over
}

// Apply converts one number. For many, take [Conversion.Floats] once.
func (c Conversion) Apply(x float64) float64 {
	times, plus, over := c.Floats()
	return (float64(x*times) + plus) / over
}

// Known reports whether text is a unit that is made of known symbols alone.
func Known(text string) bool {
	factors := parse(text)
	for symbol := range factors {
		if _, known := lookUp(symbol); !known {
			return false
		}
	}
	return len(factors) > 0
}

// IsTime reports whether text is a unit of time.
func IsTime(text string) bool {
	_, ok := Convert(text, "s")
	return ok
}

// Times is the unit of a product. Like the next two, it fails if that would be too long to read.
func Times(a, b string) (string, bool) {
	if a == "" || b == "" {
		return a + b, true
	}
	return tidy(whole(a, "") + "·" + whole(b, ""))
}

// Per is the unit of a quotient.
func Per(a, b string) (string, bool) {
	switch {
	case b == "":
		return a, true
	case a == "":
		return tidy("1/" + whole(b, separators))
	}
	return tidy(whole(a, "") + "/" + whole(b, separators))
}

// Power is the unit of a value to the power of n/d. It fails if a symbol would get a fraction.
func Power(text string, n, d int) (string, bool) {
	factors := parse(text)
	for symbol, exponent := range factors {
		if exponent*n%d != 0 {
			return "", false
		}
		factors[symbol] = exponent * n / d
	}
	return tidy(factors.String())
}

// whole puts a unit in brackets if it has one of some signs, or cannot be taken apart.
func whole(text, signs string) string {
	if _, parted := parseFactors(text); !parted || strings.ContainsAny(text, signs) {
		return "(" + text + ")"
	}
	return text
}

// tidy keeps a unit as it was put together, unless symbols cancel in it.
func tidy(text string) (string, bool) {
	factors, parted := parseFactors(text)
	if slices.Contains(slices.Collect(maps.Values(factors)), 0) {
		text = factors.String()
	}
	return text, parted || text == ""
}

// String writes the symbols in the order of the alphabet, those that divide last.
func (f factors) String() string {
	var above []string
	below := ""
	for _, symbol := range slices.Sorted(maps.Keys(f)) {
		written, exponent := whole(symbol, separators), f[symbol]
		if size := max(exponent, -exponent); size > 1 {
			written += "^" + strconv.Itoa(size)
		}
		if exponent > 0 {
			above = append(above, written)
		} else if exponent < 0 {
			below += "/" + written
		}
	}
	if len(above) == 0 && below != "" {
		return "1" + below
	}
	return strings.Join(above, "·") + below
}
