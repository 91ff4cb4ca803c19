package workbench

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/io/atomicfile"
	"zonescope/io/workspace"
)

const (
	// A copy is named by the time in nanoseconds and by its process, so that a second
	// window does not take the work of the first for abandoned.
	copyName = "%d-%d.toml"
	// The copy of a plan lies in this subfolder, and its first line names the plan's own file.
	planFolder  = "plans"
	planHeading = "# Unsaved changes to %q\n"
)

var backingUp = job.Quiet("keeping unsaved work")

// recovery keeps a copy of each file that has unsaved changes, for after a crash.
type recovery struct {
	w               *Workbench
	workspace, plan string // the paths of the copies
	failing         bool   // they cannot be written, and the user has been told
}

func newRecovery(w *Workbench, folder string) *recovery {
	name := fmt.Sprintf(copyName, time.Now().UnixNano(), os.Getpid())
	return &recovery{w: w, workspace: filepath.Join(folder, name), plan: filepath.Join(folder, planFolder, name)}
}

// update brings the copies up to date, in the background.
func (r *recovery) update() {
	w := r.w
	writers := map[string]func(path string) error{r.workspace: nil, r.plan: nil}
	if w.Editor.Dirty() || w.Remarks.Dirty() {
		writers[r.workspace] = w.Workspace.content(w.Editor.Draft().inFull(), workspace.View{}).Save
	}
	if w.Project.Dirty() {
		plan := w.Project.Plan()
		writers[r.plan] = func(path string) error {
			return atomicfile.WriteFile(path, []byte(fmt.Sprintf(planHeading, plan.Path)+plan.Text(filepath.Dir(path))))
		}
	}
	job.Start(w.jobs, backingUp, func(j *job.Job) (_ none, err error) {
		for path, write := range writers {
			err = errors.Join(err, updateCopy(j, path, write))
		}
		return none{}, err
	}, func(_ none, err error) {
		if err != nil && !r.failing {
			w.host.Failed(fmt.Errorf("unsaved work would be lost in a crash, as no copy of it can be kept: %w", err))
		}
		r.failing = err != nil
	})
}

// updateCopy removes the copy if there is nothing to write.
func updateCopy(j *job.Job, path string, write func(path string) error) error {
	if write == nil {
		_ = os.Remove(path) // there may be none
		return nil
	}
	if err := j.Sleep(job.Lull); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return write(path)
}

// takeOver makes an abandoned copy this window's own, so that it is offered only once.
func (r *recovery) takeOver(u Unsaved) {
	own := r.workspace
	if u.Plan != nil {
		own = r.plan
	}
	r.w.jobs.Stop(backingUp)
	_ = os.Rename(u.path, own) // at worst it is offered once more
	r.update()
}

func (r *recovery) discard() {
	_, _ = os.Remove(r.workspace), os.Remove(r.plan) // there are none unless something is unsaved
}

// Unsaved is work that a crash left behind.
type Unsaved struct {
	// Plan is set for a plan, which [Project.Restore] takes. Otherwise Opening brings the work back.
	Plan    *spec.Plan
	Opening Opening
	When    time.Time

	path string
}

// Discard gives the work up.
func (u Unsaved) Discard() error { return os.Remove(u.path) }

// Abandoned lists the unsaved work of windows that are no longer open: the plans and then
// the workspaces, each with the latest first. It leaves out copies that cannot be read.
func Abandoned(recoveryFolder string) (all []Unsaved) {
	for _, u := range abandonedIn(filepath.Join(recoveryFolder, planFolder)) {
		plan, notPlan := spec.LoadPlan(u.path)
		text, unread := os.ReadFile(u.path)
		if notPlan == nil && unread == nil {
			u.Plan, plan.Path = plan, ""
			_, _ = fmt.Sscanf(string(text), planHeading, &plan.Path) // without it, saving asks for a name
			all = append(all, u)
		}
	}
	for _, u := range abandonedIn(recoveryFolder) {
		if stored, err := workspace.Load(u.path); err == nil {
			u.Opening = openingOf(stored)
			u.Opening.Setup.recovered = &Unsaved{path: u.path}
			all = append(all, u)
		}
	}
	return all
}

func abandonedIn(folder string) (copies []Unsaved) {
	entries, _ := os.ReadDir(folder) // there is no folder until the first edit
	for _, entry := range entries {
		var started int64
		var process int
		_, misnamed := fmt.Sscanf(entry.Name(), copyName, &started, &process)
		info, gone := entry.Info()
		if misnamed == nil && gone == nil && !isOtherWindow(process) {
			copies = append(copies, Unsaved{When: info.ModTime(), path: filepath.Join(folder, entry.Name())})
		}
	}
	slices.SortFunc(copies, func(a, b Unsaved) int { return b.When.Compare(a.When) })
	return copies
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
