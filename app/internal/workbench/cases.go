package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/job"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/requirement"
)

// This file is what the [Matcher] and the [Selector] do for a requirement.

// maxCases bounds the memory of the open requirement's cases.
const maxCases = 1_000_000

// Judgement is what [Findings] say about passing.
type Judgement struct {
	// Cases are those of a requirement, with the pending ones. For a pattern they are nil.
	Cases *charts.Cases
	// Result is that of the cases that are no longer pending.
	Result checker.Result
	// Excuses are the waivers that hold. IdleWaivers says why others for this check and log do not.
	Excuses     []checker.Excuse
	IdleWaivers []string
}

// ExcusesOf lists the waivers that cover an event or a case.
func (j Judgement) ExcusesOf(span signal.Span) []checker.Excuse {
	// The span of a case of one moment has been made a tick long.
	if span.Length() == 1 {
		span.To = span.From
	}
	return slices.DeleteFunc(slices.Clone(j.Excuses), func(e checker.Excuse) bool { return !e.Covers(span) })
}

// endedBy keeps the first cases, which had ended by a time. It has no result.
func (j Judgement) endedBy(t signal.Time) Judgement {
	j.Result = checker.Result{}
	if j.Cases != nil {
		cases := *j.Cases
		if n := slices.IndexFunc(cases.Findings, func(f charts.Finding) bool { return f.To > t }); n >= 0 {
			cases.List, cases.Findings = cases.List[:n], cases.Findings[:n]
		}
		j.Cases = &cases
	}
	return j
}

// compileRequirement sets the requirement and its problems. Unresolved is why there is no check, if there is none.
func (m *Matcher) compileRequirement(log *Snapshot, unresolved error) {
	err := unresolved
	switch {
	case err != nil:
	case log == nil:
		m.requirement = m.check.Requirement
	default:
		m.requirement, err = m.check.CompileRequirement(log.Header)
	}
	switch problems, located := errors.AsType[pattern.Problems](err); {
	case located:
		m.problems = problems
	case err != nil:
		m.problems = pattern.Problems{{Message: err.Error()}}
	default:
		m.problems = m.requirement.Warnings
	}
}

// lineBasis is that of the line which the open requirement claims, or nil. One map cannot stand for several sentences.
func (m *Matcher) lineBasis(d Draft, log *Snapshot) *Basis {
	sentences := m.requirement.Sentences
	if len(sentences) != 1 || sentences[0].Line == nil {
		return nil
	}
	line := blankDraft().in(d.document).drawn(sentences[0].Line)
	return m.patternBasis(line.withParameters(parametersOf(d.Pattern)), log)
}

func (f *feed) takeCases() error {
	for _, c := range f.run.Cases() {
		f.last.decidedCases = append(f.last.decidedCases, c.Case)
	}
	if len(f.last.decidedCases) > maxCases {
		return fmt.Errorf("the requirement has more than %d cases, which is more than the window lists: "+
			"let its trigger or its claim ignore brief changes, or check it in the Checks view", maxCases)
	}
	return nil
}

func (f *feed) collectCases(ctx context.Context) error {
	o := &f.last
	pending, err := f.run.Monitor.Pending(ctx)
	if err != nil {
		return err
	}
	for i, c := range pending {
		pending[i].Waived = c.Verdict == requirement.Fail && len(o.ExcusesOf(c.Span)) > 0
	}
	list := append(slices.Clip(o.decidedCases), pending...)
	if byStart := func(a, b requirement.Case) int { return cmp.Compare(a.From, b.From) }; !slices.IsSortedFunc(list, byStart) {
		list = slices.SortedStableFunc(slices.Values(list), byStart)
	}
	o.Cases, o.Result = charts.NewCases(f.run.Requirement, f.run.View(), o.Log, list), f.run.Result(ctx)
	return o.Result.Err
}

// showCases takes the outcome of a round. A pending case changes with every row, so that counts as a change.
func (m *Matcher) showCases(o outcome) Change {
	was := m.findings
	m.findings = Findings{Basis: o.Basis, Judgement: o.Judgement, Until: o.until, Complete: o.final}
	changes := EventsChanged | ReplayChanged | m.w.Player.reviewAnew()
	if was.Cases == nil || was.Cases.Requirement != o.Cases.Requirement || o.final {
		m.w.jobs.Stop(tracing, resting(tracing))
		changes |= urgent
	} else if was.Result.Cases != o.Result.Cases || !sameOutcomes(was.Cases, o.Cases, was.Result.Cases.Total()) {
		changes |= urgent
	}
	m.readCurves()
	return changes | m.w.Selector.findingsChanged()
}

