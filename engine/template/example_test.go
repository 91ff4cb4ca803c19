package template_test

import (
	"context"
	"fmt"

	"zonescope/engine/signal"
	"zonescope/io/templates"
)

func Example() {
	header := signal.Header{Channels: []signal.Channel{{Name: "rpm_target"}, {Name: "rpm"}}}
	second := header.Tick.PerSecond()
	var target, rpm signal.Series
	for row, value := range []float64{0, 0, 0, 0, 600, 1150, 1000, 1000, 1000, 1000, 1000, 1000, 1000} {
		rpm.Stamps, rpm.Values = append(rpm.Stamps, signal.Time(row)*second), append(rpm.Values, value)
	}
	target.Stamps, target.Values = []signal.Time{0, 3 * second}, []float64{0, 1000}
	log := signal.NewLog(header, signal.Span{To: 13 * second}, []signal.Series{target, rpm})

	overshoot, _ := templates.Find("overshoot")
	bind := overshoot.Guess(header, nil, nil)
	values, err := overshoot.Propose(context.Background(), log, bind)
	if err != nil {
		panic(err)
	}
	fmt.Println(bind)
	fmt.Println(overshoot.With(values).Params)
	// Output:
	// map[setpoint:rpm_target signal:rpm]
	// limit = 100, step = 700, within = 5 s
}
