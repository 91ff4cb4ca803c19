package workbench

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

func TestOpeningShowsTheWholeResult(t *testing.T) {
	r := pulses(t)
	r.wantEvents(pulseEvents)
	if m := r.Maps().Whole; m.Lowest != -5 || m.Highest != 7 {
		t.Errorf("the map runs from %g to %g, want -5 to 7", m.Lowest, m.Highest)
	}
	if _, busy := r.Work(); busy || r.Dirty() || r.Replay().At != nil {
		t.Errorf("busy %v, dirty %v, playhead %v", busy, r.Dirty(), r.Replay().At)
	}
}

func TestOnlyAChangeOfMeaningRematches(t *testing.T) {
	r := pulses(t)
	moved := r.Draft().Pattern.Clone()
	moved.States[0].Pos.X += 40
	r.Edit(moved, true)
	if _, busy := r.Work(); busy || r.Stale(r.Maps().Basis) || !r.Dirty() {
		t.Fatalf("after a move: busy %v, stale %v, dirty %v", busy, r.Stale(r.Maps().Basis), r.Dirty())
	}
	r.setLimit("10", true)
	if !r.Stale(r.Maps().Basis) || r.events() != pulseEvents {
		t.Error("the last result should stay, marked as stale, until the next is there")
	}
	r.wantEvents("68-74:2")
	if r.Stale(r.Maps().Basis) || r.Stale(r.Findings().Basis) {
		t.Error("the new result is stale")
	}
}

func TestAnErrorKeepsTheLastGoodResult(t *testing.T) {
	for _, mistake := range [][2]string{{"v > limit", "v >"}, {"digraph", "digraf"}, {"v > limit", "w > limit"}} {
		r := pulses(t)
		r.EditSource(strings.Replace(r.Draft().Text, mistake[0], mistake[1], 1), true)
		r.wantEvents(pulseEvents)
		if r.Basis() != nil || !r.Stale(r.Findings().Basis) || !r.Stale(r.Maps().Basis) {
			t.Errorf("%q: the result is not stale", mistake[1])
		}
		r.Undo()
		if r.wantEvents(pulseEvents); r.Stale(r.Findings().Basis) || r.Dirty() {
			t.Errorf("%q: undoing did not mend it", mistake[1])
		}
	}
}

func TestNearMisses(t *testing.T) {
	r := pulses(t)
	r.SetThreshold(new(-1.0))
	r.wantEvents("8-13:3 38-42:-1 68-74:7")
	r.SetThreshold(nil)
	r.setLimit("20", true)
	if r.wantEvents(""); r.Findings().Closest.Score != -8 {
		t.Errorf("the closest miss scores %g, want 12 − 20", r.Findings().Closest.Score)
	}
}

func TestSelectionFollowsPatternAndScore(t *testing.T) {
	r := pulses(t)
	want := func(score float64) {
		t.Helper()
		if r.settle(); r.Selection().Verdict.Score != score || r.Stale(r.Selection().Basis) {
			t.Fatalf("the selection scores %g, want %g", r.Selection().Verdict.Score, score)
		}
	}
	r.Select(signal.Span{From: 9 * second, To: 12 * second})
	want(3)
	r.setLimit("6", true)
	want(2)
	r.SetScore(pattern.Boolean)
	want(math.Inf(1))
	if got := r.Maps().Whole.Semiring; got != pattern.Boolean {
		t.Errorf("the map is %v", got)
	}
}

func TestAClickIsExactAndBringsItsEvent(t *testing.T) {
	r := pulses(t)
	m := r.Maps().Whole
	r.PickCell(m, m.Overview(survey.ByDuration, 2, 1), 1, 0)
	r.settle()
	if s := r.Selection(); s.Verdict.Score != 7 || s.Span() != (signal.Span{From: 68 * second, To: 74 * second}) {
		t.Errorf("got a score of %g in %v", s.Verdict.Score, s.Span())
	}
}

func TestZoomRefinesTheMap(t *testing.T) {
	r := cruise(t, 60_000)
	r.open("cruise.csv", "ringing.dot")
	if r.Maps().Whole.Exact {
		t.Fatal("the log is too small for this test")
	}
	visible := signal.Span{From: 495 * second, To: 505 * second}
	r.LookAt(visible)
	r.settle()
	if d := r.Maps().Detail; d == nil || d.Span.From > visible.From || d.Span.To < visible.To || d.Span.Length() > 2*visible.Length() {
		t.Fatalf("the finer map is %v", d)
	}
	r.LookAt(signal.Span{From: visible.From + second/2, To: visible.To + second/2})
	if _, busy := r.Work(); busy {
		t.Error("a small pan needs no new map")
	}
}

