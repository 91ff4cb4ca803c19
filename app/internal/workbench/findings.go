package workbench

import (
	"context"
	"slices"

	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Findings is the events that the rows up to some time give.
type Findings struct {
	*Basis // nil until there are findings
	Events []survey.Event
	// Until is that time. Complete says that it is the end of the log, and no row will follow.
	Until    signal.Time
	Complete bool
	// Closest is the best stretch of a complete log that has no event, if any has a run.
	Closest *match.Verdict
	// Untriggered says that the pattern's first state has never held.
	Untriggered bool
	// Alive marks the states in which a match in progress can be, where rows are still to come.
	Alive []bool

	threshold *float64
}

// Findings is the latest events, which may be stale. During a replay they have
// nothing from beyond the playhead.
func (w *Workbench) Findings() Findings {
	if w.behindFindings() {
		return w.replay.review
	}
	return w.findings
}

// at is the findings as they were at an earlier time. Only the events that were
// under way then are matched again, but that may be slow.
func (f Findings) at(ctx context.Context, t signal.Time) (_ Findings, err error) {
	if t >= f.Until {
		return f, nil
	}
	then := f.endedBy(t)
	if then.Events, err = survey.EventsUntil(ctx, f.Program, f.Log, f.Events, t, survey.EventOptions{Threshold: f.threshold}); err == nil {
		then.Alive, err = survey.Alive(ctx, f.Program, f.Log, t)
	}
	then.Until = t
	return then, err
}

// endedBy is quick, and lacks the events that were under way.
func (f Findings) endedBy(t signal.Time) Findings {
	events := slices.DeleteFunc(slices.Clone(f.Events), func(e survey.Event) bool { return e.To > t })
	return Findings{Basis: f.Basis, Events: events, Until: f.Until, threshold: f.threshold}
}

// findEvents starts the search anew, for the matches that start at some time or
// later. The events before that time are given.
func (w *Workbench) findEvents(from signal.Time, before []survey.Event) {
	w.jobs.stop(finding, seekingClosest, reviewing)
	if w.feeds.events = nil; w.basis == nil {
		return
	}
	f := &feed{task: finding, options: survey.Options{Threshold: w.draft.threshold}, last: outcome{decided: before}}
	whole := from <= w.log.Span.From
	if !whole {
		f.options.Span = signal.Span{From: from, To: signal.MaxTime}
	}
	fresh, decided := true, 0
	f.show = func(o outcome) Change {
		was := w.Findings()
		w.findings = Findings{
			Basis: o.Basis, Events: o.events(), Until: o.until, Complete: o.final,
			Untriggered: whole && !o.triggered, Alive: o.alive, threshold: f.options.Threshold,
		}
		changes := ReplayChanged | w.reviewAnew()
		if now := w.Findings(); fresh || now.Complete || now.Untriggered != was.Untriggered || !sameEvents(now.Events, was.Events) {
			changes |= EventsChanged
		}
		if len(w.findings.Events) != len(was.Events) || len(o.decided) != decided {
			changes |= pressing
		}
		if fresh, decided = false, len(o.decided); o.final && len(w.findings.Events) == 0 {
			w.findClosest()
		}
		return changes | w.reselectEvent()
	}
	w.feeds.events = f
}

func (w *Workbench) findAllEvents() {
	var from signal.Time
	if w.log != nil {
		from = w.log.Span.From
	}
	w.findEvents(from, nil)
}

func sameEvents(a, b []survey.Event) bool {
	return slices.EqualFunc(a, b, func(a, b survey.Event) bool { return a.Span == b.Span && a.Best.Score == b.Best.Score })
}

func (w *Workbench) findClosest() {
	b := w.findings.Basis
	start(w, seekingClosest, func(j *job) (*match.Verdict, error) { return survey.Closest(j.ctx, b.Program, b.Log) }, func(v *match.Verdict, err error) {
		if err != nil {
			w.stopShort(err)
			return
		}
		w.findings.Closest = v
		w.changed(EventsChanged)
	})
}

// Searching reports whether the findings are still being worked out from the rows at hand.
func (w *Workbench) Searching() bool { return w.jobs.running(finding, seekingClosest) }
