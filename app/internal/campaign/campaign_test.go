package campaign

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"zonescope/app/internal/batch"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/atomicfile"
	"zonescope/io/logfile"
	"zonescope/io/patternfile"
	"zonescope/io/templates"
)

func TestMain(m *testing.M) {
	watchEvery = 10 * time.Millisecond
	m.Run()
}

// A rig is a campaign whose thread is the test's.
type rig struct {
	*Campaign
	t      *testing.T
	folder string
	posted chan func()
	// ran has an entry "log × number of checks" for each time that a log was read.
	ran  []string
	seen map[*job]bool
}

// newRig has a folder with a log for each peak, and a check of v > 5.
func newRig(t *testing.T, peaks ...int) *rig {
	r := &rig{t: t, folder: t.TempDir(), posted: make(chan func(), 10_000), seen: map[*job]bool{}}
	r.Campaign = New(Host{Post: func(f func()) { r.posted <- f }, Changed: func() {}}, filepath.Join(r.folder, "unsaved", "plan.toml"))
	t.Cleanup(r.Close)
	for i, peak := range peaks {
		r.writeLog(fmt.Sprintf("%c.csv", 'a'+i), peak)
	}
	r.AddLogs(filepath.Join(r.folder, "logs"))
	r.Add(r.rule(batch.Origin{Line: "v > 5"}, false))
	return r
}

func (r *rig) write(name, text string) string {
	path := filepath.Join(r.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		r.t.Fatal(err)
	}
	if err := atomicfile.WriteFile(path, []byte(text)); err != nil {
		r.t.Fatal(err)
	}
	return path
}

func (r *rig) writeLog(name string, peak int) string {
	return r.write("logs/"+name, fmt.Sprintf("time [s],v\n0,0\n1,%d\n2,0\n3,0\n", peak))
}

func (r *rig) rule(origin batch.Origin, require bool) batch.Rule {
	rule, err := batch.NewRule(origin, require, pattern.Options{})
	if err != nil {
		r.t.Fatal(err)
	}
	return rule
}

func (r *rig) await(what string, met func() bool) {
	r.t.Helper()
	for timeout := time.After(time.Minute); ; {
		for log, j := range r.jobs {
			if !r.seen[j] {
				r.seen[j], r.ran = true, append(r.ran, fmt.Sprint(filepath.Base(log.Path), "×", len(j.searches)))
			}
		}
		if met() {
			return
		}
		select {
		case f := <-r.posted:
			f()
		case <-timeout:
			r.t.Fatalf("waited in vain for %s; the grid is %q", what, r.verdicts())
		}
	}
}

// verdicts has a word for each log, with a letter for each check.
func (r *rig) verdicts() string {
	var rows []string
	for _, log := range r.Logs() {
		row := ""
		for _, check := range r.Checks() {
			if cell := r.Cell(log, check); cell.Known {
				row += cell.Status.String()[:1]
			} else {
				row += "?"
			}
		}
		rows = append(rows, row)
	}
	return strings.Join(rows, " ")
}

// expect waits for the verdicts, and wants just these logs to have been read for them.
func (r *rig) expect(verdicts string, read ...string) {
	r.t.Helper()
	r.await(verdicts, func() bool { return r.verdicts() == verdicts && len(r.jobs) == 0 })
	if slices.Sort(r.ran); !slices.Equal(r.ran, read) {
		r.t.Errorf("for %q it read %v, want %v", verdicts, r.ran, read)
	}
	r.ran = nil
}

const highText = `digraph high { params="limit = %d"; a [init=1, label="v > limit"]; b [match=1]; a -> b }`

