package workspace_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/io/logfile"
	"zonescope/io/workspace"
)

const formats = "../../testdata/formats"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fileWith(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "w.toml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWorkspaceOfVersion1(t *testing.T) {
	folder := must(filepath.Abs(formats))
	want := workspace.Workspace{
		Score: pattern.MaxPlus, Threshold: new(-2.5),
		Log: workspace.Log{Path: filepath.Join(folder, "logs", "run 7.csv"), Import: logfile.Options{Rate: "250", Decimal: "comma"}},
		Pattern: workspace.Pattern{
			Path:       filepath.Join(folder, "..", "patterns", "spike.dot"),
			Source:     "digraph spike {\n  params=\"limit = 1\";\n  high [init=1, label=\"v > limit\"];\n  done [match=1];\n  high -> done;\n}\n",
			Parameters: map[string]string{"limit": "1.5"},
			Bindings:   map[string]string{"v": "Engine Speed"},
		},
		View: workspace.View{
			Lanes: [][]string{{"Engine Speed", "set point"}, {"abs(v)"}}, ByEnd: true,
			Visible:   workspace.Stretch{From: "0.5", To: "12"},
			Selection: workspace.Stretch{From: "1.000000001", To: "2"},
		},
	}
	if diff := cmp.Diff(want, must(workspace.Load(formats+"/workspace-1.toml"))); diff != "" {
		t.Error(diff)
	}
}

func TestWorkspaceOfVersion2(t *testing.T) {
	folder := must(filepath.Abs(formats))
	want := workspace.Workspace{
		Log:     workspace.Log{Path: filepath.Join(folder, "logs", "drive.blf"), Import: logfile.Options{DBC: filepath.Join(folder, "dbc", "engine.dbc")}},
		Pattern: workspace.Pattern{Path: filepath.Join(folder, "pattern.dot"), Parameters: map[string]string{"limit": "1.5"}},
		Remarks: []workspace.Remark{{Stretch: workspace.Stretch{From: "12.5", To: "14"}, Mark: workspace.Wrong, Note: "The relay bounced."}},
	}
	file := must(workspace.LoadFile(formats + "/workspace-2.toml"))
	if diff := cmp.Diff(want, file.Workspace); diff != "" || file.ListsEveryParameter() {
		t.Errorf("version %d: %s", file.Version, diff)
	}
	path := filepath.Join(t.TempDir(), "w.toml")
	want.Log.Import.DBC = filepath.Join(filepath.Dir(path), "a.dbc") + ";" + filepath.Join(filepath.Dir(path), "b.dbc")
	if err := want.Save(path); err != nil {
		t.Fatal(err)
	}
	if text := string(must(os.ReadFile(path))); !strings.Contains(text, "'a.dbc;b.dbc'") {
		t.Errorf("the DBC files are not relative to the workspace:\n%s", text)
	}
}

func TestPreferencesOfVersion1(t *testing.T) {
	want := workspace.Preferences{
		Theme: "dark", Width: 1400, Height: 800,
		Recent: []string{"/bench/run 7.csv", "/bench/spike.dot"}, Dividers: map[string]float64{"pattern": 0.4},
	}
	if diff := cmp.Diff(want, must(workspace.LoadPreferences(formats+"/preferences-1.toml"))); diff != "" {
		t.Error(diff)
	}
	path := filepath.Join(t.TempDir(), "new folder", "preferences.toml")
	if diff := cmp.Diff(workspace.Preferences{}, must(workspace.LoadPreferences(path))); diff != "" {
		t.Errorf("without a file: %s", diff)
	}
	if err := want.Save(path); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, must(workspace.LoadPreferences(path))); diff != "" {
		t.Errorf("after saving: %s", diff)
	}
}

func TestAnyTextSurvives(t *testing.T) {
	path := filepath.Join(t.TempDir(), "w.toml")
	text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.SampledFrom([]rune("\"'\\\n\r\t #=a"))))
	rapid.Check(t, func(t *rapid.T) {
		want := workspace.Workspace{
			Threshold: rapid.Ptr(rapid.Float64Range(-1e30, 1e30), true).Draw(t, "threshold"),
			Log:       workspace.Log{Import: logfile.Options{TimeColumn: text.Draw(t, "column")}},
			Pattern:   workspace.Pattern{Source: text.Draw(t, "source"), Bindings: rapid.MapOf(text, text).Draw(t, "bindings")},
			View:      workspace.View{Lanes: rapid.SliceOfN(rapid.SliceOfN(text, 1, 3), 0, 3).Draw(t, "lanes")},
		}
		if err := want.Save(path); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, must(workspace.Load(path)), cmpopts.EquateEmpty()); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestFolderCanMove(t *testing.T) {
	before, after := t.TempDir(), filepath.Join(t.TempDir(), "moved")
	w := workspace.Workspace{Log: workspace.Log{Path: filepath.Join(before, "logs", "a.csv")}}
	if err := w.Save(filepath.Join(before, "w.toml")); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(before, after); err != nil {
		t.Fatal(err)
	}
	if got, want := must(workspace.Load(filepath.Join(after, "w.toml"))).Log.Path, filepath.Join(after, "logs", "a.csv"); got != want {
		t.Errorf("the log is at %s, want %s", got, want)
	}
}

func TestFilesEditedOnWindows(t *testing.T) {
	const text = "zonescope-workspace = 1\r\n[pattern.bindings]\r\nv = 'Größe'\r\n"
	utf16 := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
	for _, content := range []string{text, "\ufeff" + text, utf16} {
		if got := must(workspace.Load(fileWith(t, content))).Pattern.Bindings["v"]; got != "Größe" {
			t.Errorf("%q binds v to %q", content, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	const first = "zonescope-workspace = 1\n"
	for _, c := range []struct{ content, want string }{
		{"zonescope-workspace = 3\nscore = 7", "newer Zonescope, in format 3"},
		{"", "is not a workspace file"},
		{"zonescope-preferences = 1", "is not a workspace file"},
		{first + "[log]\npaht = 'a'", `w.toml:3:1: there is no setting "log.paht"`},
		{first + "score = 'best'", `"best" is not a semiring`},
		{first + "score = 9", "the score must be"},
		{first + "threshold = nan", "finite"},
		{first + "[[remark]]\nfrom = '1'\nto = '2'\nmark = 'good'", "remark 1: the mark must be right or wrong"},
		{first + "[[remark]]\nnote = 'when?'", "remark 1: from and to must be times"},
		{first + "[log", "w.toml:2:"},
		{first + "# Gr\xf6\xdfe", "UTF-8"},
		{first + "x = " + strings.Repeat("[", 1<<20), "w.toml:2:"},
		{first + strings.Repeat("\n", 16<<20), "larger than 16 MB"},
	} {
		if _, err := workspace.Load(fileWith(t, c.content)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.content, err, c.want)
		}
	}
}

func TestRecentFiles(t *testing.T) {
	var p workspace.Preferences
	for i := range 12 {
		p.Remember(fmt.Sprint(i))
	}
	p.Remember("5")
	if got, want := strings.Join(p.Recent, " "), "5 11 10 9 8 7 6 4 3 2"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
