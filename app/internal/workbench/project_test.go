package workbench

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/logpath"
	"zonescope/io/atomicfile"
	"zonescope/io/logfile"
)

// A planRig has a folder with a log for each peak, and a check of v > 5.
type planRig struct {
	*rig
	// ran has an entry "log × number of checks" for each time that a log was checked.
	ran  []string
	seen map[*run]bool
}

func newPlanRig(t *testing.T, peaks ...int) *planRig {
	r := &planRig{rig: newRig(t), seen: map[*run]bool{}}
	for i, peak := range peaks {
		r.writeLog(fmt.Sprintf("%c.csv", 'a'+i), peak)
	}
	r.Project.AddLogs(r.path("logs"))
	r.add(line("v > 5", spec.Forbid))
	return r
}

func line(text string, demand spec.Demand) spec.Check {
	return spec.Check{Demand: demand, Source: spec.Source{Line: text}}
}

func (r *planRig) add(c spec.Check) *Check {
	check, err := r.Project.Add(c)
	r.must(err)
	return check
}

// replace writes a file in one step, so that the watcher cannot see half of it.
func (r *planRig) replace(name, text string) string {
	r.must(os.MkdirAll(filepath.Dir(r.path(name)), 0o700))
	r.must(atomicfile.WriteFile(r.path(name), []byte(text)))
	return r.path(name)
}

func (r *planRig) writeLog(name string, peak int) {
	r.replace("logs/"+name, fmt.Sprintf("time [s],v\n0,0\n1,%d\n2,0\n3,0\n", peak))
}

func (r *planRig) noteRuns() {
	for log, run := range r.Results.runs {
		if !r.seen[run] {
			r.seen[run], r.ran = true, append(r.ran, fmt.Sprint(filepath.Base(log.Path), "×", len(run.searches)))
		}
	}
}

// verdicts has a word for each log, with a letter for each check.
func (r *planRig) verdicts() string {
	var rows []string
	for _, log := range r.Project.Logs() {
		row := ""
		for _, check := range r.Project.Checks() {
			if cell := r.Results.Cell(log, check); cell.Known {
				row += cell.Status.String()[:1]
			} else {
				row += "?"
			}
		}
		rows = append(rows, row)
	}
	return strings.Join(rows, " ")
}

func (r *planRig) awaitVerdicts(verdicts string) {
	r.t.Helper()
	r.await(verdicts, func() bool {
		r.noteRuns()
		return r.verdicts() == verdicts && len(r.Results.runs) == 0
	})
}

// expect waits for the verdicts, and wants just these logs to have been checked for them.
func (r *planRig) expect(verdicts string, read ...string) {
	r.t.Helper()
	r.awaitVerdicts(verdicts)
	slices.Sort(r.ran)
	if !slices.Equal(r.ran, read) {
		r.t.Errorf("for %q it read %v, want %v", verdicts, r.ran, read)
	}
	r.ran = nil
}

const highText = `digraph high { params="limit = %d"; a [init=1, label="v > limit"]; b [match=1]; a -> b }`

func TestOnlyWhatHasChangedRunsAgain(t *testing.T) {
	r := newPlanRig(t, 3, 9)
	filed := r.add(spec.Check{Demand: spec.Require, Source: spec.Source{Path: r.replace("high.dot", fmt.Sprintf(highText, 2))}})
	r.expect("PP FP", "a.csv×2", "b.csv×2")

	r.must(r.Project.Update(r.Project.Checks()[0], line("v > 10", spec.Forbid)))
	r.expect("PP PP", "a.csv×1", "b.csv×1")
	r.Project.SetStrict(true)
	r.expect("EP EP")
	r.Project.SetStrict(false)
	forbidden := filed.Check
	forbidden.Name, forbidden.Demand = "renamed", spec.Forbid
	r.must(r.Project.Update(filed, forbidden))
	r.expect("PF PF")

	r.writeLog("c.csv", 12)
	r.expect("PF PF FF", "c.csv×2")
	r.writeLog("a.csv", -100)
	r.expect("PP PF FF", "a.csv×2")
	r.replace("high.dot", fmt.Sprintf(highText, 11))
	r.expect("PP PP FF", "a.csv×1", "b.csv×1", "c.csv×1")
	r.replace("high.dot", "digraph {")
	r.expect("PE PE FE")
	r.must(os.Remove(r.Project.Logs()[1].Path))
	r.Project.Remove(filed)
	r.expect("P F")
}

