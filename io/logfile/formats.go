package logfile

import (
	"bytes"

	"zonescope/io/logfile/internal/can"
	"zonescope/io/logfile/internal/mat"
	"zonescope/io/logfile/internal/mdf"
	"zonescope/io/logfile/internal/parquet"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/tdms"
	"zonescope/io/logfile/internal/wav"
)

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
