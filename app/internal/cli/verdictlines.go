package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"zonescope/app/internal/checker"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/internal/store"
	"zonescope/io/report"
)

// verdictLines prints a line of JSON for each log and check. The cases follow the verdict,
// which is known last, and they may be millions. So they wait in spools, and not in memory.
type verdictLines struct {
	ctx   context.Context
	out   *bufio.Writer
	mutex sync.Mutex
	// spools has one for each sentence, as only the cases of one sentence come in order.
	spools map[logAndCheck][]*store.Spool
}

type logAndCheck struct{ log, check int }

func newVerdictLines(ctx context.Context, w io.Writer) *verdictLines {
	return &verdictLines{ctx: ctx, out: bufio.NewWriter(w), spools: map[logAndCheck][]*store.Spool{}}
}

func (v *verdictLines) spoolsOf(r *checker.Running) []*store.Spool {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	key, sentences := logAndCheck{r.LogIndex, r.Index}, 1
	if r.Requirement != nil {
		sentences = len(r.Requirement.Sentences)
	}
	for len(v.spools[key]) < sentences {
		v.spools[key] = append(v.spools[key], &store.Spool{})
	}
	return v.spools[key]
}

// take spools each case as its beginning, in 8 bytes, and a line of JSON.
func (v *verdictLines) take(r *checker.Running, cases []checker.Case) (err error) {
	spools := v.spoolsOf(r)
	var record []byte
	for _, c := range cases {
		record, err = v.appendCase(binary.LittleEndian.AppendUint64(record[:0], uint64(c.From)), r, c)
		if err != nil {
			return err
		}
		if _, err := spools[c.Sentence].Write(append(record, '\n')); err != nil {
			return err
		}
	}
	return nil
}

func (v *verdictLines) appendCase(dst []byte, r *checker.Running, c checker.Case) ([]byte, error) {
	appendTime := func(dst []byte, key string, t signal.Time) []byte {
		if r.Requirement != nil { // an event has the times that find gives it
			t = requirement.Round(t)
		}
		return r.Log.Tick.Append(append(dst, key...), t)
	}
	dst = append(append(dst, `{"verdict":"`...), verdictWord(c.Status())...)
	dst = appendTime(appendTime(dst, `","from":`, c.From), `,"to":`, c.To)
	dst = appendJSONMargin(append(dst, `,"margin":`...), c.Margin)
	if c.Took >= 0 {
		dst = appendTime(dst, `,"took":`, c.Took)
	}
	if c.Verdict == requirement.Undecided {
		dst = appendJSON(append(dst, `,"reason":`...), r.View().Reason(c.Case))
	}
	if c.Verdict != requirement.Pass {
		why, err := r.Why(v.ctx, c)
		if err != nil {
			return nil, err
		}
		dst = appendJSON(append(dst, `,"why":`...), why)
	}
	return append(dst, '}'), nil
}

// jsonOutcome is a line without its cases.
type jsonOutcome struct {
	Log     string          `json:"log"`
	Check   string          `json:"check"`
	ID      string          `json:"id,omitempty"`
	Verdict string          `json:"verdict"`
	Margin  json.RawMessage `json:"margin"`
	Reason  string          `json:"reason,omitempty"`
	Notes   []string        `json:"notes,omitempty"`
}

func (v *verdictLines) print(checks *report.Checks) error {
	for k, log := range checks.Logs {
		for i, outcome := range log.Outcomes {
			line := jsonOutcome{
				Log: log.Name, Check: checks.Rules[i].Name, ID: checks.Rules[i].ID,
				Verdict: verdictWord(outcome.Status), Margin: appendJSONMargin(nil, outcome.Margin), Notes: outcome.Gaps,
			}
			switch outcome.Status {
			case report.NotApplicable:
				continue
			case report.Error, report.Undecided, report.Untested:
				line.Reason = cmp.Or(outcome.Problem, outcome.Why)
			}
			// The writer keeps its error.
			_, _ = v.out.Write(append(bytes.TrimSuffix(appendJSON(nil, line), []byte("}")), `,"cases":[`...))
			if err := v.printCases(v.spools[logAndCheck{k, i}]); err != nil {
				return err
			}
			_, _ = v.out.WriteString("]}\n")
		}
	}
	return v.out.Flush()
}

// printCases merges the cases of some spools in the order of their beginnings.
func (v *verdictLines) printCases(spools []*store.Spool) error {
	var readers []*caseReader
	for _, spool := range spools {
		r := &caseReader{Reader: bufio.NewReader(spool.Section())}
		if err := r.next(); err != nil {
			return err
		}
		readers = append(readers, r)
	}
	for separator := ""; ; separator = "," {
		readers = slices.DeleteFunc(readers, func(r *caseReader) bool { return r.line == nil })
		if len(readers) == 0 {
			return nil
		}
		first := slices.MinFunc(readers, func(a, b *caseReader) int { return cmp.Compare(a.from, b.from) })
		_, _ = v.out.WriteString(separator)
		_, _ = v.out.Write(first.line[:len(first.line)-1])
		if err := cmp.Or(first.next(), v.ctx.Err()); err != nil {
			return err
		}
	}
}

// caseReader is at one case of a spool. Its line is nil after the last.
type caseReader struct {
	*bufio.Reader
	from signal.Time
	line []byte
}

func (r *caseReader) next() (err error) {
	var from [8]byte
	if _, err = io.ReadFull(r, from[:]); err != nil {
		r.line = nil
		return either(errors.Is(err, io.EOF), nil, err)
	}
	r.from = signal.Time(binary.LittleEndian.Uint64(from[:]))
	r.line, err = r.ReadBytes('\n')
	return err
}

func verdictWord(status report.Status) string { return strings.ToLower(status.String()) }

func appendJSONMargin(dst []byte, margin float64) []byte {
	if math.IsNaN(margin) {
		return append(dst, "null"...)
	}
	return appendJSONScore(dst, pattern.SupInf, margin)
}

// appendJSON is for values that cannot fail to be encoded.
func appendJSON[T any](dst []byte, value T) []byte {
	text := bytes.NewBuffer(dst)
	_ = printJSON(text, value)
	return bytes.TrimSuffix(text.Bytes(), []byte("\n"))
}
