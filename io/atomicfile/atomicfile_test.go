package atomicfile_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"zonescope/io/atomicfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestCreatesAndReplaces(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, content := range []string{"the first, longer text", "second"} {
		must(t, atomicfile.WriteFile("a.dot", []byte(content)))
		wantContent(t, "a.dot", content)
	}
}

func TestFailureLeavesOnlyTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a.dot")
	must(t, os.WriteFile(path, []byte("old"), 0o644))
	broken := errors.New("broken")
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return broken
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v, want the error of fill", err)
	}
	wantContent(t, path, "old")
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("left behind: %v", entries)
	}
}

func TestErrorNamesTheFileAndNotTheDraft(t *testing.T) {
	folder := t.TempDir()
	for _, path := range []string{filepath.Join(folder, "absent", "a.dot"), folder} {
		err := atomicfile.WriteFile(path, nil)
		if err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestKeepsModeAndLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs modes, and the right to make links")
	}
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("deep/er", 0o755))
	must(t, os.Symlink("deep/er", "short"))
	must(t, os.Symlink("../target", "deep/er/link"))

	must(t, atomicfile.WriteFile("short/link", []byte("through a dangling link")))
	wantContent(t, "deep/target", "through a dangling link")

	must(t, os.Chmod("deep/target", 0o664))
	must(t, atomicfile.WriteFile("short/link", []byte("again")))
	wantContent(t, "deep/target", "again")
	if info, _ := os.Stat("deep/target"); info.Mode() != 0o664 {
		t.Errorf("the mode became %v", info.Mode())
	}
	if info, _ := os.Lstat("short/link"); info.Mode()&fs.ModeSymlink == 0 {
		t.Error("the link was replaced")
	}

	must(t, os.Symlink("loop", "loop"))
	if err := atomicfile.WriteFile("loop", nil); err == nil {
		t.Error("a link to itself was accepted")
	}
}

func TestRefusesAReadOnlyFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.dot")
	must(t, os.WriteFile(path, []byte("old"), 0o444))
	if file, err := os.OpenFile(path, os.O_WRONLY, 0); err == nil {
		must(t, file.Close())
		t.Skip("this user may write any file, as root may, also under Wine")
	}
	if err := atomicfile.WriteFile(path, []byte("new")); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v, want a lack of permission", err)
	}
	wantContent(t, path, "old")
}

func TestReplacesAFileThatIsOpenForAMoment(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.dot")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	reader, err := os.Open(path)
	must(t, err)
	defer reader.Close()
	must(t, atomicfile.Write(path, func(w io.Writer) error {
		time.AfterFunc(50*time.Millisecond, func() { _ = reader.Close() })
		_, err := io.WriteString(w, "new")
		return err
	}))
	wantContent(t, path, "new")
}
