package workbench

import (
	"math"
	"slices"
	"testing"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

func TestReplayShowsOnlyWhatIsDecided(t *testing.T) {
	r := pulses(t)
	for _, c := range []struct {
		at     signal.Time
		events string
		high   bool // is alive
	}{
		{5, "", false}, {12, "8-12:3", true}, {71, "8-13:3 68-71:7", true}, {41, "8-13:3", false}, {100, pulseEvents, false},
	} {
		r.Seek(c.at * second)
		if slices.ContainsFunc(r.Findings().Events, func(e survey.Event) bool { return e.To > c.at*second }) {
			t.Errorf("at %d s the future shows: %s", c.at, r.events())
		}
		r.wantEvents(c.events)
		if alive := r.Replay().Alive; (alive != nil && alive[1]) != c.high {
			t.Errorf("at %d s the states alive are %v", c.at, alive)
		}
	}
}

func TestPlayingEndsWithTheWholeResult(t *testing.T) {
	r := pulses(t)
	r.SetSpeed(math.Inf(1))
	r.Play()
	var seen []string
	r.await("the end", func() bool {
		seen = append(seen, r.events())
		return !r.Replay().Playing
	})
	if seen[0] != "" || !slices.Contains(seen, "8-13:3") || r.events() != pulseEvents || r.Replay().At != nil {
		t.Errorf("the events went through %q", slices.Compact(seen))
	}
}

func TestAnEditDuringAReplay(t *testing.T) {
	r := pulses(t)
	r.Seek(50 * second)
	r.setLimit("3", true)
	r.wantEvents("8-13:5 38-42:1")
}

func TestStepGoesByRows(t *testing.T) {
	r := pulses(t)
	step := func(forward bool, want signal.Time) {
		t.Helper()
		if r.Step(forward); *r.Replay().At != want*second {
			t.Fatalf("the playhead is at %d ns, want %d s", *r.Replay().At, want)
		}
	}
	step(false, 99)
	r.Seek(second * 3 / 2)
	step(true, 2)
	step(false, 1)
	step(false, 0)
	step(false, 0)
}

func TestSpeedsSuitTheLog(t *testing.T) {
	r := pulses(t)
	if want := []float64{0.01, 0.1, 1, 5, 10, 50, math.Inf(1)}; !slices.Equal(r.Speeds(), want) || r.Replay().Speed != 10 {
		t.Errorf("the speeds are %v, at first %v", r.Speeds(), r.Replay().Speed)
	}
}
