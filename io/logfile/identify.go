package logfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"zonescope/io/logfile/internal/can"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/mat"
	"zonescope/io/logfile/internal/mdf"
	"zonescope/io/logfile/internal/parquet"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/tdms"
	"zonescope/io/logfile/internal/wav"
	"zonescope/io/logfile/internal/xlsx"
)

// headSize is how many bytes tell the format and the encoding.
const headSize = 64 << 10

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

// identify finds a file's format by its first bytes.
func (r *reader) identify(ctx context.Context) error {
	head, err := r.head()
	if err == nil && isGzip(head) {
		r.gzipped = true
		if head, err = r.head(); err == nil && !isPlain(head) {
			err = r.unpack()
		}
	}
	if r.binary = binaryFormat(head); err != nil || r.binary != nil {
		return err
	}
	if xlsx.Recognize(head) {
		return r.convertSheet(ctx)
	}
	return r.detectEncoding(head)
}

func (r *reader) head() ([]byte, error) {
	raw, err := r.bytes(r.in.fromStart())
	if err != nil {
		return nil, err
	}
	head, err := io.ReadAll(io.LimitReader(raw, headSize))
	if len(head) == 0 && err == nil {
		return nil, errEmpty
	}
	return head, err
}

func (r *reader) detectEncoding(head []byte) (err error) {
	if what := foreignFormat(head); what != "" {
		return errors.New("this is " + what)
	}
	r.encoding, err = lines.Detect(head, r.given[guess.Encoding])
	if name := cmp.Or(r.encoding.Name, "windows-1252"); r.encoding.Doubt != "" {
		r.Suggest(fmt.Sprintf("the text is not UTF-8, and is read as %s, which gives %s: --encoding says otherwise", name, guess.Quote(r.encoding.Doubt)), guess.Encoding, name, "")
	}
	return cmp.Or(err, r.refuse(guess.Sheet, guess.DBC))
}

// convertSheet replaces the input, a workbook, by the text of one sheet.
func (r *reader) convertSheet(ctx context.Context) error {
	r.format = "xlsx"
	data, err := r.in.whole()
	if err = cmp.Or(err, r.refuse(guess.Encoding, guess.Separator, guess.DBC)); err != nil {
		return err
	}
	converted := &spool{}
	r.in.replace(converted)
	sheet, err := xlsx.Convert(ctx, converted, data, r.given[guess.Sheet])
	r.sheets, r.in.size = sheet.All, converted.size
	r.sample.Separator, r.sample.Mark = '\t', '.'
	if r.Decide(guess.Sheet, sheet.Name); len(sheet.Others) > 0 {
		r.Suggest(fmt.Sprintf("only the sheet %s is read: --sheet chooses %s", guess.Quote(sheet.Name), strings.Join(sheet.Others, " or ")), guess.Sheet, sheet.Others[0])
	}
	return err
}

// formats are asked in this order whether a file is theirs. A file that none of
// them knows is a workbook or a text.
var formats = []source.Format{
	mdf.Format{}, tdms.Format{}, parquet.Format{}, mat.Format{}, wav.Format{}, can.BLF, can.Candump, can.ASC, can.TRC,
}

// foreignFormat names what people open by mistake, with the cure, or is "".
func foreignFormat(head []byte) string {
	for _, format := range [...]struct{ magic, what string }{
		{"\x89PNG", "a picture, not a log"},
		{"\xff\xd8\xff", "a picture, not a log"},
		{"GIF8", "a picture, not a log"},
		{"%PDF-", "a PDF document, not a log"},
		{"\xd0\xcf\x11\xe0", "an old or encrypted Office file: save it as .xlsx or CSV"},
		{"\x89HDF", "an HDF5 file, which is not read: export it as CSV or Parquet"},
		{"MATLAB ", "a MATLAB file, which is not read: export it as CSV or Parquet"},
		{"SQLite format", "an SQLite database, which is not read: export a table as CSV"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it first"},
		{"\xfd7zXZ", "compressed with xz: unpack it first"},
		{"BZh9", "compressed with bzip2: unpack it first"},
		{"7z\xbc\xaf", "a 7-Zip archive: unpack it first"},
		{"version https://git-lfs", "a Git LFS pointer: fetch the file with git lfs pull"},
	} {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return format.what
		}
	}
	return ""
}
