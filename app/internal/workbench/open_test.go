package workbench

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"
	"testing"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/workspace"
)

func TestFilesAreKnownByContent(t *testing.T) {
	r := newRig(t)
	r.write("a", r.read("pulse.dot"))
	r.write("b", r.read("pulses.csv"))
	r.open("b", "a")
	r.wantEvents(pulseEvents)
	r.write("p.toml", "")
	for want, paths := range map[string][]string{"are each a project": {r.path("p.toml"), r.path("p.toml")}, r.path("c") + ": ": {r.path("c")}} {
		if _, err := Files(paths...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestATemplateIsFittedToTheLog(t *testing.T) {
	r := newRig(t)
	request, err := Files("step_up", r.path("pulses.csv"))
	r.must(err)
	r.carryOut(request)
	if len(r.Matcher.Findings().Events) == 0 || r.Project.Dirty() {
		t.Errorf("events %q, bindings %v, problems %v", r.events(), r.Editor.Draft().Bindings(), r.Matcher.Problems())
	}
}

func TestAFailedRequestChangesNothing(t *testing.T) {
	r := pulses(t)
	r.write("empty.csv", "")
	r.write("other.dot", "digraph {}")
	r.changes = 0
	r.open("empty.csv", "other.dot")
	if _, ok := errors.AsType[*LogError](r.failure()); !ok || r.changes != StatusChanged {
		t.Errorf("changes %b", r.changes)
	}
	r.wantEvents(pulseEvents)
}

func TestAnEditDuringALoadCanBeHadBack(t *testing.T) {
	r := pulses(t)
	r.Open(Demo())
	r.setLimit("10", true)
	edited := r.Editor.Draft().Text
	r.settle()
	r.History.Undo()
	if r.Editor.Draft().Text != edited {
		t.Errorf("undoing gave:\n%s", r.Editor.Draft().Text)
	}
}

func TestBindingLeavesThePatternAlone(t *testing.T) {
	r := pulses(t)
	r.write("renamed.csv", strings.Replace(r.read("pulses.csv"), "v [V]", "Probe A [V]", 1))
	r.open("renamed.csv")
	if strings.Join(r.Channels.Unbound(), " ") != "v" {
		t.Fatalf("unbound: %v", r.Channels.Unbound())
	}
	r.Editor.Bind(map[string]string{"v": "Probe A"})
	r.wantEvents(pulseEvents)
	if r.Project.Dirty() {
		t.Error("the pattern has changed")
	}
	r.open("renamed.csv")
	r.wantEvents(pulseEvents)
	r.open("pulses.csv") // the binding does not apply here
	r.wantEvents(pulseEvents)
}

func TestImportSettingsStayForTheSameBench(t *testing.T) {
	r := pulses(t)
	request := r.request("pulses.csv")
	request.Log.Import.TimeUnit = "ms"
	r.carryOut(request)
	r.write("next.csv", r.read("pulses.csv"))
	r.open("next.csv")
	if r.Reader.Log().Span.To != second/10 {
		t.Errorf("the next log of the bench lasts %d ns", r.Reader.Log().Span.To)
	}
	r.write("other.csv", "time,pressure\n0,1\n1,2\n")
	r.open("other.csv")
	if r.Reader.Log().Span.To != 2*second {
		t.Errorf("another bench's log lasts %d ns", r.Reader.Log().Span.To)
	}
}

func TestTheDemoMakesWayForAFirstLog(t *testing.T) {
	r := newRig(t)
	r.carryOut(Demo())
	r.open("pulses.csv")
	if d := r.Editor.Draft(); len(d.Pattern.States) > 0 || d.IsRequirement() {
		t.Error("the demo's check is still open")
	}
}

func TestAProjectFollowsALogThatHasMoved(t *testing.T) {
	r := pulses(t)
	selected := signal.Span{From: 69 * second, To: 72 * second}
	r.setLimit("9", true)
	r.Editor.SetThreshold(new(-1.0))
	r.Matcher.SetScore(pattern.Boolean)
	r.Selector.Select(selected)
	r.Remarks.Mark(seconds(68, 74), workspace.Right)
	r.must(r.Project.Save(r.path("w.toml")))
	if text := r.read("w.toml"); r.Project.Dirty() || strings.Contains(text, "digraph") || !strings.Contains(r.read("pulse.dot"), "limit = 5") {
		t.Fatalf("a parameter should be kept beside the pattern's file; dirty %v:\n%s", r.Project.Dirty(), text)
	}

	r.carryOut(Demo())
	r.must(os.Rename(r.path("pulses.csv"), r.path("moved.csv")))
	r.open("w.toml")
	e, _ := errors.AsType[*LogError](r.failure())
	if e == nil || !errors.Is(e, fs.ErrNotExist) {
		t.Fatalf("got %v", e)
	}
	r.carryOut(e.Opening.Moved(r.path("moved.csv")))
	r.wantRemarks("/ right/")
	r.wantEvents("8-13:-1 68-74:3")
	if v := r.Selector.Selection().Verdict; v.Stretch != selected || v.Score != math.Inf(1) || r.Project.Dirty() {
		t.Errorf("the selection is %+v, dirty %v", v, r.Project.Dirty())
	}
}

func TestAProjectKeepsAnEditedPatternWithoutItsFile(t *testing.T) {
	r := pulses(t)
	r.Editor.EditSource(strings.Replace(r.Editor.Draft().Text, "v > limit", "v > 2 * limit", 1), true)
	r.must(r.Project.Save(r.path("w.toml")))
	r.carryOut(Demo())
	r.must(os.Remove(r.path("pulse.dot")))
	r.open("w.toml")
	r.wantEvents("68-74:2")
}

func TestAFailedExportKeepsTheOldFile(t *testing.T) {
	r := newRig(t)
	r.write("out.csv", "old")
	r.Export(r.path("out.csv"), func(_ context.Context, w io.Writer) error {
		_, _ = io.WriteString(w, "half")
		return errors.New("the disk is full")
	}, func() { t.Error("it was reported as done") })
	r.settle()
	if !strings.Contains(r.failure().Error(), "out.csv was not written") || r.read("out.csv") != "old" {
		t.Errorf("the file holds %q", r.read("out.csv"))
	}
}

func TestNoExportReplacesTheOpenLog(t *testing.T) {
	r := pulses(t)
	before := r.read("pulses.csv")
	r.Export(r.path("pulses.csv"), func(context.Context, io.Writer) error { return nil }, func() { t.Error("it was reported as done") })
	r.settle()
	if err := r.failure(); r.read("pulses.csv") != before {
		t.Errorf("the log was overwritten: %v", err)
	}
}

func TestSuggestedThresholds(t *testing.T) {
	for want, values := range map[float64][]float64{6: {0, 12}, 0.33: {0.25, 0.413, math.NaN()}, 5: {5, 5}, 0: {math.NaN()}, 2000: {-20, 4321}} {
		if got := midrange(values); got != want {
			t.Errorf("%v: got %v, want %v", values, got, want)
		}
	}
}

func TestAOneLinePatternStandsForAFile(t *testing.T) {
	r := newRig(t)
	request, err := Files("v > 5 for 4 s", r.path("pulses.csv"))
	r.must(err)
	r.carryOut(request)
	r.wantEvents("70-74:7")
	if _, err := Files(r.path("run 2 (copy).csv")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a mistyped name gives %v", err)
	}
}

func TestAWorkspaceOpensWithASettingOfAnotherFormat(t *testing.T) {
	r := pulses(t)
	stored := workspace.Workspace{
		Log:     workspace.Log{Path: r.path("pulses.csv"), Import: logfile.Options{Sheet: "2", Decimal: "point"}},
		Pattern: workspace.Pattern{Path: r.path("pulse.dot")},
	}
	r.must(stored.Save(r.path("w.toml")))
	r.open("w.toml")
	r.wantEvents(pulseEvents)
	if got := Overruled(r.Reader.Log().Applied()); strings.Join(got, ", ") != "decimal point" || r.Reader.Log().Report.PassedOver["sheet"] == "" {
		t.Errorf("applied %q, with the warnings %q", got, r.Reader.Log().Report.Warnings)
	}
}

func TestExportsOfOneNameInTwoFoldersAreBothWritten(t *testing.T) {
	r := newRig(t)
	begun, written := make(chan struct{}), 0
	for _, folder := range []string{"a", "b"} {
		r.write(folder+"/out.csv", "old")
		r.Export(r.path(folder+"/out.csv"), func(ctx context.Context, w io.Writer) error {
			<-begun
			_, err := io.WriteString(w, folder)
			return errors.Join(err, ctx.Err())
		}, func() { written++ })
	}
	close(begun)
	r.settle()
	if got := r.read("a/out.csv") + r.read("b/out.csv"); got != "ab" || written != 2 {
		t.Errorf("the files hold %q, and %d were reported as written", got, written)
	}
}

func TestAProjectKeepsALineAsItWasTyped(t *testing.T) {
	const line = "v > 5 for 4 s"
	r := newRig(t)
	request, err := Files(line, r.path("pulses.csv"))
	r.must(err)
	r.carryOut(request)
	r.must(r.Project.Save(r.path("w.toml")))
	r.carryOut(Demo())
	r.open("w.toml")
	r.wantEvents("70-74:7")
	r.must(r.Project.AddOpen(spec.Forbid))
	if got := r.Project.Checks()[0].Source; got != (spec.Source{Line: line}) {
		t.Errorf("the check comes from %+v", got)
	}
}
