package checker

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/campaign"
	"zonescope/io/logfile"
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

func resolve(t *testing.T, demand spec.Demand, lines ...string) (checks []*spec.Resolved) {
	t.Helper()
	for _, line := range lines {
		check, err := spec.Check{Demand: demand, Source: spec.Source{Line: line}}.Resolve()
		if err != nil {
			t.Fatal(err)
		}
		checks = append(checks, check)
	}
	return checks
}

func TestTheWorstCasesAreShownWhateverTheCores(t *testing.T) {
	t.Chdir(t.TempDir())
	var logs []Log
	for i, peak := range []int{6, 2, 9, 16, 7, 7, 4, 8, 12, 11, 10, 13, 7} {
		logs = append(logs, Log{Path: write(t, fmt.Sprintf("%02d.csv", i), fmt.Sprintf("time,v\n0,0\n1,%d\n2,0\n3,%d.5\n4,0\n", peak, peak-1))})
	}
	var results []*campaign.Checks
	for _, cores := range []int{1, 8} {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		checks, err := Report(t.Context(), resolve(t, spec.Forbid, "v > 5"), logs, Options{Figures: &Figures{}})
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

func TestTheReportOnAnOpenLogIsThatOnItsFile(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "log.csv"), "time,v\n0,0\n1,8\n2,NaN\n3,6\n4,0\n")
	file, err := logfile.Load(t.Context(), path, logfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	page := func(demand spec.Demand, log Log, o Options) []byte {
		o.Figures = &Figures{}
		checks, err := Report(t.Context(), resolve(t, demand, "v > 5"), []Log{log}, o)
		if err != nil {
			t.Fatal(err)
		}
		var html bytes.Buffer
		if err := checks.WriteHTML(&html); err != nil {
			t.Fatal(err)
		}
		return html.Bytes()
	}
	got := page(spec.Forbid, Log{Name: path, File: file}, Options{})
	if !bytes.Equal(got, page(spec.Forbid, Log{Path: path}, Options{})) || bytes.Count(got, []byte("<img")) != 4 {
		t.Error("the reports differ, or lack a figure for each of the two events, their overlay or their trend")
	}

	// During a replay, with a note and no verdict.
	got = page(spec.Find, Log{File: file, Until: new(file.Log.Tick.PerSecond() * 5 / 2)},
		Options{Remarks: func(survey.Event) (string, string) { return "wrong", "the probe slipped" }})
	for text, want := range map[string]bool{
		"replayed up to 2.5 s": true, "<td>wrong</td><td>the probe slipped</td>": true, "has no value for 500 ms": true, "1 event": true, "forbid": false,
	} {
		if bytes.Contains(got, []byte(text)) != want {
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
		var got gap
		cut := signal.Time(rapid.IntRange(2, 18).Draw(t, "cut"))
		for _, part := range []signal.Span{{From: span.From, To: cut}, {From: cut, To: span.To}} {
			if err := got.scan(t.Context(), series.Column(), part); err != nil {
				t.Fatal(err)
			}
		}
		if want := (gap{wantTotal, wantFirst}); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestOnlyTheStrongestEventsAreListed(t *testing.T) {
	text := "time [s],v\n"
	for i := range 3 * maxListed {
		text += fmt.Sprintf("%d,%d\n%d.5,0\n", i, 6+i%3, i)
	}
	log := Log{Path: write(t, filepath.Join(t.TempDir(), "log.csv"), text)}
	found := CheckLog(t.Context(), resolve(t, spec.Forbid, "v > 5"), log, Options{}).Results[0]
	if found.Events != 3*maxListed || len(found.Listed.Rows) != maxListed || found.Worst.From != 2e9 {
		t.Fatalf("got %+v", found)
	}
	for _, listed := range found.Listed.Rows {
		if listed[3] != "+3" {
			t.Errorf("a weaker event is listed: %v", listed)
		}
	}
}

func TestAResultCanBeJudgedAgain(t *testing.T) {
	log := Log{Path: write(t, filepath.Join(t.TempDir(), "log.csv"), "time,v\n0,0\n1,8\n2,0\n")}
	results := CheckLog(t.Context(), resolve(t, spec.Forbid, "v > 5", "v > 9", "absent > 1"), log, Options{Strict: true}).Results
	for _, c := range []struct {
		demand spec.Demand
		strict bool
		want   string
	}{
		{spec.Forbid, true, "[FAIL ERROR ERROR]"}, {spec.Forbid, false, "[FAIL PASS ERROR]"},
		{spec.Require, false, "[PASS FAIL ERROR]"}, {spec.Find, true, "[PASS PASS ERROR]"},
	} {
		var got []string
		for _, result := range results {
			got = append(got, result.Judged(c.demand, c.strict).Status.String())
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestASampleOfEventsIsEven(t *testing.T) {
	sample := eventSample{stride: 1}
	for i := range 3*maxCompared + 1 {
		sample.add(survey.Event{Span: signal.Span{From: signal.Time(i)}})
	}
	if sample.stride != 4 || len(sample.events) != 3*maxCompared/4+1 {
		t.Fatalf("it has %d events, one in %d", len(sample.events), sample.stride)
	}
	for i, event := range sample.events {
		if event.From != signal.Time(4*i) {
			t.Fatalf("at %d it has event %d", i, event.From)
		}
	}
}
