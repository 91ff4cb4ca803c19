package logfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/table"
)

const (
	// sampleLines is how many lines the detector sees, unless they have no table.
	sampleLines = 1000
	// sampleBytes cuts the sample of a wide table short, and maxSample ends the search for a table.
	sampleBytes, maxSample = 1 << 20, 8 << 20
	// maxPasses is the most times that a file is read. Each revision settles one
	// thing for good, so real files take two or three at worst.
	maxPasses = 12
)

// text reads a log that is, or has been turned into, delimited text.
type text struct {
	in       *input
	given    guess.Given
	progress func(done, total int64)

	format   string
	gzipped  bool
	encoding lines.Encoding
	sheets   []string
	// growing says that a last line without a line end is still being written.
	growing bool
	guess.Account

	sample layout.Sample
	// sampledAll says that the sample is the whole text.
	sampledAll bool
	// whole is all of a text so short that the detector has read it.
	whole  *lines.Block
	layout *layout.Layout // the latest, even if it is only partly known
}

// meter counts the bytes that are read.
type meter struct {
	source      io.Reader
	done, total int64
	report      func(done, total int64)
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.source.Read(p)
	if m.done += int64(n); m.report != nil && n > 0 {
		m.report(m.done, m.total)
	}
	return n, err
}

// lines reads raw, the file from its start, as lines.
func (t *text) lines(raw io.Reader) (*lines.Reader, error) {
	r, err := t.bytes(raw)
	if err == nil {
		r, err = t.encoding.Decode(r)
	}
	return lines.NewReader(r), err
}

func (t *text) metered(raw io.Reader) io.Reader {
	return &meter{source: raw, total: max(0, t.in.size), report: t.progress}
}

// detect finds the layout from the first lines.
func (t *text) detect() error {
	r, err := t.lines(t.in.fromStart())
	if err != nil {
		return err
	}
	var read []byte
	ended, open := false, false
	for wanted, room := t.wantedLines(), sampleBytes; ; wanted, room = 8*wanted, maxSample {
		for !ended && len(read) < maxSample && !isEnough(read, wanted, room) {
			block, err := r.Next(nil)
			if err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			if open = block.Open; open && t.growing {
				block.Text = firstLines(block.Text, block.Count()-1)
			}
			if ended = err != nil || block.Last; read == nil {
				read = block.Text
			} else {
				read = append(read, block.Text...)
			}
		}
		if ended && !t.growing {
			t.whole = &lines.Block{Text: read, Line: 1, Last: true, Open: open}
		}
		sample := firstLines(read, wanted)
		t.sampledAll = ended && len(sample) == len(read)
		err := t.detectIn(sample)
		if !errors.Is(err, layout.ErrNoTable) || len(sample) == len(read) && (ended || len(read) >= maxSample) || wanted > 100*sampleLines {
			return err
		}
	}
}

func (t *text) detectIn(sample []byte) (err error) {
	t.sample.Text = string(sample)
	if t.layout, err = layout.Detect(t.sample, t.given); errors.Is(err, layout.ErrNoTable) {
		return fmt.Errorf("%w, so this is not a log; if it is, set --separator, --encoding or --data-line", err)
	}
	return err
}

func (t *text) wantedLines() int {
	header, _ := strconv.Atoi(t.given[guess.HeaderLine]) // absent is 0
	data, _ := strconv.Atoi(t.given[guess.DataLine])
	if t.given[guess.HeaderLine] != "" && t.given[guess.Separator] != "" { // little is left to find
		return sampleLines/10 + min(max(header, data), maxSample)
	}
	return sampleLines + min(max(header, data), maxSample)
}

func isEnough(sample []byte, wanted, room int) bool {
	const few = 20
	count := lines.Block{Text: sample}.Count()
	return count >= wanted || len(sample) >= room && count >= few && wanted == sampleLines
}

func firstLines(text []byte, count int) []byte {
	end := 0
	for ; count > 0 && end < len(text); count-- {
		end += slices.Index(text[end:], '\n') + 1
	}
	return text[:end]
}