func TestOnlyWhatHasChangedRunsAgain(t *testing.T) {
	r := newRig(t, 3, 9)
	filed := r.Add(r.rule(batch.Origin{Path: r.write("high.dot", fmt.Sprintf(highText, 2))}, true))
	r.expect("PP FP", "a.csv×2", "b.csv×2")

	r.Update(r.Checks()[0], r.rule(batch.Origin{Line: "v > 10"}, false))
	r.expect("PP PP", "a.csv×1", "b.csv×1")
	r.SetStrict(true)
	r.expect("EP EP")
	r.SetStrict(false)
	forbidden := filed.Rule
	forbidden.Name, forbidden.Require = "renamed", false
	r.Update(filed, forbidden)
	r.expect("PF PF")

	r.writeLog("c.csv", 12)
	r.expect("PF PF FF", "c.csv×2")
	r.writeLog("a.csv", -100)
	r.expect("PP PF FF", "a.csv×2")
	r.write("high.dot", fmt.Sprintf(highText, 11))
	r.expect("PP PP FF", "a.csv×1", "b.csv×1", "c.csv×1")
	r.write("high.dot", "digraph {")
	r.expect("PE PE FE")
	if err := os.Remove(r.Logs()[1].Path); err != nil {
		t.Fatal(err)
	}
	r.Remove(filed)
	r.expect("P F")
}

func TestCancelKeepsTheResultsSoFar(t *testing.T) {
	r := newRig(t, 3, 9)
	r.expect("P F", "a.csv×1", "b.csv×1")
	r.Add(r.rule(batch.Origin{Line: "v < 1"}, true))
	r.Cancel()
	r.expect("P? F?", "a.csv×1", "b.csv×1")
	if share, busy := r.Progress(); share != 0.5 || busy {
		t.Errorf("the progress is %v, and busy %v", share, busy)
	}
	r.Resume()
	r.expect("PP FP", "a.csv×1", "b.csv×1")
}

func TestFilterSortAndNextFailure(t *testing.T) {
	r := newRig(t, 7, 3, 9, 4)
	rest := r.rule(batch.Origin{Line: "v > 8"}, false)
	rest.Name = "top"
	r.Add(rest)
	r.await("the grid", func() bool { return r.verdicts() == "FP PP FF PP" })
	for want, view := range map[string]View{
		"c a d b/2": {By: r.Checks()[0]}, "d b a c/2": {ByFailures: true, Reverse: true},
		"a c/2": {Only: Failing}, "c/1": {Words: "TOP", Only: Failing}, "b/1": {Words: "b.c top"}, "a b d/2": {Only: NeverTriggered},
	} {
		var names []string
		grid := r.Grid(view)
		for _, log := range grid.Logs {
			names = append(names, strings.TrimSuffix(grid.Name(log), ".csv"))
		}
		if got := fmt.Sprint(strings.Join(names, " "), "/", len(grid.Checks)); got != want {
			t.Errorf("%+v shows %s, want %s", view, got, want)
		}
	}
	grid := r.Grid(View{})
	for forward, want := range map[bool]string{true: "a0 c0 c1 a0 ", false: "c1 c0 a0 c1 "} {
		got, place := "", Place{}
		for range 4 {
			place, _ = r.NextFailure(grid, place, forward)
			got += fmt.Sprint(grid.Name(place.Log)[:1], slices.Index(grid.Checks, place.Check), " ")
		}
		if got != want {
			t.Errorf("the failures come as %s, want %s", got, want)
		}
	}
}

// draftOf is a pattern as the window has it after opening a check.
func draftOf(t *testing.T, check *Check) Draft {
	stored := check.Stored()
	file, err := patternfile.Parse("", []byte(stored.Source))
	if stored.Source == "" {
		file, err = patternfile.Load(stored.Path)
	}
	if err != nil {
		t.Fatal(err)
	}
	p := file.Pattern
	for name, value := range stored.Parameters {
		p = p.WithParameter(name, value)
	}
	return Draft{Pattern: p, Text: string(file.Format(p)), Path: stored.Path, Bindings: stored.Bindings, Threshold: check.Threshold}
}

