package events

import (
	"math"
	"testing"

	"fyne.io/fyne/v2"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/panetest"
	"zonescope/internal/requirement"
	"zonescope/internal/wording"
)

// casesOf has the cases of a requirement on the test's log.
func casesOf(t *testing.T, text string) *charts.Cases {
	r := panetest.Must(requirement.Compile(requirement.Source{Text: text}, &log.Header, requirement.Options{}))
	monitor := r.Start(signal.Always)
	list := panetest.Must(monitor.Finish(t.Context(), log, log.Span.To))
	return charts.NewCases(r, monitor.View(), log, list)
}

// withOwnThread makes the test play the window's thread. It gives a function that runs what has been posted next.
func withOwnThread(table *Table) (next func()) {
	posted := make(chan func(), 100)
	table.do = func(f func()) { posted <- f }
	return func() { (<-posted)() }
}

func TestCasesAreListedWithTheirReasonsAndPicked(t *testing.T) {
	table, window, _ := newTable(t)
	window.Resize(fyne.NewSize(1100, 300))
	next, cases, picked := withOwnThread(table), casesOf(t, "each v > 0, max(v) < 1000; v < 1000 km/h"), -1
	cases.Findings[0].Outcome = charts.Waived
	table.OnPickCase = func(index int) { picked = index }
	table.SetDemand(wording.Demand{}, func(signal.Span) string { return "known" })
	table.SetCases(cases, charts.CaseSummary{Verdict: "WAIVED", Outcome: charts.Waived, Counts: "1 of 2 cases passed."})
	for table.whys.busy {
		next()
	}
	panetest.ExpectText(t, window, "WAIVED", "Sentence", "waived", "known", "km/h to spare", "v had to be under 1000 km/h; its closest call was")
	panetest.TapText(t, window, "pass")
	if picked < 0 || cases.Findings[picked].Outcome != charts.Passed || table.selected != picked {
		t.Errorf("case %d was picked, and row %d is selected", picked, table.selected)
	}
}

func TestManyCasesAreSortedInTheBackground(t *testing.T) {
	const count = 170_000
	table, window, _ := newTable(t)
	next, one, list := withOwnThread(table), casesOf(t, "v < 1000"), make([]requirement.Case, count)
	for i := range list {
		list[i] = one.List[0]
		list[i].From, list[i].Margin = signal.Time(i), math.Abs(float64(i-1234))
	}
	table.SetCases(charts.NewCases(one.Requirement, one.View, log, list), charts.CaseSummary{})
	panetest.TapText(t, window, "Margin")
	if table.shown.order != nil {
		t.Fatal("the click waited for the sort")
	}
	for table.sorting != nil || table.whys.busy {
		next()
	}
	if first, last := table.shown.at(0), table.shown.at(count-1); first != 1234 || last != count-1 {
		t.Errorf("the cases run from %d to %d", first, last)
	}
}

func TestAForbiddenEventIsOverItsLimit(t *testing.T) {
	table, window, _ := newTable(t)
	table.SetDemand(wording.Demand{Forbid: true}, nil)
	table.OnThreshold(nil)
	panetest.ExpectText(t, window, "over by 5 km/h")

	why := NewWhy()
	window.SetContent(why)
	for want, waivers := range map[string][]string{"FAIL, over by 10 km/h": nil, "WAIVED, over by 10 km/h": {"Waived: known"}} {
		why.SetDemand(wording.Demand{Forbid: true}, waivers)
		why.SetVerdict(explainer, table.events[0].Best)
		panetest.ExpectText(t, window, append(waivers, want)...)
	}
}

func TestTheMarginOfACheckCountsFromItsThreshold(t *testing.T) {
	for demand, want := range map[wording.Demand][]string{
		{Require: true}: {"5 km/h to spare", "PASS, 10 km/h to spare"},
		{Require: true, Threshold: 2, HasThreshold: true}:  {"3 km/h to spare", "PASS, 8 km/h to spare", "an event needs 2 km/h"},
		{Require: true, Threshold: 14, HasThreshold: true}: {"over by 9 km/h", "No event, over by 4 km/h"},
		{Forbid: true, Threshold: -2, HasThreshold: true}:  {"over by 7 km/h", "FAIL, over by 12 km/h"},
		{Forbid: true, Threshold: 14, HasThreshold: true}:  {"9 km/h to spare", "No failure, 4 km/h to spare"},
	} {
		table, window, _ := newTable(t)
		table.SetDemand(demand, nil)
		table.OnThreshold(nil)
		panetest.ExpectText(t, window, want[0])

		why := NewWhy()
		window.SetContent(why)
		why.SetDemand(demand, nil)
		why.SetVerdict(explainer, table.events[0].Best)
		panetest.ExpectText(t, window, want[1:]...)
	}
}
