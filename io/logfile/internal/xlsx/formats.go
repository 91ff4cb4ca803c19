package xlsx

import (
	"context"
	"fmt"
	"math"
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

func formatOf(days float64, shown string) format {
	const year1950 = 18264
	switch class := cell.Classify(shown); {
	case class == cell.True || class == cell.False:
		return flag
	case class != cell.Word || len(shown) < 3:
		return plain
	case days < year1950 && strings.Contains(shown, ":"):
		return clock
	case days >= year1950 && (strings.ContainsAny(shown[1:], "/:年") || strings.Contains(shown[1:], "-") && !strings.Contains(shown, "E-") ||
		strings.Count(shown, ".") == 2 || strings.Contains(shown, time.Unix(int64(days-25569)*86400, 0).UTC().Format("Jan"))):
		if strings.HasPrefix(strings.ReplaceAll(shown, ",", ""), strconv.Itoa(int(days))) {
			return plain // a unit such as km/h
		}
		return date
	}
	return plain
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
