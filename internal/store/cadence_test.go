package store_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

func TestCadenceAndHolesFollowTheDefinition(t *testing.T) {
	random, withHoles := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		series, odd := signal.Series{Stamps: []signal.Time{-7}}, 2+random.IntN(30)
		var steps []signal.Time
		for range 1 + random.IntN(60) {
			step := signal.Time(8 + random.IntN(5))
			if random.IntN(odd) == 0 {
				step = []signal.Time{1, 5, 20, 100, 101, 900}[random.IntN(6)]
			}
			steps, series.Stamps = append(steps, step), append(series.Stamps, slices.Max(series.Stamps)+step)
		}
		series.Values = make([]float64, len(series.Stamps))
		span := signal.Span{From: signal.Time(random.IntN(50) - 10), To: slices.Max(series.Stamps) + signal.Time(1+random.IntN(200))}

		slices.Sort(steps)
		median, stale := (steps[(len(steps)-1)/2]+steps[len(steps)/2])/2, store.NeverStale
		usual := slices.DeleteFunc(slices.Clone(steps), func(step signal.Time) bool { return 2*step < median || step > 2*median })
		if 10*len(usual) >= 9*len(steps) {
			stale = 10 * median
		}
		var cadence store.Cadence
		for _, until := range []signal.Time{0, span.To / 3, span.To / 3, span.To} {
			if err := cadence.Extend(t.Context(), series.Column(), until); err != nil {
				t.Fatal(err)
			}
		}
		if got, _ := cadence.Median(); got != median || cadence.Stale() != stale {
			t.Fatalf("the steps %v have the median %d and go stale after %d, want %d and %d", steps, got, cadence.Stale(), median, stale)
		}

		var got, want []signal.Time
		for hole, err := range store.Holes(t.Context(), series.Column(), stale, span) {
			if err != nil {
				t.Fatal(err)
			}
			for at := hole.From; at < hole.To; at++ {
				got = append(got, at)
			}
		}
		for at := span.From; at < span.To; at++ {
			if i := series.Index(at); i >= 0 && at-series.Stamps[i] >= stale {
				want = append(want, at)
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("the stamps %v have holes at %v, want %v", series.Stamps, got, want)
		}
		withHoles += min(len(want), 1)
	}
	if withHoles < 50 {
		t.Errorf("only %d columns had a hole", withHoles)
	}
}
