package logpath

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestFind(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"logs/b.csv", "logs/a/run.001", "logs/.git/config", "logs/report.HTML", "logs/~$open.xlsx", "other/c.mf4", "named.png"} {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	_, _ = os.Symlink("../other", "logs/linked"), os.Symlink("..", "logs/a/up")
	if _, err := os.Stat("logs/linked/c.mf4"); err != nil { // Wine claims to make a link, and does not
		t.Skip("no symbolic links here")
	}
	logs, skipped, err := Find([]string{"named.png", "logs", "./logs/b.csv", "absent.csv"})
	if err != nil {
		t.Fatal(err)
	}
	want := [][]string{{"named.png", "logs/a/run.001", "logs/b.csv", "logs/linked/c.mf4", "absent.csv"}, {"logs/report.HTML"}}
	if diff := cmp.Diff(want, [][]string{logs, skipped}, cmp.Comparer(func(a, b string) bool { return filepath.Clean(a) == filepath.Clean(b) })); diff != "" {
		t.Error(diff)
	}
}

func TestAStemHasNoCompression(t *testing.T) {
	for path, want := range map[string]string{"logs/run.csv": "run", "run.csv.zst": "run", "run.1.CSV.GZ": "run.1", "run": "run"} {
		if got := Stem(path); got != want {
			t.Errorf("%s has the stem %s, want %s", path, got, want)
		}
	}
}
