package xlsx

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"zonescope/io/logfile/internal/cell"
)

// format is what a column's numbers stand for. A workbook stores dates and times
// as numbers of days, and only their display says so.
type format uint8

const (
	plain format = iota
	date
	clock
	flag
)

type formats struct {
	columns []format
	// first is for each column the row from which its format holds.
	first []int
	epoch time.Time
}

// findFormats compares the first rows as they are stored with how they are displayed.
// Asking excelize for the style of a cell would make it load the whole sheet.
func findFormats(ctx context.Context, book *excelize.File, sheet string) (*formats, error) {
	f := &formats{epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if props, err := book.GetWorkbookProps(); err == nil && props.Date1904 != nil && *props.Date1904 {
		f.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	simplifyStyles(book)
	var stored [][]string
	if err := eachRow(ctx, book, sheet, judged, true, func(_ int, cells []string) error {
		stored = append(stored, cells)
		return nil
	}); err != nil {
		return nil, err
	}
	return f, eachRow(ctx, book, sheet, len(stored), false, func(row int, cells []string) error {
		for len(f.columns) < len(cells) {
			f.columns, f.first = append(f.columns, plain), append(f.first, 0)
		}
		for i, shown := range cells[:min(len(cells), len(stored[row]))] {
			if days, err := strconv.ParseFloat(stored[row][i], 64); err == nil {
				if format := formatOf(days, shown); format != f.columns[i] && (f.columns[i] != clock || format != date) {
					f.columns[i], f.first[i] = format, row
				}
			}
		}
		return nil
	})
}

// notCodes matches what a number format has beside its codes: texts, escaped and padding
// characters, and brackets other than those of elapsed time, such as [ss].
var notCodes = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|general|\[[^\]]*[^\]hms][^\]]*\]`)

// simplifyStyles makes every format of dates or times [h]:mm:ss, and any other the
// general one. A cell is then displayed with a colon just if it is a time.
func simplifyStyles(book *excelize.File) {
	const general, elapsed = 0, 46
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return
	}
	isTime := map[int]bool{}
	for id := range 82 { // the built-in formats, of which those from 27 depend on the language
		isTime[id] = id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58 || id >= 71
	}
	if custom := book.Styles.NumFmts; custom != nil {
		for _, format := range custom.NumFmt {
			isTime[format.NumFmtID] = strings.ContainsAny(notCodes.ReplaceAllString(format.FormatCode, ""), "ymdhsYMDHS")
		}
	}
	book.Styles.NumFmts = nil
	for i, style := range book.Styles.CellXfs.Xf {
		book.Styles.CellXfs.Xf[i].NumFmtID = new(general)
		if style.NumFmtID != nil && isTime[*style.NumFmtID] {
			book.Styles.CellXfs.Xf[i].NumFmtID = new(elapsed)
		}
	}
}

func formatOf(days float64, shown string) format {
	const year1950 = 18264
	switch class := cell.Classify(shown); {
	case class == cell.True || class == cell.False:
		return flag
	case !strings.Contains(shown, ":"):
		return plain
	case days < year1950:
		return clock
	}
	return date
}

// spell writes a stored cell so that the detector reads it as the sheet means it.
func (f *formats) spell(row, column int, text string) string {
	if column >= len(f.columns) || f.columns[column] == plain || row < f.first[column] {
		return text
	}
	days, err := strconv.ParseFloat(text, 64)
	if err != nil || !(days >= 0 && days < 3e6) {
		return text
	}
	// Spreadsheets keep times to the millisecond; finer digits are the float's noise.
	ms := int64(math.Round(days * 86400e3))
	switch f.columns[column] {
	case date:
		return time.UnixMilli(f.epoch.UnixMilli() + ms).UTC().Format("2006-01-02 15:04:05.999")
	case clock:
		return fmt.Sprintf("%d:%02d:%02d.%03d", ms/3600e3, ms/60e3%60, ms/1e3%60, ms%1e3)
	}
	return strconv.FormatBool(days != 0)
}
