package workbench

import (
	"cmp"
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
)

// The copies of a project, within the window's own folder.
const (
	lastName      = "last.toml"
	unsavedFolder = "unsaved"
	// An unsaved one is named by the time in nanoseconds and by its process, so that a second
	// window does not take the work of the first for abandoned.
	unsavedName = "%d-%d.toml"
	// Earlier versions kept the plan in this folder below, and the rest as a workspace above it.
	unsavedPlans = "plans"
)

var (
	backingUp        = job.Quiet("keeping a copy of the project")
	waitingForBackup = job.Quiet("waiting to keep a copy")
)

// recovery keeps a copy of the project for the next start. While there is unsaved work the copy
// goes to a file of its own, which only a crash leaves behind.
type recovery struct {
	w             *Workbench
	last, unsaved string
	begun         bool // something has been opened or changed, so the last project is no longer that of an earlier window
	failing       bool // the copy cannot be written, and the user has been told
}

func newRecovery(w *Workbench, folder string) *recovery {
	name := fmt.Sprintf(unsavedName, time.Now().UnixNano(), os.Getpid())
	return &recovery{w: w, last: filepath.Join(folder, lastName), unsaved: filepath.Join(folder, unsavedFolder, name)}
}

// update brings the copy up to date, once the changes pause.
func (r *recovery) update() {
	r.begun = true
	r.w.jobs.After(waitingForBackup, job.Lull, func() {
		plan, dirty := r.w.Project.whole(), r.w.Project.Dirty()
		job.Start(r.w.jobs, backingUp, func(*job.Job) (none, error) { return none{}, r.write(plan, dirty) }, func(_ none, err error) {
			if err != nil && dirty && !r.failing {
				r.failing = true
				r.w.host.Failed(fmt.Errorf("unsaved work would be lost in a crash, as no copy of it can be kept: %w", err))
			}
		})
	}, backingUp)
}

func (r *recovery) write(plan *spec.Plan, dirty bool) error {
	if dirty {
		return plan.SaveCopy(r.unsaved)
	}
	_ = os.Remove(r.unsaved) // there may be none
	return plan.SaveCopy(r.last)
}

// close leaves what is open for the next start, without the changes that the user has given up.
func (r *recovery) close() {
	if !r.begun {
		return
	}
	p := r.w.Project
	plan := p.whole()
	switch saved := p.saved.plan; {
	case !p.Dirty():
	case plan.Path != "":
		plan = &spec.Plan{Path: plan.Path} // its file says the rest
	default:
		plan.Checks, plan.Derived, plan.Waivers, plan.Remarks = saved.Checks, saved.Derived, saved.Waivers, saved.Remarks
		plan.Window.Check = p.w.Editor.Draft().withoutEdits().exact().Stored()
	}
	_ = r.write(plan, false) // at worst the next start opens something earlier
}

// takeOver makes an abandoned copy this window's own, so that it is offered only once.
func (r *recovery) takeOver(u Unsaved) {
	if r.write(r.w.Project.whole(), true) == nil {
		_ = u.Discard() // at worst it is offered once more
	}
}

// ErrNoLast is what [Last] says of a folder in which no window has left anything.
var ErrNoLast = errors.New("nothing was open")

// Last opens what was open when a window with this folder last closed.
func Last(folder string) (Opening, error) {
	plan, err := spec.LoadCopy(filepath.Join(folder, lastName))
	if err != nil {
		return Opening{}, ErrNoLast
	}
	if plan.Path == "" {
		return openingOf(plan), nil
	}
	// The project's own file may have been edited since, so the copy only says what to show of it.
	own, err := spec.LoadProject(plan.Path)
	if err != nil {
		return Opening{}, err
	}
	own.Window = cmp.Or(plan.Window, own.Window)
	return openingOf(own), nil
}

// Unsaved is work that a crash left behind.
type Unsaved struct {
	// Opening brings it back.
	Opening Opening
	When    time.Time

	files []string
}

// Discard gives the work up.
func (u Unsaved) Discard() (err error) {
	for _, file := range u.files {
		err = errors.Join(err, os.Remove(file))
	}
	return err
}

// Abandoned lists the unsaved work of windows that are no longer open, the latest first.
// It leaves out copies that cannot be read.
func Abandoned(folder string) (all []Unsaved) {
	plans := abandonedIn(filepath.Join(folder, unsavedFolder, unsavedPlans))
	for _, c := range abandonedIn(filepath.Join(folder, unsavedFolder)) {
		if i := slices.IndexFunc(plans, c.sameWindow); i >= 0 {
			plans[i].plan.Remarks, plans[i].plan.Window = c.plan.Remarks, c.plan.Window
			plans[i].files = append(plans[i].files, c.files...)
		} else {
			all = append(all, c.unsaved())
		}
	}
	for _, c := range plans {
		all = append(all, c.unsaved())
	}
	slices.SortFunc(all, func(a, b Unsaved) int { return b.When.Compare(a.When) })
	return all
}

type abandonedCopy struct {
	plan    *spec.Plan
	files   []string
	started time.Duration
	process int
}

// sameWindow also goes by the time, as the system uses the numbers of processes again.
func (c abandonedCopy) sameWindow(other abandonedCopy) bool {
	return c.process == other.process && (c.started-other.started).Abs() < time.Minute
}

func (c abandonedCopy) unsaved() Unsaved {
	u := Unsaved{Opening: openingOf(c.plan), When: time.Unix(0, versionOf(c.files[0]).modified), files: c.files}
	u.Opening.recovered = &Unsaved{files: c.files}
	return u
}

func abandonedIn(folder string) (copies []abandonedCopy) {
	entries, _ := os.ReadDir(folder) // there is no folder until the first edit
	for _, entry := range entries {
		c := abandonedCopy{files: []string{filepath.Join(folder, entry.Name())}}
		_, err := fmt.Sscanf(entry.Name(), unsavedName, &c.started, &c.process)
		if err != nil || isOtherWindow(c.process) {
			continue
		}
		c.plan, err = spec.LoadCopy(c.files[0])
		if err == nil {
			copies = append(copies, c)
		}
	}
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
