// Package workbench is the window without its widgets: one model of logs, checks and results.
//
// A [Project] has all that is saved, chiefly logs and checks, and [Results] says how each log fares under each
// check. One log and one check are open, and need not be in the project's plan. The
// [Reader] has the rows of that log, the [Editor] has that check as it is being edited, and
// the [Matcher] works out their result in detail.
//
// A [Workbench] belongs to one thread, the window's, and its methods return at once. Slow
// work runs as a job on values that never change, such as a [Snapshot] or a [Basis], and
// each result names the value that it is of. So nothing here takes a lock.
package workbench

import (
	"path/filepath"
	"time"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
)

// Workbench is the parts of the model. Each part changes only its own state.
type Workbench struct {
	Project   *Project   // the logs, the checks, and all else that is saved
	Results   *Results   // how each log fares under each check
	Reader    *Reader    // the open log
	Channels  *Channels  // its channels, and expressions over them
	Holes     *Holes     // where those have no samples
	Reference *Reference // how it compares with its reference
	Remarks   *Remarks   // the user's marks and notes on it
	Editor    *Editor    // the open check
	Matcher   *Matcher   // the events or cases, and the map, of the open check on the open log
	Selector  *Selector  // the selected stretch
	Player    *Player    // the playhead
	Counter   *Counter   // how many events other settings would give
	History   *History   // the steps to undo

	host     Host
	jobs     *job.Runner
	recovery *recovery
	profiles string // their folder
	delayed  Change // what the host has yet to hear of
}

// Host is whoever shows a workbench.
type Host struct {
	// Post runs a function on the workbench's thread, later. Any goroutine may
	// call it, and it must not block.
	Post func(func())
	// Changed hears of every change.
	Changed func(Change)
	// Opened hears of an opening that has been carried out, after its changes.
	Opened func(Opening)
	// Failed hears why background work failed.
	Failed func(error)
	// Showing says what the panes show, and of the open log its times in view and its cursors.
	Showing func() (spec.Panes, spec.View)
}

// New is a workbench with no log and an empty pattern. It keeps a copy of
// the project in a folder: see [Last] and [Abandoned].
func New(host Host, folder string) *Workbench {
	w := &Workbench{host: host, profiles: filepath.Join(folder, "profiles")}
	w.jobs, w.recovery = job.NewRunner(host.Post, w.jobChanged), newRecovery(w, folder)
	w.Project, w.Results = &Project{w: w, views: map[string]spec.View{}}, newResults(w)
	w.Reader, w.Channels, w.Remarks = &Reader{w: w}, &Channels{w: w}, &Remarks{w: w}
	blank := untitled(blankDraft())
	w.Editor, w.History = &Editor{w: w, draft: blank, settled: blank}, &History{w: w}
	w.Matcher, w.Selector, w.Player, w.Counter = &Matcher{w: w}, &Selector{w: w}, &Player{w: w}, &Counter{w: w}
	w.Holes, w.Reference = &Holes{w: w}, &Reference{w: w}
	w.Matcher.findProblems()
	w.Project.settled = w.Project.state()
	w.Project.markSaved()
	return w
}

// Close ends all background work and gives up what is unsaved.
func (w *Workbench) Close() {
	w.jobs.Close()
	w.recovery.close()
}

// Work is the job that the user has been waiting for longest, or nil.
func (w *Workbench) Work() *job.Job { return w.jobs.Shown() }

// Cancel stops all [Workbench.Work]. What has been found so far stays.
func (w *Workbench) Cancel() {
	w.Matcher.cancel()
	w.jobs.StopFunc(func(t job.Task) bool { return !t.Quiet })
	w.Reader.ended(none{}, nil)
}

// none is the result of a job that has none.
type none = struct{}

// Change is a set of things that have changed.
type Change uint

// What can change, and where its new state is.
const (
	LogReplaced       Change = 1 << iota // Reader.Log is another recording
	LogReread                            // Reader.Log is the same file, read anew
	LogGrew                              // Reader.Log has more rows, and is otherwise the same
	LogAdjusted                          // Reader.Log has other files, alignments or units; it comes with LogReread or LogReplaced
	HolesChanged                         // Holes, Reader.Warnings
	ReferenceChanged                     // Reference; each new reading of the log changes that too
	PatternReplaced                      // Editor.Draft is another pattern
	DraftChanged                         // Editor, Matcher.Problems
	BasisChanged                         // Matcher.Basis, Matcher.Stale
	MapChanged                           // Matcher.Maps, Matcher.Score
	EventsChanged                        // Matcher.Findings
	CurvesChanged                        // Matcher.Curves
	SelectionChanged                     // Selector.Selection
	OccurrenceChanged                    // the Event, Phases and Case of Selector.Selection
	RemarksChanged                       // Remarks
	CountsChanged                        // Counter
	ReplayChanged                        // Player
	Halted                               // Matcher.Halt
	ProjectChanged                       // Project, Results
	StatusChanged                        // Work, Reader.Following, what is outdated

	// urgent marks changes that [Workbench.rowsChanged] must not delay.
	urgent
)

// Has reports whether any of others has changed.
func (c Change) Has(others Change) bool { return c&others != 0 }

// showEvery is how long changes are gathered while results stream in. A repaint costs more
// than matching the new rows of a followed log, or than checking a small log.
const showEvery = 500 * time.Millisecond

var gathering = job.Quiet("waiting to repaint")

// changed tells the host of changes, and of any that were delayed.
func (w *Workbench) changed(c Change) {
	c, w.delayed = (c|w.delayed)&^urgent, 0
	w.jobs.Stop(gathering)
	w.host.Changed(c)
}

// changedSoon delays changes, so that one repaint serves many.
func (w *Workbench) changedSoon(c Change) {
	w.delayed |= c
	if !w.jobs.Running(gathering) {
		w.jobs.After(gathering, showEvery, func() { w.changed(0) })
	}
}

// rowsChanged tells of changes that come from matching rows. While the log grows, they
// are delayed unless they are urgent, as a new event is.
func (w *Workbench) rowsChanged(c Change) {
	if w.live() && !c.Has(urgent|Halted) {
		w.changedSoon(c)
	} else {
		w.changed(c)
	}
}

// live reports whether the results keep up with a log that grows, and not with a playhead.
func (w *Workbench) live() bool { return w.Reader.growing() && w.Player.at == nil }

func (w *Workbench) jobChanged(t job.Task) {
	if t.Name == checking {
		w.changedSoon(ProjectChanged)
	} else {
		w.rowsChanged(StatusChanged)
	}
}
