package logfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/named"
)

const (
	// sampleLines is how many lines the detector sees, unless they have no table.
	sampleLines = 1000
	// sampleBytes cuts the sample of a wide table short, and maxSample ends the search for a table.
	sampleBytes, maxSample = 1 << 20, 8 << 20
)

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
func (r *reader) lines(raw io.Reader) (*lines.Reader, error) {
	text, err := r.bytes(raw)
	if err == nil {
		text, err = r.encoding.Decode(text)
	}
	return lines.NewReader(text), err
}

func (r *reader) linesWithProgress() (*lines.Reader, error) {
	return r.lines(&meter{source: r.in.fromStart(), total: max(0, r.in.size), report: r.progress})
}

// detect finds the table from the first lines.
func (r *reader) detect() error {
	text, err := r.lines(r.in.fromStart())
	if err != nil {
		return err
	}
	var read []byte
	ended := false
	for wanted, room := r.wantedLines(), sampleBytes; ; wanted, room = 8*wanted, maxSample {
		for !ended && len(read) < maxSample && !isEnough(read, wanted, room) {
			block, err := text.Next(nil)
			if err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			if block.Open && r.growing {
				block.Text = firstLines(block.Text, block.Count()-1)
			}
			if ended = err != nil || block.Last; read == nil {
				read = block.Text
			} else {
				read = append(read, block.Text...)
			}
		}
		sample := firstLines(read, wanted)
		r.sampledAll = ended && len(sample) == len(read)
		err := r.detectIn(sample)
		if !errors.Is(err, delimited.ErrNoTable) || len(sample) == len(read) && (ended || len(read) >= maxSample) || wanted > 100*sampleLines {
			return err
		}
	}
}

func (r *reader) detectIn(sample []byte) (err error) {
	if r.sample.Text = string(sample); r.format != "xlsx" {
		r.sample.Format, r.format = named.Recognize(r.sample.Text), "text"
	}
	// Those settings say that a text is a table, which a serial capture can also be read as.
	if r.sample.Format == (named.Serial{}) && r.given[guess.Separator]+r.given[guess.HeaderLine]+r.given[guess.DataLine] != "" {
		r.sample.Format = nil
	}
	if r.sample.Format != nil {
		r.format = r.sample.Format.Name()
		if err := r.refuse(guess.Separator, guess.HeaderLine, guess.DataLine); err != nil {
			return err
		}
	}
	if r.text, err = delimited.Detect(r.sample, r.given); errors.Is(err, delimited.ErrNoTable) {
		if start := strings.Join(strings.Fields(r.sample.Text[:min(len(sample), 64)]), ""); strings.HasPrefix(strings.TrimLeft(start, "["), `{"`) {
			return fmt.Errorf("%w: JSON is not a log unless each line is one object; jq -c '.[]' makes those of an array", err)
		}
		return fmt.Errorf("%w, so this is not a log; if it is, set --separator, --encoding or --data-line", err)
	}
	r.text.Lines = r.linesWithProgress
	return err
}

func (r *reader) wantedLines() int {
	skipped := min(max(r.given.Line(guess.HeaderLine), r.given.Line(guess.DataLine)), maxSample)
	if r.given[guess.HeaderLine] != "" && r.given[guess.Separator] != "" { // little is left to find
		return sampleLines/10 + skipped
	}
	return sampleLines + skipped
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

// countLines takes a tenth of the time of parsing them, and halves the memory of doing so.
func (r *reader) countLines(ctx context.Context) (count int, err error) {
	text, err := r.lines(r.in.fromStart())
	for block := (lines.Block{}); err == nil; {
		if block, err = text.Next(block.Text); err == nil {
			count, err = text.Lines(), ctx.Err()
		}
		if count*len(r.text.Columns) > layout.MaxValues {
			return 0, layout.ErrTooLarge
		}
	}
	if errors.Is(err, io.EOF) {
		return count, nil
	}
	return 0, err
}

// describeText tells what kind of text the file is.
func (r *reader) describeText(account *guess.Account) {
	if strings.HasPrefix(r.sample.Text, "LabVIEW Measurement") {
		account.Decide("format", "lvm")
	} else {
		account.Decide("format", r.format)
	}
	if r.gzipped {
		account.Decide("compression", "gzip")
	}
	switch {
	case r.format == "xlsx":
	case r.encoding.Name != "":
		account.Decide(guess.Encoding, r.encoding.Name)
	case utf8.ValidString(r.sample.Text):
		account.Decide(guess.Encoding, "utf-8")
	default:
		account.Decide(guess.Encoding, "windows-1252")
	}
}