func TestADraftBecomesTheShortestRuleAndThePlanRunsToTheSameVerdicts(t *testing.T) {
	r := newRig(t, 3, 9, 12)
	peak, _ := templates.Find("peak")
	for _, origin := range []batch.Origin{{Path: r.write("high.dot", fmt.Sprintf(highText, 2))}, {Template: peak.Name}, {Line: "v > limit for 1 s"}} {
		rule, err := batch.NewRule(origin, false, pattern.Options{Set: map[string]string{"limit": "8"}})
		if err != nil {
			t.Fatal(err)
		}
		if origin.Template != "" {
			rule.Options.Set["rearm"], rule.Options.Bind = "-1", map[string]string{"signal": "v"}
		}
		d := draftOf(t, &Check{Rule: rule})
		if !d.Is(rule) {
			t.Errorf("%v differs from itself once it is open", origin)
		}
		d.Pattern = d.Pattern.WithParameter("limit", "10")
		tuned, err := d.Rule(false, nil)
		if err != nil || tuned.Origin != origin || tuned.Options.Set["limit"] != "10" || d.Is(rule) {
			t.Errorf("%v with another limit is %+v (%v)", origin, tuned, err)
		}
		d.Pattern.Transitions[0].Guard = "c >= 0.5"
		d.Text = string(patternfile.New().Format(d.Pattern))
		redrawn, err := d.Rule(true, &rule)
		if err != nil || redrawn.Digraph == "" || !d.Is(redrawn) {
			t.Errorf("%v with another guard is %+v (%v)", origin, redrawn, err)
		}
		r.Add(tuned)
		r.Add(redrawn)
	}
	r.await("the grid", func() bool { return r.verdicts() == "PPFPFPF FPFPFPF FFPFPFP" })

	path := r.write("plans/plan.toml", "")
	if !r.Dirty() || r.Save(path) != nil || r.Dirty() {
		t.Fatal("the plan was not saved")
	}
	plan, err := batch.LoadPlan(path, batch.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	logs, _, _ := batch.FindLogs(plan.Logs)
	checks, err := batch.Run(t.Context(), plan, logs, batch.Options{})
	if err != nil || len(logs) != 3 {
		t.Fatal(logs, err)
	}
	for i, log := range r.Logs() {
		for k, check := range r.Checks() {
			if got, want := checks.Logs[i].Outcomes[k], r.Cell(log, check); got.Status != want.Status || got.Summary() != want.Summary() {
				t.Errorf("%s on %s: the command gives %+v, and the grid %+v", check.Name, log.Path, got, want)
			}
		}
	}
}

func TestTheOtherChecksEventsOnTheOpenLog(t *testing.T) {
	r := newRig(t)
	file, err := logfile.Load(t.Context(), r.writeLog("a.csv", 9), logfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r.LookAt(file.Log)
	r.Add(r.rule(batch.Origin{Line: "absent > 1"}, false))
	low := r.Add(r.rule(batch.Origin{Line: "v < 1"}, false))
	r.await("the events", func() bool { return r.Events(low) != nil })
	want := [][]signal.Span{{{From: 1e9, To: 2e9}}, {{To: 1e9}, {From: 2e9, To: 4e9}}}
	if diff := cmp.Diff(want, [][]signal.Span{r.Events(r.Checks()[0]), r.Events(low)}); diff != "" {
		t.Error(diff)
	}
}

func TestAnUnsavedPlanOutlivesACrash(t *testing.T) {
	crashed := newRig(t, 3, 9)
	path := filepath.Join(crashed.folder, "my plan.toml")
	if err := crashed.Save(path); err != nil {
		t.Fatal(err)
	}
	crashed.Add(crashed.rule(batch.Origin{Line: "v < 1"}, true))
	crashed.await("the copy", func() bool {
		text, _ := os.ReadFile(crashed.recovery.path)
		return strings.Contains(string(text), "v < 1")
	})
	next := newRig(t)
	if err := next.Restore(crashed.recovery.path); err != nil {
		t.Fatal(err)
	}
	next.expect("PP FP", "a.csv×2", "b.csv×2")
	if _, err := os.Stat(crashed.recovery.path); err == nil || !next.Dirty() || next.Path() != path {
		t.Errorf("the plan is %q, unsaved: %v; the old copy: %v", next.Path(), next.Dirty(), err)
	}
}

func TestASettingOfAnotherFormatIsPassedOver(t *testing.T) {
	r := newRig(t, 3, 9)
	r.SetImport(logfile.Options{Sheet: "2"})
	r.await("the verdicts", func() bool { return r.verdicts() == "P F" })
	if got := r.Logs()[0].Warnings; len(got) != 1 || !strings.HasPrefix(got[0], "--sheet does not apply") {
		t.Errorf("got the warnings %q", got)
	}
}
