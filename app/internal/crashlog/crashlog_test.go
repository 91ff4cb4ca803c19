package crashlog

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnEntryHasTheVersionAndTheReport(t *testing.T) {
	path, err := New(filepath.Join(t.TempDir(), "new"), "zonescope 1.2.3").Record("panic: divide by zero\n")
	if err != nil {
		t.Fatal(err)
	}
	entry, _ := os.ReadFile(path)
	for _, want := range []string{"divide by zero", "zonescope 1.2.3"} {
		if !strings.Contains(string(entry), want) {
			t.Errorf("the crash log lacks %q:\n%s", want, entry)
		}
	}
}

func TestTheLogIsBounded(t *testing.T) {
	log := New(t.TempDir(), "zonescope")
	for range 30 {
		if _, err := log.Record(strings.Repeat("a", maxSize/10)); err != nil {
			t.Fatal(err)
		}
	}
	if info, err := os.Stat(log.path); err != nil || info.Size() > 2*maxSize {
		t.Errorf("the log is %v, %v", info, err)
	}
}
