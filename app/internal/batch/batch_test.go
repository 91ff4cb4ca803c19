package batch

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/io/logfile"
	"zonescope/io/patternfile"
	"zonescope/io/report"
)

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// above matches wherever v is above 5.
func above(t *testing.T) Rule {
	file, err := patternfile.Parse("above.dot", []byte(`digraph { high [init=1, label="v > 5"]; done [match=1]; high -> done }`))
	if err != nil {
		t.Fatal(err)
	}
	return Rule{Name: "above", File: file}
}

func TestTheWorstCasesAreShownWhateverTheCores(t *testing.T) {
	t.Chdir(t.TempDir())
	var logs []string
	for i, peak := range []int{6, 2, 9, 16, 7, 7, 4, 8, 12, 11, 10, 13, 7} {
		logs = append(logs, write(t, fmt.Sprintf("%02d.csv", i), fmt.Sprintf("time,v\n0,0\n1,%d\n2,0\n3,%d.5\n4,0\n", peak, peak-1)))
	}
	var results []*report.Checks
	for _, cores := range []int{1, 8} {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		checks, err := Run(t.Context(), &Plan{Rules: []Rule{above(t)}}, logs, Options{Exhibits: true})
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, checks)
	}
	if diff := cmp.Diff(results[0], results[1], cmp.Comparer(bytes.Equal)); diff != "" {
		t.Error(diff)
	}
	var shown []int
	for _, exhibit := range results[0].Rules[0].Exhibits {
		shown = append(shown, exhibit.Log)
	}
	if want := []int{3, 11, 8, 9, 10, 2, 7, 4, 5, 12}; !slices.Equal(shown, want) {
		t.Errorf("the logs shown are %v, want %v", shown, want)
	}
}

func TestTheWindowsReportIsThatOfARun(t *testing.T) {
	rule, path := above(t), write(t, filepath.Join(t.TempDir(), "log.csv"), "time,v\n0,0\n1,8\n2,NaN\n3,6\n4,0\n")
	checks, err := Run(t.Context(), &Plan{Rules: []Rule{rule}}, []string{path}, Options{Exhibits: true})
	if err != nil {
		t.Fatal(err)
	}
	file, err := logfile.Load(t.Context(), path, logfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	program, err := rule.File.Compile(file.Log.Header, rule.Options)
	if err != nil {
		t.Fatal(err)
	}
	var got, want bytes.Buffer
	open := Open{Subject: report.Subject{Pattern: rule.File.Pattern, Program: program, Log: file.Log}, PatternName: rule.Name, LogName: path, Import: file.Report, Judged: true}
	if open.Events, err = survey.Events(t.Context(), program, file.Log, survey.EventOptions{}); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(WriteReport(t.Context(), &got, open), checks.WriteHTML(&want)); err != nil {
		t.Fatal(err)
	}
	if got.String() != want.String() || bytes.Count(got.Bytes(), []byte("<img")) != 4 {
		t.Error("the reports differ, or lack a figure for each of the two events, their overlay or their trend")
	}

	// During a replay, with a note and no verdict.
	playhead := file.Log.Tick.PerSecond() * 5 / 2
	open.Judged, open.Until, open.Events = false, &playhead, open.Events[:1]
	open.Remarks = func(survey.Event) (string, string) { return "wrong", "the probe slipped" }
	got.Reset()
	if err := WriteReport(t.Context(), &got, open); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"replayed up to 2.5 s": true, "<td>wrong</td><td>the probe slipped</td>": true, "has no value for 500 ms": true, "forbid": false,
	} {
		if bytes.Contains(got.Bytes(), []byte(text)) != want {
			t.Errorf("the report has %q: %v", text, !want)
		}
	}
}

func TestValuelessTimeIsThatOfEveryTick(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var series signal.Series
		for _, stamp := range slices.Sorted(slices.Values(rapid.SliceOf(rapid.IntRange(0, 20)).Draw(t, "stamps"))) {
			series.Stamps = append(series.Stamps, signal.Time(stamp))
			series.Values = append(series.Values, rapid.SampledFrom([]float64{1, math.NaN()}).Draw(t, "value"))
		}
		span := signal.Span{From: 2, To: 18}
		var wantTotal, wantFirst signal.Time
		for at := span.To - 1; at >= span.From; at-- {
			if math.IsNaN(series.At(at)) {
				wantTotal, wantFirst = wantTotal+1, at
			}
		}
		if got, want := valueless(series, span), (gap{wantTotal, wantFirst}); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestFindLogs(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"logs/b.csv", "logs/a/run.001", "logs/.git/config", "logs/report.HTML", "logs/~$open.xlsx", "other/c.mf4", "named.png"} {
		write(t, path, "")
	}
	_, _ = os.Symlink("../other", "logs/linked"), os.Symlink("..", "logs/a/up")
	if _, err := os.Stat("logs/linked/c.mf4"); err != nil { // Wine claims to make a link, and does not
		t.Skip("no symbolic links here")
	}
	logs, skipped, err := FindLogs([]string{"named.png", "logs", "./logs/b.csv", "absent.csv"})
	if err != nil {
		t.Fatal(err)
	}
	want := [][]string{{"named.png", "logs/a/run.001", "logs/b.csv", "logs/linked/c.mf4", "absent.csv"}, {"logs/report.HTML"}}
	if diff := cmp.Diff(want, [][]string{logs, skipped}, cmp.Comparer(func(a, b string) bool { return filepath.Clean(a) == filepath.Clean(b) })); diff != "" {
		t.Error(diff)
	}
}

