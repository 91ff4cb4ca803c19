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
		r.Seek(c.at * second)
		if slices.ContainsFunc(r.Findings().Events, func(e survey.Event) bool { return e.To > c.at*second }) {
			t.Errorf("at %d s the future shows: %s", c.at, r.events())
		}
		r.wantEvents(c.events)
		if alive := r.Findings().Alive; (alive != nil && alive[1]) != c.high {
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

// play runs a replay to its end, and calls each before everything that the window's thread does.
func (r *rig) play(each func(at signal.Time)) {
	r.t.Helper()
	r.SetSpeed(math.Inf(1))
	r.Play()
	r.await("the end of the replay", func() bool {
		if at := r.Replay().At; at != nil {
			each(*at)
		}
		return !r.Replay().Playing
	})
	r.settle()
}

func TestPlayComputesNothingAhead(t *testing.T) {
	for _, score := range present.Semirings() {
		r := pulses(t)
		r.SetScore(score)
		r.settle()
		opened := r.Maps().Whole
		view := opened.Overview(survey.ByDuration, 100, 10)
		fed := map[*survey.Map]bool{}
		r.play(func(at signal.Time) {
			if events, scores := r.feeds.events.last.until, r.feeds.whole.last.until; events > at || scores > at {
				t.Fatalf("%v: at %d the events are fed to %d, and the map to %d", score, at, events, scores)
			}
			if m := r.Maps().Whole; m != opened && !fed[m] {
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
		if diff := cmp.Diff(opened.Render(view, nil), r.Maps().Whole.Render(view, nil), cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%v: the replay ends with another map: %s", score, diff)
		}
		r.wantEvents(pulseEvents)
	}
}

func TestPlayReplaysTheSelectedEvent(t *testing.T) {
	r := pulses(t)
	event := r.Findings().Events[1]
	r.Pick(event)
	r.settle()
	part := r.Replay().Part
	if !covers(part, event.Span) || part.Length() > 2*event.Length() || r.Replay().Speed != 0.5 {
		t.Fatalf("the event %v would be replayed as %+v", event.Span, r.Replay())
	}
	var seen []string
	r.play(func(at signal.Time) {
		if seen = append(seen, r.events()); at < part.From || at > part.To || r.feeds.events.last.until > at {
			t.Fatalf("the playhead is at %d, and the events are fed to %d", at, r.feeds.events.last.until)
		}
	})
	if seen[0] != "8-13:3" || len(slices.Compact(seen)) < 4 {
		t.Errorf("the events went through %q", slices.Compact(seen))
	}
	if r.wantEvents(pulseEvents); r.Selection().Span() != event.Span || !r.Findings().Complete {
		t.Errorf("after the replay %v is selected", r.Selection().Span())
	}
}

func TestPlayReplaysAViewThatCutsAnEvent(t *testing.T) {
	r := pulses(t)
	r.LookAt(seconds(71, 91))
	if replay := r.Replay(); replay.Part != seconds(71, 91) || replay.Speed != 2 {
		t.Fatalf("the view would be replayed as %+v", replay)
	}
	r.play(func(signal.Time) {})
	r.wantEvents(pulseEvents)
}

func TestAnExportWaitsForThePlayhead(t *testing.T) {
	r := pulses(t)
	r.Play()
	for _, c := range []struct {
		at   signal.Time
		want string
	}{{71, "8-13:3 68-71:7"}, {12, "8-12:3"}} {
		r.Seek(c.at * second)
		got := "nothing"
		r.AfterCatchingUp(true, func() { got = r.events() })
		if r.settle(); got != c.want || r.Findings().Until != c.at*second || r.Replay().Playing {
			t.Errorf("at %d s the export has %s", c.at, got)
		}
	}
}

func TestAViewAheadOfThePlayhead(t *testing.T) {
	r := pulses(t)
	r.Seek(20 * second)
	r.LookAt(seconds(80, 90))
	r.setLimit("6", true)
	r.wantEvents("8-13:2")
}

func TestCancellingBehindThePlayheadIsNoOtherError(t *testing.T) {
	r := pulses(t)
	r.Seek(50 * second)
	r.setLimit("6", true)
	r.settle()
	r.Seek(80 * second)
	r.Seek(20 * second)
	r.Cancel()
	r.Seek(100 * second)
	if r.settle(); !errors.Is(r.Halt(), ErrCancelled) {
		t.Errorf("the matching stopped with %v", r.Halt())
	}
}