func TestCancelledWorkNeverArrives(t *testing.T) {
	r := pulses(t)
	r.setLimit("10", true)
	r.Cancel()
	if _, busy := r.Work(); busy || !errors.Is(r.Halt(), ErrCancelled) {
		t.Fatalf("busy %v, halt %v", busy, r.Halt())
	}
	r.wantEvents(pulseEvents)
	r.Rematch()
	if r.wantEvents("68-74:2"); r.Halt() != nil {
		t.Error(r.Halt())
	}
	r.Open(Demo())
	r.Cancel()
	if r.settle(); r.Log().Name() != "pulses.csv" {
		t.Error("a cancelled load replaced the log")
	}
}

func TestAFaultInAJobIsAnError(t *testing.T) {
	var got error
	r := newRig(t)
	start(r.Workbench, finding, func(*job) (int, error) { panic("on purpose") }, func(_ int, err error) { got = err })
	if r.settle(); got == nil || !strings.Contains(got.Error(), "on purpose") {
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
			func() { r.Seek(anyTime()) },
			func() { r.Step(rapid.Bool().Draw(rt, "forward")) },
			func() { r.Select(signal.Span{From: anyTime(), To: anyTime()}) },
			func() { r.LookAt(signal.Span{From: anyTime(), To: anyTime()}) },
			func() { r.SetScore(rapid.SampledFrom(present.Semirings()[:2]).Draw(rt, "score")) },
			func() { r.SetThreshold(new(-1.0)) },
			func() { r.Follow(rapid.Bool().Draw(rt, "follow")) },
			func() { r.await("the work", func() bool { _, busy := r.Work(); return !busy }) },
			func() { r.next() },
			r.Play, r.Pause, r.Undo, r.Redo, r.Cancel, r.ReloadLog, r.Deselect,
		}
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(actions)-1), 5, 40).Draw(rt, "actions") {
			actions[i]()
			r.next()
		}
		r.Open(r.request("pulses.csv", "pulse.dot"))
		r.await("the last request", func() bool { return !r.jobs.running(opening) })
		if r.wantEvents(pulseEvents); r.Stale(r.Maps().Basis) || r.Maps().Whole.Semiring != r.Score() {
			rt.Fatal("the map is not that of the last request")
		}
	})
}

func TestProgressDoesNotFloodTheWindow(t *testing.T) {
	r := newRig(t)
	start(r.Workbench, finding, func(j *job) (int, error) {
		for step := range 1001 {
			j.progress(float64(step) / 2000)
		}
		<-j.ctx.Done()
		return 0, nil
	}, func(int, error) {})
	news := 0
	r.host.Changed = func(Change) { news++ }
	r.await("the progress", func() bool {
		work, _ := r.Work()
		return news > 0 && work.Progress == 0.5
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
	r.LookAt(seconds(495, 505))
	r.settle()
	r.SetScore(pattern.MaxPlus)
	r.await("a total", func() bool { return r.Maps().Any().Semiring == pattern.MaxPlus })
	if m := r.Maps(); m.Whole != nil || !covers(m.Detail.Span, seconds(495, 505)) || !r.Dense() {
		t.Errorf("the first maps are %+v", m)
	}
	if pulses(t).Dense() {
		t.Error("a row a second is not dense")
	}
}

func TestAPickedEventIsSelectedAtOnceAndGetsItsPhases(t *testing.T) {
	r := pulses(t)
	r.Pick(r.Findings().Events[1])
	if got := r.Selection().Span(); got != seconds(68, 74) {
		t.Errorf("%v is selected", got)
	}
	r.setLimit("6", true)
	r.settle()
	s := r.Selection()
	if diff := cmp.Diff([]signal.Span{seconds(70, 74)}, s.Phases[1]); diff != "" || s.Event.Best.Score != 6 {
		t.Errorf("after an edit the event scores %g, and the phase high differs: %s", s.Event.Best.Score, diff)
	}
}
