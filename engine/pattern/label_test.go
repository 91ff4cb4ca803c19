package pattern_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// chain is a pattern that goes through the labels in turn.
func chain(labels ...string) *pattern.Pattern {
	p := &pattern.Pattern{}
	for i, label := range labels {
		p.States = append(p.States, pattern.State{Name: fmt.Sprint("s", i), Label: label, Initial: i == 0})
		p.Transitions = append(p.Transitions, pattern.Transition{From: i, To: i + 1})
	}
	p.States = append(p.States, pattern.State{Name: "done", Accepting: true})
	return p
}

const second = signal.Time(1e9)

var (
	inf    = math.Inf(1)
	header = signal.Header{Channels: []signal.Channel{
		{Name: "v", Unit: "km/h"}, {Name: "Engine Speed", Unit: "rpm"}, {Name: "gear", Kind: signal.Text}, {Name: "wish", Kind: signal.Text},
		{Name: "brake", Kind: signal.Flag}, {Name: "Temp"}, {Name: "TEMP"}, {Name: "x1"}, {Name: "band"}, {Name: "a`b"},
	}}
)

// bench has two rows of a second each.
func bench() *signal.Log {
	series := func(a, b float64, words ...string) signal.Series {
		return signal.Series{Stamps: []signal.Time{0, second}, Values: []float64{a, b}, Words: words}
	}
	return signal.NewLog(header, signal.Span{To: 2 * second}, []signal.Series{
		series(10, 14), series(900, 1000), series(0, 1, "it's", "D"), series(0, 0, "D"),
		series(0, 1), series(1, 1), series(2, 2), series(3, 3), series(4, 4), series(5, math.NaN()),
	})
}

func compile(t testing.TB, p *pattern.Pattern, o pattern.Options) *pattern.Program {
	t.Helper()
	program, err := pattern.Compile(p, header, o)
	if err != nil {
		t.Fatalf("%+v: %v", p, err)
	}
	return program
}

// lastCost is the first label's cost at the end of bench.
func lastCost(t *testing.T, program *pattern.Program) (cost float64) {
	t.Helper()
	log := bench()
	if err := program.Pieces(t.Context(), log, log.Span, pattern.SupInf, func(piece *pattern.Piece) bool {
		cost = piece.Costs[0]
		return true
	}); err != nil {
		t.Fatal(err)
	}
	return cost
}

func TestLabelCosts(t *testing.T) {
	for label, want := range map[string]float64{
		"": inf, " \n": inf, "true": inf, "not true": -inf,
		"10 < v < 15":                           1,
		"not 10 < v < 17":                       -3,
		"v > 2 + 3 * 2 - -1 - 8 / 4 / 2":        6,
		"v > 20 or v > 13 and v > 0":            1,
		"v > 0 or v > 20, v > 13":               1,
		"NOT v ≥ 1.5e1 AND Abs(−v) > .5":        1,
		"max(1, v, 3) > min(9, 8, 7)":           7,
		"v > 2 min":                             -106,
		"v > band":                              12,
		"v > `band`":                            10,
		"v > twice":                             10,
		"v * lag > 0":                           7,
		"v - delay(v, 2 * lag) > 0":             4,
		"delay(v, 0) > 0":                       14,
		"rate(v, 2 s) > 0":                      2,
		"V > 0":                                 14,
		"`v [km/h]` > 0, `v (KM/H)` > 1":        13,
		"`engine speed [rpm]` > 0":              1000,
		"Temp > 0":                              1,
		"TEMP > 0":                              2,
		"x0 > 0":                                14,
		"x1 > 0":                                3,
		"missing(`a``b`), v > 0":                14,
		"`a``b` != 1":                           -inf,
		"1 / 0 > 0 or sqrt(-v) < 1":             -inf,
		"gear == 'D', gear == mode":             inf,
		"gear == 'd' or gear != wish":           -inf,
		"delay(gear, 1) == 'it''s'":             inf,
		"floor(-v / 4) + round(2.5) > sign(-v)": 0,
		"mod(-v, 16) + mod(5.5, -2) > 0":        1.5,
		"pow(2, 3) + log(exp(0)) + sin(0) + cos(0) > 0":                                                          9,
		"bit(v, 0) + 2 * bit(v, 1) + 4 * bit(-v, 63) > 0":                                                        6,
		"log(0) < 1 or pow(0, -1) > 0 or mod(v, 0) < 1 or bit(v, 0.5) < 2 or pow(`a``b`, 0) > 0":                 -inf,
		"previous(gear) == 'it''s', if(v > 20, wish, 'N') == 'N', changes(gear) or latest(gear, v < 12) != wish": inf,
		"brake == 'On', brake == true, v > 1":                                                                    13,
	} {
		p := chain(label)
		p.Params = "band = 2, twice = 2 * band, lag = 500 ms, mode = 'D',"
		if got := lastCost(t, compile(t, p, pattern.Options{})); got != want {
			t.Errorf("%s costs %v, want %v", label, got, want)
		}
	}
}

func TestOptions(t *testing.T) {
	p := chain("speed > high, gear == mode")
	p.Params = "low = 1, high = 2 * low, mode = 'N'"
	for _, channel := range []string{"Engine Speed", "`engine speed`"} {
		o := pattern.Options{Set: map[string]string{"low": "50", "mode": "D"}, Bind: map[string]string{"speed": channel, "stale": "gone"}}
		program := compile(t, p, o)
		if got := lastCost(t, program); got != 900 || !slices.Equal(program.Channels(), []int{1, 2}) {
			t.Errorf("the cost is %v, on channels %v", got, program.Channels())
		}
	}
	if got := p.Unbound(header, nil); !slices.Equal(got, []string{"speed"}) {
		t.Errorf("unbound: %v", got)
	}
}

