// Package xlsx turns a workbook's sheet into tab-separated text, so that the one
// detector reads spreadsheets too.
package xlsx

import (
	"archive/zip"
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
)

const (
	// maxUnpacked is the most bytes of XML in a workbook.
	maxUnpacked = 2 << 30
	// maxFile is the size of the largest workbook, which excelize holds in memory.
	maxFile = 512 << 20
	// judged is how many rows of each sheet decide which has the log, and which columns are dates.
	judged = 200
)

// Sheet says which sheet was read.
type Sheet struct {
	Name string
	All  []string
	// Others are the sheets that also have many numbers, and were not read.
	Others []string
	// Starts has the first rows of the first few of those, as text.
	Starts map[string]string
}

// Convert writes a sheet to w, a line for each row. The sheet is given by name or number,
// or else is the first with a table of numbers.
func Convert(ctx context.Context, w io.Writer, data *io.SectionReader, given string) (sheet Sheet, err error) {
	size, err := unpackedSize(data)
	if err != nil {
		return sheet, err
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts the indices in a file
			err = fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	book, err := excelize.OpenReader(data, excelize.Options{UnzipSizeLimit: maxUnpacked})
	if err != nil {
		return sheet, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer book.Close()
	sheet, err = choose(ctx, book, given)
	if err != nil {
		return sheet, err
	}
	const few = 4
	room := 16<<20 + 2*size
	sheet.Starts = map[string]string{}
	for _, name := range sheet.Others[:min(few, len(sheet.Others))] {
		var start strings.Builder
		if write(ctx, &start, book, name, judged, room) == nil {
			sheet.Starts[name] = start.String()
		}
	}
	return sheet, write(ctx, w, book, sheet.Name, excelize.TotalRows, room)
}

// unpackedSize measures a workbook, and refuses what is none or is too large.
func unpackedSize(data *io.SectionReader) (int64, error) {
	if data.Size() > maxFile {
		return 0, fmt.Errorf("a workbook may have at most %d MB: save it as CSV", maxFile>>20)
	}
	archive, err := zip.NewReader(data, data.Size())
	if err != nil {
		return 0, errors.New("the workbook or zip archive is cut short or damaged")
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, "xl/workbook.xml") }) {
		return 0, errors.New("this is a zip archive but no .xlsx workbook: unpack it, or save it as .xlsx or CSV")
	}
	const deflated = 200 // real sheets shrink about tenfold
	var size uint64
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, maxUnpacked)
		if size >= maxUnpacked || size > 16<<20+deflated*uint64(data.Size()) {
			return 0, errors.New("the workbook unpacks to more than a real one of its size could: save it as CSV")
		}
	}
	return int64(size), nil
}

// eachRow visits the cells of a sheet's first rows, as stored or as displayed.
func eachRow(ctx context.Context, book *excelize.File, sheet string, most int, raw bool, visit func(row int, cells []string) error) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer rows.Close()
	for row := 0; row < most && rows.Next(); row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
		if err != nil {
			return fmt.Errorf("row %d is damaged: %w", row+1, err)
		}
		if err := errors.Join(ctx.Err(), visit(row, cells)); err != nil {
			return err
		}
	}
	return rows.Error()
}

func choose(ctx context.Context, book *excelize.File, given string) (Sheet, error) {
	sheet := Sheet{All: book.GetSheetList()}
	if given != "" {
		at := slices.IndexFunc(sheet.All, func(name string) bool { return strings.EqualFold(name, given) })
		if number, err := strconv.Atoi(given); at < 0 && err == nil && number <= len(sheet.All) {
			at = number - 1
		}
		if at < 0 {
			return sheet, &guess.Question{
				Reason: "there is no sheet " + guess.Quote(given), Advice: "give --sheet one of " + strings.Join(sheet.All, ", "),
				Setting: guess.Sheet, Choices: sheet.All,
			}
		}
		sheet.Name = sheet.All[at]
		return sheet, nil
	}
	counts := make([]int, len(sheet.All)+1)
	for i, name := range sheet.All {
		// A chart has no rows. If no sheet has, the first one's error is reported.
		_ = eachRow(ctx, book, name, judged, true, func(_ int, cells []string) error {
			if slices.ContainsFunc(cells, func(text string) bool { return cell.Classify(text) == cell.Number }) {
				counts[i]++
			}
			return nil
		})
	}
	for i, name := range sheet.All {
		switch most := slices.Max(counts); {
		case 10*counts[i] < 9*most:
		case sheet.Name == "":
			sheet.Name = name
		case most > 0:
			sheet.Others = append(sheet.Others, name)
		}
	}
	return sheet, ctx.Err()
}

// write gives up after room bytes: a few far-flung cells can make a vast table.
func write(ctx context.Context, w io.Writer, book *excelize.File, sheet string, rows int, room int64) error {
	formats, err := findFormats(ctx, book, sheet)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	err = eachRow(ctx, book, sheet, rows, true, func(row int, cells []string) error {
		var line string
		if len(cells) > 0 {
			spelled := make([]string, max(len(cells), len(formats.columns)))
			for i, text := range cells {
				spelled[i] = quote(formats.spell(row, i, text))
			}
			line = strings.Join(spelled, "\t")
		}
		room -= int64(len(line))
		if room < 0 {
			return errors.New("the sheet is nearly all empty cells: save its table as CSV")
		}
		_, err := out.WriteString(line + "\n")
		return err
	})
	return errors.Join(err, out.Flush())
}

func quote(text string) string {
	if !strings.ContainsAny(text, "\t\r\n\"") {
		return text
	}
	return `"` + strings.ReplaceAll(strings.Join(strings.Fields(text), " "), `"`, `""`) + `"`
}
