package match_test

import (
	"context"
	"fmt"
	"log"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

const second = signal.Time(1e9)

// lowThenHigh is the paper's running example.
var lowThenHigh = &pattern.Pattern{
	States: []pattern.State{{Name: "low", Label: "x < 15", Initial: true}, {Name: "high", Label: "x > 5"}, {Name: "done", Accepting: true}},
	Transitions: []pattern.Transition{
		{From: 0, To: 1, Guard: "c < 5", Reset: "c"},
		{From: 1, To: 2, Guard: "c < 10"},
	},
}

var header = signal.Header{Channels: []signal.Channel{{Name: "x"}}}

func ExampleScore() {
	x := signal.Series{Stamps: []signal.Time{0, 15 * second / 2}, Values: []float64{10, 40}}
	recording := signal.NewLog(header, signal.Span{To: 20 * second}, []signal.Series{x})
	program, err := pattern.Compile(lowThenHigh, header, pattern.Options{})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := match.Score(context.Background(), program, recording, signal.Span{From: 3 * second, To: 15 * second}, match.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Score, "limited by", verdict.Limit.Text, "at", header.Tick.Format(verdict.Limit.At))
	// Output: 5 limited by x < 15 at 3
}

func ExampleMatcher() {
	program, err := pattern.Compile(lowThenHigh, header, pattern.Options{})
	if err != nil {
		log.Fatal(err)
	}
	matcher := match.New(program, match.Options{}, func(z match.Zone) {
		fmt.Printf("%v for starts from %s to %s\n", z.Score, header.Tick.Format(z.Start.Lo), header.Tick.Format(z.Start.Hi))
	})
	ctx := context.Background()
	if err := matcher.Feed(ctx, &signal.Row{Span: signal.Span{To: 2 * second}, Values: []float64{12}}); err != nil {
		log.Fatal(err)
	}
	if err := matcher.Flush(ctx); err != nil {
		log.Fatal(err)
	}
	// Output: 3 for starts from 0 to 2
}