func TestNamedValuesAreChannels(t *testing.T) {
	for _, test := range []struct {
		let, bound string
		want       float64
	}{
		{"twice = 2 * v", "twice", 28},
		{"v = 2 * v, x = v + 1", "Temp", 29}, // it hides the channel, but not from itself
		{"Temp = 100", "Temp", 1},            // a binding is to the log's channel, if it has one
	} {
		p := chain("x > 0")
		p.Let = test.let
		if got := lastCost(t, compile(t, p, pattern.Options{Bind: map[string]string{"x": test.bound}})); got != test.want {
			t.Errorf("with %s, x is %v, want %v", test.let, got, test.want)
		}
	}
}

func TestGuardsAreExact(t *testing.T) {
	p := chain("", "")
	p.Params = "tenth = 0.1"
	p.Transitions[0].Guard, p.Transitions[0].Reset = "c <= 3 * tenth and 20 ms < x0 < 2 min", "0, c, c, unread"
	p.Transitions[1].Guard = "(c == 1.6 ns), 1 h / 3 >= c"
	program := compile(t, p, pattern.Options{})
	want := []pattern.Edge{
		{From: 0, To: 1, Reset: []int{1, 0}, Guard: []pattern.ClockBound{
			{Limit: 3e8, Upper: true}, {Clock: 1, Limit: 2e7, Strict: true}, {Clock: 1, Limit: 120e9, Upper: true, Strict: true}}},
		{From: 1, To: 2, Guard: []pattern.ClockBound{{Limit: 2}, {Limit: 2, Upper: true}, {Limit: 1200e9, Upper: true}}},
	}
	if diff := cmp.Diff(want, program.Edges); diff != "" || !slices.Equal(program.Clocks, []string{"c", "x0"}) {
		t.Error(program.Clocks, diff)
	}
}

func TestDecidingSpeaksAsWritten(t *testing.T) {
	for label, want := range map[string]pattern.Comparison{
		"v > 0, not (20 > abs(v))": {Text: "20 <= abs(v)", Subject: "abs(v)", Op: ">=", Value: 14, Threshold: 20, Margin: -6, Unit: "km/h"},
		"v > 0, when(rate(v, 1)<3)": {Text: "rate(v, 1)<3", Subject: "rate(v, 1)", Op: "<", Value: 4, Threshold: 3,
			Margin: -inf, Unit: "km/h/s", Crisp: true},
		"gear == 'N'": {Text: "gear == 'N'", Subject: "gear", Op: "==", Value: 2, Textual: true, Word: "D", Margin: -inf, Crisp: true},
	} {
		got, found, err := compile(t, chain(label), pattern.Options{}).Deciding(t.Context(), bench(), 0, second)
		if diff := cmp.Diff(want, got); diff != "" || !found || err != nil {
			t.Error(label, found, err, diff)
		}
	}
	for location, at := range []signal.Time{2 * second, 0} { // past the log, and no label
		if _, found, _ := compile(t, chain("v > 0"), pattern.Options{}).Deciding(t.Context(), bench(), location, at); found {
			t.Errorf("something decides location %d at %d", location, at)
		}
	}
}

func TestEvaluate(t *testing.T) {
	p := &pattern.Pattern{Params: "lag = 0.5"}
	series, channel, err := pattern.Evaluate(t.Context(), bench(), p, pattern.Options{}, "v - delay(v, lag)")
	want := signal.Series{Stamps: []signal.Time{0, second, 1.5e9}, Values: []float64{0, 4, 0}}
	if diff := cmp.Diff(want, series); diff != "" || err != nil || channel.Unit != "km/h" {
		t.Error(channel, err, diff)
	}
	for _, text := range []string{"", "v >", "v > 1", "w"} {
		if _, _, err := pattern.Evaluate(t.Context(), bench(), p, pattern.Options{}, text); err == nil {
			t.Errorf("%q is a channel", text)
		}
	}
}

func TestPiecesCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	log, pieces := noisy(100_000), 0
	err := compile(t, chain("v > 0"), pattern.Options{}).Pieces(ctx, log, log.Span, pattern.SupInf, func(*pattern.Piece) bool {
		cancel()
		pieces++
		return true
	})
	if !errors.Is(err, context.Canceled) || pieces > 5000 {
		t.Errorf("%v after %d pieces", err, pieces)
	}
}

// noisy has rows at 100 Hz, which all differ in v.
func noisy(rows int) *signal.Log {
	var v, other signal.Series
	for i := range rows {
		v.Stamps = append(v.Stamps, signal.Time(i)*second/100)
		v.Values = append(v.Values, 35+20*math.Sin(float64(i)/5000)+math.Sin(float64(i*i)))
		other.Values = append(other.Values, float64(20+i/25000%2*30))
	}
	other.Stamps = v.Stamps
	return signal.NewLog(header, signal.Span{To: signal.Time(rows) * second / 100}, []signal.Series{v, other})
}

func BenchmarkGrades(b *testing.B) {
	log := noisy(1_000_000)
	for name, p := range map[string]*pattern.Pattern{
		"overshoot": chain("r < 35, abs(v - r) < 10", "r > 35, abs(v - r) > 10"),
		"ringing":   chain("v - delay(v, 10) > 10", "", "v - delay(v, 10) < -10", ""),
		"one":       chain("v > 0"),
	} {
		program := compile(b, p, pattern.Options{Bind: map[string]string{"r": "Engine Speed"}})
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := program.Grades(b.Context(), log, log.Span, func(*pattern.Piece) bool { return true }); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
