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
	for want, paths := range map[string][]string{
		"are each a log": {r.path("b"), r.path("pulses.csv")}, "is a folder": {r.folder}, r.path("c") + ": ": {r.path("c")},
	} {
		if _, err := Files(paths...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestATemplateIsFittedToTheLog(t *testing.T) {
	r := newRig(t)
	request, err := Files("step_up", r.path("pulses.csv"))
	r.must(err)
	if r.carryOut(request); len(r.Findings().Events) == 0 || r.Dirty() {
		t.Errorf("events %q, bindings %v, problems %v", r.events(), r.Bindings(), r.Problems())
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
	edited := r.Draft().Text
	r.settle()
	if r.Undo(); r.Draft().Text != edited {
		t.Errorf("undoing gave:\n%s", r.Draft().Text)
	}
}

func TestBindingLeavesThePatternAlone(t *testing.T) {
	r := pulses(t)
	r.write("renamed.csv", strings.Replace(r.read("pulses.csv"), "v [V]", "Probe A [V]", 1))
	if r.open("renamed.csv"); strings.Join(r.Unbound(), " ") != "v" {
		t.Fatalf("unbound: %v", r.Unbound())
	}
	r.Bind(map[string]string{"v": "Probe A"})
	if r.wantEvents(pulseEvents); r.Dirty() {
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
	if r.open("next.csv"); r.Log().Span.To != second/10 {
		t.Errorf("the next log of the bench lasts %d ns", r.Log().Span.To)
	}
	r.write("other.csv", "time,pressure\n0,1\n1,2\n")
	if r.open("other.csv"); r.Log().Span.To != 2*second {
		t.Errorf("another bench's log lasts %d ns", r.Log().Span.To)
	}
}

func TestTheDemoMakesWayForAFirstLog(t *testing.T) {
	r := newRig(t)
	if r.carryOut(Demo()); len(r.Findings().Events) == 0 {
		t.Fatal("the demo has no events")
	}
	if r.open("pulses.csv"); len(r.Draft().Pattern.States) > 0 {
		t.Error("the demo's pattern is still open")
	}
}

func TestWorkspace(t *testing.T) {
	r := pulses(t)
	selected := signal.Span{From: 69 * second, To: 72 * second}
	r.setLimit("9", true)
	r.SetThreshold(new(-1.0))
	r.SetScore(pattern.Boolean)
	r.Select(selected)
	r.must(r.SaveWorkspace(r.path("w.toml"), workspace.View{}))
	if text := r.read("w.toml"); r.Dirty() || strings.Contains(text, "digraph") || !strings.Contains(r.read("pulse.dot"), "limit = 5") {
		t.Fatalf("a parameter should be kept beside the pattern's file; dirty %v:\n%s", r.Dirty(), text)
	}

	r.carryOut(Demo())
	r.must(os.Rename(r.path("pulses.csv"), r.path("moved.csv")))
	r.open("w.toml")
	e, _ := errors.AsType[*LogError](r.failure())
	if e == nil || !errors.Is(e, fs.ErrNotExist) {
		t.Fatalf("got %v", e)
	}
	e.Request.Log.Path = r.path("moved.csv")
	r.carryOut(e.Request)
	r.wantEvents("8-13:-1 68-74:3")
	if v := r.Selection().Verdict; v.Stretch != selected || v.Score != math.Inf(1) || r.Dirty() {
		t.Errorf("the selection is %+v, dirty %v", v, r.Dirty())
	}
}

func TestWorkspaceKeepsAnUnsavedPattern(t *testing.T) {
	r := pulses(t)
	r.EditSource(strings.Replace(r.Draft().Text, "v > limit", "v > 2 * limit", 1), true)
	r.must(r.SaveWorkspace(r.path("w.toml"), workspace.View{}))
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
	if r.settle(); !strings.Contains(r.failure().Error(), "out.csv was not written") || r.read("out.csv") != "old" {
		t.Errorf("the file holds %q", r.read("out.csv"))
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
	if got := Overruled(r.Log().Applied()); strings.Join(got, ", ") != "decimal point" || r.Log().Report.PassedOver["sheet"] == "" {
		t.Errorf("applied %q, with the warnings %q", got, r.Log().Report.Warnings)
	}
}
