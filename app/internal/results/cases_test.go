package results

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
)

func TestAFullListKeepsTheFirstFailuresOfEveryLog(t *testing.T) {
	var logs []checker.Log
	for _, name := range []string{"a.csv", "b.csv"} {
		text := "time [s],v\n"
		for second := range 40 { // it fails at each odd second
			text += fmt.Sprintf("%d,%d\n", second, second%2*9)
		}
		logs = append(logs, checker.Log{Path: filepath.Join(t.TempDir(), name)})
		if err := os.WriteFile(logs[len(logs)-1].Path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	check, err := spec.NewCheck(spec.Assert, "v < 5").Resolve()
	if err != nil {
		t.Fatal(err)
	}
	var o checker.Options
	list := ListCases(t.Context(), &o)
	list.limit = 6
	if _, err := checker.Report(t.Context(), []*spec.Resolved{check}, logs, o); err != nil {
		t.Fatal(err)
	}
	got := ""
	for _, c := range list.inOrder() {
		got += fmt.Sprintf("%d:%v@%v ", c.log, c.status, c.from)
	}
	if want := "0:FAIL@1 0:FAIL@3 0:FAIL@5 1:FAIL@1 1:FAIL@3 1:FAIL@5 "; got != want || list.LeftOut() != 80-6 {
		t.Errorf("got %s, and %d are left out", got, list.LeftOut())
	}
}
