package explain_test

import (
	"fmt"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

func TestAnOccurrenceGivesTheLengthsOfItsPhasesAndNotOfItsBestMatch(t *testing.T) {
	span := func(from, to float64) signal.Span {
		return signal.Span{From: signal.Nanosecond.FromSeconds(from), To: signal.Nanosecond.FromSeconds(to)}
	}
	words, best := judge(chain("x < 15", "x > 30", ""), pattern.SupInf, 7, 8)
	x := words.Occurrence(best, span(2.5, 30), [][]signal.Span{{span(2.5, 7.5)}, {span(7.5, 30)}, nil})
	got := fmt.Sprint(x.Stretch, x.Run, x.Notes)
	const want = "2.5 s to 30 s (27.5 s)[{0 low 2.5 s 7.5 s 5 s +5 true} {1 high 7.5 s 30 s 22.5 s +10 false}] " +
		"[Within this event, the score is that of the stretch from 7 s to 8 s (1 s).]"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
