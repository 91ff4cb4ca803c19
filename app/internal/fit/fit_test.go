package fit

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/patternfile"
)

// chain is a pattern of stays, each written as "condition; guard to leave it".
func chain(stays ...string) *pattern.Pattern {
	p := &pattern.Pattern{Params: "level = 5, length = 1 s"}
	for i, stay := range stays {
		label, guard, _ := strings.Cut(stay, ";")
		p.States = append(p.States, pattern.State{Name: string(rune('a' + i)), Label: label, Initial: i == 0})
		p.Transitions = append(p.Transitions, pattern.Transition{From: i, To: i + 1, Guard: guard, Reset: "c"})
	}
	p.States = append(p.States, pattern.State{Name: "found", Accepting: true})
	return p
}

const second = 1_000_000_000

// logOf has the channel x, whose rows have these lengths, or else last a second each.
func logOf(values []float64, lengths ...signal.Time) *signal.Log {
	series, end := signal.Series{Values: values}, signal.Time(0)
	for i := range values {
		series.Stamps = append(series.Stamps, end)
		end += second
		if lengths != nil {
			end += lengths[i] - second
		}
	}
	return signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "x"}}}, signal.Span{To: end}, []signal.Series{series})
}

func parameter(t *testing.T, p *pattern.Pattern, name string) Parameter {
	t.Helper()
	check, err := spec.Check{Source: spec.Source{Digraph: string(patternfile.New().Format(p))}}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	q, err := NewParameter(check, name)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func TestLimitsAreThoseOfTheRows(t *testing.T) {
	level := parameter(t, chain("x > level; c >= 2 s"), "level")
	atLeast, longer := parameter(t, chain("x > 5; c >= length"), "length"), parameter(t, chain("x > 5; c > length"), "length")
	rapid.Check(t, func(r *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-20, 20), 2, 8).Draw(r, "values")
		lengths := rapid.SliceOfN(rapid.Int64Range(1, 3*second/2), len(values), len(values)).Draw(r, "lengths")
		highestPair, ticks := math.Inf(-1), make([]signal.Time, len(values))
		var run, longest signal.Time
		for i, value := range values {
			ticks[i] = signal.Time(2 * lengths[i])
			if value > 5 {
				run += ticks[i]
			} else {
				run = 0
			}
			longest = max(longest, run)
			if i > 0 {
				highestPair = max(highestPair, min(value, values[i-1]))
			}
		}
		got, err := level.Limit(t.Context(), logOf(values), nil)
		if err != nil || got.Events != Below || math.Abs(got.Value-highestPair) > 1e-14 || got.Inclusive != (got.Value < highestPair) {
			r.Fatalf("the level is %+v (%v), want %v", got, err, highestPair)
		}
		for _, q := range []Parameter{atLeast, longer} {
			got, err := q.Limit(t.Context(), logOf(values, ticks...), nil)
			if err != nil || got.Never != (longest == 0) || longest > 0 && got.Text != signal.Nanosecond.Format(longest) {
				r.Fatalf("the length is %+v (%v), want %d ticks", got, err, longest)
			}
		}
	})
}

func TestLimit(t *testing.T) {
	log := logOf([]float64{2, 9.5, 9.5, 3, 7.25, -4})
	for _, c := range []struct {
		name  string
		stays []string
		want  Limit
	}{
		{"level", []string{"x >= level"}, Limit{Events: Below, Value: 9.5, Text: "9.5", Inclusive: true}},
		{"level", []string{"x < -2 * level"}, Limit{Events: Below, Value: 2, Text: "2"}},
		{"level", []string{"x < level"}, Limit{Events: Above, Value: -4, Text: "-4"}},
		{"level", []string{"x > level or x > 3"}, Limit{Events: Below, Always: true}},
		{"level", []string{"x > level, x > 30"}, Limit{Events: Below, Never: true}},
		{"length", []string{"x > 9", "; c <= length", "x < 0"}, Limit{Events: Above, Value: 2, Text: "2", Inclusive: true}},
		// The text does not show that these act one way.
		{"length", []string{"x > 9; c == length"}, Limit{Events: Below, Value: 2, Text: "2", Inclusive: true}},
		{"level", []string{"abs(x) > level, abs(x) < 100 * level + 50"}, Limit{Events: Below, Value: 9.5, Text: "9.5"}},
	} {
		got, err := parameter(t, chain(c.stays...), c.name).Limit(t.Context(), log, nil)
		got.inside = ""
		if err != nil || got != c.want {
			t.Errorf("%s: got %+v (%v), want %+v", c.stays, got, err, c.want)
		}
	}
}

func TestAParameterThatActsBothWaysHasNoLimit(t *testing.T) {
	log := logOf([]float64{0, 9.5, 9.5, 3, 7.25, 0})
	for _, c := range [][]string{
		{"level", "x <= level", "x > level"},
		{"level", "x > level + 3 or x < level - 10"},
		{"level", "abs(x - level) < 0.5"},
		{"length", "x < 9", "x > 9; length < c < 2 * length", "x < 9"},
	} {
		limit, err := parameter(t, chain(c[1:]...), c[0]).Limit(t.Context(), log, nil)
		if _, ok := errors.AsType[*BothWaysError](err); !ok {
			t.Errorf("%s: got %+v (%v)", c, limit, err)
		}
	}
}

func TestOverallIsTheFurthestLimit(t *testing.T) {
	never, low, high := Limit{Never: true}, Limit{Events: Above, Value: 1}, Limit{Events: Above, Value: 2}
	if got, err := (Parameter{}).Overall([]Limit{never, high, low, never}); got != low || err != nil {
		t.Errorf("got %+v (%v)", got, err)
	}
	if got, err := (Parameter{}).Overall([]Limit{low, {Events: Below}}); err == nil {
		t.Errorf("limits on both sides gave %+v", got)
	}
}

func TestCurveAndSweep(t *testing.T) {
	p, log := chain("x > level; c >= length"), logOf([]float64{0, 2, 4, 6, 2, 0, 4})
	level, length := parameter(t, p, "level"), parameter(t, p, "length")
	limits, err := length.Curve(t.Context(), log, "level", []float64{1, 3, 5, 7}, func() {})
	var texts []string
	for _, limit := range limits {
		texts = append(texts, limit.Text)
	}
	if diff := cmp.Diff([]string{"4", "2", "1", ""}, texts); diff != "" || err != nil {
		t.Error(diff, err)
	}
	if across, err := level.Across(t.Context(), log, length); across != (Range{0, 6}) || err != nil {
		t.Errorf("the curve runs over %v (%v)", across, err)
	}
	counts := slices.Repeat([]int{-1}, 5)
	err = level.Sweep(t.Context(), log, []float64{-1, 1, 3, 5, 7}, func(i, count int) { counts[i] = count })
	if diff := cmp.Diff([]int{1, 2, 2, 1, 0}, counts); diff != "" || err != nil {
		t.Error(diff, err)
	}
}
