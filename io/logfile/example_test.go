package logfile_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"zonescope/io/logfile"
)

func ExampleRead() {
	const text = "Zeit [ms];Drehzahl [1/min]\n0;1.200,5\n250;1.310,0\n"
	file, err := logfile.Read(context.Background(), "motor.csv", strings.NewReader(text), logfile.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	log := file.Log
	series, _ := log.Series(context.Background(), 0)
	fmt.Println(log.Channels[0].Name, series.Values, "for", log.Tick.Format(log.Span.Length()), "s")
	// Output: Drehzahl [1200.5 1310] for 0.5 s
}

func ExampleAmbiguousError() {
	const text = "date,level\n01/02/2024,3\n02/02/2024,4\n"
	_, err := logfile.Read(context.Background(), "tank.csv", strings.NewReader(text), logfile.Options{})
	if question, ok := errors.AsType[*logfile.AmbiguousError](err); ok {
		fmt.Println(question.Setting, question.Choices)
	}
	// Output: date-order [dmy mdy]
}
