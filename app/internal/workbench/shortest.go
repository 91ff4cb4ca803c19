package workbench

import (
	"zonescope/engine/pattern"
	"zonescope/engine/survey"
)

var parting = task{"counting the shortest events", true}

// shortest is the number of events that grouping by the shortest matches would give.
type shortest struct {
	basis     *Basis
	threshold *float64
	events    int // 0 until it is known
}

// CountShortest finds, in the background, how many events there would be if only
// the shortest matches made one, and gives that once it is known. Like
// [Workbench.CountEvents] it waits for all other work, so call it after each change.
func (w *Workbench) CountShortest() int {
	b, threshold := w.basis, w.Threshold()
	if w.shortest.basis == b && w.shortest.threshold == threshold {
		return w.shortest.events
	}
	w.jobs.stop(parting)
	w.shortest = shortest{}
	if b == nil || !w.atRest() || b.Pattern.Events == pattern.Shortest || len(w.Findings().Events) == 0 {
		return 0
	}
	w.shortest = shortest{basis: b, threshold: threshold}
	start(w, parting, func(j *job) (int, error) {
		return survey.CountShortest(j.ctx, b.Program, b.Log, survey.EventOptions{Threshold: threshold})
	}, func(events int, err error) {
		if err == nil { // the count is only advice, so its failure is not worth a message
			w.shortest.events = events
			w.changed(CountsChanged)
		}
	})
	return 0
}

// atRest reports whether the results are those of the whole log, and the user waits for nothing.
func (w *Workbench) atRest() bool {
	_, busy := w.Work()
	return !busy && w.findings.Complete && w.Replay().At == nil
}
