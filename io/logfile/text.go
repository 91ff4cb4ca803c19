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
	source io.Reader
	done   int64
	report func(done int64)
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.source.Read(p)
	m.done += int64(n)
	if m.report != nil && n > 0 {
		m.report(m.done)
	}
	return n, err
}

// lines reads raw, the file from its start, as lines.
func (im *importer) lines(raw io.Reader) (*lines.Reader, error) {
	text, err := im.bytes(raw)
	if err == nil {
		text, err = im.encoding.Decode(text)
	}
	reader := lines.NewReader(text)
	if im.keepsTail && err == nil {
		reader.KeepsTail, im.latest = true, reader
	}
	return reader, err
}

// metered is lines for a reading of the rows, which tells its progress.
func (im *importer) metered(raw io.Reader) (*lines.Reader, error) {
	total := im.in.Size()
	if _, isPipe := im.in.(*pipeFeed); isPipe && !im.growing {
		total = 0
	}
	return im.lines(&meter{source: raw, report: func(done int64) {
		switch {
		case im.options.Progress == nil:
		case total == 0:
			im.options.Progress(done, 0)
		default:
			im.options.Progress(done, max(done, total))
		}
	}})
}

// readLinesFrom has each line read as soon as it is there. Wait is called when there are no more.
func (im *importer) readLinesFrom(wait func() error) {
	im.text.Lines = func() (*lines.Reader, error) {
		text, err := im.metered(&tail{feed: im.in, wait: wait})
		text.Live = true
		return text, err
	}
}

// detect finds the table from the first lines.
func (im *importer) detect(ctx context.Context) error {
	text, err := im.lines(im.fromStart(ctx))
	if err != nil {
		return err
	}
	var read []byte
	ended := false
	for wanted, room := im.wantedLines(), sampleBytes; ; wanted, room = 8*wanted, maxSample {
		for !ended && len(read) < maxSample && !isEnough(read, wanted, room) {
			block, err := text.Next(nil)
			if err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			if block.Open && im.growing {
				block.Text = firstLines(block.Text, block.Count()-1)
			}
			ended, im.sampleIsOpen = err != nil || block.Last, block.Open && !im.growing
			if read == nil {
				read = block.Text
			} else {
				read = append(read, block.Text...)
			}
		}
		sample := firstLines(read, wanted)
		im.sampledAll = ended && len(sample) == len(read)
		im.sample.Whole, im.sampleIsOpen = im.sampledAll && !im.growing, im.sampleIsOpen && im.sampledAll
		err := im.detectIn(ctx, string(sample))
		if !errors.Is(err, delimited.ErrNoTable) || len(sample) == len(read) && (ended || len(read) >= maxSample) || wanted > 100*sampleLines {
			return err
		}
	}
}

func (im *importer) detectIn(ctx context.Context, sample string) error {
	im.sample.Text = sample
	if im.format != "xlsx" {
		im.sample.Format, im.format = named.Recognize(im.sample.Text), "text"
	}
	// Those settings say that a text is a table, which any lines but those of JSON can also be read as.
	if im.sample.Format != (named.JSON{}) && im.given[guess.Separator]+im.given[guess.HeaderLine]+im.given[guess.DataLine] != "" {
		im.sample.Format = nil
	}
	if im.sample.Format != nil {
		im.format = im.sample.Format.Name()
		if err := im.refuse(guess.Separator, guess.HeaderLine, guess.DataLine); err != nil {
			return err
		}
	}
	err := im.weigh(ctx)
	if errors.Is(err, delimited.ErrNoTable) {
		if start := strings.Join(strings.Fields(im.sample.Text[:min(len(sample), 64)]), ""); strings.HasPrefix(strings.TrimLeft(start, "["), `{"`) {
			return fmt.Errorf("%w: JSON is not a log unless each line is one object; jq -c '.[]' makes those of an array", err)
		}
		if set := im.given[guess.Separator] + im.given[guess.Encoding] + im.given[guess.HeaderLine] + im.given[guess.DataLine] + im.given[guess.EndLine]; set != "" {
			return fmt.Errorf("%w with these settings: leave them out, or correct them", err)
		}
		return fmt.Errorf("%w, so this is not a log", err)
	}
	im.text.Lines = func() (*lines.Reader, error) { return im.metered(im.fromStart(ctx)) }
	if im.readsSample() {
		im.text.Lines = im.sampleLines
	}
	return err
}

// readsSample reports whether the rows are all in the sample, so that the file need not be read again.
func (im *importer) readsSample() bool { return im.isTrial || im.sample.Whole }

func (im *importer) sampleLines() (*lines.Reader, error) {
	text := im.sample.Text
	if im.sampleIsOpen {
		text = strings.TrimSuffix(text, "\n")
	}
	if im.options.Progress != nil {
		im.options.Progress(im.in.Size(), im.in.Size())
	}
	return lines.NewReader(strings.NewReader(text)), nil
}

func (im *importer) wantedLines() int {
	skipped := min(max(im.given.Line(guess.HeaderLine), im.given.Line(guess.DataLine)), maxSample)
	if im.given[guess.HeaderLine] != "" && im.given[guess.Separator] != "" { // little is left to find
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

// describeText tells what kind of text the file is.
func (im *importer) describeText(account *guess.Account) {
	if strings.HasPrefix(im.sample.Text, "LabVIEW Measurement") {
		account.Decide("format", "lvm")
	} else {
		account.Decide("format", im.format)
	}
	switch {
	case im.format == "xlsx":
	case im.encoding.Name != "":
		account.Decide(guess.Encoding, im.encoding.Name)
	case utf8.ValidString(im.sample.Text):
		account.Decide(guess.Encoding, "utf-8")
	default:
		account.Decide(guess.Encoding, "windows-1252")
	}
}