func TestPlanOfVersion1(t *testing.T) {
	const path = "../../../testdata/formats/plan-1.toml"
	plan, err := LoadPlan(path, Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	threshold := -1.0
	want := &Plan{Import: logfile.Options{TimeUnit: "ms", HeaderLine: "3"}, Rules: []Rule{
		{Name: "pattern"},
		{Name: "pressure peak", Require: true, Threshold: &threshold, Options: pattern.Options{
			Set: map[string]string{"limit": "7.5", "rearm": "6"}, Bind: map[string]string{"signal": "pressure"},
		}},
	}}
	if diff := cmp.Diff(want, plan, cmpopts.IgnoreFields(Rule{}, "File", "Origin"), cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
}

func TestAPlansDatabasesAreRelativeToIt(t *testing.T) {
	t.Chdir(t.TempDir())
	plan, err := LoadPlan(write(t, "plans/can.toml", `
[import]
dbc = ["engine.dbc", '..\shared\body.dbc']
missing = [-9999, "open"]
[[check]]
forbid = "peak"`), Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	want := logfile.Options{DBC: logfile.JoinPaths(filepath.Join("plans", "engine.dbc"), filepath.Join("shared", "body.dbc")), Missing: "-9999,open"}
	if diff := cmp.Diff(want, plan.Import); diff != "" {
		t.Error(diff)
	}
}

func lineRule(t testing.TB, line string, set map[string]string) Rule {
	t.Helper()
	rule, err := NewRule(Origin{Line: line}, false, pattern.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return rule
}

// A run for a report holds each log in memory, and any other run streams it.
func TestAStreamedLogFaresAsOneInMemory(t *testing.T) {
	plan := &Plan{}
	for _, line := range []string{"a > 5", "b > a for 2 s", "mean(b, 3 s) > 5", "mode == 'run' then b < 2", "a > 50 then b > 1"} {
		plan.Rules = append(plan.Rules, lineRule(t, line, nil))
	}
	path := filepath.Join(t.TempDir(), "log.csv")
	rapid.Check(t, func(r *rapid.T) {
		text, cell := "time [s],mode,a,b\n0,idle,1,1\n", rapid.SampledFrom([]string{"0", "3", "6", "9.5", "NaN", ""})
		rows := rapid.IntRange(2, 20).Draw(r, "rows")
		for i := 1; i <= rows; i++ {
			text += fmt.Sprintf("%d,%s,%s,%s\n", i, rapid.SampledFrom([]string{"idle", "run"}).Draw(r, "mode"), cell.Draw(r, "a"), cell.Draw(r, "b"))
		}
		write(t, path, text)
		between := rapid.SampledFrom([]Between{{}, {From: "0.5"}, {From: "1.5", To: "9.25"}}).Draw(r, "between")
		findings := func(held bool) []Finding {
			run := &run{Plan: plan, cores: 2, Options: Options{Between: between}}
			var compile func(signal.Header) []*pattern.Program
			if !held {
				compile = run.programs
			}
			in, err := OpenInput(t.Context(), path, nil, logfile.Options{}, compile)
			if err != nil || in.Held != held {
				r.Fatalf("the log is held: %v (%v)", !held, err)
			}
			defer in.Close()
			found := make([]Finding, len(plan.Rules))
			if err := run.checkRules(t.Context(), in, 0, found, nil); err != nil {
				r.Fatal(err)
			}
			return found
		}
		if diff := cmp.Diff(findings(true), findings(false)); diff != "" {
			r.Fatal(diff)
		}
	})
}

func TestOnlyTheStrongestEventsAreListed(t *testing.T) {
	text := "time [s],v\n"
	for i := range 3 * maxListed {
		text += fmt.Sprintf("%d,%d\n%d.5,0\n", i, 6+i%3, i)
	}
	row := CheckLog(t.Context(), &Plan{Rules: []Rule{above(t)}}, write(t, filepath.Join(t.TempDir(), "log.csv"), text), nil)
	found := row.Findings[0]
	if found.Events != 3*maxListed || len(found.Listed.Rows) != maxListed || found.Worst.From != 2e9 {
		t.Fatalf("got %+v", found)
	}
	for _, listed := range found.Listed.Rows {
		if listed[3] != "+3" {
			t.Errorf("a weaker event is listed: %v", listed)
		}
	}
}
