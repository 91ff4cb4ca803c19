package logfile

import (
	"context"
	"errors"
	"io"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/xlsx"
)

// reader is a log whose format is known.
type reader interface {
	load(ctx context.Context) (*File, error)
	summarize(ctx context.Context) (*Summary, error)
}

// headSize is how many bytes tell the format and the encoding.
const headSize = source.HeadSize

func binaryFormat(head []byte) source.Format {
	for _, format := range formats {
		if format.Recognize(head[:min(len(head), source.HeadSize)]) {
			return format
		}
	}
	return nil
}

// isPlain tells whether a file can be read from its start as text.
func isPlain(head []byte) bool {
	return binaryFormat(head) == nil && !xlsx.Recognize(head) && !isGzip(head)
}

// identify finds the reader for a log by its first bytes.
func identify(ctx context.Context, in *input, o Options) (reader, error) {
	given, err := o.given()
	if err != nil {
		return nil, err
	}
	t := &text{in: in, given: given, progress: o.Progress, format: "text"}
	head, err := t.head()
	if err == nil && isGzip(head) {
		t.gzipped = true
		if head, err = t.head(); err == nil && !isPlain(head) {
			err = t.unpack()
		}
	}
	if err != nil {
		return nil, err
	}
	if format := binaryFormat(head); format != nil {
		return &binary{format, in, given, o.Progress}, nil
	}
	if xlsx.Recognize(head) {
		return t, t.convertSheet(ctx)
	}
	return t, t.detectEncoding(head)
}

func (t *text) head() ([]byte, error) {
	r, err := t.bytes(t.in.fromStart())
	if err != nil {
		return nil, err
	}
	head, err := io.ReadAll(io.LimitReader(r, headSize))
	if len(head) == 0 && err == nil {
		return nil, errEmpty
	}
	return head, err
}

func (t *text) detectEncoding(head []byte) (err error) {
	if what := foreignFormat(head); what != "" {
		return errors.New("this is " + what)
	}
	t.encoding, err = lines.Detect(head, t.given[guess.Encoding])
	return err
}

// convertSheet replaces the input, a workbook, by the text of one sheet.
func (t *text) convertSheet(ctx context.Context) error {
	data, err := t.in.whole()
	if err != nil {
		return err
	}
	converted := &spool{}
	t.in.replace(converted)
	sheet, err := xlsx.Convert(ctx, converted, data, t.given[guess.Sheet])
	t.format, t.sheets, t.in.size = "xlsx", sheet.All, converted.size
	t.sample.Separator, t.sample.Mark = '\t', '.'
	if t.Decide(guess.Sheet, sheet.Name); len(sheet.Others) > 0 {
		t.Warn("only the sheet %s is read: --sheet chooses %s", guess.Quote(sheet.Name), strings.Join(sheet.Others, " or "))
	}
	return err
}
