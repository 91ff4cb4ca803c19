package workbench

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/io/workspace"
)

func (r *rig) wantLimit(want string) {
	r.t.Helper()
	if got := parametersOf(r.Editor.Draft().Pattern)["limit"]; got != want {
		r.t.Fatalf("the limit is %s, want %s", got, want)
	}
}

func (r *rig) wantDirty(want bool) {
	r.t.Helper()
	if r.Project.Dirty() != want {
		r.t.Fatalf("that the project is unsaved is %v", !want)
	}
}

// restart quits, and gives up what is unsaved.
func (r *rig) restart() {
	r.settle()
	r.Close()
	r.start()
}

// crash ends the workbench without its last words.
func (r *rig) crash() {
	r.settle()
	r.jobs.Close()
	r.start()
}

func (r *rig) reopen() {
	r.t.Helper()
	r.restart()
	last, err := Last(r.path("own"))
	r.must(err)
	r.carryOut(last)
}

// work changes every part of a project, each in one step, and returns its text before each step and after the last.
func (r *rig) work() (texts []string) {
	r.write("logs/a.csv", r.read("pulses.csv"))
	for _, step := range []func(){
		func() { r.must(r.Project.Derive("twice = 2 * v")) },
		func() {
			r.Editor.EditSource(strings.Replace(r.Editor.Draft().Text, "v > limit", "twice > 2 * limit", 1), true)
		},
		func() { r.must(r.Project.AddOpen(spec.Forbid)) },
		func() { r.Remarks.Set(Remark{Span: seconds(8, 13), Mark: workspace.Wrong, Note: "relay"}) },
		func() { r.must(r.Project.Waive(seconds(0, 100), "the probe was moved", "")) },
		func() { r.Project.AddLogs(r.path("logs")) },
		func() { r.Project.RemoveLog(r.Project.Logs()[1]) },
		func() { r.Editor.Assert(requirement.Source{Text: "always twice < 20"}, true) },
		func() { r.must(r.Project.AddOpen(spec.Assert)) },
		func() { r.Project.Remove(r.Project.Checks()[1]) },
	} {
		texts = append(texts, r.content())
		step()
		r.await("the logs", func() bool { return !r.Project.listing })
		r.settle()
	}
	return append(texts, r.content())
}

// content is the plan, the open check and what is found with them.
func (r *rig) content() string {
	r.await("the logs", func() bool { return !r.Project.listing })
	r.settle()
	d := r.Editor.Draft()
	return fmt.Sprintln(r.Project.Plan().Text(r.folder), d.Text, d.Requirement, len(r.Remarks.All()), r.Matcher.Findings().Len(), r.Results.CountAll())
}

func (r *rig) wantContent(want string) {
	r.t.Helper()
	if diff := cmp.Diff(want, r.content()); diff != "" {
		r.t.Fatal(diff)
	}
}

func TestEveryChangeIsOneStepToUndo(t *testing.T) {
	r := pulses(t)
	texts := r.work()
	var named []string
	for _, want := range slices.Backward(texts[:len(texts)-1]) {
		r.wantDirty(true)
		named = append(named, strings.TrimPrefix(r.History.Undo(), "the "))
		r.wantContent(want)
	}
	r.wantDirty(false)
	const want = "checks, checks, requirement, list of logs, list of logs, waivers, marks on pulses.csv, checks, pattern, derived channels"
	if got := strings.Join(named, ", "); got != want || r.History.CanUndo() {
		t.Errorf("the steps were: %s", got)
	}
	for _, want := range texts[1:] {
		r.History.Redo()
		r.wantContent(want)
	}
}

func TestLookingElsewhereIsNoStep(t *testing.T) {
	r := pulses(t)
	r.Remarks.Mark(seconds(8, 13), workspace.Right)
	r.carryOut(Demo())
	if what := r.History.Undo(); what != "the marks on pulses.csv" || r.History.CanUndo() || r.Project.Dirty() {
		t.Errorf("it undid %s", what)
	}
}

