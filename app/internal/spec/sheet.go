package spec

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"zonescope/internal/lang/syntax"
)

// maxWorkbookSize bounds a workbook, packed and unpacked. It may hold pictures beside its table.
const maxTableSize, maxWorkbookSize = 1 << 20, 32 << 20

// sheet is the cells of a CSV file or of one sheet of a workbook, as texts without spaces round them.
type sheet struct {
	name   string // empty if the file has no other
	isText bool
	rows   []row
}

type row struct {
	number int // as a spreadsheet shows it
	cells  []string
	err    error
}

func newRow(number int, cells []string) row {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return row{number: number, cells: cells}
}

func (s sheet) place(r row) string {
	if s.name == "" {
		return fmt.Sprint("row ", r.number)
	}
	return fmt.Sprintf("sheet %q, row %d", s.name, r.number)
}

// readSheets goes by what the file holds, as people rename files to change their kind.
func readSheets(path string) ([]sheet, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the file
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxWorkbookSize+1))
	isWorkbook := bytes.HasPrefix(data, []byte("PK\x03\x04"))
	switch {
	case err != nil:
		return nil, err
	case len(data) > maxWorkbookSize, len(data) > maxTableSize && !isWorkbook:
		return nil, errors.New("this is too large for a plan, which has at most 1 MB, or as a workbook 32 MB")
	case isWorkbook:
		return readWorkbook(data)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this workbook has a password, or the old format .xls: save it as a plain .xlsx")
	}
	return []sheet{readCSV(plainLines.Replace(string(syntax.ToUTF8(data))))}, nil
}

// readWorkbook passes over hidden sheets, where old versions are kept.
func readWorkbook(data []byte) (sheets []sheet, err error) {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxWorkbookSize, UnzipXMLSizeLimit: maxWorkbookSize})
	if err != nil {
		return nil, fmt.Errorf("this cannot be read as an .xlsx workbook: %w", err)
	}
	defer book.Close()
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		rows, err := book.GetRows(name)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		s := sheet{name: name}
		for i, cells := range rows {
			s.rows = append(s.rows, newRow(i+1, cells))
		}
		sheets = append(sheets, s)
	}
	if len(sheets) == 1 {
		sheets[0].name = ""
	}
	return sheets, nil
}

// plainLines leaves a text with one kind of line end, and without the marks for its start and its end.
var plainLines = strings.NewReplacer("\uFEFF", "", "\r\n", "\n", "\r", "\n", "\x1a", "")

// separatorLine is Excel's hint, which it does not show as a row.
var separatorLine = regexp.MustCompile(`(?i)\A"?sep=.+\n`)

// readCSV takes the separator that gives the most known headings.
func readCSV(text string) (best sheet) {
	text, most := separatorLine.ReplaceAllString(text, ""), 0
	for _, separator := range ",;\t|" {
		s, known := splitCSV(text, separator), 0
		if s.header() < 0 {
			continue
		}
		for _, heading := range s.rows[s.header()].cells {
			if columnOf(heading) != "" {
				known++
			}
		}
		if known > most {
			best, most = s, known
		}
	}
	return best
}

// splitCSV allows quotes within a cell that is not quoted, as in mode == "run". A quote that is
// not closed would swallow the rows after it, so a strict reader runs along to find those.
func splitCSV(text string, separator rune) sheet {
	newReader := func(lazy bool) *csv.Reader {
		r := csv.NewReader(strings.NewReader(text))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = separator, -1, lazy, separator != '\t'
		return r
	}
	s, lazy, strict := sheet{isText: true}, newReader(true), newReader(false)
	for breaks := 0; ; { // of lines within cells
		cells, err := lazy.Read()
		if err != nil { // the end, as a lazy reader takes anything
			return s
		}
		line, _ := lazy.FieldPos(0)
		number := line - breaks
		breaks += strings.Count(strings.Join(cells, ""), "\n")
		r := newRow(number, cells)
		for strict.InputOffset() < lazy.InputOffset() {
			if _, err := strict.Read(); errors.Is(err, csv.ErrQuote) {
				r.err = errors.New(`a double quote is not closed: within a quoted cell, write one as ""`)
			} else if errors.Is(err, io.EOF) {
				break
			}
		}
		s.rows = append(s.rows, r)
	}
}