func TestARequirementFollowsThePatternFileThatItNames(t *testing.T) {
	r := newPlanRig(t, 9)
	path := r.replace("high.dot", fmt.Sprintf(highText, 11))
	r.add(line("never pattern('"+filepath.ToSlash(path)+"')", spec.Assert))
	r.awaitVerdicts("FP")
	r.replace("high.dot", fmt.Sprintf(highText, 2))
	r.awaitVerdicts("FF")
}

func TestARequirementFollowsTheCurveFileThatItNames(t *testing.T) {
	r := newPlanRig(t, 9)
	path := r.replace("limit.csv", "x,y\n0,11\n1,11\n")
	r.add(line("v < table(time(), '"+filepath.ToSlash(path)+"')", spec.Assert))
	r.awaitVerdicts("FP")
	r.replace("limit.csv", "x,y\n0,2\n1,2\n")
	r.awaitVerdicts("FF")
}

func TestAPauseKeepsTheResultsSoFar(t *testing.T) {
	r := newPlanRig(t, 3, 9)
	r.expect("P F", "a.csv×1", "b.csv×1")
	r.add(line("v < 1", spec.Require))
	r.noteRuns()
	r.Results.SetPaused(true)
	r.settle()
	r.expect("P? F?", "a.csv×1", "b.csv×1")
	if share, busy := r.Results.Progress(); share != 0.5 || busy {
		t.Errorf("the progress is %v, and busy %v", share, busy)
	}
	r.Results.SetPaused(false)
	r.expect("PP FP", "a.csv×1", "b.csv×1")
}

func TestFilterSortAndNextFailure(t *testing.T) {
	r := newPlanRig(t, 7, 3, 9, 4)
	top := line("v > 8 then v < 1", spec.Forbid)
	top.Name = "top"
	r.add(top)
	r.awaitVerdicts("FP PP FF PP")
	for want, view := range map[string]GridView{
		"c a d b/2": {By: r.Project.Checks()[0]}, "d b a c/2": {ByFailures: true, Reverse: true},
		"a c/2": {Only: Failing}, "c/1": {Words: "TOP", Only: Failing}, "b/1": {Words: "b.c top"}, "a b d/2": {Only: NeverTriggered},
	} {
		var names []string
		grid := r.Results.Grid(view)
		for _, log := range grid.Logs {
			names = append(names, strings.TrimSuffix(grid.Name(log), ".csv"))
		}
		if got := fmt.Sprint(strings.Join(names, " "), "/", len(grid.Checks)); got != want {
			t.Errorf("%+v shows %s, want %s", view, got, want)
		}
	}
	grid := r.Results.Grid(GridView{})
	for forward, want := range map[bool]string{true: "a0 c0 c1 a0 ", false: "c1 c0 a0 c1 "} {
		got, place := "", Place{}
		for range 4 {
			place, _ = r.Results.NextFailure(grid, place, forward)
			got += fmt.Sprint(grid.Name(place.Log)[:1], slices.Index(grid.Checks, place.Check), " ")
		}
		if got != want {
			t.Errorf("the failures come as %s, want %s", got, want)
		}
	}
}

func TestAnEditedCheckKeepsItsSourceAndThePlanRunsToTheSameVerdicts(t *testing.T) {
	r := newPlanRig(t, 3, 9, 12)
	edited := func() bool {
		_, edited := r.Project.OpenCheck()
		return edited
	}
	for _, source := range []spec.Source{{Path: r.replace("high.dot", fmt.Sprintf(highText, 2))}, {Template: "peak"}, {Line: "v > limit for 1 s"}} {
		c := spec.Check{Demand: spec.Forbid, Source: source, Settings: spec.Settings{Set: map[string]string{"limit": "8"}}}
		if source.Template != "" {
			c.Set["rearm"], c.Bind = "-1", map[string]string{"signal": "v"}
		}
		check := r.add(c)
		r.carryOut(r.Project.Opening(Place{Check: check}, signal.Span{}))
		if open, edited := r.Project.OpenCheck(); open != check || edited {
			t.Errorf("%v differs from itself once it is open", source)
		}
		r.setLimit("10", true)
		if !edited() {
			t.Errorf("%v does not differ with another limit", source)
		}
		r.must(r.Project.UpdateOpen())
		if check.Source != source || check.Set["limit"] != "10" || edited() {
			t.Errorf("%v with another limit is %+v", source, check.Check)
		}
		redrawn := r.Editor.Draft().Pattern.Clone()
		redrawn.Transitions[0].Guard = "c >= 0.5"
		r.Editor.Edit(redrawn, true)
		r.must(r.Project.AddOpen(spec.Require))
		if open, edited := r.Project.OpenCheck(); open.Digraph == "" || edited {
			t.Errorf("%v with another guard is %+v", source, open.Check)
		}
	}
	r.awaitVerdicts("PPFPFPF FPFPFPF FFPFPFP")

	path := r.replace("plans/plan.toml", "")
	if !r.Project.Dirty() || r.Project.Save(path) != nil || r.Project.Dirty() {
		t.Fatal("the plan was not saved")
	}
	plan, err := spec.LoadPlan(path)
	r.must(err)
	checks, err := plan.Resolve(spec.Settings{})
	r.must(err)
	logs, _, err := logpath.Find(plan.Logs)
	if err != nil || len(logs) != 3 {
		t.Fatal(logs, err)
	}
	for i, log := range r.Project.Logs() {
		results := checker.CheckLog(t.Context(), checks, checker.Log{Path: logs[i]}, checker.Options{}).Results
		for k, check := range r.Project.Checks() {
			if got, want := results[k], r.Results.Cell(log, check); got.Status != want.Status || got.Summary() != want.Summary() {
				t.Errorf("%s on %s: the command gives %+v, and the grid %+v", check.Title(), log.Path, got, want)
			}
		}
	}
}

