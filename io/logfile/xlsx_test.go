package logfile

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// workbook has a sheet of settings, and then the clean signal with the given stamps.
func workbook(t *testing.T, format string, stamp func(second int) any) string {
	t.Helper()
	book := excelize.NewFile()
	_, sheetErr := book.NewSheet("Data")
	style, styleErr := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	rounded, roundedErr := book.NewStyle(&excelize.Style{NumFmt: 1})
	err := errors.Join(sheetErr, styleErr, roundedErr,
		book.SetSheetRow("Sheet1", "A1", &[]any{"Gain", 2}),
		book.SetSheetRow("Data", "B1", &[]any{"Bench 4"}),
		book.SetSheetRow("Data", "B3", &[]any{"Time", "v\n[V]", "v_ref"}))
	references := []int{20, 20, 50, 50, 50, 50, 20, 20}
	for i, v := range []float64{1.5, 20.25, 1200.5, -3.75, -3.75, 48.5, 0.125, 7.5} {
		first, _ := excelize.CoordinatesToCellName(2, 4+i)
		err = errors.Join(err, book.SetSheetRow("Data", first, &[]any{stamp(i), v, references[i]}))
	}
	err = errors.Join(err, book.SetCellStyle("Data", "B4", "B11", style), book.SetCellStyle("Data", "C4", "C11", rounded))
	buffer, writeErr := book.WriteToBuffer()
	if err := errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return buffer.String()
}

func TestWorkbooks(t *testing.T) {
	date := func(second int) any { return time.Date(2024, 3, 5, 23, 59, 56+second, 0, time.UTC) }
	for format, stamp := range map[string]func(int) any{
		"0.0":            func(second int) any { return second },
		"m/d/yy h:mm":    date,
		"dd.mm.yyyy":     date,
		"d mmm yyyy":     date,
		"[h]:mm:ss":      func(second int) any { return float64(second) / 86400 },
		"[ss].000":       func(second int) any { return float64(second) / 86400 },
		`[Red]0 "1/min"`: func(second int) any { return second },
		`0\ \s`:          func(second int) any { return second },
		"mm:ss.0":        func(second int) any { return float64(second) / 86400 },
		"h:mm:ss AM/PM":  func(second int) any { return 0.75 + float64(second)/86400 },
		`0.00" km/h"`:    func(second int) any { return second },
		"General":        func(second int) any { return 45356.5 + float64(second)/86400 },
	} {
		t.Run(format, func(t *testing.T) {
			if got := wantSameEveryWay(t, workbook(t, format, stamp), Options{}); got != cleanSignal {
				t.Error(got)
			}
		})
	}
}

func TestSheets(t *testing.T) {
	book := workbook(t, "0", func(second int) any { return second })
	if got := spellLog(t, read(t, gzipped(book), Options{Sheet: "2"}).Log); got != cleanSignal {
		t.Error(got)
	}
	_, err := Read(t.Context(), "log", strings.NewReader(book), Options{Sheet: "Daten"})
	if question, ok := errors.AsType[*AmbiguousError](err); !ok || !slices.Equal(question.Choices, []string{"Sheet1", "Data"}) {
		t.Errorf("got %v", err)
	}
}
