package pattern_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

func TestAnEvaluationInBatchesIsThatOfTheWholeLog(t *testing.T) {
	header := signal.Header{Channels: []signal.Channel{{Name: "v"}}}
	expressions := rapid.SampledFrom([]string{"2 * v", "mean(v, 2.5 s)", "delay(v, 1.5 s) - v", "integral(v)", "count(v > 4, 3 s)", "lowpass(v, 2 s)"})
	rapid.Check(t, func(t *rapid.T) {
		var all signal.Series
		var stamp signal.Time
		for _, value := range rapid.SliceOfN(rapid.IntRange(0, 9), 1, 40).Draw(t, "values") {
			all.Stamps, all.Values = append(all.Stamps, stamp), append(all.Values, float64(value))
			stamp += signal.Time(rapid.IntRange(1, 4).Draw(t, "step")) * 5e8
		}
		// The end that a growing log guesses often lies after its next row.
		first := func(rows int, lastLasts signal.Time) *signal.Log {
			return signal.NewLog(header, signal.Span{To: all.Stamps[rows-1] + lastLasts}, []signal.Series{{Stamps: all.Stamps[:rows], Values: all.Values[:rows]}})
		}
		expression := expressions.Draw(t, "expression")
		evaluation, err := pattern.NewEvaluation(header, &pattern.Pattern{}, pattern.Options{}, expression)
		if err != nil {
			t.Fatal(err)
		}
		for _, rows := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.IntRange(1, len(all.Values)), 1, 6).Draw(t, "batches"))) {
			got, _, err := evaluation.Extend(t.Context(), first(rows, 2e9))
			want, _, _ := pattern.Evaluate(t.Context(), first(rows, 1), &pattern.Pattern{}, pattern.Options{}, expression)
			same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
			if err != nil || len(want.Values) == 0 || !slices.Equal(got.Stamps, want.Stamps) || !slices.EqualFunc(got.Values, want.Values, same) {
				t.Fatalf("after %d rows: %v, %v; want %v", rows, got, err, want)
			}
		}
	})
}
