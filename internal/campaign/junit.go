package campaign

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Skipped  int    `xml:"skipped,attr,omitempty"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Cases    []junitCase `xml:"testcase"`
	Warnings string      `xml:"system-err,omitempty"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Detail  string `xml:",chardata"`
}

func newJUnitCounts(name string, t tally) junitCounts {
	return junitCounts{Name: name, Tests: t.total(), Failures: t[Fail], Errors: t[Error], Skipped: t[Undecided] + t[Untested] + t[Waived]}
}

// WriteJUnit writes the checks as JUnit XML, with a suite for each log and a case for each rule.
// One that is undecided, untested or waived is skipped, since it has neither passed nor failed.
func (c *Checks) WriteJUnit(w io.Writer) error {
	logs := c.strictLogs()
	all := junitSuites{junitCounts: newJUnitCounts("Zonescope", tallyOf(logs...))}
	taken := map[string]bool{}
	for _, log := range logs {
		class := className(log.Name, taken)
		suite := junitSuite{junitCounts: newJUnitCounts(log.Name, tallyOf(log)), Warnings: strings.Join(log.Warnings, "\n")}
		for i, outcome := range log.Outcomes {
			if outcome.Status != NotApplicable {
				suite.Cases = append(suite.Cases, newJUnitCase(log, class, c.Rules[i], outcome))
			}
		}
		all.Suites = append(all.Suites, suite)
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	if err != nil {
		return err
	}
	_, err = w.Write(slices.Concat([]byte(xml.Header), text, []byte("\n")))
	return err
}

// strictLogs is a copy of the logs in which a pass that [Checks.Strict] refuses is undecided.
// JUnit has no verdict on the whole that could say so.
func (c *Checks) strictLogs() []CheckedLog {
	logs := slices.Clone(c.Logs)
	for i := range logs {
		logs[i].Outcomes = slices.Clone(logs[i].Outcomes)
		for k, outcome := range logs[i].Outcomes {
			if c.Strict && outcome.OnlyPartlyDecided() {
				logs[i].Outcomes[k].Status = Undecided
			}
		}
	}
	return logs
}

// className is a log's name without dots, and unlike those already taken. Jenkins
// reads what follows the last dot as the class, which would be "csv" for every log.
func className(log string, taken map[string]bool) string {
	plain := strings.ReplaceAll(log, ".", "_")
	name := plain
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s (%d)", plain, n)
	}
	taken[name] = true
	return name
}

func newJUnitCase(log CheckedLog, class string, rule Rule, outcome Outcome) junitCase {
	test := junitCase{Name: rule.Title(), Class: class, File: log.Name}
	test.Output = strings.Join(slices.Concat([]string{outcome.Summary()}, outcome.Gaps, outcome.WaiverLines()), "\n")
	problem := &junitProblem{Message: outcome.Summary(), Detail: junitBody(log, rule, outcome)}
	switch {
	case outcome.Status == Fail:
		test.Failure = problem
	case outcome.Status == Error:
		test.Error = problem
	case outcome.Status != Pass:
		problem.Message = outcome.Status.String() + ": " + problem.Message
		test.Skipped = problem
	case outcome.OfRequirement:
		test.Output = strings.Join(append([]string{test.Output, outcome.Why}, outcome.Details()...), "\n")
	case len(outcome.Listed.Rows) > 0: // the events of a required pattern, with their measures
		test.Output += "\n\n" + junitEvents(outcome)
	}
	return test
}

// junitBody tells the whole story of an outcome that is no pass, as GitLab shows nothing else of it.
func junitBody(log CheckedLog, rule Rule, outcome Outcome) string {
	opening := "The forbidden pattern %s occurs in %s: %s"
	why := []string{outcome.Why}
	if details := outcome.Details(); len(details) > 0 {
		why = details
	}
	switch {
	case rule.Kind != "":
		opening = "The requirement %s has the verdict " + outcome.Status.String() + " on %s: %s"
	case outcome.Status == Error:
		opening = "The pattern %s could not be checked on %s: %s"
	case rule.Require:
		opening = "The required pattern %s does not occur in %s: %s"
	}
	lines := []string{
		fmt.Sprintf(opening, rule.Name, log.Name, outcome.Summary()),
		rule.Text, rule.Description, strings.Join(rule.Settings, ", "),
	}
	if rule.Kind != "" && rule.Formal != rule.Name {
		lines = append(lines, rule.Formal)
	}
	lines = slices.Concat(lines, why, outcome.Gaps, outcome.WaiverLines(), []string{junitEvents(outcome)})
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}

func junitEvents(outcome Outcome) string {
	table := outcome.Listed.String()
	if listed := len(outcome.Listed.Rows); listed > 0 && listed < outcome.Events {
		table += fmt.Sprintf("These %d are the strongest.\n", listed)
	}
	return table
}
