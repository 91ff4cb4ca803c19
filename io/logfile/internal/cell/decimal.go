package cell

import "unsafe"

// maxNumberText bounds the work that one cell can cause.
const maxNumberText = 400

// QuickFloat reads a plain decimal number with a point, if that takes only one operation on floats. It keeps no census.
func QuickFloat(text []byte) (value float64, ok bool) {
	var d decimal
	if !d.scan(unsafe.String(unsafe.SliceData(text), len(text)), '.') { // which keeps none of the text
		return 0, false
	}
	return d.float()
}

// decimal is a number as it is written: mantissa × 10^exponent.
type decimal struct {
	mantissa        uint64 // meaningless beyond 19 digits
	exponent        int
	whole, fraction int // the digits before and after the mark
	negative        bool
}

// scan reads text, and reports whether all of it is a plain decimal number.
func (d *decimal) scan(text string, mark byte) bool {
	if text == "" || len(text) > maxNumberText {
		return false
	}
	i, mantissa := 0, uint64(0)
	if text[0] == '-' || text[0] == '+' {
		i++
	}
	start := i
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		mantissa = 10*mantissa + uint64(text[i]-'0')
	}
	whole, fraction := i-start, 0
	if i < len(text) && text[i] == mark {
		for i++; i < len(text) && text[i]-'0' <= 9; i++ {
			mantissa = 10*mantissa + uint64(text[i]-'0')
		}
		fraction = i - start - whole - 1
	}
	d.mantissa, d.exponent, d.whole, d.fraction, d.negative = mantissa, -fraction, whole, fraction, text[0] == '-'
	return whole+fraction > 0 && (i == len(text) || d.scanExponent(text[i:]))
}

func (d *decimal) scanExponent(text string) bool {
	if len(text) < 2 || text[0]|0x20 != 'e' {
		return false
	}
	digits, exponent := text[1:], 0
	if digits[0] == '-' || digits[0] == '+' {
		digits = digits[1:]
	}
	if digits == "" || len(digits) > 4 || LeadingDigits(digits) < len(digits) {
		return false
	}
	for i := range len(digits) {
		exponent = 10*exponent + int(digits[i]-'0')
	}
	if text[1] == '-' {
		exponent = -exponent
	}
	d.exponent += exponent
	return true
}

var exactPowers = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// float converts d if its mantissa and its power of ten are both exact as floats,
// because one multiplication or division then rounds correctly. Otherwise it reports false.
func (d *decimal) float() (float64, bool) {
	if d.whole+d.fraction > 19 || d.mantissa >= 1<<53 || d.exponent <= -len(exactPowers) || d.exponent >= len(exactPowers) {
		return 0, false
	}
	value := float64(int64(d.mantissa))
	if d.exponent < 0 {
		value /= exactPowers[-d.exponent]
	} else {
		value *= exactPowers[d.exponent]
	}
	if d.negative {
		value = -value
	}
	return value, true
}
