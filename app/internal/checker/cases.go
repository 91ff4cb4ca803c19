package checker

import (
	"cmp"
	"context"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/campaign"
	"zonescope/internal/requirement"
	"zonescope/io/logfile"
)

// maxFindings bounds the cases that a result explains.
const maxFindings = 10

// Case is a case of a requirement, or an event of a pattern that is forbidden or required.
type Case struct {
	requirement.Case
	best *match.Verdict // of an event
}

// Status is the case's verdict as a report has it.
func (c Case) Status() campaign.Status {
	if c.Waived {
		return campaign.Waived
	}
	return statusOf(c.Verdict)
}

// Unit is that of the margin, or empty.
func (c Case) Unit() string {
	if c.best != nil {
		return unitOf(c.best)
	}
	return c.Case.Unit()
}

func statusOf(v requirement.Verdict) campaign.Status {
	return [...]campaign.Status{
		requirement.Pass: campaign.Pass, requirement.Untested: campaign.Untested, requirement.Undecided: campaign.Undecided, requirement.Fail: campaign.Fail,
	}[v]
}

// EndOf is where a complete log ends for a requirement. That is one tick after its last stamp,
// as nobody recorded what came later, unless its stamps say where each row ends.
func EndOf(file *logfile.File) signal.Time {
	statesEnd := func(d logfile.Decision) bool { return d.Name == "time" && (d.Value == "end" || d.Value == "duration") }
	if slices.ContainsFunc(file.Decisions, statesEnd) {
		return file.Log.Span.To
	}
	return file.LastStamp + 1
}

// LogFor is a complete log as a check sees it. For a requirement, it ends at [EndOf] it.
func LogFor(check *spec.Resolved, file *logfile.File) *signal.Log {
	if check.Requirement == nil {
		return file.Log
	}
	log := *file.Recorded
	log.Span.To = EndOf(file)
	return &log
}

// caseNotes are what a result says of a requirement's cases, beside their counts. They are
// written as the cases come, since the rows of a pipe are gone later.
type caseNotes struct {
	view        *requirement.View // of the last step, once it is asked for
	findings    []campaign.Finding
	worstWaived *requirement.Case
	whyWaived   string
}

func startRequirement(check *spec.Resolved, header signal.Header, o survey.Options) (*Running, error) {
	compiled, err := check.CompileRequirement(header)
	if err != nil {
		return nil, err
	}
	r := newRunning(check, header, o)
	r.Requirement, r.Monitor = compiled, compiled.Start(r.bounds)
	r.Monitor.Excuse = r.excuse
	if !o.Unscored {
		r.gaps = make([]gap, len(compiled.Channels()))
		r.watchValues(sidesOf(compiled), func(text string) (*pattern.Evaluation, error) { return check.NewEvaluation(header, text) })
	}
	return r, nil
}

// sidesOf lists what a requirement compares.
func sidesOf(compiled *requirement.Requirement) (texts []string) {
	for _, sentence := range compiled.Sentences {
		for _, part := range sentence.Parts {
			for _, comparison := range part.Comparisons {
				texts = append(texts, comparison.Subject, comparison.Limit)
			}
		}
	}
	return texts
}

// takeCases notes what a step of the monitor gave.
func (r *Running) takeCases(ctx context.Context, cases []requirement.Case, err error) error {
	r.cases, r.view = cases, nil
	worstWaived := r.worstWaived
	for _, c := range cases {
		if c.Waived && (worstWaived == nil || c.Worse(*worstWaived)) {
			worstWaived = new(c)
		}
		if c.Verdict != requirement.Pass && len(r.findings) < maxFindings && err == nil {
			finding := campaign.Finding{Status: Case{Case: c}.Status()}
			finding.Why, err = r.View().Why(ctx, c)
			r.findings = append(r.findings, finding)
		}
	}
	if worstWaived != r.worstWaived && err == nil {
		r.worstWaived = worstWaived
		r.whyWaived, err = r.View().Why(ctx, *worstWaived)
	}
	r.Err = cmp.Or(r.Err, err)
	return err
}

// View answers questions about a requirement's cases so far. It is nil before the first row.
func (r *Running) View() *requirement.View {
	if r.view == nil {
		r.view = r.Monitor.View()
	}
	return r.view
}

// Cases are those that the last call of [Running.Advance] or [Running.Finish] has decided. Those
// of each sentence come in the order of their beginnings.
func (r *Running) Cases() []Case {
	cases := make([]Case, 0, len(r.cases)+len(r.events))
	for _, c := range r.cases {
		cases = append(cases, Case{Case: c})
	}
	for _, event := range r.events {
		if event.Best == nil || r.Check.Demand == spec.Find {
			continue
		}
		c := requirement.Case{Span: event.Span, Verdict: requirement.Pass, Took: -1, Waived: r.isWaived(event)}
		if r.Check.Demand == spec.Forbid {
			c.Verdict = requirement.Fail
		}
		c.Margin = marginUnder(r.Check.Demand, event.Best.Score-r.Check.Asks().Threshold)
		cases = append(cases, Case{c, event.Best})
	}
	return cases
}

// Why explains one of [Running.Cases] in a sentence or two.
func (r *Running) Why(ctx context.Context, c Case) (string, error) {
	if c.best != nil {
		return r.why("The event", c.Span, c.best), nil
	}
	return r.View().Why(ctx, c.Case)
}
