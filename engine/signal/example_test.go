package signal_test

import (
	"fmt"

	"zonescope/engine/signal"
)

func ExampleTick_Parse() {
	row, _ := signal.Nanosecond.Parse("100 ms")
	limit, _ := signal.Nanosecond.Parse("0.3")
	fmt.Println(3*row == limit, signal.Nanosecond.Format(3*row))
	// Output: true 0.3
}