// settle reads the rows, by calling fill, as often as it takes to read them rightly.
func (t *text) settle(keep bool, fill func(*table.Table) error) (*table.Table, table.Plan, error) {
	plan := table.Plan{Layout: t.layout, Given: t.given}
	for range maxPasses {
		rows := table.New(plan, keep)
		if err := fill(rows); err != nil {
			return nil, plan, err
		}
		next, right, err := rows.Revise()
		if plan, t.layout = next, next.Layout; right || err != nil {
			return rows, plan, err
		}
		rows.Release()
	}
	return nil, plan, errors.New("the columns read differently each time: set --time-column, --decimal or --text-columns")
}

// scan reads the whole text.
func (t *text) scan(ctx context.Context, keep bool) (*table.Table, table.Plan, error) {
	if t.layout == nil {
		if err := t.detect(); err != nil {
			return nil, table.Plan{}, err
		}
	}
	if t.whole != nil {
		return t.settle(keep, func(rows *table.Table) error {
			rows.Reserve(t.whole.Count())
			return errors.Join(ctx.Err(), rows.Add(*t.whole))
		})
	}
	count := 0
	if keep && t.layout.Long == nil {
		var err error
		if count, err = t.countLines(ctx); err != nil {
			return nil, table.Plan{}, err
		}
	}
	return t.settle(keep, func(rows *table.Table) error {
		r, err := t.lines(t.metered(t.in.fromStart()))
		if err != nil {
			return err
		}
		rows.Reserve(count)
		return rows.AddAll(ctx, r)
	})
}

// countLines takes a tenth of the time of parsing them, and halves the memory of doing so.
func (t *text) countLines(ctx context.Context) (count int, err error) {
	r, err := t.lines(t.in.fromStart())
	for block := (lines.Block{}); err == nil; {
		if block, err = r.Next(block.Text); err == nil {
			count, err = r.Lines(), ctx.Err()
		}
		if count*t.layout.ValuesPerRow() > table.MaxValues {
			return 0, table.ErrTooLarge
		}
	}
	if errors.Is(err, io.EOF) {
		return count, nil
	}
	return 0, err
}

func (t *text) load(ctx context.Context) (*File, error) {
	rows, _, err := t.scan(ctx, true)
	if err != nil {
		return nil, err
	}
	return t.file(rows)
}

func (t *text) file(rows *table.Table) (*File, error) {
	result, err := rows.Result()
	if err != nil {
		return nil, err
	}
	return &File{Log: signal.NewLog(result.Header, result.Span, rows.Series()), Report: t.report(result), Final: result.Span.To}, nil
}

func (t *text) summarize(ctx context.Context) (*Summary, error) {
	rows, _, err := t.scan(ctx, false)
	if err != nil {
		return nil, err
	}
	result, err := rows.Result()
	if err != nil {
		return nil, err
	}
	summary := &Summary{Header: result.Header, Span: result.Span, Report: t.report(result)}
	for i := range result.Channels {
		summary.Ranges = append(summary.Ranges, Range{result.Min[i], result.Max[i]})
	}
	return summary, nil
}

func (t *text) report(result *table.Result) Report {
	return Report{result.Rows, result.LastStamp, t.decisions(result.Decisions), slices.Concat(t.Warnings, result.Warnings), nil}
}

// decisions puts what is known of the file before what is known of its table.
func (t *text) decisions(ofTable []guess.Decision) []Decision {
	var first guess.Account
	if strings.HasPrefix(t.sample.Text, "LabVIEW Measurement") {
		first.Decide("format", "lvm")
	} else {
		first.Decide("format", t.format)
	}
	if t.gzipped {
		first.Decide("compression", "gzip")
	}
	switch {
	case t.format == "xlsx":
	case t.encoding.Name != "":
		first.Decide(guess.Encoding, t.encoding.Name)
	case utf8.ValidString(t.sample.Text):
		first.Decide(guess.Encoding, "utf-8")
	default:
		first.Decide(guess.Encoding, "windows-1252")
	}
	return decisions(slices.Concat(first.Decisions, t.Decisions, ofTable), t.given)
}
