package pattern_test

import (
	"context"
	"fmt"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

func ExampleProgram_Pieces() {
	header := signal.Header{Channels: []signal.Channel{{Name: "speed", Unit: "km/h"}}}
	second := header.Tick.PerSecond()
	log := signal.NewLog(header, signal.Span{To: 4 * second}, []signal.Series{
		{Stamps: []signal.Time{0, 2 * second}, Values: []float64{20, 50}},
	})
	p := &pattern.Pattern{
		Params: "height = 25",
		States: []pattern.State{
			{Name: "leap", Initial: true, Label: "speed - delay(speed, 500 ms) > height"},
			{Name: "done", Accepting: true},
		},
		Transitions: []pattern.Transition{{From: 0, To: 1}},
	}
	program, err := pattern.Compile(p, header, pattern.Options{})
	if err != nil {
		panic(err)
	}
	err = program.Pieces(context.Background(), log, log.Span, pattern.SupInf, func(piece *pattern.Piece) bool {
		fmt.Println("from", header.Tick.Format(piece.From), "s the margin is", piece.Costs[0])
		return true
	})
	if err != nil {
		panic(err)
	}
	// Output:
	// from 0 s the margin is -25
	// from 2 s the margin is 5
	// from 2.5 s the margin is -25
}

func ExampleCheck() {
	p := &pattern.Pattern{
		States:      []pattern.State{{Name: "fast", Initial: true, Label: "sped > 50"}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1, Reset: "c"}},
	}
	header := signal.Header{Channels: []signal.Channel{{Name: "speed"}}}
	for _, problem := range pattern.Check(p, pattern.CheckOptions{Header: &header}) {
		fmt.Println(problem.Warning, problem.Message)
	}
	// Output:
	// false unknown channel sped; did you mean speed?
	// true the timer c is reset and never read by a guard
}
