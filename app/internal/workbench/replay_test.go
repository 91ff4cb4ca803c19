package workbench

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"zonescope/engine/present"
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
		r.Player.Seek(c.at * second)
		if slices.ContainsFunc(r.Matcher.Findings().Events, func(e survey.Event) bool { return e.To > c.at*second }) {
			t.Errorf("at %d s the future shows: %s", c.at, r.events())
		}
		r.wantEvents(c.events)
		if alive := r.Matcher.Findings().Alive; (alive != nil && alive[1]) != c.high {
			t.Errorf("at %d s the states alive are %v", c.at, alive)
		}
	}
}

func TestPlayingEndsWithTheWholeResult(t *testing.T) {
	r := pulses(t)
	r.Player.SetSpeed(math.Inf(1))
	r.Player.Play()
	var seen []string
	r.await("the end", func() bool {
		seen = append(seen, r.events())
		return !r.Player.Replay().Playing
	})
	if seen[0] != "" || !slices.Contains(seen, "8-13:3") || r.events() != pulseEvents || r.Player.Replay().At != nil {
		t.Errorf("the events went through %q", slices.Compact(seen))
	}
}

func TestAnEditDuringAReplay(t *testing.T) {
	r := pulses(t)
	r.Player.Seek(50 * second)
	r.setLimit("3", true)
	r.wantEvents("8-13:5 38-42:1")
}

func TestStepGoesByRows(t *testing.T) {
	r := pulses(t)
	step := func(rows int, want signal.Time) {
		t.Helper()
		r.Player.Step(rows)
		r.settle()
		if *r.Player.Replay().At != want*second {
			t.Fatalf("the playhead is at %d ns, want %d s", *r.Player.Replay().At, want)
		}
	}
	step(-1, 99)
	r.Player.Seek(second * 3 / 2)
	step(1, 2)
	step(-1, 1)
	step(-1, 0)
	step(-1, 0)
	r.Player.Step(1) // a second key comes before the first has been answered
	step(1, 2)
}

func TestSpeedsSuitTheLog(t *testing.T) {
	r := pulses(t)
	if want := []float64{0.01, 0.1, 1, 5, 10, 50, math.Inf(1)}; !slices.Equal(r.Player.Speeds(), want) || r.Player.Replay().Speed != 10 {
		t.Errorf("the speeds are %v, at first %v", r.Player.Speeds(), r.Player.Replay().Speed)
	}
}

// play runs a replay to its end, and calls each before everything that the window's thread does.
func (r *rig) play(each func(at signal.Time)) {
	r.t.Helper()
	r.Player.SetSpeed(math.Inf(1))
	r.Player.Play()
	r.await("the end of the replay", func() bool {
		if at := r.Player.Replay().At; at != nil {
			each(*at)
		}
		return !r.Player.Replay().Playing
	})
	r.settle()
}

func TestPlayComputesNothingAhead(t *testing.T) {
	for _, score := range present.Semirings() {
		r := pulses(t)
		r.Matcher.SetScore(score)
		r.settle()
		opened := r.Matcher.Maps().Whole
		view := opened.Overview(survey.ByDuration, 100, 10)
		fed := map[*survey.Map]bool{}
		r.play(func(at signal.Time) {
			if events, scores := r.Matcher.events.last.until, r.Matcher.whole.last.until; events > at || scores > at {
				t.Fatalf("%v: at %d the events are fed to %d, and the map to %d", score, at, events, scores)
			}
			if m := r.Matcher.Maps().Whole; m != opened && !fed[m] {
				fed[m] = true
				for cell := range m.Cells(view) { // the view hides nothing
					if cell.Stretch.To > at {
						t.Fatalf("%v: at %d the map has the stretch %v", score, at, cell.Stretch)
					}
				}
			}
		})
		if len(fed) < fewestFrames/2 {
			t.Errorf("%v: the map grew in only %d steps", score, len(fed))
		}
		if diff := cmp.Diff(opened.Render(view, nil), r.Matcher.Maps().Whole.Render(view, nil), cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%v: the replay ends with another map: %s", score, diff)
		}
		r.wantEvents(pulseEvents)
	}
}

func TestPlayReplaysTheSelectedEvent(t *testing.T) {
	r := pulses(t)
	event := r.Matcher.Findings().Events[1]
	r.Selector.Pick(event)
	r.settle()
	part := r.Player.Replay().Part
	if !covers(part, event.Span) || part.Length() > 2*event.Length() || r.Player.Replay().Speed != 0.5 {
		t.Fatalf("the event %v would be replayed as %+v", event.Span, r.Player.Replay())
	}
	var seen []string
	r.play(func(at signal.Time) {
		seen = append(seen, r.events())
		if at < part.From || at > part.To || r.Matcher.events.last.until > at {
			t.Fatalf("the playhead is at %d, and the events are fed to %d", at, r.Matcher.events.last.until)
		}
	})
	if seen[0] != "8-13:3" || len(slices.Compact(seen)) < 4 {
		t.Errorf("the events went through %q", slices.Compact(seen))
	}
	r.wantEvents(pulseEvents)
	if r.Selector.Selection().Span() != event.Span || !r.Matcher.Findings().Complete {
		t.Errorf("after the replay %v is selected", r.Selector.Selection().Span())
	}
}

func TestPlayReplaysAViewThatCutsAnEvent(t *testing.T) {
	r := pulses(t)
	r.Matcher.LookAt(seconds(71, 91))
	if replay := r.Player.Replay(); replay.Part != seconds(71, 91) || replay.Speed != 2 {
		t.Fatalf("the view would be replayed as %+v", replay)
	}
	r.play(func(signal.Time) {})
	r.wantEvents(pulseEvents)
}

func TestAnExportWaitsForThePlayhead(t *testing.T) {
	r := pulses(t)
	r.Player.Play()
	for _, c := range []struct {
		at   signal.Time
		want string
	}{{71, "8-13:3 68-71:7"}, {12, "8-12:3"}} {
		r.Player.Seek(c.at * second)
		got := "nothing"
		r.Matcher.AfterCatchingUp(true, func() { got = r.events() })
		r.settle()
		if got != c.want || r.Matcher.Findings().Until != c.at*second || r.Player.Replay().Playing {
			t.Errorf("at %d s the export has %s", c.at, got)
		}
	}
}

func TestAViewAheadOfThePlayhead(t *testing.T) {
	r := pulses(t)
	r.Player.Seek(20 * second)
	r.Matcher.LookAt(seconds(80, 90))
	r.setLimit("6", true)
	r.wantEvents("8-13:2")
}

func TestCancellingBehindThePlayheadIsNoOtherError(t *testing.T) {
	r := pulses(t)
	r.Player.Seek(50 * second)
	r.setLimit("6", true)
	r.settle()
	r.Player.Seek(80 * second)
	r.Player.Seek(20 * second)
	r.Cancel()
	r.Player.Seek(100 * second)
	r.settle()
	if !errors.Is(r.Matcher.Halt(), ErrCancelled) {
		t.Errorf("the matching stopped with %v", r.Matcher.Halt())
	}
}