func TestASavedProjectOpensWhole(t *testing.T) {
	r := pulses(t)
	texts := r.work()
	r.panes, r.view.Cursors = spec.Panes{Lanes: [][]string{{"v", "twice"}}, Tabs: []string{"Trend"}}, workspace.Stretch{From: "9", To: "4"}
	r.panes.Units = map[string]string{"v": "mV"}
	r.panes.Tolerances = spec.Comparison{Tolerance: spec.Tolerance{Time: "1 s"}, Own: map[string]spec.Tolerance{"oil.p 2": {Abs: "2 bar", Rel: "1 %"}}, Interpolate: true}
	panes, view := r.panes, r.view
	r.must(r.Project.Save(r.path("p.toml")))
	r.wantDirty(false)
	r.must(os.Remove(r.path("pulse.dot")))
	r.restart()
	r.open("p.toml")
	r.wantContent(texts[len(texts)-1])
	r.wantDirty(false)
	if diff := cmp.Diff(panes, r.opened.Project.Window.Panes) + cmp.Diff(view.Cursors, r.opened.View.Cursors); diff != "" {
		t.Error(diff)
	}
}

func TestEachLogKeepsItsView(t *testing.T) {
	r := pulses(t)
	r.write("other.csv", r.read("pulses.csv"))
	first := spec.View{Visible: workspace.Stretch{From: "2", To: "30"}, Cursors: workspace.Stretch{From: "8", To: "13"}}
	r.view = first
	r.open("other.csv")
	if r.view != (spec.View{Cursors: first.Cursors}) {
		t.Errorf("the next log starts with %+v", r.view)
	}
	r.view.Cursors.To = "14"
	r.open("pulses.csv")
	if r.view.Visible != first.Visible || r.view.Cursors != first.Cursors {
		t.Errorf("the first log comes back with %+v", r.view)
	}
}

func TestTheNextStartReopensWhatWasOpen(t *testing.T) {
	r := pulses(t)
	r.reopen()
	r.wantEvents(pulseEvents)

	r.setLimit("10", true) // and not saved
	r.Remarks.Mark(seconds(68, 74), workspace.Right)
	r.reopen()
	r.wantRemarks("/ /")
	r.wantDirty(false)

	r.must(r.Project.AddOpen(spec.Forbid))
	r.must(r.Project.Save(r.path("p.toml")))
	r.panes.ByEnd = true
	r.write("p.toml", r.read("p.toml")+"\n[[check]]\nassert = 'always v < 99'\n")
	r.await("the notice", r.Project.Outdated)
	r.reopen()
	if r.Project.Path() != r.path("p.toml") || len(r.Project.Checks()) != 2 || !r.opened.Project.Window.ByEnd {
		t.Errorf("it reopened:\n%s", r.Project.whole().Text(r.folder))
	}
	r.Project.Remove(r.Project.Checks()[0]) // and not saved
	r.reopen()
	if len(r.Project.Checks()) != 2 || len(Abandoned(r.path("own"))) > 0 {
		t.Error("what was given up has come back")
	}
}

func TestUnsavedWorkOutlivesACrash(t *testing.T) {
	for _, name := range []string{"", "p.toml"} {
		r := pulses(t)
		if name != "" {
			r.must(r.Project.Save(r.path(name)))
		}
		texts, path := r.work(), r.Project.Path()
		for range 2 {
			r.crash()
			unsaved := Abandoned(r.path("own"))
			if len(unsaved) != 1 {
				t.Fatalf("found %+v", unsaved)
			}
			r.carryOut(unsaved[0].Opening)
			r.wantContent(texts[len(texts)-1])
			r.wantDirty(true)
		}
		if r.Project.Path() != path {
			t.Errorf("it would be saved to %q", r.Project.Path())
		}
		r.must(r.Project.Save(r.path("p.toml")))
		r.crash()
		if len(Abandoned(r.path("own"))) > 0 {
			t.Error("saved work is offered back")
		}
	}
}

