package pyramid

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/store/storetest"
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
		slices.Sort(got)
		if !slices.Equal(got, c.wild) {
			t.Errorf("%s: the wild values are %v, want %v", name, got[:min(len(got), 9)], c.wild)
		}
	}
}

func TestOneWildValueIsFoundInALongColumn(t *testing.T) {
	var series signal.Series
	for i := range 1_200_000 {
		series.Stamps, series.Values = append(series.Stamps, signal.Time(i)), append(series.Values, float64(i%77))
	}
	for peak, want := range map[float64]float64{500: 500, 65535: 76} {
		series.Values[654_321] = peak
		p := must(Build(t.Context(), storetest.Column(series, 8192), 1_200_000, nil))
		if got := p.Tame().Reader().Summarize(signal.Always).Max; got != want {
			t.Errorf("with a peak of %v, the tame values reach %v, want %v", peak, got, want)
		}
	}
}
