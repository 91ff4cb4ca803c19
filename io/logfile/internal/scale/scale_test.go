package scale

import (
	"math"
	"testing"
)

func TestLinearGivesTheNearestDecimal(t *testing.T) {
	for _, c := range [][4]float64{{0, 0.1, 3, 0.3}, {-30, 0.3, 254, 46.2}, {-273, 0.03125, 9536, 25}, {0, 1.0 / 3, 6, 2}, {1, math.Pi, 1, math.Pi + 1}} {
		if got := Linear(c[0], c[1])(c[2]); got != c[3] {
			t.Errorf("%v × %v + %v = %v, want %v", c[2], c[1], c[0], got, c[3])
		}
	}
}

func TestThermocouples(t *testing.T) {
	// The millivolts at 300 °C are from NIST's tables.
	for letter, c := range map[byte]struct{ at300, from, to float64 }{
		'B': {0.431, 250, 1820}, 'E': {21.036, -200, 1000}, 'J': {16.327, -210, 1200}, 'K': {12.209, -200, 1372},
		'N': {9.341, -200, 1300}, 'R': {2.401, -50, 1768}, 'S': {2.323, -50, 1768}, 'T': {14.862, -200, 400},
	} {
		thermocouple := Thermocouples[letter]
		if got := thermocouple.Millivolts(300); math.Abs(got-c.at300) > 0.0005 {
			t.Errorf("type %c gives %v mV, want %v", letter, got, c.at300)
		}
		for celsius := c.from; celsius <= c.to; celsius++ {
			if back := thermocouple.Celsius(thermocouple.Millivolts(celsius)); math.Abs(back-celsius) > 0.06 {
				t.Fatalf("type %c reads %v °C as %v", letter, celsius, back)
			}
		}
	}
}

func TestStatesAndSpecialValues(t *testing.T) {
	for _, c := range []struct {
		table  map[int64]string
		bits   int
		unit   string
		states bool
	}{
		{map[int64]string{0: "P", 1: "R", 2: "N", 3: "D"}, 8, "", true},
		{map[int64]string{0: "P", 1: "R", 2: "N", 3: "D"}, 8, "gear", true},
		{map[int64]string{0: "No error", 1: "Sensor fault"}, 8, "-", true},
		{map[int64]string{0: "off", 1: "on"}, 1, "V", true},
		{map[int64]string{0: "empty", 100: "full", 255: "SNA"}, 8, "%", false},
		{map[int64]string{252: "too low", 253: "too high", 254: "open", 255: "short"}, 8, "°C", false},
		{map[int64]string{65535: "Not available"}, 16, "", false},
		{nil, 1, "", false},
	} {
		if got := NewWords(c.table).AreStates(c.bits, c.unit); got != c.states {
			t.Errorf("%v of %d bits in %q: got %v", c.table, c.bits, c.unit, got)
		}
	}
}
