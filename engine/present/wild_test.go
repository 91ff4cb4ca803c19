package present

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/signal"
)

func TestOnlyRareAndFarValuesAreWild(t *testing.T) {
	noise := func(i int) float64 { return 35 + 15*math.Sin(float64(i)) }
	for name, c := range map[string]struct {
		usual      func(i int) float64
		tame, wild []float64
	}{
		"placeholders":         {noise, nil, []float64{-9999, 65535, 9.9e37, math.Inf(1)}},
		"a spike in reach":     {noise, []float64{300}, []float64{65535}},
		"a peak with flanks":   {noise, []float64{200, 1500, 9000, 1200}, nil},
		"a rare pulse of 0, 1": {func(int) float64 { return 0 }, []float64{1, 1}, []float64{-9999}},
		"a common far level":   {func(i int) float64 { return noise(i) + 1e6*float64(i/9900) }, nil, nil},
		"a ramp":               {func(i int) float64 { return float64(-i) }, nil, []float64{9.9e37}},
	} {
		values := slices.Concat(c.tame, c.wild, []float64{math.NaN()})
		for i := range 10_000 {
			values = append(values, c.usual(i))
		}
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(values), func(i, k int) { values[i], values[k] = values[k], values[i] })
		fences := FencesOf(values)
		got := slices.DeleteFunc(values, func(v float64) bool { return fences.Tame(v) || math.IsNaN(v) })
		if slices.Sort(got); !slices.Equal(got, c.wild) {
			t.Errorf("%s: the wild values are %v, want %v", name, got[:min(len(got), 9)], c.wild)
		}
	}
}

func TestAGrownTraceSummarisesAsItsRowsDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var all signal.Series
		for i := range 3000 {
			value := float64(random.IntN(100))
			if i == 700 || i == 2500 {
				value = -9999
			}
			all.Stamps, all.Values = append(all.Stamps, signal.Time(i)), append(all.Values, value)
		}
		traces := []*Trace{NewTrace(signal.Series{}, 0)}
		for _, rows := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.IntRange(1, 3000), 1, 12).Draw(t, "rows"))) {
			// Growing an earlier trace again must leave the later ones as they are.
			from := traces[max(len(traces)-1-random.IntN(2), 0)]
			traces = append(traces, from.Grown(signal.Series{Stamps: all.Stamps[:rows], Values: all.Values[:rows]}, signal.Time(rows)))
		}
		for _, trace := range traces[1:] {
			from := random.IntN(len(trace.Values))
			rows, span := trace.Values[from:], signal.Span{From: signal.Time(from), To: 3000}
			if got := trace.Summarize(span); got.Min != slices.Min(rows) || got.Max != slices.Max(rows) || got.Held != signal.Time(len(rows)) {
				t.Fatalf("rows %d to %d give %+v", from, len(trace.Values), got)
			}
			tame := slices.DeleteFunc(slices.Clone(rows), func(v float64) bool { return v < 0 })
			if got := trace.Tame().Summarize(span); got.Held != signal.Time(len(tame)) {
				t.Fatalf("rows %d to %d have %d tame values, want %d", from, len(trace.Values), got.Held, len(tame))
			}
		}
	})
}
