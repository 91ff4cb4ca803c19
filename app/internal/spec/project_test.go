package spec

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/workspace"
)

// formats copies the samples of the stored formats into a folder.
func formats(t *testing.T) string {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("../../../testdata/formats")); err != nil {
		t.Fatal(err)
	}
	return folder
}

func loadProject(t *testing.T, path string) *Plan {
	t.Helper()
	plan, err := LoadProject(path)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func wantSame[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(Plan{}, "Path"), cmpopts.IgnoreFields(Source{}, "Folder"), cmpopts.EquateEmpty(), cmp.Transformer("list", Derived.Definitions)); diff != "" {
		t.Error(diff)
	}
}

func TestTheSampleProjectsAreWrittenAsTheyAreRead(t *testing.T) {
	folder := formats(t)
	for _, name := range []string{"plan-2.toml", "project-2.toml"} {
		text, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		wantSame(t, strings.ReplaceAll(string(text), "\r", ""), loadProject(t, filepath.Join(folder, name)).Text(folder))
	}
	plan := loadProject(t, filepath.Join(folder, "plan-2.toml"))
	wantSame(t, "pulse", plan.OpenCheck().Name)
	wantSame(t, filepath.Join(folder, "logs", "run 2.csv"), plan.Remarks[0].Log)
}

func TestEveryStoredFormatSurvivesASave(t *testing.T) {
	for _, name := range []string{"workspace-1.toml", "workspace-2.toml", "plan-1.toml", "plan-2.toml", "project-2.toml"} {
		folder := formats(t)
		plan := loadProject(t, filepath.Join(folder, name))
		for _, path := range []string{write(t, filepath.Join(folder, "elsewhere", name), ""), plan.Path} {
			if err := plan.Save(path); err != nil {
				t.Fatal(err)
			}
			wantSame(t, plan, loadProject(t, path))
		}
	}
}

func TestAWorkspaceBecomesAProject(t *testing.T) {
	folder := formats(t)
	plan, log := loadProject(t, filepath.Join(folder, "workspace-1.toml")), filepath.Join(folder, "logs", "run 7.csv")
	check := plan.OpenCheck()
	wantSame(t, Settings{Set: map[string]string{"limit": "1.5"}, Bind: map[string]string{"v": "Engine Speed"}, Threshold: new(-2.5)}, check.Settings)
	wantSame(t, &Window{
		Score: pattern.MaxPlus, Check: check.Stored(),
		Panes: Panes{ByEnd: true, Lanes: [][]string{{"Engine Speed", "set point"}, {"abs(v)"}}, OnlyLanes: true},
		Log:   Log{Path: log, Import: logfile.Options{Rate: "250", Decimal: "comma"}},
		Views: []View{{Log: log, Visible: workspace.Stretch{From: "0.5", To: "12"}, Selection: workspace.Stretch{From: "1.000000001", To: "2"}}},
	}, plan.Window)

	remark := workspace.Remark{Stretch: workspace.Stretch{From: "12.5", To: "14"}, Mark: workspace.Wrong, Note: "The relay bounced."}
	wantSame(t, []Remark{{Log: filepath.Join(folder, "logs", "drive.blf"), Remark: remark}}, loadProject(t, filepath.Join(folder, "workspace-2.toml")).Remarks)
}

func TestASecondSaveKeepsCommentsAndRepeatsNothing(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "p.toml"), "# By hand.\n[[check]]\nassert = 'always v < 5' # agreed\n")
	plan := loadProject(t, path)
	plan.Window = &Window{Check: OpenCheck{Source: aboveText}}
	for _, note := range []string{"first", "second\n[[waiver]]\n"} {
		plan.Remarks = []Remark{{Remark: workspace.Remark{Stretch: workspace.Stretch{From: "1", To: "2"}, Note: note}}}
		if err := plan.Save(path); err != nil {
			t.Fatal(err)
		}
		wantSame(t, plan, loadProject(t, path))
	}
	if text, _ := os.ReadFile(path); !strings.Contains(string(text), "# By hand.") || !strings.Contains(string(text), "# agreed") {
		t.Errorf("comments are lost:\n%s", text)
	}
}

func TestAProjectSavedElsewhereFindsItsCurves(t *testing.T) {
	folder := t.TempDir()
	write(t, filepath.Join(folder, "limit.csv"), "x,y\n0,1\n1,2\n")
	plan := loadProject(t, write(t, filepath.Join(folder, "p.toml"), `derived = ["low = table(v, 'limit.csv')"]
[[check]]
assert = "always low < table(v, 'limit.csv') + 1"`))
	moved := write(t, filepath.Join(folder, "below", "p.toml"), "")
	if err := plan.Save(moved); err != nil {
		t.Fatal(err)
	}
	checks, err := loadProject(t, moved).Resolve(Settings{})
	if err == nil {
		_, err = checks[0].Channels(signal.Header{Tick: signal.Nanosecond, Channels: []signal.Channel{{Name: "v"}}})
	}
	if err != nil {
		t.Error(err)
	}
}

func TestACopyKnowsItsOwnFile(t *testing.T) {
	folder := formats(t)
	for name, logs := range map[string]string{"copy-1.toml": filepath.Join(folder, "logs"), "copy-2.toml": filepath.FromSlash("/bench/logs")} {
		plan, err := LoadCopy(filepath.Join(folder, name))
		if err != nil || plan.Path != "/bench/nightly.toml" || len(plan.Checks) != 1 || plan.Logs[0] != logs {
			t.Errorf("%s is %+v, %v", name, plan, err)
		}
	}
}
