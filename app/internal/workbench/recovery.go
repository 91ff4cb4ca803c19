package workbench

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"zonescope/io/workspace"
)

// While a pattern or a remark is unsaved, a workspace that holds it lies in the folder for
// recovery. Its name tells which process it belongs to, so that a second window
// does not take the work of the first for abandoned.
const recoveryName = "%d-%d.toml" // the time in nanoseconds, and the process

// RecoveryFile is a new name, in a folder, for a copy of this process's unsaved work.
func RecoveryFile(folder string) string {
	return filepath.Join(folder, fmt.Sprintf(recoveryName, time.Now().UnixNano(), os.Getpid()))
}

// keepUnsaved brings the file for recovery up to date.
func (w *Workbench) keepUnsaved() {
	path, dirty, ws := w.recovery, w.Dirty() || w.RemarksUnsaved(), w.workspace(workspace.View{})
	ws.Pattern.Source = w.draft.Text
	start(w, backingUp, func(j *job) (none struct{}, err error) {
		if !dirty {
			_ = os.Remove(path) // there may be none
			return none, nil
		}
		if err = pause(j.ctx, lull); err == nil {
			err = os.MkdirAll(filepath.Dir(path), 0o700)
		}
		if err == nil {
			err = ws.Save(path)
		}
		return none, err
	}, func(_ struct{}, err error) {
		if err != nil && !w.unprotected {
			w.host.Failed(fmt.Errorf("unsaved work would be lost in a crash, as no copy of it can be kept: %w", err))
		}
		w.unprotected = err != nil
	})
}

// takeOver makes the file of work that was recovered this workbench's own.
func (w *Workbench) takeOver(recovered string) {
	if recovered != "" {
		_ = os.Rename(recovered, w.recovery) // at worst it is offered once more
	}
}

// Unsaved is work that a crash left behind.
type Unsaved struct {
	// Request brings it back.
	Request Request
	Name    string
	When    time.Time
}

// Discard gives the work up.
func (u Unsaved) Discard() error { return os.Remove(u.Request.recovered) }

// Abandoned is the latest unsaved work of a window that is no longer open, if there is any.
func Abandoned(recoveryFolder string) (latest Unsaved, found bool) {
	for _, path := range AbandonedFiles(recoveryFolder) {
		ws, unreadable := workspace.Load(path)
		info, gone := os.Stat(path)
		if unreadable == nil && gone == nil && info.ModTime().After(latest.When) {
			latest, found = Unsaved{Request{Workspace: ws, Whole: true, recovered: path}, nameOf(ws.Pattern.Path), info.ModTime()}, true
		}
	}
	return latest, found
}

// AbandonedFiles lists those of the [RecoveryFile]s in a folder whose window is no longer open, the oldest first.
func AbandonedFiles(folder string) (paths []string) {
	entries, _ := os.ReadDir(folder) // there is no folder until the first edit
	for _, entry := range entries {
		var started int64
		var process int
		if _, err := fmt.Sscanf(entry.Name(), recoveryName, &started, &process); err == nil && !isOtherWindow(process) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

func isOtherWindow(id int) bool {
	process, err := os.FindProcess(id)
	if err != nil || id == os.Getpid() {
		return false
	}
	defer func() { _ = process.Release() }()
	// Windows finds only processes that exist, and has no signal to test with.
	return runtime.GOOS == "windows" || process.Signal(syscall.Signal(0)) == nil
}