// sameOutcomes compares the cases from an index on.
func sameOutcomes(a, b *charts.Cases, from int) bool {
	from = min(from, len(a.List), len(b.List))
	return slices.EqualFunc(a.Findings[from:], b.Findings[from:], func(a, b charts.Finding) bool { return a.Outcome == b.Outcome })
}

var tracing = job.Task{Name: "Drawing the limits"}

// Curves are a requirement's limits and margins, while they are in force.
type Curves struct {
	Limits []charts.Curve
	// Margins is empty where the map shows the claim's line.
	Margins []*charts.Trace

	of   *charts.Cases
	span signal.Span
}

// Curves are read in the background, so they may lag behind the cases.
func (m *Matcher) Curves() Curves { return m.curves }

// readCurves brings the curves up to date. While cases keep coming, it reads only round
// what is in view, and rests between two readings.
func (m *Matcher) readCurves() {
	jobs, found := m.w.jobs, m.findings
	next := Curves{of: found.Cases, span: signal.Always}
	if next.of == nil || jobs.Running(tracing, resting(tracing)) || next.of == m.curves.of && covers(m.curves.span, m.visible) {
		return
	}
	if length := m.visible.Length(); length > 0 && !found.Complete {
		next.span = signal.Span{From: m.visible.From - length/2, To: m.visible.To + length}
	}
	began := time.Now()
	job.Launch(jobs, tracing, func(j *job.Job) (_ none, err error) {
		next.Limits, err = next.of.Limits(j, next.span)
		if err == nil && found.Mapped() == nil {
			next.Margins, err = next.of.Margins(j, next.span)
		}
		return none{}, err
	}, func(_ none, err error) {
		if err != nil {
			m.stopShort(err)
			return
		}
		m.curves = next
		jobs.After(resting(tracing), min(workPerShow*time.Since(began), longestRest), m.readCurves)
		m.w.rowsChanged(CurvesChanged)
	}).Routine = !found.Complete
}

// PickCase opens one of the cases of [Matcher.Findings].
func (r *Selector) PickCase(index int) {
	r.awaited = nil
	r.openCase(index, true)
	r.w.changed(SelectionChanged)
}

func (r *Selector) openCase(index int, picked bool) {
	found := r.w.Matcher.Findings()
	open := found.Cases.Open(index)
	if before := r.selection.Case; before != nil && found.Cases.IndexOf(before.Case) == index {
		open.Why, open.WhyByClock, open.Parts = before.Why, before.WhyByClock, before.Parts // or they would flicker while rows come
	}
	r.selection, r.wanted = Selection{Stretch: open.Span, Basis: found.Basis, Case: open, Picked: picked}, open.Span
	r.w.jobs.Stop(selecting)
	job.Try(r.w.jobs, phasing, func(j *job.Job) (*charts.OpenCase, error) { return found.Cases.Explain(j, *open) }, func(explained *charts.OpenCase) {
		if r.selection.Case == open {
			r.selection.Case = explained
			r.w.changed(OccurrenceChanged)
		}
	}, r.w.host.Failed)
}

func (r *Selector) followCase(found Findings, open *charts.OpenCase) Change {
	switch i := found.Cases.IndexOf(open.Case); {
	case i < 0 && (found.Complete || found.Until > open.To):
		r.clear()
		return SelectionChanged
	case i >= 0 && (found.revision != r.selection.revision || open.Case.Pending || open.Finding != found.Cases.Findings[i]):
		r.openCase(i, false)
		return OccurrenceChanged
	}
	return 0
}

// findCase keeps the open case open in new findings, or opens the one that is awaited.
func (r *Selector) findCase() Change {
	found, open := r.w.Matcher.Findings(), r.selection.Case
	if found.Cases == nil {
		return 0
	}
	spanning := func(span signal.Span) int {
		return slices.IndexFunc(found.Cases.Findings, func(f charts.Finding) bool { return f.Span == span })
	}
	switch {
	case r.awaited != nil && found.Complete:
		i := spanning(*r.awaited)
		if worst := found.Result.WorstCase; i < 0 && worst != nil {
			i = found.Cases.IndexOf(*worst)
		}
		r.awaited = nil
		if i >= 0 {
			r.openCase(i, true)
			return SelectionChanged
		}
	case open != nil:
		return r.followCase(found, open)
	case r.selection.Stretch.Length() <= 0 && r.wanted.Length() > 0 && spanning(r.wanted) >= 0:
		r.openCase(spanning(r.wanted), false)
		return SelectionChanged
	}
	return 0
}
