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
