package term

import (
	"math/rand/v2"
	"testing"

	"zonescope/engine/signal"
)

func TestADeepTreeOfWeightsGivesTheMedian(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var tree weights
	var window []weighted
	byValue, total := make([]signal.Time, 6000), signal.Time(0)
	add := func(value float64, weight signal.Time) {
		tree.add(value, weight)
		byValue[int(value)], total = byValue[int(value)]+weight, total+weight
	}
	for step := range 24_000 {
		if step/6000%2 == 0 || random.IntN(9) == 0 { // the window grows and shrinks, and its values fall and rise
			entry := weighted{float64(max(3000-step/4, step/4-3000) + random.IntN(2900)), signal.Time(1 + random.IntN(9))}
			window = append(window, entry)
			add(entry.value, entry.weight)
		}
		for n := step / 6000 % 2 * 2; n > 0 && len(window) > 0; n-- {
			add(window[0].value, -window[0].weight)
			window = window[1:]
		}
		if step%7 != 0 {
			continue
		}
		want := -1
		for sum := signal.Time(0); 2*sum < total; sum += byValue[want] {
			want++
		}
		if got := tree.median(-1); got != float64(want) {
			t.Fatalf("step %d: the median is %v, want %d", step, got, want)
		}
	}
}
