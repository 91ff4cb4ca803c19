package unit

import (
	"cmp"
	"maps"
	"math/big"
	"strings"
)

// The base units that have rules of their own.
const (
	second = "s"
	radian = "rad"
	kelvin = "K"
)

// definition says that a symbol is so many of another unit. With no such unit it is a plain number.
type definition struct {
	size, of string
	// prefixed says that it may follow an SI prefix, and anyCase that it may be written in capitals too.
	prefixed, anyCase bool
}

// base is the size of a unit that is a kind of its own.
const base = ""

// turnText is 2π. Its value cancels between turns and degrees, which so convert exactly.
const turnText = "6.283185307179586476925286766559"

var turn = fraction(turnText)

// symbols has every spelling. The columns are the spellings, the size and its unit.
var symbols = func() map[string]definition {
	all := map[string]definition{}
	add := func(prefixed, anyCase bool, rows ...[3]string) {
		for _, row := range rows {
			for spelling := range strings.FieldsSeq(row[0]) {
				all[spelling] = definition{row[1], row[2], prefixed, anyCase}
			}
		}
	}
	add(true, false, [][3]string{
		{"s m g A K mol cd rad bit", base},
		{"sec", "1", "s"}, {"Hz", "1", "1/s"}, {"l L", "1/1000", "m3"},
		{"N", "1", "kg·m/s2"}, {"Pa", "1", "N/m2"}, {"bar Bar", "100000", "Pa"}, {"Torr", "101325/760", "Pa"},
		{"J Nm Ws", "1", "N·m"}, {"Wh", "3600", "J"}, {"eV", "1.602176634e-19", "J"}, {"cal", "4.184", "J"}, {"W VA var VAr", "1", "J/s"},
		{"C As", "1", "A·s"}, {"Ah", "3600", "C"}, {"Arms", "1", "A"}, {"V Vrms Vpp Vdc Vac", "1", "W/A"},
		{"Ohm ohm Ohms ohms \u03a9 \u2126", "1", "V/A"}, {"S", "1", "A/V"}, {"F", "1", "C/V"},
		{"Wb Vs", "1", "V·s"}, {"H", "1", "Wb/A"}, {"T", "1", "Wb/m2"},
		{"gn", "9.80665", "m/s2"}, {"lm", "1", "cd"}, {"lx", "1", "lm/m2"}, {"B", "8", "bit"}, {"bps", "1", "bit/s"}, {"strain \u03b5", "1", ""},
	}...)
	add(false, false, [][3]string{
		{"dB dBm dBV dBA", base}, // a level is no multiple of another
		{"h", "3600", "s"}, {"d", "24", "h"}, {"t", "1000", "kg"}, {"in", "0.0254", "m"}, {"v", "1", "V"},
		{"mmHg", "133.322387415", "Pa"}, {"inHg", "25.4", "mmHg"}, {"PS", "735.49875", "W"}, {"U", "1", "rev"},
	}...)
	add(false, true, [][3]string{
		{"second seconds secs", "1", "s"}, {"min mins minute minutes", "60", "s"}, {"hr hrs hour hours", "1", "h"}, {"day days", "1", "d"},
		{"% pct percent", "1/100", ""}, {"‰", "1/1000", ""}, {"ppm", "1e-6", ""}, {"ppb", "1e-9", ""}, {"%rh", "1", "%"},
		{"rev revs", turnText, "rad"}, {"deg ° º degree degrees", "1/360", "rev"}, {"rpm", "1", "rev/min"}, {"rps", "1", "rev/s"},
		{"hz hertz", "1", "Hz"}, {"khz", "1", "kHz"}, {"bpm", "1/60", "Hz"},
		{celsius + " °k degk kelvin", "1", "K"}, {fahrenheit, "5/9", "K"},
		{"meter meters metre metres", "1", "m"}, {"km", "1000", "m"}, {"inch", "1", "in"}, {"ft feet", "12", "in"}, {"yd", "3", "ft"}, {"mi mile miles", "5280", "ft"},
		{"kmh kph", "1", "km/h"}, {"mph", "1", "mi/h"}, {"mps", "1", "m/s"}, {"kt kts knot knots", "1852", "m/h"},
		{"kg", "1000", "g"}, {"lb lbs", "0.45359237", "kg"}, {"lbf", "1", "lb·gn"}, {"kgf", "1", "kg·gn"}, {"newton newtons", "1", "N"},
		{"kpa", "1", "kPa"}, {"psi", "1", "lbf/in2"}, {"atm", "101325", "Pa"},
		{"cc", "1", "ml"}, {"gal", "231", "in3"}, {"lpm", "1", "l/min"}, {"gpm", "1", "gal/min"},
		{"volt volts", "1", "V"}, {"amp amps ampere amperes", "1", "A"}, {"watt watts", "1", "W"},
		{"kw", "1", "kW"}, {"kwh", "1", "kWh"}, {"hp", "550", "ft·lbf/s"},
	}...)
	return all
}()

