package workbench

import (
	"errors"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// ErrCancelled is the [Workbench.Halt] of matching that the user stopped.
var ErrCancelled = errors.New("matching was cancelled")

// The cells of a map: more than a pane has pixels, on most screens.
const mapWidth, mapHeight = 1600, 400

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

// Maps is the result map.
type Maps struct {
	*Basis
	// Whole covers the log. It may be a first, coarse picture, or nil.
	Whole *survey.Map
	// Detail is a finer map of the part that was last in view, or nil.
	Detail *survey.Map
}

// Findings is the events.
type Findings struct {
	*Basis // nil until there are findings
	Events []survey.Event
	// Closest is the best stretch of a log that has no event, if any has a run.
	Closest *match.Verdict

	threshold *float64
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

// Maps is the latest map, which may be stale or of an earlier score.
func (w *Workbench) Maps() Maps { return w.maps }

// Findings is the latest events, which may be stale. During a replay they are
// those that the rows up to the playhead decide.
func (w *Workbench) Findings() Findings {
	if w.replay.At != nil {
		return Findings{Basis: w.findings.Basis, Events: w.replay.events}
	}
	return w.findings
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
	w.drawMap(true)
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
	w.findEvents()
}

// Rematch starts the matching afresh, as after a [Workbench.Halt].
func (w *Workbench) Rematch() { w.changed(w.rematch()) }

// rematch marks all results as stale and sets about replacing them.
func (w *Workbench) rematch() Change {
	w.revision++
	return w.match(true)
}

// match compiles the pattern and starts the jobs that answer it. With previews,
// coarse maps are shown on the way.
func (w *Workbench) match(previews bool) Change {
	w.jobs.stop(finding, mapping, refining, deciding)
	w.basis, w.halt = nil, nil
	w.check()
	if w.log != nil && w.draft.Unreadable == nil {
		// Its errors are among the problems.
		if program, err := pattern.Compile(w.draft.Pattern, w.log.Header, pattern.Options{Bind: w.draft.bindings}); err == nil {
			w.basis = &Basis{w.log.Log, w.draft.Pattern, program, w.draft.bindings, w.revision}
		}
	}
	w.findEvents()
	w.drawMap(previews)
	w.rescore()
	return DraftChanged | BasisChanged | StatusChanged
}

func (w *Workbench) findEvents() {
	b, threshold := w.basis, w.draft.threshold
	if b == nil {
		return
	}
	start(w, finding, func(j *job) (found Findings, err error) {
		found = Findings{Basis: b, threshold: threshold}
		found.Events, err = survey.Events(j.ctx, b.Program, b.Log, survey.EventOptions{Threshold: threshold, Progress: j.progress})
		if err == nil && len(found.Events) == 0 {
			found.Closest, err = survey.Closest(j.ctx, b.Program, b.Log)
		}
		return found, err
	}, func(found Findings, err error) {
		if err != nil {
			w.stopShort(err)
			return
		}
		w.findings = found
		w.restartDeciding()
		w.changed(EventsChanged)
	})
}

func (w *Workbench) drawMap(previews bool) {
	b, score := w.basis, w.score
	if b == nil {
		return
	}
	w.jobs.stop(refining)
	show := func(m *survey.Map) {
		w.maps = Maps{Basis: b, Whole: m}
		w.changed(MapChanged)
	}
	start(w, mapping, func(j *job) (*survey.Map, error) {
		o := survey.MapOptions{Semiring: score, Width: mapWidth, Height: mapHeight, Progress: j.progress}
		if previews {
			o.Partial = func(m *survey.Map) { j.post(func() { show(m) }) }
		}
		return survey.Draw(j.ctx, b.Program, b.Log, o)
	}, func(m *survey.Map, err error) {
		if err != nil {
			w.stopShort(err)
			return
		}
		show(m)
		w.refine()
	})
}
