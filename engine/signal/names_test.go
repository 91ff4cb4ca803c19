package signal_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
)

func TestNamesAgreeWithASearchOfTheirList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		list := []signal.Name{{Word: "no number", Low: math.NaN(), High: math.NaN()}}
		for _, low := range random.Perm(12)[:random.IntN(7)] {
			list = append(list, signal.Name{Word: "abcd"[random.IntN(4):], Low: float64(low), High: float64(low + random.IntN(3)), Missing: low%3 == 0})
		}
		names := signal.NewNames(list)
		for value := -1.0; value < 15; value += 0.5 {
			want := signal.Name{Low: math.Inf(1)}
			for _, name := range list {
				if name.Low <= value && value <= name.High && name.Low < want.Low {
					want = name
				}
			}
			if got := names.Of(value); got.Word != want.Word || got.Missing != want.Missing {
				t.Fatalf("%v in %v: got %v, want %v", value, list, got, want)
			}
		}
		if slices.Contains(names.Words(), "no number") || names.Of(math.NaN()).Word != "" {
			t.Fatalf("%v: a name without a number is a value", list)
		}
	}
}
