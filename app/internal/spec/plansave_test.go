package spec

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"zonescope/engine/pattern"
	"zonescope/io/logfile"
)

const aboveText = "// Isn't it '''high'''?\ndigraph above { high [init=1, label=\"`v \\\"raw\\\"` > 5\"]; done [match=1]; high -> done }\n"

func TestASavedPlanReadsBack(t *testing.T) {
	folder := t.TempDir()
	plan := &Plan{Logs: []string{filepath.Join(folder, "logs")}, Strict: true, Import: logfile.Options{Separator: "\t", DBC: filepath.Join(folder, "bus.dbc")}}
	settings := Settings{Bind: map[string]string{`v "raw"`: `it's "µ"`}, Events: pattern.Shortest, Measures: []string{"n = duration()"}}
	plan.Checks = []Check{
		{Name: "too\thigh", Demand: Require, Source: Source{Path: write(t, filepath.Join(folder, "patterns", "above.dot"), aboveText)}, Settings: settings},
		{Demand: Forbid, Source: Source{Digraph: aboveText}, Settings: settings},
		{Demand: Require, Source: Source{Digraph: "digraph {\n a [init=1]; b [match=1]; a -> b\n}\n"}},
		{Demand: Forbid, Source: Source{Template: "peak"}, Settings: Settings{Set: map[string]string{"limit": "1e3"}}},
		{Demand: Require, Source: Source{Line: "mode == 'run' for hold"}, Settings: Settings{Set: map[string]string{"hold": "20 ms"}}},
	}
	plan.Checks[0].Threshold, plan.Checks[1].Threshold, plan.Checks[2].Threshold = new(-2.0), new(1e-9), new(math.Inf(1))
	path := write(t, filepath.Join(folder, "plans", "plan.toml"), "")
	if err := plan.Save(path); err != nil {
		t.Fatal(err)
	}
	back, err := LoadPlan(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(plan, back, cmpopts.IgnoreFields(Plan{}, "Path"), cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
}

func TestSavingKeepsWhatAPersonWrote(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "plan.toml"), `# The night's checks.

# Requirement 4.1
[[check]]
forbid   = "peak"   # agreed with the supplier

# Requirement 4.2
[[check]]
forbid = "mode == '#1'"   # see the data sheet
`)
	plan, err := LoadPlan(path)
	if err != nil {
		t.Fatal(err)
	}
	plan.Checks[1].Demand = Require
	plan.Checks = append(plan.Checks, Check{Demand: Forbid, Source: Source{Line: "x > 1"}})
	if err := plan.Save(path); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if diff := cmp.Diff(`# The night's checks.

# Requirement 4.1
[[check]]
forbid   = "peak"   # agreed with the supplier

# Requirement 4.2
# see the data sheet
[[check]]
require = "mode == '#1'"

[[check]]
forbid = 'x > 1'
`, string(text)); diff != "" || err != nil {
		t.Error(diff, err)
	}
}

func TestNoLayoutOfTheOldFileSpoilsASave(t *testing.T) {
	for name, old := range map[string]string{
		"a log below a check":       "[[check]]\nassert = 'x > 1'\n\n[[logs]]\nfile = 'run.csv'\nthen = 'more.csv'\n\n[[check]]\nassert = 'x > 2'\n",
		"settings below a check":    "[[check]]\nassert = 'x > 1'\n\n[import]\ntime-unit = 'ms'\n\n[[check]]\nassert = 'x > 2'\n",
		"a heading within a text":   "[[check]]\nassert = 'x > 1'\n\n[[check]]\ntext = '''\n[window] stays shut'''\nassert = 'x > 2'\n",
		"the window in dotted keys": "window.checks = true\n\n[[check]]\nassert = 'x > 1'\n\n[[check]]\nassert = 'x > 2'\n",
	} {
		path := write(t, filepath.Join(t.TempDir(), "plan.toml"), old)
		plan, err := LoadPlan(path)
		if err != nil {
			t.Fatal(name, err)
		}
		plan.Checks = plan.Checks[1:]
		if err := plan.Save(path); err != nil {
			t.Fatal(name, err)
		}
		back, err := LoadPlan(path)
		if diff := cmp.Diff(plan, back, cmpopts.EquateEmpty()); diff != "" || err != nil {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}
