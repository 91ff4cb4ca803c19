package checker

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/campaign"
	"zonescope/internal/requirement"
)

// WaiverUse is what came of a waiver on one log. It is zero if the waiver is for another.
type WaiverUse struct {
	// Excused counts the cases, events and gaps that it has excused.
	Excused int
	// Problem says why it has no effect, if it has none.
	Problem string
}

// activeWaiver is a waiver whose log is the right one, for one check.
type activeWaiver struct {
	signal.Span
	index   int // in [Options.Waivers]
	excused int
}

func (w *activeWaiver) covers(span signal.Span) bool { return Excuse{Span: w.Span}.Covers(span) }

// Excuse is a waiver with its times on one log.
type Excuse struct {
	Waiver spec.Waiver
	signal.Span
}

// Covers reports whether a span lies within the excuse. A waiver's times are copied from printed
// ones, which are rounded, so a span may stick out by that much.
func (e Excuse) Covers(span signal.Span) bool {
	return e.From <= max(span.From, requirement.Round(span.From)) && min(span.To, requirement.Round(span.To)) <= e.To
}

// Waive takes the waivers for the check, before its first row. It gives those that hold for
// the log, which is read from source, and says why the others for that log have no effect.
func (r *Running) Waive(ctx context.Context, waivers []spec.Waiver, source Log, log *signal.Log) (excuses []Excuse, problems []string) {
	r.Log = log
	uses := applyWaivers(ctx, waivers, source, []*Running{r})
	for _, w := range r.waivers {
		excuses, uses[w.index] = append(excuses, Excuse{waivers[w.index], w.Span}), WaiverUse{}
	}
	for _, use := range uses {
		if use.Problem != "" {
			problems = append(problems, use.Problem)
		}
	}
	return excuses, problems
}

// excuse reports whether a waiver covers a span, and counts that for the waiver.
func (r *Running) excuse(span signal.Span) (excused bool) {
	for _, w := range r.waivers {
		if w.covers(span) {
			w.excused, excused = w.excused+1, true
		}
	}
	return excused
}

func (r *Running) isWaived(event survey.Event) bool {
	return r.Check.Demand == spec.Forbid && slices.ContainsFunc(r.waivers, func(w *activeWaiver) bool { return w.covers(event.Span) })
}

// applyWaivers gives each check the waivers that are for it and for this log. It says of
// each waiver for the log what is wrong with it, as long as it has excused nothing.
func applyWaivers(ctx context.Context, waivers []spec.Waiver, log Log, checks []*Running) []WaiverUse {
	uses, hash := make([]WaiverUse, len(waivers)), ""
	for i, w := range waivers {
		isFor := func(r *Running) bool { return w.IsFor(r.Check) }
		if !slices.ContainsFunc(checks, isFor) || !w.Names(log.Path) {
			continue
		}
		span, err := waivedSpan(w, checks[0].Log)
		if err == nil && hash == "" {
			hash, err = spec.HashLog(ctx, log.Paths())
		}
		switch {
		case err != nil:
			uses[i].Problem = err.Error()
		case strings.Count(hash, " ") != strings.Count(w.SHA256, " "):
			uses[i].Problem = "the log has other files than when it was waived: its SHA-256 is now " + hash
		case hash != w.SHA256:
			uses[i].Problem = "the log has changed since it was waived: its SHA-256 is now " + hash
		default:
			uses[i].Problem = "it excuses nothing: no failed or undecided case lies within its times"
			for _, r := range checks {
				if isFor(r) {
					r.waivers = append(r.waivers, &activeWaiver{Span: span, index: i})
				}
			}
		}
	}
	return uses
}

func waivedSpan(w spec.Waiver, log *signal.Log) (span signal.Span, err error) {
	span.From, err = ParseMoment(log.Header, w.From, log.Span)
	if err != nil {
		return span, fmt.Errorf("from: %w", err)
	}
	span.To, err = ParseMoment(log.Header, w.To, signal.Span{From: span.From, To: max(span.From, log.Span.To)})
	if err != nil {
		return span, fmt.Errorf("to: %w", err)
	}
	return span, nil
}

// countWaived notes what the waivers of some finished checks have excused.
func countWaived(uses []WaiverUse, checks []*Running) {
	for _, r := range checks {
		for _, w := range r.waivers {
			if w.excused > 0 {
				uses[w.index] = WaiverUse{Excused: uses[w.index].Excused + w.excused}
			}
		}
	}
}

func describeWaiver(w spec.Waiver, use WaiverUse) campaign.Waiver {
	return campaign.Waiver{Check: w.Check, Log: w.Log, SHA256: w.SHA256, From: w.From, To: w.To, Reason: w.Reason, By: w.By, Excused: use.Excused, Problem: use.Problem}
}

// waiversIn lists those of some waivers that are for the check and its log.
func (r *Running) waiversIn(waivers []spec.Waiver, uses []WaiverUse) (described []campaign.Waiver) {
	for i, use := range uses {
		if use != (WaiverUse{}) && waivers[i].IsFor(r.Check) {
			described = append(described, describeWaiver(waivers[i], use))
		}
	}
	return described
}

// describeWaivers sums up each waiver. Uses has, for each log, what came of them there.
func describeWaivers(waivers []spec.Waiver, checks []*spec.Resolved, uses [][]WaiverUse) (described []campaign.Waiver) {
	for i, w := range waivers {
		d := describeWaiver(w, WaiverUse{Problem: "it excuses nothing: its check was not made on that log"})
		if !slices.ContainsFunc(checks, w.IsFor) {
			d.Problem = "it excuses nothing: no check has that id or name"
		}
		for _, onLog := range uses {
			if i < len(onLog) && onLog[i] != (WaiverUse{}) {
				d.Excused, d.Problem = d.Excused+onLog[i].Excused, onLog[i].Problem
			}
		}
		if d.Excused > 0 {
			d.Problem = ""
		}
		described = append(described, d)
	}
	return described
}
