package campaign

import (
	"fmt"
	"slices"

	"zonescope/internal/wording"
)

// Status is the verdict on a rule and a log. [Status.Severity] tells which of two is worse.
type Status uint8

// The verdicts.
const (
	Pass Status = iota
	Fail
	Error         // the check could not be run
	Undecided     // the log does not settle it, because of a gap or as it is too short
	Untested      // the log has no case of the requirement
	Waived        // all that kept it from passing is excused
	NotApplicable // the rule is for other logs
)

func (s Status) String() string {
	return [...]string{"PASS", "FAIL", "ERROR", "UNDECIDED", "UNTESTED", "WAIVED", "N/A"}[s]
}

// Severity is greater for a verdict that tells more against a log.
func (s Status) Severity() int {
	return slices.Index([]Status{NotApplicable, Untested, Pass, Waived, Undecided, Fail, Error}, s)
}

func worse(a, b Status) Status {
	if b.Severity() > a.Severity() {
		return b
	}
	return a
}

// A tally counts outcomes by their status.
type tally [NotApplicable + 1]int

func tallyOf(logs ...CheckedLog) (t tally) {
	for _, log := range logs {
		for _, outcome := range log.Outcomes {
			t[outcome.Status]++
		}
	}
	return t
}

// total leaves out the rules that are for other logs.
func (t tally) total() (n int) {
	for _, count := range t[:NotApplicable] {
		n += count
	}
	return n
}

// RuleStatus is the verdict on the rule at an index, over all logs. It is [Untested] only if no
// log tests the rule. With [Checks.Strict], any undecided case or untested log leaves it [Undecided].
func (c *Checks) RuleStatus(rule int) Status {
	worst, doubtful := Untested, false
	for _, log := range c.Logs {
		outcome := log.Outcomes[rule]
		worst = worse(worst, outcome.Status)
		doubtful = doubtful || outcome.Status == Untested || outcome.Cases.Undecided > 0
	}
	if c.Strict && doubtful && worst != Untested {
		return worse(worst, Undecided)
	}
	return worst
}

// Status is the result of the whole: the worst [Checks.RuleStatus], where a rule that no log
// tests is worse than one that passes.
func (c *Checks) Status() Status {
	worst, untested := Pass, false
	for rule := range c.Rules {
		status := c.RuleStatus(rule)
		worst, untested = worse(worst, status), untested || status == Untested && len(c.Logs) > 0
	}
	if untested && worst.Severity() < Undecided.Severity() {
		return Untested
	}
	return worst
}

// Summary counts the outcomes in a line.
func (c *Checks) Summary() string {
	noun := "pattern"
	if slices.ContainsFunc(c.Rules, func(r Rule) bool { return r.Kind != "" }) {
		noun = "check"
	}
	summary := wording.Count(len(c.Rules), noun) + " on " + wording.Count(len(c.Logs), "log") + ": "
	if !c.Judged() {
		events := 0
		for _, log := range c.Logs {
			for _, outcome := range log.Outcomes {
				events += outcome.Events
			}
		}
		return summary + wording.Count(events, "event")
	}
	t := tallyOf(c.Logs...)
	summary += fmt.Sprintf("%d passed, %d failed, ", t[Pass], t[Fail])
	for status, word := range []string{Undecided: "undecided", Untested: "untested", Waived: "waived"} {
		if word != "" && t[status] > 0 {
			summary += fmt.Sprintf("%d %s, ", t[status], word)
		}
	}
	return summary + wording.Count(t[Error], "error")
}
