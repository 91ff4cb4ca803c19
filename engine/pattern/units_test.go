package pattern_test

import (
	"math"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// unitLog has one value in each channel, for ten seconds.
func unitLog() *signal.Log {
	var header signal.Header
	var series []signal.Series
	for _, c := range []struct {
		name, unit string
		value      float64
	}{
		{"speed", "m/s", 25}, {"u", "V", 0.12}, {"ripple", "mV", 100}, {"i", "A", 3000}, {"latency", "ms", 5}, {"load", "%", 60},
		{"hot", "°F", 212}, {"cold", "degF", 194}, {"n", "1/min", 3000}, {"raw", "", 0.5}, {"m", "", 4}, {"gap", "m", 30},
	} {
		header.Channels = append(header.Channels, signal.Channel{Name: c.name, Unit: c.unit})
		series = append(series, signal.Series{Stamps: []signal.Time{0, 10 * second}, Values: []float64{c.value, c.value}})
	}
	return signal.NewLog(header, signal.Span{To: 10*second + 1}, series)
}

func curves(string) (pattern.Curve, error) {
	return pattern.Curve{X: []float64{180, 0}, Y: []float64{0.1, 0}, XUnit: "km/h", YUnit: "km"}, nil
}

func TestNumbersAreConvertedToWhatTheyMeet(t *testing.T) {
	log := unitLog()
	for label, want := range map[string]float64{
		"speed > 72 km/h": 5, "54km/h < speed < 108 km/h": 5, "u <= 120 mV": 0, "u + 880 mV > 0": 1, "u < 100 mV + 1 V": 0.98,
		"latency < 6 ms": 1, "latency < 2 * 0.003 s": 1, "latency / 1000 < 6 ms": 0.001, "raw < 2 min": 119.5, "raw < 2 s/m + 1": 1,
		"load < 70 %": 10, "load / 100 < 70 %": 0.1, "raw < 70%": 0.2, "u / u > 70 %": 0.3, "u > 50 % * u": 0.06, "2 * u > 200 mV": 0.04,
		"integral(u * i) > 0.5 Wh": 1800, "u / i < 1 mOhm": 0.00096, "u - i * 10 uOhm > 0": 0.09, "raw * 2 V > 900 mV": 0.1,
		"sqrt(u * u) > 20 mV": 0.1, "pow(speed, 2) / gap < 100 m/s^2": 100 - 625.0/30, "rate(speed, 1 s) < 36 km/h/s": 10, "integral(speed) > 0.2 km": 50,
		"hot > 90 °C": 18, "hot - cold < 15 °C": 9, "hot < cold + 15 K": 9, "cold > hot - 15 degC": 9, "abs(hot - 95 °C) < 10 °C": 9,
		"110 °C - hot > 5 °C": 9, "std(hot, 1 s) < 5 °C": 9, "mean(hot, 1 s) > 363.15 K": 18, "max(hot, 110 °C) > 0": 230,
		"n > 2000 rpm": 1000, "n > 40 Hz": 600, "n > 2000 1/min": 1000, "sin(90 deg) > raw": 0.5, "u < if(raw > 0, 200 mV, 1 V)": 0.08,
		"convert(ripple, 'V') < u": 0.02, "convert(hot, 'degC') > 0": 100, "convert(hot - cold, 'K') > 0": 10, "convert(speed, 'km/h') > 20 m/s": 18,
		"speed > limit": 5, "speed > limit - 5 m/s": 10, "load < share": 10, "u > 1 min / 1 s": -59.88, "u > small": 0.1,
		"gap > table(speed, 0: 0, 180 km/h: 0.04 km)": 10, "gap < table(speed, 'curve.csv')": 20, "raw > table(raw, 'curve.csv')": 0.5 - 0.05/180,
		"gap > table(speed, 30: 1, 40: 2)": 29, "gap > table(speed, 0: 1, 9: 2)": 28, "gap > table(speed, 0: 0, 25: 1, 25: 7)": 23,
		"gap > steps(speed, 0: 1, 25: 2, 26: 3)": 28, "gap > steps(speed, 30: 4, 40: 2)": 26, "gap > steps(speed, 0: 1, 25.1: 2)": 29,
	} {
		p := chain(label)
		p.Params, p.Let = "limit = 72 km/h, share = 70 %", "small = 20 mV"
		program, err := pattern.Compile(p, log.Header, pattern.Options{Curves: curves})
		if err != nil {
			t.Errorf("%s: %v", label, err)
			continue
		}
		got, _, err := program.Deciding(t.Context(), log, 0, 10*second)
		if err != nil || !(math.Abs(got.Margin-want) <= 1e-12*math.Abs(want)) {
			t.Errorf("%s has the margin %v, want %v: %v", label, got.Margin, want, err)
		}
		if errs := pattern.Check(p, pattern.CheckOptions{}).Errors(); len(errs) > 0 {
			t.Errorf("%s, without a log: %v", label, errs)
		}
	}
}

func TestUnitsThatDoNotFit(t *testing.T) {
	for label, want := range map[string]string{
		"speed > 5 V": "error: --unit CHANNEL=UNIT", "raw > 5 V": "error: the unit of raw with --unit CHANNEL=UNIT", "u > 5 %": "error: is in V",
		"raw * u > 1 W": "error: the unit of raw", "u > 5 V + 1 A": "error: 1 A does not fit 5 V", "mean(u, 5 V) > 0": "error: expected a time",
		"u > 5 wombats": "error: not a known unit", "convert(raw, 'V') > 0": "error: --unit", "convert(u, 'A') > 0": "error: another kind",
		"convert(u, 'wombat') > 0": "error: not a known unit", "convert(u, V) > 0": "error: unknown parameter", "table(u, 1 A: 2) > 0": "error: is in V",
		"table(u, 2: 1, 1: 1) > 0": "error: rising order", "table(u, 1, 2) > 0": "error: a colon", "min(u: 1) > 0": "error: unexpected colon",
		"table(u, 1: 2, 3) > 0": "error: a colon", "table(u, 1: i) > 0": "error: unknown parameter", "table(u, 'curve.csv') > 0": "error: no file can be read",
		"u > 5 ms": "warning: is a time", "ripple < u": "warning: convert(u, 'mV')", "u + ripple > 0": "warning: convert(ripple, 'V')",
		"ripple / 1000 < u": "", "u < i": "", "hot > cold": "", "raw > 5 ms": "",
	} {
		problems := pattern.Check(chain(label), pattern.CheckOptions{Header: &unitLog().Header})
		kind, words, _ := strings.Cut(want, ": ")
		if len(problems) != min(len(want), 1) || want != "" && (problems[0].Warning != (kind == "warning") || !strings.Contains(problems[0].Message, words)) {
			t.Errorf("%s: got %+v, want %s", label, problems, want)
		}
	}
}

func TestParametersAndThresholdsKeepTheirUnits(t *testing.T) {
	p := chain("speed > limit, hot < 90 °C, latency < late, load < 70 %, speed < high")
	p.Params = "limit = 72 km/h, late = 6 ms, high = limit + 18"
	program, err := pattern.Compile(p, unitLog().Header, pattern.Options{})
	if err != nil {
		t.Fatal(err)
	}
	moved := p
	for i, to := range map[int]float64{0: 25, 1: 212, 2: 8, 4: 30} {
		moved = moved.WithThreshold(program.Thresholds()[i], to)
	}
	if got := moved.States[0].Label + "; " + moved.Params; got != "speed > limit, hot < 100 °C, latency < late, load < 70 %, speed < high; limit = 90 km/h, late = 8 ms, high = 108 km/h" {
		t.Errorf("the moved thresholds read %s", got)
	}
	if got := p.WithThreshold(program.Thresholds()[3], 50).States[0].Label; !strings.Contains(got, "load < 50 %") {
		t.Errorf("the moved percentage reads %s", got)
	}
	if limit := p.Parameters()[0]; limit.Value != 72 || limit.Format(80) != "80 km/h" || p.Effect("limit", pattern.Options{}).Time || !p.Effect("late", pattern.Options{}).Time {
		t.Errorf("the parameter is %+v", limit)
	}
	for set, want := range map[string]float64{"36": 10, "36 m/s": 36} {
		program, err := pattern.Compile(p, unitLog().Header, pattern.Options{Set: map[string]string{"limit": set}})
		if err != nil || program.Thresholds()[0].Value != want {
			t.Errorf("limit=%s does not give %v m/s: %v", set, want, err)
		}
	}
}
