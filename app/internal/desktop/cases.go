package desktop

import (
	"fmt"
	"slices"
	"strings"

	"zonescope/app/internal/workbench"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
	"zonescope/internal/pane/advice"
	"zonescope/internal/requirement"
	"zonescope/internal/wording"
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

// followDemand notes what the open check asks of its events. What it returns has to be shown anew.
func (pn *panes) followDemand() (changed workbench.Change) {
	var demand wording.Demand
	if check, edited := pn.bench.Project.OpenCheck(); check != nil && !edited {
		demand = check.Asks()
	}
	if demand != pn.demand {
		pn.demand, changed = demand, workbench.RemarksChanged|workbench.OccurrenceChanged
	}
	if waivers := pn.waivers.describeSelected(); !slices.Equal(waivers, pn.waived) {
		pn.waived, changed = waivers, changed|workbench.OccurrenceChanged
	}
	pn.why.SetDemand(pn.demand, pn.waived)
	return changed
}

// verdictOf is the verdict on the log, and the outcome whose colour it has. No log passes before its end.
func verdictOf(found workbench.Findings) (string, charts.Outcome) {
	if found.Complete {
		outcomes := map[campaign.Status]charts.Outcome{
			campaign.Pass: charts.Passed, campaign.Fail: charts.Failed, campaign.Waived: charts.Waived, campaign.Undecided: charts.Undecided, campaign.Untested: charts.Undecided,
		}
		return found.Result.Status.String(), outcomes[found.Result.Status]
	}
	cases := found.Cases
	for i, f := range cases.Findings {
		if f.Outcome == charts.Failed && !cases.Requirement.Sentences[cases.List[i].Sentence].HasQuota() {
			return campaign.Fail.String(), charts.Failed
		}
	}
	return "PENDING", charts.Pending
}

func (pn *panes) summarizeCases(found workbench.Findings) (s charts.CaseSummary) {
	s.Verdict, s.Outcome = verdictOf(found)
	if found.Complete && found.Result.Best != "" {
		s.Verdict += ", " + found.Result.Best
	}
	if pn.bench.Matcher.Stale(found.Basis) {
		s.Verdict, s.Outcome = "Before the last edit: "+s.Verdict, charts.Pending
	}
	var n [charts.Failed + 1]int
	for _, f := range found.Cases.Findings {
		n[f.Outcome]++
	}
	s.Counts = campaign.CaseCounts{Passed: n[charts.Passed], Failed: n[charts.Failed], Undecided: n[charts.Undecided], Waived: n[charts.Waived]}.String()
	var notes []string
	switch result := found.Result; {
	case !found.Complete:
		s.Counts += " so far"
		if n[charts.Pending] > 0 {
			s.Counts += fmt.Sprintf(", %d pending", n[charts.Pending])
		}
	case result.Status == campaign.Untested || result.Status == campaign.Undecided || slices.ContainsFunc(found.Requirement.Sentences, (*requirement.Sentence).HasQuota):
		notes = append([]string{result.Why}, result.Gaps...)
	default: // the table says why of each case
		notes = slices.Clone(result.Gaps)
	}
	if rows := pn.bench.Reader.Log().Report.LeftOut.Rows; rows > 0 {
		notes = append(notes, count(rows, "row")+" of the log left out")
	}
	for _, problem := range slices.Compact(slices.Clone(found.IdleWaivers)) {
		notes = append(notes, "a waiver has no effect, as "+advice.Reword(problem))
	}
	s.Why = strings.Join(notes, "; ")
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
	pn.shareRoom()
	pn.resultMap.SetMargins(found.Cases, pn.bench.Matcher.Curves().Margins)
	if found.Cases != nil {
		pn.resultMap.SetStale(pn.bench.Matcher.Stale(found.Basis))
	}
}

// shareRoom gives the plot more room for the parts of a case, and all of it while there is nothing to show below.
func (pn *panes) shareRoom() {
	switch m := pn.bench.Matcher; {
	case m.Basis() == nil && m.Maps().Any() == nil && m.Findings().Cases == nil:
		pn.layout.usePlotDivider("")
	case pn.bench.Editor.Draft().IsRequirement():
		pn.layout.usePlotDivider(belowCases)
	default:
		pn.layout.usePlotDivider(belowPlot)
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
		pn.why.SetCase(found.Cases, s.Case)
	}
	if s.Case != nil && s.Picked && fresh {
		pn.axis.Remember()
		pn.axis.SetView(s.Case.Surroundings(pn.axis.Bounds()))
	}
}
