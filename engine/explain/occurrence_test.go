package explain_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"zonescope/engine/explain"
	"zonescope/engine/match"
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
		"[The margin is that of its best match, from 7 s to 8 s (1 s).]"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAnExplanationCanGiveTimesOfDay(t *testing.T) {
	p := chain("x < 15", "x > 30", "")
	header := signal.Header{Origin: time.Date(2017, 2, 7, 15, 0, 0, 0, time.UTC), Channels: []signal.Channel{{Name: "x"}}}
	log := signal.NewLog(header, signal.Span{To: 9e9}, []signal.Series{{Stamps: []signal.Time{0, 2e9}, Values: []float64{10, 40}}})
	program, err := pattern.Compile(p, header, pattern.Options{})
	if err != nil {
		t.Fatal(err)
	}
	v, err := match.Score(t.Context(), program, log, signal.Span{From: 15e8, To: 3e9}, match.Options{})
	if err != nil {
		t.Fatal(err)
	}
	x := explain.New(p, program, log).OnWallClock(true).Verdict(v)
	if x.Stretch != "15:00:01.5 to 15:00:03 (1.5 s)" || x.Run[1].From != "15:00:02" || !strings.Contains(x.Headline, " at 15:00:01.") {
		t.Errorf("got %+v", x)
	}
}
