package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"unicode"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/io/report"
)

// A verdictPrinter prints what check has found, in one format.
type verdictPrinter interface {
	// take is [checker.Options.Decided].
	take(*checker.Running, []checker.Case) error
	print(*report.Checks) error
}

// verdictTable prints for people: a line for each log and check, and below it the cases that did
// not pass. A pipe may never end, so its cases are printed at once, and not again.
type verdictTable struct {
	ctx    context.Context
	out    io.Writer
	bar    *progress
	isPipe []bool // for each log
	mutex  sync.Mutex
}

func newVerdictTable(ctx context.Context, s Streams, logs []checker.Log, bar *progress) *verdictTable {
	t := &verdictTable{ctx: ctx, out: s.Out, bar: bar}
	for _, log := range logs {
		info := stat(log.Path, s.In)
		t.isPipe = append(t.isPipe, info == nil && log.Path == spec.StandardInput || info != nil && !info.Mode().IsRegular())
	}
	return t
}

func (t *verdictTable) take(r *checker.Running, cases []checker.Case) error {
	if !t.isPipe[r.LogIndex] || r.Requirement == nil {
		return nil
	}
	var lines bytes.Buffer
	for _, c := range cases {
		why, err := r.Why(t.ctx, c)
		if err != nil {
			return err
		}
		fmt.Fprintln(&lines, oneLine(fmt.Sprintf("%s: %s  [%s]", verdictWord(c.Status()), why, r.Check.Title())))
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.bar.erase()
	_, err := lines.WriteTo(t.out)
	return err
}

func (t *verdictTable) print(checks *report.Checks) error {
	var table report.Table
	var details [][]string // below each row
	for k, log := range checks.Logs {
		for i, outcome := range log.Outcomes {
			if outcome.Status == report.NotApplicable {
				continue
			}
			summary := strings.Join(append([]string{outcome.Summary()}, outcome.Gaps...), "; ")
			table.Rows = append(table.Rows, []string{outcome.Status.String(), log.Name, checks.Rules[i].Title(), summary})
			details = append(details, either(t.isPipe[k], nil, outcome.Details()))
		}
	}
	var text strings.Builder
	for i, row := range slices.Collect(strings.Lines(table.String())) {
		text.WriteString(row)
		for _, detail := range details[i] {
			text.WriteString("    " + oneLine(detail) + "\n")
		}
	}
	for _, line := range closingLines(checks) {
		text.WriteString(oneLine(line) + "\n")
	}
	_, err := io.WriteString(t.out, text.String())
	return err
}

// closingLines give the waivers that had an effect, whatever keeps the whole from passing
// that no single verdict shows, and the counts.
func closingLines(checks *report.Checks) (lines []string) {
	for _, w := range checks.Waivers {
		if w.Excused > 0 {
			lines = append(lines, fmt.Sprintf("waived %s on %s from %s to %s: %s%s", w.Check, w.Log, w.From, w.To, w.Reason, either(w.By == "", "", " ("+w.By+")")))
		}
	}
	lenient := *checks
	lenient.Strict = false
	for i, rule := range checks.Rules {
		if status := checks.RuleStatus(i); status == report.Untested {
			lines = append(lines, "no log tests "+rule.Title())
		} else if status != lenient.RuleStatus(i) {
			lines = append(lines, "an undecided case or an untested log keeps a strict check from passing: "+rule.Title())
		}
	}
	return append(lines, checks.Summary())
}

// oneLine keeps a text from a plan or a log from breaking its line, or steering the terminal.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune { return either(unicode.IsControl(r), ' ', r) }, text)
}

// printTroubles prints the warnings and errors of a run where those belong, whatever the format.
func printTroubles(s Streams, checks *report.Checks) {
	for _, log := range checks.Logs {
		for _, warning := range log.Warnings {
			s.warn("%s: %s", log.Name, warning)
		}
		for i, outcome := range log.Outcomes {
			if outcome.Status != report.Error {
				continue
			}
			if log.Extent == "" { // all have the same error
				fail(s.Err, errors.New(outcome.Problem))
				break
			}
			fail(s.Err, fmt.Errorf("%s: %s: %s", log.Name, checks.Rules[i].Title(), outcome.Problem))
		}
	}
	for i, w := range checks.Waivers {
		if w.Problem != "" {
			s.warn("waiver %d, of %s on %s, has no effect: %s", i+1, w.Check, w.Log, w.Problem)
		}
	}
}