func TestTheOtherChecksEventsOnTheOpenLog(t *testing.T) {
	r := newPlanRig(t)
	r.Project.ClearLogs()
	r.writeLog("a.csv", 9)
	r.open("logs/a.csv")
	r.add(line("absent > 1", spec.Forbid))
	low := r.add(line("v < 1", spec.Forbid))
	r.await("the events", func() bool { return r.Results.Events(low) != nil })
	want := [][]signal.Span{{seconds(1, 2)}, {seconds(0, 1), seconds(2, 4)}}
	if diff := cmp.Diff(want, [][]signal.Span{r.Results.Events(r.Project.Checks()[0]), r.Results.Events(low)}); diff != "" {
		t.Error(diff)
	}
}

func TestOneLogAndOnePatternAreTheSmallestPlan(t *testing.T) {
	r := &planRig{rig: pulses(t), seen: map[*run]bool{}}
	r.must(r.Project.AddOpen(spec.Forbid))
	r.expect("F", "pulses.csv×1") // once for the grid and the lanes

	place := Place{r.Project.Logs()[0], r.Project.Checks()[0]}
	r.carryOut(Demo())
	r.carryOut(r.Project.Opening(place, r.Results.Cell(place.Log, place.Check).Worst))
	r.wantEvents(pulseEvents)
	if r.Selector.Selection().Span() != seconds(68, 74) {
		t.Errorf("the cell opens at %v", r.Selector.Selection().Span())
	}
	if again := r.Project.Opening(place, signal.Span{}); again.HasLog() {
		t.Error("the open log would be read again")
	}
}

func TestASettingOfAnotherFormatIsPassedOver(t *testing.T) {
	r := newPlanRig(t, 3, 9)
	r.Project.SetImport(logfile.Options{Sheet: "2"})
	r.awaitVerdicts("P F")
	if got := r.Project.Logs()[0].Warnings; len(got) != 1 || !strings.HasPrefix(got[0], "--sheet does not apply") {
		t.Errorf("got the warnings %q", got)
	}
}

func TestLogsSortByTheirNumbers(t *testing.T) {
	r := newPlanRig(t)
	for _, name := range []string{"logs/run10.csv", "logs/run2.csv", "run10.csv", "run1.csv", "run2.csv"} {
		r.write(name, r.read("pulses.csv"))
		r.Project.AddLogs(r.path(name))
	}
	r.await("the logs", func() bool { return !r.Project.listing })
	grid, names := r.Results.Grid(GridView{}), ""
	for _, log := range grid.Logs {
		names += filepath.ToSlash(grid.Name(log)) + " "
	}
	if names != "logs/run2.csv logs/run10.csv run1.csv run2.csv run10.csv " {
		t.Errorf("the logs come as %s", names)
	}
}

func TestNoExportReplacesALogOfTheProject(t *testing.T) {
	r := pulses(t)
	r.write("other.csv", r.read("pulses.csv"))
	r.Project.AddLogs(r.path("other.csv"))
	r.await("the listing", func() bool { return len(r.Project.Logs()) == 1 })
	r.Export(r.path("other.csv"), func(context.Context, io.Writer) error { return nil }, func() {})
	r.settle()
	if err := r.failure(); r.read("other.csv") != r.read("pulses.csv") {
		t.Errorf("the log was replaced: %v", err)
	}
}
