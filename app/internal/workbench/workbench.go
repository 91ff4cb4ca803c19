// Package workbench is the window without its widgets: the open log and
// pattern, what was found with them, the selection and the replay.
//
// A [Workbench] belongs to one thread, the window's. Its methods return at once.
// Whatever is slow runs as a job (job.go) on values that never change, and its
// outcome comes back through [Host.Post]. So nothing here takes a lock. The
// matching is such jobs too, which feed rows to surveys (feed.go).
package workbench

import (
	"os"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Change is a set of things that have changed.
type Change uint

// What can change, and the methods that give its new state.
const (
	LogReplaced       Change = 1 << iota // Log is another recording
	LogReread                            // Log is the same file, read anew
	LogGrew                              // Log has more rows, and is otherwise the same
	PatternReplaced                      // Draft is another pattern
	DraftChanged                         // Draft, Problems, Bindings, Dirty, CanUndo, CanRedo
	BasisChanged                         // Basis, Stale
	MapChanged                           // Maps, Score
	EventsChanged                        // Findings, Threshold
	SelectionChanged                     // Selection
	OccurrenceChanged                    // the Event and Phases of Selection
	RemarksChanged                       // Remarks, RemarksUnsaved
	CountsChanged                        // EventCount, CountShortest
	ReplayChanged                        // Replay
	Halted                               // Halt
	StatusChanged                        // Work, Following, Outdated

	// pressing marks changes that may not wait: see [Workbench.changedByRows].
	pressing
)

// Has reports whether any of others has changed.
func (c Change) Has(others Change) bool { return c&others != 0 }

// Host is whoever shows a workbench.
type Host struct {
	// Post runs a function on the workbench's thread, later. Any goroutine may
	// call it, and it must not block.
	Post func(func())
	// Changed hears of every change.
	Changed func(Change)
	// Opened hears of a request that has been carried out, after its changes.
	Opened func(Request)
	// Failed hears why background work failed. What was open is as it was.
	Failed func(error)
}

// Workbench is one analysis.
type Workbench struct {
	host Host
	jobs jobs

	log         *Log
	disk        Outdated
	follower    *follower // nil unless the log is followed
	gathered    Change    // that the host has yet to hear of
	draft       history
	problems    pattern.Problems
	file        string // of the workspace, if it has one
	recovery    string // the file that keeps unsaved work
	unprotected bool   // that file cannot be written, and the user has been told

	score       pattern.Semiring
	basis       *Basis // nil while there is no log, or the pattern cannot run
	revision    int
	evaluations *evaluations // nil unless the log is followed
	halt        error

	feeds     feeds
	maps      Maps
	visible   signal.Span
	findings  Findings
	selection Selection
	wanted    signal.Span // the stretch that is selected, or about to be
	replay    replay
	speed     speedChoice
	remarks   remarks
	shortest  shortest
	sweeps    map[string]*sweep // by parameter
}

// New is a workbench with no log and an empty pattern. It keeps a copy of
// unsaved work in the folder for recovery: see [Abandoned].
func New(host Host, recoveryFolder string) *Workbench {
	w := &Workbench{host: host, recovery: RecoveryFile(recoveryFolder)}
	w.draft = newHistory(untitled(blankDraft()))
	w.check()
	return w
}

// Close ends all background work and gives up what is unsaved.
func (w *Workbench) Close() {
	w.jobs.close()
	_ = os.Remove(w.recovery) // there is none unless something is unsaved
}

func (w *Workbench) changed(c Change) { w.host.Changed(c) }
