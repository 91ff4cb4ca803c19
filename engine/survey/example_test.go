package survey_test

import (
	"context"
	"fmt"
	"log"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

func twoPulses() (*pattern.Program, *signal.Log) {
	const second = signal.Time(1e9)
	x := signal.Series{Values: []float64{0, 7, 0, 9, 0}}
	for i := range x.Values {
		x.Stamps = append(x.Stamps, signal.Time(i)*second)
	}
	recording := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "x"}}}, signal.Span{To: 5 * second}, []signal.Series{x})
	program, err := pattern.Compile(&pattern.Pattern{
		States:      []pattern.State{{Name: "high", Label: "x > 5", Initial: true}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1, Guard: "c == 1"}},
	}, recording.Header, pattern.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return program, recording
}

func ExampleEvents() {
	program, recording := twoPulses()
	events, err := survey.Events(context.Background(), program, recording, survey.EventOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, event := range events {
		fmt.Println(recording.Tick.Format(event.From), "to", recording.Tick.Format(event.To), "by", event.Best.Score)
	}
	// Output:
	// 1 to 2 by 2
	// 3 to 4 by 4
}

func ExampleDraw() {
	program, recording := twoPulses()
	scores, err := survey.Draw(context.Background(), program, recording, survey.MapOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scores.Accuracy(), scores.Render(scores.Overview(survey.ByDuration, 5, 1), nil))
	// Output: Exact [-5 2 -5 4 -5]
}
