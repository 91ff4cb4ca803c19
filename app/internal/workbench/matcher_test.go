package workbench

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"zonescope/app/internal/job"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

func TestOpeningShowsTheWholeResult(t *testing.T) {
	r := pulses(t)
	r.wantEvents(pulseEvents)
	if m := r.Matcher.Maps().Whole; m.Lowest != -5 || m.Highest != 7 {
		t.Errorf("the map runs from %g to %g, want -5 to 7", m.Lowest, m.Highest)
	}
	if busy := r.Work() != nil; busy || r.Project.Dirty() || r.Player.Replay().At != nil {
		t.Errorf("busy %v, dirty %v, playhead %v", busy, r.Project.Dirty(), r.Player.Replay().At)
	}
}

func TestOnlyAChangeOfMeaningRematches(t *testing.T) {
	r := pulses(t)
	moved := r.Editor.Draft().Pattern.Clone()
	moved.States[0].Pos.X += 40
	r.Editor.Edit(moved, true)
	if busy := r.Work() != nil; busy || r.Matcher.Stale(r.Matcher.Maps().Basis) || !r.Project.Dirty() {
		t.Fatalf("after a move: busy %v, stale %v, dirty %v", busy, r.Matcher.Stale(r.Matcher.Maps().Basis), r.Project.Dirty())
	}
	r.setLimit("10", true)
	if !r.Matcher.Stale(r.Matcher.Maps().Basis) || r.events() != pulseEvents {
		t.Error("the last result should stay, marked as stale, until the next is there")
	}
	r.wantEvents("68-74:2")
	if r.Matcher.Stale(r.Matcher.Maps().Basis) || r.Matcher.Stale(r.Matcher.Findings().Basis) {
		t.Error("the new result is stale")
	}
}

func TestAnErrorKeepsTheLastGoodResult(t *testing.T) {
	for _, mistake := range [][2]string{{"v > limit", "v >"}, {"digraph", "digraf"}, {"v > limit", "w > limit"}} {
		r := pulses(t)
		r.Editor.EditSource(strings.Replace(r.Editor.Draft().Text, mistake[0], mistake[1], 1), true)
		r.wantEvents(pulseEvents)
		if r.Matcher.Basis() != nil || !r.Matcher.Stale(r.Matcher.Findings().Basis) || !r.Matcher.Stale(r.Matcher.Maps().Basis) {
			t.Errorf("%q: the result is not stale", mistake[1])
		}
		r.History.Undo()
		r.wantEvents(pulseEvents)
		if r.Matcher.Stale(r.Matcher.Findings().Basis) || r.Project.Dirty() {
			t.Errorf("%q: undoing did not mend it", mistake[1])
		}
	}
}

func TestNearMisses(t *testing.T) {
	r := pulses(t)
	r.Editor.SetThreshold(new(-1.0))
	r.wantEvents("8-13:3 38-42:-1 68-74:7")
	r.Editor.SetThreshold(nil)
	r.setLimit("20", true)
	r.wantEvents("")
	if r.Matcher.Findings().Closest.Score != -8 {
		t.Errorf("the closest miss scores %g, want 12 − 20", r.Matcher.Findings().Closest.Score)
	}
}

func TestSelectionFollowsPatternAndScore(t *testing.T) {
	r := pulses(t)
	want := func(score float64) {
		t.Helper()
		r.settle()
		if r.Selector.Selection().Verdict.Score != score || r.Matcher.Stale(r.Selector.Selection().Basis) {
			t.Fatalf("the selection scores %g, want %g", r.Selector.Selection().Verdict.Score, score)
		}
	}
	r.Selector.Select(signal.Span{From: 9 * second, To: 12 * second})
	want(3)
	r.setLimit("6", true)
	want(2)
	r.Matcher.SetScore(pattern.Boolean)
	want(math.Inf(1))
	if got := r.Matcher.Maps().Whole.Semiring; got != pattern.Boolean {
		t.Errorf("the map is %v", got)
	}
}

func TestAClickIsExactAndBringsItsEvent(t *testing.T) {
	r := pulses(t)
	m := r.Matcher.Maps().Whole
	r.Selector.PickCell(m, m.Overview(survey.ByDuration, 2, 1), 1, 0)
	r.settle()
	if s := r.Selector.Selection(); s.Verdict.Score != 7 || s.Span() != (signal.Span{From: 68 * second, To: 74 * second}) {
		t.Errorf("got a score of %g in %v", s.Verdict.Score, s.Span())
	}
}

func TestZoomRefinesTheMap(t *testing.T) {
	r := cruise(t, 60_000)
	r.open("cruise.csv", "ringing.dot")
	if r.Matcher.Maps().Whole.Exact {
		t.Fatal("the log is too small for this test")
	}
	visible := signal.Span{From: 495 * second, To: 505 * second}
	r.Matcher.LookAt(visible)
	r.settle()
	if d := r.Matcher.Maps().Detail; d == nil || d.Span.From > visible.From || d.Span.To < visible.To || d.Span.Length() > 2*visible.Length() {
		t.Fatalf("the finer map is %v", d)
	}
	r.Matcher.LookAt(signal.Span{From: visible.From + second/2, To: visible.To + second/2})
	if busy := r.Work() != nil; busy {
		t.Error("a small pan needs no new map")
	}
}

