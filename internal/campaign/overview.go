package campaign

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/internal/wording"
)

// incomplete is said of a requirement, or of a whole test, in which nothing failed but
// something is not known. An error on one log must neither hide the other verdicts nor pass.
const incomplete = "INCOMPLETE"

// Overview sums up a test, as the first page of a report does.
type Overview struct {
	// Verdict is PASS, WAIVED, FAIL or INCOMPLETE, and Sentence counts the rules by their
	// verdicts. Both are empty if no rule is judged.
	Verdict, Sentence string
	// Rules has an entry for each of [Checks.Rules].
	Rules []RuleOverview
}

// RuleOverview is how one rule fared on all logs. Logs are given by their indices in [Checks.Logs].
type RuleOverview struct {
	// Verdict is the word of a [Status], or INCOMPLETE if none failed but some logs have an error.
	// It is empty for a pattern that is only looked for.
	Verdict string
	// Logs counts the logs by their [Status].
	Logs map[Status]int
	// Cases counts the cases of a requirement, or the events of a pattern.
	Cases int
	// Ranking lists the logs on which the rule was checked, the worst first: by verdict, and then
	// by margin. For a pattern that is only looked for, the best match is first.
	Ranking []int
	// Worst is the first of them that failed, or else that passed or was waived with a margin. It may be -1.
	Worst int
}

// ruleVerdicts are those that a rule can have, the worst first, each with how a sentence counts it.
var ruleVerdicts = []struct{ verdict, phrase string }{
	{Fail.String(), "failed"}, {Error.String(), "could not be checked"}, {incomplete, "could not be checked on every log"},
	{Undecided.String(), "stayed undecided"}, {Untested.String(), "went untested"},
	{Waived.String(), "passed only by waiver"}, {Pass.String(), "passed"},
}

// Overview sums up the outcomes by rule.
func (c *Checks) Overview() (all Overview) {
	counts, judged := map[string]int{}, 0
	for rule := range c.Rules {
		all.Rules = append(all.Rules, c.overviewOf(rule))
		counts[all.Rules[rule].Verdict]++
	}
	if !c.Judged() {
		return all
	}
	var phrases []string
	for _, known := range ruleVerdicts {
		if n := counts[known.verdict]; n > 0 {
			all.Verdict, judged = cmp.Or(all.Verdict, known.verdict), judged+n
			phrases = append(phrases, fmt.Sprint(n, " ", known.phrase))
		}
	}
	if !slices.Contains([]string{Fail.String(), Waived.String(), Pass.String()}, all.Verdict) {
		all.Verdict = incomplete
	}
	all.Sentence = "Of " + wording.Count(judged, "requirement") + ", " + strings.Join(phrases, ", ") + "."
	return all
}

func (c *Checks) overviewOf(rule int) RuleOverview {
	v := RuleOverview{Verdict: c.RuleStatus(rule).String(), Logs: map[Status]int{}, Ranking: c.ranking(rule), Worst: -1}
	for _, log := range c.Logs {
		outcome := log.Outcomes[rule]
		v.Logs[outcome.Status]++
		if outcome.OfRequirement {
			v.Cases += outcome.Cases.Total()
		} else {
			v.Cases += outcome.Events
		}
	}
	switch {
	case v.Logs[Fail] > 0:
		v.Verdict = Fail.String()
	case v.Logs[Error] > 0 && len(v.Ranking) > 0:
		v.Verdict = incomplete
	case v.Logs[Error] == 0 && c.Rules[rule].Unjudged:
		v.Verdict = ""
	}
	for _, log := range v.Ranking {
		if o := c.Logs[log].Outcomes[rule]; o.Status == Fail || o.Status != Undecided && o.Status != Untested && !math.IsNaN(o.Margin) {
			v.Worst = log
			break
		}
	}
	return v
}

func (c *Checks) ranking(rule int) (logs []int) {
	for i, log := range c.Logs {
		if status := log.Outcomes[rule].Status; status != Error && status != NotApplicable {
			logs = append(logs, i)
		}
	}
	room := func(o *Outcome) float64 {
		switch {
		case math.IsNaN(o.Margin):
			return math.Inf(1)
		case c.Rules[rule].Unjudged:
			return -o.Margin
		}
		return o.Margin
	}
	slices.SortStableFunc(logs, func(i, j int) int {
		a, b := &c.Logs[i].Outcomes[rule], &c.Logs[j].Outcomes[rule]
		return cmp.Or(cmp.Compare(b.Status.Severity(), a.Status.Severity()), cmp.Compare(room(a), room(b)), cmp.Compare(b.Lasted, a.Lasted))
	})
	return logs
}

// place is less for a worse verdict.
func (v RuleOverview) place() int {
	for i, known := range ruleVerdicts {
		if known.verdict == v.Verdict {
			return i
		}
	}
	return len(ruleVerdicts)
}
