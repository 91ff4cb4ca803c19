package unit_test

import (
	"math"
	"testing"

	"zonescope/internal/lang/unit"
)

func TestConvert(t *testing.T) {
	for _, test := range []struct {
		x        float64
		from, to string
		want     float64
	}{
		{120, "mV", "V", 0.12}, {3, "uV", "µV", 3}, {90, "km/h", "m/s", 25}, {50, "mph", "KM/H", 80.4672}, {1, "kph", "km/h", 1},
		{100, "°C", "degF", 212}, {-40, "deg F", "℃", -40}, {300, "K", "degC", 26.85}, {9, "°F/min", "K/h", 300},
		{1, "Wh", "V·A·s", 3600}, {1, "Ah", "mA.h", 1000}, {1, "kWh", "MJ", 3.6}, {2, "kOhm", "V/mA", 2}, {1, "Nm", "N m", 1},
		{3000, "rpm", "1/min", 3000}, {3000, "RPM", "Hz", 50}, {1, "rpm", "deg/s", 6}, {30, "1/min", "rad/s", math.Pi}, {180, "°", "rad", math.Pi},
		{30, "Nm·rpm", "W", math.Pi}, {1, "bar", "kPa", 100}, {1, "psi", "hPa", 68.94757293168361}, {60, "l/min", "m³/h", 3.6},
		{1, "m/s²", "km/h/s", 3.6}, {1, "m s-2", "m/s^2", 1}, {3.6, "km/h·s", "m", 1}, {1, "g/(kW·h)", "g/kWh", 1},
		{2, "g", "m/s2", 19.6133}, {2, "g", "kg", 0.002}, {212, "F", "°C", 100}, {3600, "C", "Ah", 1},
		{70, "%", "", 0.7}, {1, "%", "mV/V", 10}, {6, "ms", "msec", 6}, {2, "counts/s", "counts/min", 120}, {1, "(a + b)/s", "(a + b)/ms", 0.001},
	} {
		c, ok := unit.Convert(test.from, test.to)
		if !ok || math.Abs(c.Apply(test.x)-test.want) > 1e-15*math.Abs(test.want) {
			t.Errorf("%v %s in %s: %v, want %v", test.x, test.from, test.to, c, test.want)
		}
	}
	for _, pair := range [][2]string{{"V", "A"}, {"deg", "%"}, {"dBm", "dB"}, {"counts", ""}, {"°C", "As"}, {"ms", "mS"}, {"m/", "m"}, {"(m", "m"}, {"m^99", "m"}} {
		if c, ok := unit.Convert(pair[0], pair[1]); ok {
			t.Errorf("%s converts to %s by %v", pair[0], pair[1], c)
		}
	}
}

func TestUnitsCombine(t *testing.T) {
	named := func(text string, ok bool) string { return map[bool]string{true: text, false: "none"}[ok] }
	for _, pair := range [][2]string{
		{named(unit.Times("V", "A")), "V·A"}, {named(unit.Per("m", "km/h")), "m/(km/h)"}, {named(unit.Per("V", "V")), ""},
		{named(unit.Times("m/s", "s")), "m"}, {named(unit.Per("", "s")), "1/s"}, {named(unit.Power("m/s2·m/s2", 1, 2)), "m/s^2"},
		{named(unit.Power("V", 1, 2)), "none"}, {named(unit.Power("V", 100, 1)), "none"},
	} {
		if pair[0] != pair[1] {
			t.Errorf("got %q, want %q", pair[0], pair[1])
		}
	}
}