func TestCancelledWorkNeverArrives(t *testing.T) {
	r := pulses(t)
	r.setLimit("10", true)
	r.Cancel()
	if busy := r.Work() != nil; busy || !errors.Is(r.Matcher.Halt(), ErrCancelled) {
		t.Fatalf("busy %v, halt %v", busy, r.Matcher.Halt())
	}
	r.wantEvents(pulseEvents)
	r.Matcher.Rematch()
	r.wantEvents("68-74:2")
	if r.Matcher.Halt() != nil {
		t.Error(r.Matcher.Halt())
	}
	r.Open(Demo())
	r.Cancel()
	r.settle()
	if r.Reader.Log().Name() != "pulses.csv" {
		t.Error("a cancelled load replaced the log")
	}
}

func TestAFaultInAJobIsAnError(t *testing.T) {
	var got error
	r := newRig(t)
	job.Start(r.jobs, finding, func(*job.Job) (int, error) { panic("on purpose") }, func(_ int, err error) { got = err })
	r.settle()
	if got == nil || !strings.Contains(got.Error(), "on purpose") {
		t.Errorf("got %v", got)
	}
}

// However loads, replays, edits and cancels interleave with the jobs that they
// start, the result is that of the last log and pattern. This is the race
// detector's main course.
func TestAnyOrderOfActions(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		r := pulses(t)
		defer r.Close()
		anyTime := func() signal.Time { return signal.Time(rapid.IntRange(-5, 105).Draw(rt, "time")) * second }
		actions := []func(){
			func() { r.Open(r.request("pulses.csv")) },
			func() { r.Open(r.request("pulse.dot")) },
			func() { r.Open(Demo()) },
			func() {
				r.setLimit(rapid.SampledFrom([]string{"3", "9", "("}).Draw(rt, "limit"), rapid.Bool().Draw(rt, "done"))
			},
			func() { r.Player.Seek(anyTime()) },
			func() { r.Player.Step(rapid.IntRange(-2, 2).Draw(rt, "rows")) },
			func() { r.Selector.Select(signal.Span{From: anyTime(), To: anyTime()}) },
			func() { r.Matcher.LookAt(signal.Span{From: anyTime(), To: anyTime()}) },
			func() { r.Matcher.SetScore(rapid.SampledFrom(present.Semirings()[:2]).Draw(rt, "score")) },
			func() { r.Editor.SetThreshold(new(-1.0)) },
			func() { r.Reader.Follow(rapid.Bool().Draw(rt, "follow")) },
			func() { r.await("the work", func() bool { return r.Work() == nil }) },
			func() { r.next() },
			r.Player.Play, r.Player.Pause, func() { r.History.Undo() }, func() { r.History.Redo() }, r.Cancel, r.Reader.Reload, r.Selector.Deselect,
		}
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(actions)-1), 5, 40).Draw(rt, "actions") {
			actions[i]()
			r.next()
		}
		r.Open(r.request("pulses.csv", "pulse.dot"))
		r.await("the last request", func() bool { return !r.jobs.Running(opening) })
		r.wantEvents(pulseEvents)
		if r.Matcher.Stale(r.Matcher.Maps().Basis) || r.Matcher.Maps().Whole.Semiring != r.Matcher.Score() {
			rt.Fatal("the map is not that of the last request")
		}
	})
}

func TestProgressDoesNotFloodTheWindow(t *testing.T) {
	r := newRig(t)
	job.Start(r.jobs, finding, func(j *job.Job) (int, error) {
		for step := range 1001 {
			j.SetProgress(float64(step) / 2000)
		}
		<-j.Done()
		return 0, nil
	}, func(int, error) {})
	news := 0
	r.host.Changed = func(Change) { news++ }
	r.await("the progress", func() bool {
		work := r.Work()
		return news > 0 && work.Progress() == 0.5
	})
	for r.next() {
	}
	if news > 10 {
		t.Errorf("the window was told %d times", news)
	}
}

func TestATotalMapsThePartInViewFirst(t *testing.T) {
	r := cruise(t, 60_000)
	r.open("cruise.csv", "overshoot.dot")
	r.Matcher.LookAt(seconds(495, 505))
	r.settle()
	r.Matcher.SetScore(pattern.MaxPlus)
	r.await("a total", func() bool { return r.Matcher.Maps().Any().Semiring == pattern.MaxPlus })
	if m := r.Matcher.Maps(); m.Whole != nil || !covers(m.Detail.Span, seconds(495, 505)) || !r.Matcher.Dense() {
		t.Errorf("the first maps are %+v", m)
	}
	if pulses(t).Matcher.Dense() {
		t.Error("a row a second is not dense")
	}
}

func TestAPickedEventIsSelectedAtOnceAndGetsItsPhases(t *testing.T) {
	r := pulses(t)
	r.Selector.Pick(r.Matcher.Findings().Events[1])
	if got := r.Selector.Selection().Span(); got != seconds(68, 74) {
		t.Errorf("%v is selected", got)
	}
	r.setLimit("6", true)
	r.settle()
	s := r.Selector.Selection()
	if diff := cmp.Diff([]signal.Span{seconds(70, 74)}, s.Phases[1]); diff != "" || s.Event.Best.Score != 6 {
		t.Errorf("after an edit the event scores %g, and the phase high differs: %s", s.Event.Best.Score, diff)
	}
}
