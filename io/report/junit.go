package report

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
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
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Detail  string `xml:",chardata"`
}

func newJUnitCounts(name string, t tally) junitCounts {
	return junitCounts{Name: name, Tests: t.total(), Failures: t[Fail], Errors: t[Error]}
}

// WriteJUnit writes the checks as JUnit XML, with a suite for each log and a case for each rule.
func (c *Checks) WriteJUnit(w io.Writer) error {
	all := junitSuites{junitCounts: newJUnitCounts("Zonescope", count(c.Logs...))}
	for _, log := range c.Logs {
		suite := junitSuite{junitCounts: newJUnitCounts(log.Name, count(log)), Warnings: strings.Join(log.Warnings, "\n")}
		for i, outcome := range log.Outcomes {
			suite.Cases = append(suite.Cases, newJUnitCase(log, c.Rules[i], outcome))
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

func newJUnitCase(log CheckedLog, rule Rule, outcome Outcome) junitCase {
	test := junitCase{Name: rule.Title(), Class: log.Name}
	problem := &junitProblem{Message: outcome.Summary()}
	switch outcome.Status {
	case Fail:
		test.Failure, problem.Detail = problem, outcome.Listed.String()
	case Error:
		test.Error = problem
	}
	test.Output = strings.Join(append([]string{outcome.Summary()}, outcome.Gaps...), "\n")
	return test
}
