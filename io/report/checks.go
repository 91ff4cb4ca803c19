package report

import (
	"io"
	"math"

	"zonescope/engine/explain"
	"zonescope/internal/campaign"
)

// The types in this file let other programs report on patterns. The commands and the window fill
// in those of package campaign, which also have requirements and waivers, and are free to change.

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
	Pass  = Status(campaign.Pass)
	Fail  = Status(campaign.Fail)
	Error = Status(campaign.Error) // the check could not be run
)

func (s Status) String() string { return campaign.Status(s).String() }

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
	// NeverTriggered says that the pattern's first state never held.
	NeverTriggered bool
	// Listed holds the events, or the worst of them if there are many.
	Listed Table
	// Gaps has a sentence for each of the pattern's channels that lacks a value for some time.
	Gaps []string
}

// Title is the rule as on the command line, such as "forbid overshoot".
func (r Rule) Title() string { return r.full().Title() }

// Summary gives the reason for the outcome's status in a line.
func (o Outcome) Summary() string { return o.full().Summary() }

// Status is the worst of all outcomes.
func (c *Checks) Status() Status { return Status(c.full().Status()) }

// Judged reports whether any pattern is forbidden or required.
func (c *Checks) Judged() bool { return c.full().Judged() }

// Summary counts the outcomes in a line.
func (c *Checks) Summary() string { return c.full().Summary() }

// WriteHTML writes the checks as one document that needs no other file, and has no script.
func (c *Checks) WriteHTML(w io.Writer) error { return c.full().WriteHTML(w) }

// WriteJUnit writes the checks as JUnit XML, with a suite for each log and a case for each rule.
func (c *Checks) WriteJUnit(w io.Writer) error { return c.full().WriteJUnit(w) }

func (c *Checks) full() *campaign.Checks {
	full := &campaign.Checks{}
	for _, rule := range c.Rules {
		full.Rules = append(full.Rules, rule.full())
	}
	for _, log := range c.Logs {
		entry := campaign.CheckedLog{Name: log.Name, Extent: log.Extent, Warnings: log.Warnings}
		for _, outcome := range log.Outcomes {
			entry.Outcomes = append(entry.Outcomes, outcome.full())
		}
		full.Logs = append(full.Logs, entry)
	}
	return full
}

func (r Rule) full() campaign.Rule {
	full := campaign.Rule{Name: r.Name, Description: r.Description, Require: r.Require, Unjudged: r.Unjudged, Settings: r.Settings}
	for _, exhibit := range r.Exhibits {
		full.Exhibits = append(full.Exhibits, campaign.Exhibit(exhibit))
	}
	for _, picture := range r.Pictures {
		full.Pictures = append(full.Pictures, campaign.Picture(picture))
	}
	return full
}

func (o Outcome) full() campaign.Outcome {
	return campaign.Outcome{
		Status: campaign.Status(o.Status), Problem: o.Problem, Events: o.Events, Margin: math.NaN(),
		Best: o.Best, Why: o.Why, NeverTriggered: o.NeverTriggered, Listed: campaign.Table(o.Listed), Gaps: o.Gaps,
	}
}
