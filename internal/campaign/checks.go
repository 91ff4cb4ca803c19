// Package campaign holds the verdicts of some checks on some logs, sums them up, and writes
// them as JUnit XML and as one HTML page.
//
// Whatever came from a user, such as the name of a channel, stays text in both. Equal verdicts
// give equal files.
package campaign

import (
	"slices"

	"zonescope/engine/explain"
)

// Checks is the outcome of some rules on some logs.
type Checks struct {
	Rules []Rule
	Logs  []CheckedLog
	// Strict says that an undecided case or an untested log keeps the whole from passing.
	Strict bool
	// About has the title and other facts about the test.
	About   []Fact
	Waivers []Waiver
	// Command repeats the checks, if one does. Files are those that say what to check and how.
	Command string
	Files   []File
}

// File is one that the results rest on.
type File struct {
	// Role says what it is, such as "Plan" or "Log".
	Role, Name string
	// SHA256 is in hexadecimal. If it is empty, Problem says why.
	SHA256, Problem string
}

// Fact is a line about a test, such as its title, the bench or a serial number.
type Fact struct{ Key, Value string }

// Waiver is an excuse for some cases of one rule on one log, and what came of it.
type Waiver struct {
	Check, Log, SHA256 string
	From, To           string
	Reason, By         string
	// Excused counts the cases, events and gaps that it has excused.
	Excused int
	// Problem says why it has no effect. It is empty if it has one.
	Problem string
}

// Rule is a requirement, or a pattern that a log must, or must not, show.
type Rule struct {
	Name, Description string
	// ID and Text are its number and its words in the specification, if it has any.
	ID, Text string
	// Kind is "assert" or "stl" for a requirement, and empty for a pattern. Formal is the text
	// that is checked, and Reading says a requirement in plain words.
	Kind, Formal, Reading string
	Require               bool
	// Unjudged says that the pattern is neither forbidden nor required, only looked
	// for. Its outcomes pass, and a report gives them no verdict.
	Unjudged bool
	// Settings gives the threshold, parameters and bindings in use, each as "name = value".
	Settings []string
	// Exhibits are the worst cases in all logs, the worst first.
	Exhibits []Exhibit
	// Pictures are further figures about the pattern, such as the trend of a measure.
	Pictures []Picture
	// Notes say why a case could not be drawn.
	Notes []string
}

// Picture is a figure with its caption.
type Picture struct {
	Caption string
	PNG     []byte
}

// Title is the rule's id and name, and for a pattern what is demanded, such as "forbid overshoot".
func (r Rule) Title() string {
	id := ""
	if r.ID != "" && r.ID != r.Name {
		id = r.ID + " "
	}
	switch {
	case r.Unjudged, r.Kind != "", r.ID == r.Name && r.ID != "":
		return id + r.Name
	case r.Require:
		return id + "require " + r.Name
	}
	return id + "forbid " + r.Name
}

// Exhibit is a case, an event or a closest miss, with its figure.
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
	// Span says when it starts and ends, and Settings how it was read, each as "name = value".
	Span     string
	Settings []string
	Files    []File
	// Outcomes has one entry for each rule.
	Outcomes []Outcome
}

// Judged reports whether any rule gives a verdict.
func (c *Checks) Judged() bool {
	return slices.ContainsFunc(c.Rules, func(r Rule) bool { return !r.Unjudged })
}
