package cli

import (
	"bytes"
	"cmp"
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
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/requirement"
)

// A verdictPrinter prints what check has found, in one format.
type verdictPrinter interface {
	// listen asks for the cases that the printer needs.
	listen(*checker.Options)
	print(*campaign.Checks) error
}

// verdictTable prints for people: a line for each log and check, and below it the cases that did
// not pass. A pipe may never end, so its cases are printed at once, and not again.
type verdictTable struct {
	ctx     context.Context
	streams Streams
	bar     *progress
	isPipe  []bool // for each log

	mutex sync.Mutex
	// pending has the cases that were open at the last look, so that each is told only once.
	pending map[logAndCheck]map[pendingCase]bool
}

type pendingCase struct {
	sentence int
	from     signal.Time
	verdict  requirement.Verdict
}

func newVerdictTable(ctx context.Context, s Streams, logs []checker.Log, bar *progress) *verdictTable {
	t := &verdictTable{ctx: ctx, streams: s, bar: bar, pending: map[logAndCheck]map[pendingCase]bool{}}
	for _, log := range logs {
		info := stat(log.Path, s.In)
		t.isPipe = append(t.isPipe, info == nil && log.Path == spec.StandardInput || info != nil && !info.Mode().IsRegular())
	}
	return t
}

func (t *verdictTable) listen(o *checker.Options) {
	if slices.Contains(t.isPipe, true) {
		o.Decided = func(r *checker.Running, cases []checker.Case) error { return t.printCases(t.streams.Out, r, cases) }
		o.Pending = t.printPending
	}
}

// printPending writes to standard error, since what is pending depends on when the rows arrive.
func (t *verdictTable) printPending(r *checker.Running, cases []checker.Case) error {
	key, open := logAndCheck{r.LogIndex, r.Index}, map[pendingCase]bool{}
	t.mutex.Lock()
	told := t.pending[key]
	t.pending[key] = open
	t.mutex.Unlock()
	return t.printCases(t.streams.Err, r, slices.DeleteFunc(cases, func(c checker.Case) bool {
		this := pendingCase{c.Sentence, c.From, c.Verdict}
		open[this] = true
		return told[this]
	}))
}

func (t *verdictTable) printCases(w io.Writer, r *checker.Running, cases []checker.Case) error {
	if !t.isPipe[r.LogIndex] || r.Requirement == nil {
		return nil
	}
	var lines bytes.Buffer
	title := oneLine(cmp.Or(r.Check.ID, r.Check.Title()))
	for _, c := range cases {
		why, err := r.Why(t.ctx, c)
		if err != nil {
			return err
		}
		verdict := verdictWord(c.Status())
		if c.Pending {
			verdict = [...]string{requirement.Pass: "pending, passing", requirement.Undecided: "pending", requirement.Fail: "pending, failing"}[c.Verdict]
		}
		fmt.Fprintf(&lines, "%s: %s  [%s]\n", verdict, oneLine(why), title)
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.bar.erase()
	_, err := lines.WriteTo(w)
	return err
}

func (t *verdictTable) print(checks *campaign.Checks) error {
	var table campaign.Table
	var details [][]string // below each row
	for k, log := range checks.Logs {
		for i, outcome := range log.Outcomes {
			if outcome.Status == campaign.NotApplicable {
				continue
			}
			summary := strings.Join(append([]string{outcome.Summary()}, outcome.Gaps...), "; ")
			table.Rows = append(table.Rows, []string{outcome.Status.String(), log.Name, checks.Rules[i].Title(), summary})
			details = append(details, append(either(t.isPipe[k], nil, outcome.Details()), outcome.WaiverLines()...))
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
	_, err := io.WriteString(t.streams.Out, text.String())
	return err
}

// closingLines give whatever keeps the whole from passing that no single verdict shows, and the counts.
func closingLines(checks *campaign.Checks) (lines []string) {
	lenient := *checks
	lenient.Strict = false
	for i, rule := range checks.Rules {
		applies := func(log campaign.CheckedLog) bool { return log.Outcomes[i].Status != campaign.NotApplicable }
		if status := checks.RuleStatus(i); !slices.ContainsFunc(checks.Logs, applies) {
			lines = append(lines, "no log tests "+rule.Title()+", as none fits its globs")
		} else if status == campaign.Untested {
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
func printTroubles(s Streams, checks *campaign.Checks) {
	for _, log := range checks.Logs {
		for _, warning := range log.Warnings {
			s.warn("%s: %s", log.Name, warning)
		}
		for i, outcome := range log.Outcomes {
			if outcome.Status != campaign.Error {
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
