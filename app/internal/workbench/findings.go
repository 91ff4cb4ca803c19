package workbench

import (
	"context"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/engine/match"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Findings is the events, or the cases, that the rows up to some time give.
type Findings struct {
	*Basis // nil until there are findings
	Events []survey.Event
	Judgement
	// Until is that time. Complete says that it is the end of the log, and no row will follow.
	Until    signal.Time
	Complete bool
	// Closest is the best stretch of a complete log that has no event, if any has a run.
	Closest *match.Verdict
	// Untriggered says that the pattern's first state has never held.
	Untriggered bool
	// Alive marks the states in which a match in progress can be, where rows are still to come.
	Alive []bool
}

// Len counts the events or the cases.
func (f Findings) Len() int {
	if f.Cases != nil {
		return len(f.Cases.List)
	}
	return len(f.Events)
}

// SpanAt is that of the event or the case at an index.
func (f Findings) SpanAt(index int) signal.Span {
	if f.Cases != nil {
		return f.Cases.Findings[index].Span
	}
	return f.Events[index].Span
}

// Findings is the latest events, which may be stale. During a replay they have
// nothing from beyond the playhead.
func (m *Matcher) Findings() Findings {
	if m.w.Player.lookingBack() {
		return m.w.Player.review
	}
	return m.findings
}

// at is the findings as they were at an earlier time. Only the events that were
// under way then are matched again, but that may be slow.
func (f Findings) at(ctx context.Context, t signal.Time) (_ Findings, err error) {
	if t >= f.Until {
		return f, nil
	}
	then := f.endedBy(t)
	then.Events, err = survey.EventsUntil(ctx, f.Program, f.Log, f.Events, t, survey.EventOptions{Threshold: f.Check.Threshold})
	if err == nil {
		then.Alive, err = survey.Alive(ctx, f.Program, f.Log, t)
	}
	then.Until = t
	return then, err
}

// endedBy keeps the events that had ended by a time. It is quick, unlike [Findings.at].
func (f Findings) endedBy(t signal.Time) Findings {
	events := slices.DeleteFunc(slices.Clone(f.Events), func(e survey.Event) bool { return e.To > t })
	return Findings{Basis: f.Basis, Events: events, Judgement: f.Judgement.endedBy(t), Until: f.Until}
}

// findEvents starts the search anew, for the matches that start at some time or
// later. The events before that time are given.
func (m *Matcher) findEvents(from signal.Time, before []survey.Event) {
	m.w.jobs.Stop(finding, seekingClosest, reviewing)
	m.events = nil
	if m.basis == nil {
		return
	}
	f := &feed{task: finding, waiving: m.w.Project.openWaiving(), last: outcome{decided: before}}
	m.events = f
	if m.basis.Requirement != nil {
		f.show = m.showCases
		return
	}
	whole := from <= m.basis.Log.Span.From
	if !whole {
		f.options.Span = signal.Span{From: from, To: signal.MaxTime}
	}
	fresh, decided := true, 0
	f.show = func(o outcome) Change {
		was := m.Findings()
		m.findings = Findings{
			Basis: o.Basis, Events: o.events(), Judgement: o.Judgement, Until: o.until, Complete: o.final,
			Untriggered: whole && !o.triggered, Alive: o.alive,
		}
		changes := ReplayChanged | m.w.Player.reviewAnew()
		if now := m.Findings(); fresh || now.Complete || now.Untriggered != was.Untriggered || !sameEvents(now.Events, was.Events) {
			changes |= EventsChanged
		}
		if len(m.findings.Events) != len(was.Events) || len(o.decided) != decided {
			changes |= urgent
		}
		fresh, decided = false, len(o.decided)
		if o.final && len(m.findings.Events) == 0 {
			m.findClosest()
		}
		return changes | m.w.Selector.findingsChanged()
	}
}

func (m *Matcher) findAllEvents() { m.findEvents(signal.Always.From, nil) }

func sameEvents(a, b []survey.Event) bool {
	return slices.EqualFunc(a, b, func(a, b survey.Event) bool { return a.Span == b.Span && a.Best.Score == b.Best.Score })
}

var seekingClosest = job.Task{Name: "Finding the closest miss"}

func (m *Matcher) findClosest() {
	b := m.findings.Basis
	job.Try(m.w.jobs, seekingClosest, func(j *job.Job) (*match.Verdict, error) { return survey.Closest(j, b.Program, b.Log) }, func(v *match.Verdict) {
		m.findings.Closest = v
		m.w.changed(EventsChanged | m.w.Selector.findingsChanged())
	}, m.stopShort)
}

// Searching reports whether the findings are still being worked out. Waiting for
// a bench to write more rows does not count.
func (m *Matcher) Searching() bool {
	return m.w.jobs.Running(finding, seekingClosest) || m.w.jobs.Running(reading) && !m.findings.Complete
}

// forget drops what was found in a part of the log, so that it is matched again as
// the playhead passes over it. What was found before it is kept.
func (m *Matcher) forget(part signal.Span) Change {
	from, found := part.From, m.findings
	switch {
	case m.basis == nil:
		return 0
	case part == m.basis.Log.Span || m.halt != nil || !m.Current(found.Basis):
		m.halt = nil
		m.findAllEvents()
		m.drawMap()
		return Halted
	}
	// The search begins at a time that no event spans, as it cannot take one up halfway.
	for _, e := range slices.Backward(found.Events) {
		if e.From < from && from < e.To {
			from = e.From
		}
	}
	if found.Complete && found.Cases == nil {
		m.findEvents(from, found.endedBy(from).Events)
	} else {
		m.findAllEvents()
	}
	if covers(m.visible, part) {
		part = m.visible
	}
	if m.whole != nil {
		m.mapDetail(part, 0)
	}
	return 0
}
