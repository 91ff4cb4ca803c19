package checker

import (
	"path/filepath"
	"slices"
	"testing"

	"zonescope/app/internal/spec"
)

func TestAPlansFileIsNamedOnlyWhileItSaysTheSame(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "plan.toml"), "logs = ['a.csv']\n[[check]]\nassert = 'v < 5'\n")
	plan, err := spec.LoadPlan(path)
	if err != nil {
		t.Fatal(err)
	}
	want := func(arguments ...string) {
		t.Helper()
		if got := OriginOf(plan, []Log{{Path: "b.csv"}}); !slices.Equal(got.Arguments, arguments) || (got.Plan == "") != (arguments == nil) {
			t.Errorf("got %+v, want %v", got, arguments)
		}
	}
	want("check", "--plan", path)
	plan.Logs = []string{"b.csv"}
	want("check", "--plan", path, "b.csv")
	write(t, path, "[[check]]\nassert = 'v < 6'\n")
	want()
}

func TestALogThatChangesWhileItIsReadGetsNoHash(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "log.csv"), "time,v\n0,1\n")
	files, err := hashDuring(t.Context(), []string{path}, func() { write(t, path, "time,v\n0,1\n1,2\n") })
	if err != nil || files[0].SHA256 != "" || files[0].Problem == "" {
		t.Errorf("got %+v, %v", files, err)
	}
}

func TestACommandIsQuotedForWindows(t *testing.T) {
	if got, want := commandLine([]string{`C:\logs\a.csv`, `gear == "P"`}, "windows"), `C:\logs\a.csv "gear == ""P"""`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
