package workbench

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/io/atomicfile"
)

func (r *rig) awaitEvents(want string) {
	r.t.Helper()
	r.await(want, func() bool { return r.events() == want })
}

func TestFollowing(t *testing.T) {
	r := pulses(t)
	r.Reader.Follow(true)
	file, err := os.OpenFile(r.path("pulses.csv"), os.O_APPEND|os.O_WRONLY, 0)
	r.must(err)
	defer file.Close()
	r.changes = 0

	_, err = file.WriteString("100,9,30\n101,0,30\n102,2") // the bench is in the middle of a line
	r.must(err)
	r.awaitEvents(pulseEvents + " 98-101:4")
	events, scores := r.Matcher.events, r.Matcher.whole
	_, err = file.WriteString("5,30\n103,0,30\n")
	r.must(err)
	r.awaitEvents(pulseEvents + " 98-101:4 101-103:20")
	if r.Matcher.events != events || r.Matcher.whole != scores {
		t.Error("the surveys were started anew, and not fed the new rows")
	}
	if r.changes.Has(LogReplaced) || r.Matcher.Stale(r.Matcher.Findings().Basis) {
		t.Error("a log that grows should stay the same log")
	}

	r.must(file.Close()) // or Windows would not let it be replaced
	r.must(atomicfile.WriteFile(r.path("pulses.csv"), []byte("time,v [V],temperature [°C]\n0,0,20\n1,6,20\n2,0,20\n")))
	r.awaitEvents("0-2:1")
	if !r.changes.Has(LogReplaced) {
		t.Error("a shorter log is another")
	}
}

func TestFollowingAFileThatIsStillEmpty(t *testing.T) {
	r := newRig(t)
	r.write("live.csv", "")
	request := r.request("live.csv", "pulse.dot")
	request.Follow = true
	r.carryOut(request)
	if r.Reader.Awaited() != "live.csv" || r.Reader.Log() != nil {
		t.Fatalf("the window waits for %q", r.Reader.Awaited())
	}
	r.write("live.csv", r.read("pulses.csv"))
	r.awaitEvents(pulseEvents)
	if r.Matcher.Findings().Complete {
		t.Error("a followed log is never complete")
	}
	r.Reader.Follow(false)
	r.wantEvents(pulseEvents)
	if !r.Matcher.Findings().Complete || r.Matcher.Findings().Until != 100*second {
		t.Errorf("the findings end at %d", r.Matcher.Findings().Until)
	}
}

func TestAPipeIsMatchedAsItArrives(t *testing.T) {
	r := newRig(t)
	out, in := io.Pipe()
	defer in.Close()
	r.Open(r.request("pulse.dot").Piped(out))
	lines := strings.SplitAfter(r.read("pulses.csv"), "\n")
	send := func(lines []string) {
		_, err := io.WriteString(in, strings.Join(lines, ""))
		r.must(err)
	}
	send(lines[:30])
	r.awaitEvents("8-13:3")
	r.setLimit("3", true)
	send(lines[30:])
	r.awaitEvents("8-13:5 38-42:1 68-74:9")
	r.must(in.Close())
	r.await("the end of the pipe", func() bool { return !r.Reader.Following() })
	r.wantEvents("8-13:5 38-42:1 68-74:9")
	if !r.Matcher.Findings().Complete || r.Reader.Log().Name() != "standard input" || r.Reader.Log().Report.Rows != 100 {
		t.Errorf("%s ends with %d rows", r.Reader.Log().Name(), r.Reader.Log().Report.Rows)
	}
}

func TestAPipeThatEndsWithoutALog(t *testing.T) {
	r := newRig(t)
	r.Open(r.request("pulse.dot").Piped(strings.NewReader("")))
	r.await("the failure", func() bool { return len(r.failures) > 0 })
	if err := r.failure(); !strings.Contains(err.Error(), "standard input") || r.Reader.Awaited() != "" {
		t.Errorf("got %v, and the window waits for %q", err, r.Reader.Awaited())
	}
}

func TestAPipeIsShownThoughItsPatternFails(t *testing.T) {
	r := newRig(t)
	r.write("bad.dot", "digraph {")
	out, in := io.Pipe()
	defer in.Close()
	r.Open(r.request("bad.dot").Piped(out))
	_, err := io.WriteString(in, r.read("pulses.csv"))
	r.must(err)
	r.await("the failure", func() bool { return len(r.failures) > 0 })
	if _, ofPattern := errors.AsType[*PatternError](r.failure()); !ofPattern {
		t.Error("the failure is not the pattern's")
	}
	_, err = io.WriteString(in, "100,0,30\n")
	r.must(err)
	r.await("the log", func() bool { return r.Reader.Log() != nil })
	r.open("pulse.dot")
	r.awaitEvents(pulseEvents)
}

// A long file arrives in drafts. Here the test plays the job that reads it.
func TestALogThatIsStillBeingReadShowsButIsNoResult(t *testing.T) {
	r := pulses(t)
	r.must(r.Project.AddOpen(spec.Forbid))
	draft := *r.Reader.Log()
	draft.Final, draft.Complete = 30*second, false
	j := job.Start(r.jobs, opening, func(j *job.Job) (none, error) { return none{}, j.Sleep(time.Hour) }, r.Reader.ended)
	r.adopt(j, Opening{Log: draft.Source}, &draft, nil, r.Editor.Draft().Text)
	r.awaitEvents("8-13:3")
	if r.Work() == nil || !r.Matcher.Searching() || r.Reader.Partial() || r.Reader.Following() {
		t.Error("the reading does not show as work")
	}

	r.Cancel()
	r.Matcher.Rematch()
	r.wantEvents("8-13:3")
	if !r.Reader.Partial() || r.Matcher.Findings().Complete || r.Results.open != nil {
		t.Error("a part of the log passes for all of it")
	}

	r.Reader.Reload()
	r.wantEvents(pulseEvents)
	if r.Reader.Partial() || !r.Matcher.Findings().Complete || r.Results.open != r.Project.Logs()[0] {
		t.Error("the log has not been read to its end")
	}
}
