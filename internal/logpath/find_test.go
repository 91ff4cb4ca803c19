package logpath

import (
	"archive/zip"
	"bytes"
	"errors"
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

// The other half is packed by a method that cannot be unpacked, so only the zip file's list can tell of it.
func TestTheOtherHalfOfARecordIsFoundWithoutUnpackingIt(t *testing.T) {
	var packed bytes.Buffer
	out := zip.NewWriter(&packed)
	for _, name := range []string{"fault.cfg", "fault.dat", "lone.cfg"} {
		if _, err := out.CreateRaw(&zip.FileHeader{Name: name, Method: 77}); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(t.TempDir())
	if err := errors.Join(out.Close(), os.WriteFile("all.zip", packed.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	got := Records([]string{"all.zip/fault.cfg", "all.zip/lone.cfg"})
	if diff := cmp.Diff([]string{"all.zip/fault.cfg", "all.zip/fault.dat", "all.zip/lone.cfg"}, got); diff != "" {
		t.Error(diff)
	}
}
