package spec

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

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

func TestPlanOfVersion1(t *testing.T) {
	const path = "../../../testdata/formats/plan-1.toml"
	plan, err := LoadPlan(path)
	if err != nil {
		t.Fatal(err)
	}
	want := &Plan{Path: path, Import: logfile.Options{TimeUnit: "ms", HeaderLine: "3"}, Checks: []Check{
		{Demand: Forbid},
		{Name: "pressure peak", Demand: Require, Settings: Settings{
			Set: map[string]string{"limit": "7.5", "rearm": "6"}, Bind: map[string]string{"signal": "pressure"}, Threshold: new(-1.0),
		}},
	}}
	if diff := cmp.Diff(want, plan, cmpopts.IgnoreFields(Check{}, "Source"), cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
	if checks, err := plan.Resolve(Settings{}); err != nil || checks[0].Title() != "pattern" {
		t.Errorf("the checks resolve to %v (%v)", checks, err)
	}
}

func TestAPlansDatabasesAreRelativeToIt(t *testing.T) {
	t.Chdir(t.TempDir())
	plan, err := LoadPlan(write(t, "plans/can.toml", `
[import]
dbc = ["engine.dbc", '..\shared\body.dbc']
missing = [-9999, "open"]
[[check]]
forbid = "peak"`))
	if err != nil {
		t.Fatal(err)
	}
	want := logfile.Options{DBC: logfile.JoinPaths(filepath.Join("plans", "engine.dbc"), filepath.Join("shared", "body.dbc")), Missing: "-9999,open"}
	if diff := cmp.Diff(want, plan.Import); diff != "" {
		t.Error(diff)
	}
}
