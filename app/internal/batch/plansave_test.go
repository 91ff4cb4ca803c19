package batch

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
	options := pattern.Options{Bind: map[string]string{`v "raw"`: `it's "µ"`}, Events: pattern.Shortest, Measures: []string{"n = duration()"}}
	for _, c := range []struct {
		Origin
		pattern.Options
	}{
		{Origin{Path: write(t, filepath.Join(folder, "patterns", "above.dot"), aboveText)}, options},
		{Origin{Digraph: aboveText}, options},
		{Origin{Digraph: "digraph {\n a [init=1]; b [match=1]; a -> b\n}\n"}, pattern.Options{}},
		{Origin{Template: "peak"}, pattern.Options{Set: map[string]string{"limit": "1e3"}}},
		{Origin{Line: "mode == 'run' for hold"}, pattern.Options{Set: map[string]string{"hold": "20 ms"}}},
	} {
		rule, err := NewRule(c.Origin, len(plan.Rules)%2 == 0, c.Options)
		if err != nil {
			t.Fatal(err)
		}
		plan.Rules = append(plan.Rules, rule)
	}
	plan.Rules[0].Name, plan.Rules[0].Threshold, plan.Rules[1].Threshold, plan.Rules[2].Threshold = "too\thigh", new(-2.0), new(1e-9), new(math.Inf(1))
	path := write(t, filepath.Join(folder, "plans", "plan.toml"), "")
	if err := plan.Save(path); err != nil {
		t.Fatal(err)
	}
	back, err := LoadPlan(path, Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(plan, back, cmpopts.IgnoreFields(Rule{}, "File"), cmpopts.EquateEmpty()); diff != "" || !IsPlan(path) {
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
	plan, err := LoadPlan(path, Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	plan.Rules[1].Require = true
	plan.Rules = append(plan.Rules, lineRule(t, "x > 1", nil))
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
