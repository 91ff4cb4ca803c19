package desktop

import (
	"slices"
	"strings"

	"zonescope/app/internal/workbench"
	"zonescope/internal/charts"
	"zonescope/internal/requirement"
	"zonescope/io/report"
	"zonescope/ui/events"
)

// This file shows the result of a requirement in the panes.

// pick selects one of the events or cases that have been found.
func (pn *panes) pick(index int) {
	switch found := pn.bench.Matcher.Findings(); {
	case index >= found.Len(): // the pane has yet to hear of newer findings
	case found.Cases != nil:
		pn.bench.Selector.PickCase(index)
	default:
		pn.bench.Selector.Pick(found.Events[index])
	}
}

// verdictOf is the verdict on the log, and the outcome whose colour it has. No log passes before its end.
func verdictOf(found workbench.Findings) (string, charts.Outcome) {
	if found.Complete {
		outcomes := map[report.Status]charts.Outcome{
			report.Pass: charts.Passed, report.Fail: charts.Failed, report.Waived: charts.Waived, report.Undecided: charts.Undecided, report.Untested: charts.Undecided,
		}
		return found.Result.Status.String(), outcomes[found.Result.Status]
	}
	cases := found.Cases
	for i, f := range cases.Findings {
		if f.Outcome == charts.Failed && !cases.Requirement.Sentences[cases.List[i].Sentence].HasQuota() {
			return report.Fail.String(), charts.Failed
		}
	}
	return "PENDING", charts.Pending
}

func (pn *panes) summarizeCases(found workbench.Findings) (s events.Summary) {
	s.Verdict, s.Outcome = verdictOf(found)
	if pn.bench.Matcher.Stale(found.Basis) {
		s.Verdict, s.Outcome = "Before the last edit: "+s.Verdict, charts.Pending
	}
	var n [charts.Failed + 1]int
	for _, f := range found.Cases.Findings {
		n[f.Outcome]++
	}
	counts := []string{report.CaseCounts{Passed: n[charts.Passed], Failed: n[charts.Failed], Undecided: n[charts.Undecided], Waived: n[charts.Waived]}.String()}
	var notes []string
	switch result := found.Result; {
	case !found.Complete:
		counts[0] += " so far"
		if n[charts.Pending] > 0 {
			counts = append(counts, english.Sprintf("%d pending", n[charts.Pending]))
		}
	case result.Status == report.Untested || result.Status == report.Undecided || slices.ContainsFunc(found.Requirement.Sentences, (*requirement.Sentence).HasQuota):
		counts, notes = append(counts, result.Best), append([]string{result.Why}, result.Gaps...)
	default: // the table says why of each case
		counts, notes = append(counts, result.Best), slices.Clone(result.Gaps)
	}
	for _, problem := range slices.Compact(slices.Clone(found.IdleWaivers)) {
		notes = append(notes, "a waiver has no effect, as "+problem)
	}
	s.Counts, s.Why = strings.TrimSuffix(strings.Join(counts, ", "), ", ")+".", strings.Join(notes, "; ")
	return s
}

func (pn *panes) showCurves() {
	pn.plot.SetCurves(pn.bench.Matcher.Curves().Limits)
	if pn.bench.Matcher.Findings().Cases != nil {
		pn.plot.SetSource(pn.bench.Channels.Source()) // some of its expressions have values only in the cases
	}
}

// showMargins puts the margin over time in the place of the map, unless the claim has a line to map.
func (pn *panes) showMargins() {
	found := pn.bench.Matcher.Findings()
	if found.Mapped() != nil {
		found.Cases = nil
	}
	pn.resultMap.SetMargins(found.Cases, pn.bench.Matcher.Curves().Margins)
	if found.Cases != nil {
		pn.resultMap.SetStale(pn.bench.Matcher.Stale(found.Basis))
	}
}

// showOpenCase zooms in on a case that the user has just picked.
func (pn *panes) showOpenCase(fresh bool) {
	s, found := pn.bench.Selector.Selection(), pn.bench.Matcher.Findings()
	if found.Cases == nil || s.Case != nil && s.Case.Case.Sentence >= len(found.Cases.Requirement.Sentences) {
		s.Case = nil
	}
	pn.plot.SetOpenCase(s.Case)
	pn.resultMap.SetOpenCase(s.Case)
	pn.events.SetOpenCase(s.Case)
	if s.Case != nil || s.Verdict == nil && pn.bench.Editor.Draft().IsRequirement() {
		pn.why.SetCase(found.Cases, s.Case, pn.waivers.describeSelected()...)
	}
	if s.Case != nil && s.Picked && fresh {
		pn.axis.Remember()
		pn.axis.SetView(s.Case.Surroundings(pn.axis.Bounds()))
	}
}
