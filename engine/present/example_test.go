package present_test

import (
	"fmt"

	"zonescope/engine/present"
	"zonescope/engine/signal"
)

func ExampleTrace_Summarize() {
	// 10 for three seconds, then 30 for one.
	const second = 1e9
	trace := present.NewTrace(signal.Series{Stamps: []signal.Time{0, 3 * second}, Values: []float64{10, 30}}, 4*second)
	sum := trace.Summarize(signal.Span{To: 4 * second})
	fmt.Println(sum.Min, sum.Max, sum.Mean())
	// Output: 10 30 15
}