// The spellings of the temperatures whose zero is not that of kelvins.
const (
	celsius    = "°c ºc ℃ degc deg_c celsius"
	fahrenheit = "°f ºf ℉ degf deg_f fahrenheit"
)

// phrases are spellings, in lower case, that do not mean what their parts do.
var phrases = map[string]string{
	"1/min": "rpm", "r/min": "rpm", "min-1": "rpm", "min^-1": "rpm", "min⁻¹": "rpm",
	"deg c": "°C", "° c": "°C", "degrees c": "°C", "deg f": "°F", "° f": "°F", "degrees f": "°F",
	"km/h": "km/h", "lb-ft": "lbf·ft", "ft-lb": "lbf·ft",
}

// otherReadings are what loggers often mean by some symbols. They count where the proper
// reading does not fit.
var otherReadings = map[string]string{"g": "gn", "G": "gn", "mg": "mgn", "C": "°C", "F": "°F"}

func (f factors) readOtherwise() factors {
	other := factors{}
	for symbol, exponent := range f {
		other[cmp.Or(otherReadings[symbol], symbol)] += exponent
	}
	return other
}

var prefixes = map[string]string{
	"f": "1e-15", "p": "1e-12", "n": "1e-9", "u": "1e-6", "\u00b5": "1e-6", "\u03bc": "1e-6", "m": "1e-3", "c": "1e-2", "d": "1e-1",
	"da": "1e1", "h": "1e2", "k": "1e3", "M": "1e6", "G": "1e9", "T": "1e12",
}

// measure is a unit in terms of base units.
type measure struct {
	size *big.Rat
	kind factors  // none has the exponent 0
	zero *big.Rat // in kelvins; nil unless the unit is a temperature and no more
}

func (f factors) reduced() measure {
	m := measure{size: big.NewRat(1, 1), kind: factors{}}
	for symbol, exponent := range f {
		own, _ := lookUp(symbol)
		m.size.Mul(m.size, power(own.size, exponent))
		for name, n := range own.kind {
			m.kind[name] += n * exponent
		}
		if len(f) == 1 && exponent == 1 && maps.Equal(own.kind, factors{kelvin: 1}) {
			m.zero = zeroOf(symbol)
		}
	}
	maps.DeleteFunc(m.kind, func(_ string, exponent int) bool { return exponent == 0 })
	return m
}

func zeroOf(temperature string) *big.Rat {
	switch word := " " + strings.ToLower(temperature) + " "; {
	case strings.Contains(" "+celsius+" ", word):
		return fraction("273.15")
	case strings.Contains(" "+fahrenheit+" ", word):
		return fraction("45967/180")
	}
	return new(big.Rat)
}

// lookUp tries the exact spelling, then a prefix, and then any letter case.
func lookUp(symbol string) (m measure, known bool) {
	if d, found := symbols[symbol]; found {
		return d.measure(symbol), true
	}
	for prefix, size := range prefixes {
		if rest, found := strings.CutPrefix(symbol, prefix); found && symbols[rest].prefixed {
			m = symbols[rest].measure(rest)
			m.size.Mul(m.size, fraction(size))
			return m, true
		}
	}
	if d := symbols[strings.ToLower(symbol)]; d.anyCase {
		return d.measure(symbol), true
	}
	return definition{size: base}.measure(symbol), false
}

func (d definition) measure(symbol string) measure {
	if d.size == base {
		return measure{size: big.NewRat(1, 1), kind: factors{symbol: 1}}
	}
	m := parse(d.of).reduced()
	m.size.Mul(m.size, fraction(d.size))
	return m
}

func fraction(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

func power(x *big.Rat, exponent int) *big.Rat {
	result := big.NewRat(1, 1)
	for range max(exponent, -exponent) {
		result.Mul(result, x)
	}
	if exponent < 0 {
		result.Inv(result)
	}
	return result
}
