package workbench

import (
	"errors"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// ErrCancelled is the [Workbench.Halt] of matching that the user stopped.
var ErrCancelled = errors.New("matching was cancelled")

// Basis is a log and a pattern that runs on it. It never changes. Each result
// carries its own, so that it can still be explained after the pattern has moved on.
type Basis struct {
	Log     *signal.Log
	Pattern *pattern.Pattern
	Program *pattern.Program
	// Bindings are those with which Program was compiled.
	Bindings map[string]string

	revision int // stays the same while a log merely grows
}

// Basis is what is being matched. It is nil while there is no log, or the pattern cannot run.
func (w *Workbench) Basis() *Basis { return w.basis }

// Stale reports whether a result with this basis is of an earlier pattern.
func (w *Workbench) Stale(b *Basis) bool { return b != nil && b.revision != w.revision }

// Halt says why matching stopped short, if it did.
func (w *Workbench) Halt() error { return w.halt }

func (w *Workbench) stopShort(why error) {
	w.halt = why
	w.changed(Halted)
}

// Score is the kind of score of the map and the selection.
func (w *Workbench) Score() pattern.Semiring { return w.score }

// SetScore chooses the kind of score. Events do not depend on it.
func (w *Workbench) SetScore(score pattern.Semiring) {
	if score == w.score {
		return
	}
	if w.score = score; w.halt != nil {
		w.changed(MapChanged | w.rematch())
		return
	}
	w.check()
	w.drawMap()
	w.pump()
	w.rescore()
	w.changed(DraftChanged | MapChanged | StatusChanged)
}

// Threshold is the least margin of an event. It is nil where events are the matches.
func (w *Workbench) Threshold() *float64 { return w.draft.threshold }

// SetThreshold lets near misses in, or keeps narrow matches out.
func (w *Workbench) SetThreshold(threshold *float64) {
	if w.draft.threshold = threshold; w.halt != nil {
		w.Rematch()
		return
	}
	w.findAllEvents()
	w.pump()
}

// Rematch starts the matching afresh, as after a [Workbench.Halt].
func (w *Workbench) Rematch() { w.changed(w.rematch()) }

// rematch marks all results as stale and sets about replacing them.
func (w *Workbench) rematch() Change {
	w.revision++
	return w.match()
}

// match compiles the pattern and starts the jobs that answer it.
func (w *Workbench) match() Change {
	w.basis, w.halt = nil, nil
	w.check()
	if w.log != nil && w.draft.Unreadable == nil {
		// Its errors are among the problems.
		if program, err := pattern.Compile(w.draft.Pattern, w.log.Header, pattern.Options{Bind: w.draft.bindings}); err == nil {
			w.basis = &Basis{w.log.Log, w.draft.Pattern, program, w.draft.bindings, w.revision}
		}
	}
	w.findAllEvents()
	w.drawMap()
	w.pump()
	w.rescore()
	return DraftChanged | BasisChanged | StatusChanged
}