func TestTheTwoUnsavedFilesOfAnEarlierVersionBecomeOneProject(t *testing.T) {
	r := newRig(t)
	r.write(fmt.Sprintf("own/unsaved/1000-%d.toml", os.Getpid()), `zonescope-workspace = 2
score = 'supinf'
[log]
path = '../../pulses.csv'
[pattern]
path = '../../pulse.dot'
source = '''`+strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = 10", 1)+`'''
[[remark]]
from = '68'
to = '74'
note = 'relay'
`)
	r.write(fmt.Sprintf("own/unsaved/plans/2000-%d.toml", os.Getpid()),
		fmt.Sprintf("# Unsaved changes to %q\nversion = 1\nlogs = ['../../../pulses.csv']\n\n[[check]]\nforbid = '../../../pulse.dot'\n", r.path("plan.toml")))
	unsaved := Abandoned(r.path("own"))
	if len(unsaved) != 1 {
		t.Fatalf("found %+v", unsaved)
	}
	r.carryOut(unsaved[0].Opening)
	r.wantLimit("10")
	r.wantRemarks("/relay")
	r.wantDirty(true)
	r.await("the verdict", func() bool { return len(r.Project.Logs()) == 1 })
	if p := r.Project; p.Path() != r.path("plan.toml") || p.Checks()[0].Trouble() != nil || len(Abandoned(r.path("own"))) != 1 {
		t.Errorf("it restored:\n%s", p.whole().Text(r.folder))
	}
}

func TestTheWorkOfAnOpenWindowIsNotAbandoned(t *testing.T) {
	if _, err := os.FindProcess(os.Getppid()); err != nil {
		t.Skip("the parent cannot stand for another window, as under Wine")
	}
	r := pulses(t)
	r.recovery.unsaved = r.path(fmt.Sprintf("own/unsaved/"+unsavedName, 1, os.Getppid()))
	r.setLimit("10", true)
	r.settle()
	if _, err := os.Stat(r.recovery.unsaved); err != nil {
		t.Fatal(err)
	}
	if len(Abandoned(r.path("own"))) > 0 {
		t.Error("it is offered")
	}
}

func TestAProjectFollowsThePatternUnlessItOverrulesIt(t *testing.T) {
	r := pulses(t)
	r.must(r.Project.Save(r.path("follows.toml")))
	r.setLimit("9", true)
	r.must(r.Project.Save(r.path("overrules.toml")))
	r.write("old.toml", "zonescope-workspace = 1\nscore = 'supinf'\n[log]\npath = 'pulses.csv'\n[pattern]\npath = 'pulse.dot'\n[pattern.parameters]\nlimit = '5'\n")
	r.write("pulse.dot", strings.Replace(r.read("pulse.dot"), "limit = 5", "limit = 10", 1))
	for name, want := range map[string]string{
		"follows.toml": "", "overrules.toml": "limit is 9 here and 10 in the file", "old.toml": "limit is 5 here and 10 in the file",
	} {
		r.open(name)
		if got := strings.Join(r.Editor.Overrides(), "; "); got != want {
			t.Errorf("%s overrules %q, want %q", name, got, want)
		}
		r.must(r.Editor.Reload())
		r.wantDirty(want != "")
		r.must(r.Project.Save(r.path(name)))
		r.open(name)
		r.wantLimit("10")
	}
}

func TestATableOfRequirementsJoinsTheProject(t *testing.T) {
	r := &planRig{rig: pulses(t), seen: map[*run]bool{}}
	r.write("spec.csv", "id,text,assert\nR1,low,always v < 5\nR2,sane,always v < 99\n")
	r.open("spec.csv")
	r.awaitVerdicts("FP")
	r.wantDirty(false)
	r.Remarks.Mark(seconds(8, 13), workspace.Right)
	r.write("spec.csv", "id,text,assert\nR1,low,always v < 50\nR3,high,always v > 99\n")
	r.open("spec.csv")
	r.awaitVerdicts("PPF")
	r.wantRemarks("right/ /")
	r.History.Undo()
	r.awaitVerdicts("FP")

	r.write("spec.csv", "id,text,assert\nR1,low,always v <\n")
	if _, err := Files(r.path("spec.csv")); err == nil || !strings.Contains(err.Error(), "row 2") {
		t.Errorf("a faulty row gives %v", err)
	}
}

func TestACheckRunsAgainForOtherLogs(t *testing.T) {
	r := &planRig{rig: pulses(t), seen: map[*run]bool{}}
	r.write("spec.csv", "id,assert,logs\nR1,always v < 5,cold*\n")
	r.open("spec.csv")
	r.awaitVerdicts("N")
	r.write("spec.csv", "id,assert,logs\nR1,always v < 5,pulses*\n")
	r.open("spec.csv")
	r.awaitVerdicts("F")
}

func TestOneTextForTwoKindsOfLogIsTwoChecks(t *testing.T) {
	r := &planRig{rig: pulses(t), seen: map[*run]bool{}}
	r.write("spec.csv", "text,assert,logs\nlow,always v < 5,pulses*\nlow,always v < 5,cold*\n")
	r.open("spec.csv")
	r.awaitVerdicts("FN")
}

func TestACheckThatCannotBeReadLeavesTheRestUsable(t *testing.T) {
	r := &planRig{rig: newRig(t), seen: map[*run]bool{}}
	const checks = "\n[[check]]\nforbid = 'gone.dot'\n\n[[check]]\nassert = 'always v <'\n\n[[check]]\nforbid = 'pulse.dot'\n\n[[check]]\nforbid = 'pulse.dot'\nbind = { w = 'v' }\n"
	r.write("p.toml", "logs = ['pulses.csv']\n"+checks)
	r.open("p.toml")
	r.awaitVerdicts("EEFE")
	r.carryOut(r.Project.Opening(Place{r.Project.Logs()[0], r.Project.Checks()[1]}, signal.Span{}))
	r.must(r.Project.Derive("twice = 2 * v"))
	r.awaitVerdicts("EEFE")
	r.must(r.Project.Save(r.path("p.toml")))
	if !strings.Contains(r.read("p.toml"), checks) {
		t.Errorf("it saved:\n%s", r.read("p.toml"))
	}
}

func TestDerivedChannelsServeThePlotAndEveryCheck(t *testing.T) {
	r := &planRig{rig: pulses(t), seen: map[*run]bool{}}
	r.must(r.Project.Derive("scaled = 2 * v"))
	r.add(line("v > 5", spec.Forbid))
	r.add(line("always scaled < 20", spec.Assert))
	r.add(line("scaled > 20", spec.Forbid))
	r.awaitVerdicts("FFF")
	r.carryOut(r.Project.Opening(Place{Check: r.Project.Checks()[2]}, signal.Span{}))
	r.wantEvents("70-74:4")
	if _, _, err := r.Channels.Source()(t.Context(), "scaled"); err != nil || len(r.Channels.Unbound()) > 0 {
		t.Errorf("it cannot be plotted: %v", err)
	}

	unrelated := r.Project.Checks()[0].search
	r.must(r.Project.Derive("scaled = v / 2"))
	r.awaitVerdicts("FPP")
	r.wantEvents("")
	if r.Project.Checks()[0].search != unrelated {
		t.Error("a check that does not read it ran again")
	}
	for want, err := range map[string]error{
		"reads scaled": r.Project.RemoveDerived("scaled"), "already": r.Project.Derive("v = 1"), "absent": r.Project.Derive("x = absent"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnExportedPatternTakesItsDerivedChannelsAlong(t *testing.T) {
	r := pulses(t)
	for _, definition := range []string{"twice = 2 * v", "unused = -v", "half = twice / 4"} {
		r.must(r.Project.Derive(definition))
	}
	if err := r.Project.RemoveDerived("twice"); err == nil {
		t.Error("a channel was removed that another is calculated from")
	}
	r.carryOut(Opening{Check: new(spec.NewCheck(spec.Find, "half > 5"))})
	r.must(r.Editor.Export(r.path("out.dot")))
	r.restart()
	r.open("out.dot", "pulses.csv")
	r.wantEvents("70-74:1")
	if strings.Contains(r.read("out.dot"), "unused") {
		t.Errorf("it wrote:\n%s", r.read("out.dot"))
	}
}

func TestEachLogOfAProjectKeepsHowItIsRead(t *testing.T) {
	r := newPlanRig(t, 9, 9)
	r.add(line("v > 5 for 0.5 s", spec.Require))
	r.open("logs/b.csv")
	r.awaitVerdicts("FP FP")
	source := r.Reader.Log().Source
	source.Import.TimeUnit = "ms"
	r.Reader.Adjust(source, r.must)
	r.awaitVerdicts("FP FF")
	r.must(r.Project.Save(r.path("p.toml")))

	r.History.Undo()
	r.awaitVerdicts("FP FP")
	r.settle()
	if r.Reader.Log().Source.Import.TimeUnit != "" || !r.History.CanRedo() {
		t.Error("the open log does not follow the undoing")
	}
	r.restart()
	r.open("p.toml")
	r.open("logs/a.csv")
	r.open("logs/b.csv")
	r.awaitVerdicts("FP FF")
	r.wantDirty(false)
}
