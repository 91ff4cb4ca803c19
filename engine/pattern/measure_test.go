package pattern_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

func TestMeasuresFollowTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 5 {
			checkMeasures(newOracle(t))
		}
	})
}

func checkMeasures(o *oracle) {
	p := chain("u > 0", "")
	e := o.term(p, o.pick(3))
	from := o.pick(logLength)
	to := from + 1 + o.pick(logLength-from)
	var phase []signal.Span
	var all, inPhase []float64
	var ticksInPhase, entries float64
	values := o.evaluate(p, e)
	for t := from; t < to; t++ {
		all = append(all, values[t])
		if o.pick(2) == 0 {
			continue
		}
		if n := len(phase); n > 0 && phase[n-1].To == signal.Time(t) {
			phase[n-1].To++
		} else {
			phase, entries = append(phase, signal.Span{From: signal.Time(t), To: signal.Time(t + 1)}), entries+1
		}
		inPhase, ticksInPhase = append(inPhase, values[t]), ticksInPhase+1
	}
	valued := slices.DeleteFunc(slices.Clone(all), math.IsNaN)
	when := func(extreme func([]float64) float64) float64 {
		return orNone(valued, func([]float64) float64 { return float64(from + slices.Index(all, extreme(valued))) })
	}
	wanted := map[string]float64{
		"max(E)": orNone(valued, slices.Max), "min(E)": orNone(valued, slices.Min),
		"last(E) - first(E)": orNone(valued, func(v []float64) float64 { return v[len(v)-1] - v[0] }),
		"mean(E)":            orNone(valued, mean), "rms(E)": orNone(valued, rms), "std(E)": orNone(valued, std),
		"1e9 * integral(E)":    orNone(valued, func(v []float64) float64 { return sum(v, itself) }),
		"1e9 * time_of_max(E)": when(slices.Max), "1e9 * time_of_min(E)": when(slices.Min),
		"1e9 * duration()": float64(to - from), "1e9 * duration(not missing(E))": float64(len(valued)),
		"1e9 * duration(in(s1))": ticksInPhase, "last(count(in(s1)))": entries, "1e9 * duration(rises(in(s1)))": entries,
		"count(in(s1))": entries, "share(not missing(E))": float64(len(valued)) / float64(to-from),
		"median(E)": orNone(valued, percentile(50)), "percentile(E, 80)": orNone(valued, percentile(80)),
		"max(if(in(s1), E))": orNone(slices.DeleteFunc(inPhase, math.IsNaN), slices.Max),
	}
	for form := range wanted {
		p = p.WithMeasure(form, strings.ReplaceAll(form, "E", e))
	}
	program, err := pattern.Compile(p, o.log.Header, pattern.Options{})
	if err != nil {
		o.Fatal(err)
	}
	numbers, err := program.Measure(o.Context(), o.log, signal.Span{From: signal.Time(from), To: signal.Time(to)}, func(location int) []signal.Span {
		return map[int][]signal.Span{1: phase}[location]
	})
	if err != nil || len(numbers) != len(wanted) {
		o.Fatal(numbers, err)
	}
	for i, m := range program.Measures() {
		if got, want := numbers[i], wanted[m.Name]; differ(got, want) && !(math.Abs(got-want) < 1e-9) {
			o.Fatalf("%s over [%d, %d) is %v, want %v", m.Text, from, to, got, want)
		}
	}
}

func TestMeasuresAreDescribedAndAdded(t *testing.T) {
	p := chain("`Engine Speed` > 0")
	p.Params, p.Measure = "k = 2", "peak = max(v), at = time_of_max(v), way = integral(v), twice = k * peak"
	program := compile(t, p, pattern.Options{Measures: []string{"`in D` = duration(gear == 'D')", "peak = min(v)"}})
	want := []pattern.Measure{
		{Name: "peak", Text: "min(v)", Unit: "km/h"}, {Name: "at", Text: "time_of_max(v)", Unit: "s", Moment: true},
		{Name: "way", Text: "integral(v)", Unit: "km/h·s"}, {Name: "twice", Text: "k * peak"}, {Name: "in D", Text: "duration(gear == 'D')", Unit: "s"},
	}
	if diff := cmp.Diff(want, program.Measures()); diff != "" {
		t.Error(diff)
	}
	numbers, err := program.Measure(t.Context(), bench(), bench().Span, nil)
	if got := fmt.Sprint(numbers, program.Channels(), p.Channels(), err); got != "[10 1 24 20 1] [1 0 2] [Engine Speed v] <nil>" {
		t.Errorf("got %s", got)
	}
	_, err = pattern.Compile(p, header, pattern.Options{Measures: []string{"max(v)"}})
	if err == nil || !strings.Contains(err.Error(), `cannot measure "max(v)"`) {
		t.Errorf("a measure with no name gives %v", err)
	}
}

func TestMeasuresCutNoPiece(t *testing.T) {
	p := chain("`Engine Speed` > 0")
	p.Measure = "peak = max(mean(v, 1 s))"
	log, pieces := noisy(1000), 0
	err := compile(t, p, pattern.Options{}).Pieces(t.Context(), log, log.Span, pattern.MaxPlus, func(piece *pattern.Piece) bool {
		if !piece.Continues {
			pieces++
		}
		return true
	})
	if pieces != 1 || err != nil {
		t.Errorf("%d pieces: %v", pieces, err)
	}
}

func percentile(percent int) func([]float64) float64 {
	return func(values []float64) float64 {
		return slices.Sorted(slices.Values(values))[(percent*len(values)+99)/100-1]
	}
}
