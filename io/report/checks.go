package report

import (
	"fmt"
	"slices"

	"zonescope/engine/explain"
	"zonescope/engine/present"
)

// Checks is the outcome of some rules on some logs.
type Checks struct {
	Rules []Rule
	Logs  []CheckedLog
}

// Rule is a pattern that a log must, or must not, show.
type Rule struct {
	Name, Description string
	Require           bool
	// Unjudged says that the pattern is neither forbidden nor required, only looked
	// for. Its outcomes pass, and a report gives them no verdict.
	Unjudged bool
	// Settings gives the threshold, parameters and bindings in use, each as "name = value".
	Settings []string
	// Exhibits are the worst cases in all logs, the worst first.
	Exhibits []Exhibit
	// Pictures are further figures about the pattern, such as the trend of a measure.
	Pictures []Picture
}

// Picture is a figure with its caption.
type Picture struct {
	Caption string
	PNG     []byte
}

// Title is the rule as on the command line, such as "forbid overshoot".
func (r Rule) Title() string {
	switch {
	case r.Unjudged:
		return r.Name
	case r.Require:
		return "require " + r.Name
	}
	return "forbid " + r.Name
}

// Exhibit is an event, or a closest miss, with its figure.
type Exhibit struct {
	Log         int // the index in [Checks.Logs]
	Caption     string
	Explanation explain.Explanation
	PNG         []byte
}

// CheckedLog is a log and how it fared.
type CheckedLog struct {
	Name string
	// Extent says how large the log is. It is empty if the log could not be read.
	Extent   string
	Warnings []string
	// Outcomes has one entry for each rule.
	Outcomes []Outcome
}

// Status is the verdict on a rule and a log. A greater one is worse.
type Status uint8

// The verdicts.
const (
	Pass Status = iota
	Fail
	Error // the check could not be run
)

func (s Status) String() string { return [...]string{"PASS", "FAIL", "ERROR"}[s] }

// Outcome is how one log fared under one rule.
type Outcome struct {
	Status Status
	// Problem is the cause of an [Error].
	Problem string
	Events  int
	// Best says how well the best stretch matches, as in "best margin +2 V".
	Best string
	// Why explains the strongest event, or the closest miss, in a sentence or two.
	Why string
	// NeverTriggered says that the pattern's first state never held. That state may be a trigger, or the fault itself.
	NeverTriggered bool
	// Listed holds the events, or the worst of them if there are many.
	Listed Table
	// Gaps has a sentence for each of the pattern's channels that lacks a value for some time.
	Gaps []string
}

// Summary gives the reason for the outcome's status in a line.
func (o Outcome) Summary() string {
	switch {
	case o.Status == Error:
		return o.Problem
	case o.NeverTriggered:
		return "never triggered: no events, " + o.Best
	case o.Events == 0:
		return "no events, " + o.Best
	}
	return Count(o.Events, "event") + ", " + o.Best
}

// Count puts a noun in the plural as n needs it.
func Count(n int, noun string) string { return present.Count(n, noun) }

// A tally counts outcomes by their status.
type tally [Error + 1]int

func tallyOf(logs ...CheckedLog) (t tally) {
	for _, log := range logs {
		for _, outcome := range log.Outcomes {
			t[outcome.Status]++
		}
	}
	return t
}

func (t tally) total() int { return t[Pass] + t[Fail] + t[Error] }

// Status is the worst of all outcomes.
func (c *Checks) Status() (worst Status) {
	for status, n := range tallyOf(c.Logs...) {
		if n > 0 {
			worst = Status(status)
		}
	}
	return worst
}

// Judged reports whether any pattern is forbidden or required.
func (c *Checks) Judged() bool {
	return slices.ContainsFunc(c.Rules, func(r Rule) bool { return !r.Unjudged })
}

// Summary counts the outcomes in a line.
func (c *Checks) Summary() string {
	events := 0
	for _, log := range c.Logs {
		for _, outcome := range log.Outcomes {
			events += outcome.Events
		}
	}
	summary := Count(len(c.Rules), "pattern") + " on " + Count(len(c.Logs), "log") + ": "
	if t := tallyOf(c.Logs...); c.Judged() {
		summary += fmt.Sprintf("%d passed, %d failed, %s", t[Pass], t[Fail], Count(t[Error], "error"))
	} else {
		summary += Count(events, "event")
	}
	return summary
}
