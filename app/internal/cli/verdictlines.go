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
	"slices"
	"sync"

	"zonescope/app/internal/checker"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/requirement"
	"zonescope/internal/store"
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

const (
	bufferSize = 64 << 10
	// caseHeadSize is that of what comes before a case's JSON in a spool: 8 bytes for its beginning, and 4 for its length.
	caseHeadSize = 12
)

type logAndCheck struct{ log, check int }

func newVerdictLines(ctx context.Context, w io.Writer) *verdictLines {
	return &verdictLines{ctx: ctx, out: bufio.NewWriterSize(w, bufferSize), spools: map[logAndCheck][]*store.Spool{}}
}

func (v *verdictLines) listen(o *checker.Options) { o.Decided = v.take }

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

func (v *verdictLines) take(r *checker.Running, cases []checker.Case) (err error) {
	spools := v.spoolsOf(r)
	record := make([]byte, caseHeadSize)
	for _, c := range cases {
		record, err = v.appendCase(record[:caseHeadSize], r, c)
		if err != nil {
			return err
		}
		binary.LittleEndian.PutUint64(record, uint64(c.From))
		binary.LittleEndian.PutUint32(record[8:], uint32(len(record)-caseHeadSize))
		if _, err := spools[c.Sentence].Write(record); err != nil {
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
	if r.Requirement != nil && c.Verdict != requirement.Undecided {
		dst = appendTime(dst, `,"at":`, c.Closest())
	}
	if c.Took >= 0 {
		dst = appendTime(dst, `,"took":`, c.Took)
	}
	if c.Verdict == requirement.Undecided {
		dst = appendJSONText(append(dst, `,"reason":`...), r.View().Reason(c.Case))
	}
	if c.Verdict != requirement.Pass {
		why, err := r.Why(v.ctx, c)
		if err != nil {
			return nil, err
		}
		dst = appendJSONText(append(dst, `,"why":`...), why)
	}
	return append(dst, '}'), nil
}

// jsonOutcome is a line without its cases.
type jsonOutcome struct {
	Log     string          `json:"log"`
	Check   string          `json:"check"`
	Verdict string          `json:"verdict"`
	Margin  json.RawMessage `json:"margin"`
	Unit    string          `json:"unit,omitempty"`
	Kind    string          `json:"kind"`
	ID      string          `json:"id,omitempty"`
	Text    string          `json:"text,omitempty"`
	Reason  string          `json:"reason,omitempty"`
	Why     string          `json:"why,omitempty"`
	Notes   []string        `json:"notes,omitempty"`
	Waivers []jsonWaiver    `json:"waivers,omitempty"`
}

type jsonWaiver struct {
	From    string `json:"from"`
	To      string `json:"to"`
	Reason  string `json:"reason"`
	By      string `json:"by,omitempty"`
	Excused int    `json:"excused"`
	Problem string `json:"problem,omitempty"`
}

func newJSONOutcome(log string, rule campaign.Rule, outcome campaign.Outcome) jsonOutcome {
	line := jsonOutcome{
		Log: log, Check: rule.Name, Kind: cmp.Or(rule.Kind, either(rule.Require, "require", "forbid")), ID: rule.ID, Text: rule.Text,
		Verdict: verdictWord(outcome.Status), Margin: appendJSONMargin(nil, outcome.Margin), Unit: outcome.Unit, Notes: outcome.Gaps,
	}
	switch outcome.Status {
	case campaign.Error, campaign.Undecided, campaign.Untested:
		line.Reason = cmp.Or(outcome.Problem, outcome.Why)
	default:
		line.Why = outcome.Why
	}
	for _, w := range outcome.Waivers {
		line.Waivers = append(line.Waivers, jsonWaiver{w.From, w.To, w.Reason, w.By, w.Excused, w.Problem})
	}
	return line
}

func (v *verdictLines) print(checks *campaign.Checks) error {
	for k, log := range checks.Logs {
		for i, outcome := range log.Outcomes {
			if outcome.Status == campaign.NotApplicable {
				continue
			}
			line := newJSONOutcome(log.Name, checks.Rules[i], outcome)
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
		r := &caseReader{Reader: bufio.NewReaderSize(spool.Section(), bufferSize)}
		if err := r.next(); err != nil {
			return err
		}
		readers = append(readers, r)
	}
	for separator := ""; ; separator = "," {
		readers = slices.DeleteFunc(readers, func(r *caseReader) bool { return r.text == nil })
		if len(readers) == 0 {
			return nil
		}
		first := slices.MinFunc(readers, func(a, b *caseReader) int { return cmp.Compare(a.from, b.from) })
		_, _ = v.out.WriteString(separator)
		_, _ = v.out.Write(first.text)
		if err := cmp.Or(first.next(), v.ctx.Err()); err != nil {
			return err
		}
	}
}

// caseReader is at one case of a spool. Its text is nil after the last.
type caseReader struct {
	*bufio.Reader
	head [caseHeadSize]byte
	from signal.Time
	text []byte
}

func (r *caseReader) next() error {
	if _, err := io.ReadFull(r, r.head[:]); err != nil {
		r.text = nil
		return either(errors.Is(err, io.EOF), nil, err)
	}
	size := int(binary.LittleEndian.Uint32(r.head[8:]))
	r.from, r.text = signal.Time(binary.LittleEndian.Uint64(r.head[:])), slices.Grow(r.text[:0], size)[:size]
	_, err := io.ReadFull(r, r.text)
	return err
}

func verdictWord(status campaign.Status) string { return verdictWords[status] }

var verdictWords = [...]string{
	campaign.Pass: "pass", campaign.Fail: "fail", campaign.Error: "error", campaign.Undecided: "undecided", campaign.Untested: "untested", campaign.Waived: "waived",
}
