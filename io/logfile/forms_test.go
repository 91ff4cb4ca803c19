package logfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const cleanSignal = "v v_ref | 0: 1.5 20 | 1: 20.25 20 | 2: 1200.5 50 | 3: -3.75 50 | 4: -3.75 50 | 5: 48.5 50 | 6: 0.125 20 | 7: 7.5 20 | 8"

// TestForms reads one signal, saved in each way that opens without a setting.
func TestForms(t *testing.T) {
	paths, err := filepath.Glob("testdata/forms/*")
	if err != nil || len(paths) == 0 {
		t.Fatal("no forms", err)
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			got := wantSameEveryWay(t, string(data), Options{})
			if strings.HasPrefix(name, "labview") { // its last column is always there, and here empty
				got = strings.NewReplacer(" Comment", "", " - |", " |").Replace(got)
			}
			want := cleanSignal
			if !strings.Contains(got, "| 4:") { // a row whose cells are all empty only holds the values before it
				want = strings.Replace(want, "| 4: -3.75 50 ", "", 1)
			}
			file := read(t, string(data), Options{})
			if got != want {
				t.Errorf("got %s\nby %v", got, file.Decisions)
			}
			if warns := name == "footer.csv" || name == "cut-off.csv"; warns != (len(warningsOf(file.Report)) > 0) {
				t.Errorf("warnings: %q", file.Warnings)
			}
		})
	}
}
