package logfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"zonescope/internal/logpath"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/can"
	"zonescope/io/logfile/internal/comtrade"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/hdf5"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/mat"
	"zonescope/io/logfile/internal/mcap"
	"zonescope/io/logfile/internal/mdf"
	"zonescope/io/logfile/internal/parquet"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/spice"
	"zonescope/io/logfile/internal/tdms"
	"zonescope/io/logfile/internal/ulog"
	"zonescope/io/logfile/internal/vcd"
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
	return binaryFormat(head) == nil && !logpath.IsZip(head) && logpath.CompressionOf(head) == nil
}

// identify checks the options, and finds a file's format by its first bytes.
func (im *importer) identify(ctx context.Context) (err error) {
	im.format = "text"
	if im.options.Lenient {
		im.passedOver = map[string]string{}
	}
	if err := im.applyProfile(ctx); err != nil {
		return err
	}
	im.given, err = im.options.given()
	if err != nil {
		return err
	}
	im.turnToConfiguration(ctx)
	head, err := im.unwrap(ctx)
	if err != nil {
		return err
	}
	im.binary = binaryFormat(head)
	switch {
	case im.binary != nil:
		return nil
	case logpath.IsZip(head):
		return im.convertSheet(ctx)
	}
	return im.detectEncoding(head)
}

// head is the first bytes. Of a live pipe it waits only for the first line, or for as many as tell a format.
func (im *importer) head(ctx context.Context) ([]byte, error) {
	const magic = 16
	raw, err := im.bytes(im.fromStart(ctx))
	head, n := make([]byte, headSize), 0
	for err == nil && n < headSize {
		var more int
		more, err = raw.Read(head[n:])
		n += more
		if im.live && (n >= magic || n >= 2 && bytes.ContainsAny(head[:n], "\r\n")) {
			break
		}
	}
	switch {
	case !errors.Is(err, io.EOF) || raw == nil:
		return head[:n], err
	case n == 0:
		return nil, errEmpty
	}
	return head[:n], nil
}

func (im *importer) detectEncoding(head []byte) (err error) {
	if what := foreignFormat(head); what != "" {
		return errors.New("this is " + what)
	}
	im.encoding, err = lines.Detect(head, im.given[guess.Encoding])
	im.encoding.Report(&im.Account)
	return cmp.Or(err, im.refuse(guess.Sheet, guess.DBC))
}

// convertSheet replaces the input, a workbook, by the text of one sheet.
func (im *importer) convertSheet(ctx context.Context) error {
	im.format = "xlsx"
	data, err := im.whole(ctx)
	if err = cmp.Or(err, im.refuse(guess.Encoding, guess.Separator, guess.DBC)); err != nil {
		return err
	}
	converted := &store.Spool{}
	sheet, err := xlsx.Convert(ctx, converted, data, im.given[guess.Sheet])
	im.sheet, im.in = sheet, fixedFeed{converted.Section()}
	im.sample.Separator, im.sample.Mark = '\t', '.'
	im.Decide(guess.Sheet, sheet.Name)
	if len(sheet.Others) > 0 {
		im.Suggest(fmt.Sprintf("only the sheet %s is read, and not %s", guess.Quote(sheet.Name), guess.QuoteAll(sheet.Others)), guess.Sheet, sheet.Others...)
	}
	return err
}

// formats are asked in this order whether a file is theirs. A file that none of
// them knows is a workbook or a text.
var formats = []source.Format{
	mdf.Format{}, tdms.Format{}, parquet.Format{}, mat.Format{}, hdf5.Format{}, wav.Format{},
	ulog.Format{}, mcap.Format{}, spice.Format{}, vcd.Format{}, comtrade.Format{}, can.BLF, can.Candump, can.ASC, can.TRC,
}

// foreignFormat names what people open by mistake, with the cure, or is "".
func foreignFormat(head []byte) string {
	for _, format := range [...]struct{ magic, what string }{
		{"\x89PNG", "a picture, not a log"},
		{"\xff\xd8\xff", "a picture, not a log"},
		{"GIF8", "a picture, not a log"},
		{"%PDF-", "a PDF document, not a log"},
		{"\xd0\xcf\x11\xe0", "an old or encrypted Office file: save it as .xlsx or CSV"},
		{"MATLAB ", "a MATLAB file, which is not read: export it as CSV or Parquet"},
		{"SQLite format", "an SQLite database, which is not read: export a table as CSV"},
		{"7z\xbc\xaf", "a 7-Zip archive: unpack it first"},
		{"version https://git-lfs", "a Git LFS pointer: fetch the file with git lfs pull"},
	} {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return format.what
		}
	}
	if len(head) > 262 && string(head[257:262]) == "ustar" {
		return "a tar archive: unpack it first, or make a zip file of it"
	}
	return ""
}
