package results

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxLogs is the number of logs that the columns of a sheet have room for.
const maxLogs = 16_000

// CheckRoom refuses more logs than a workbook can hold.
func CheckRoom(logs int) error {
	if logs > maxLogs {
		return fmt.Errorf("a sheet has room for %d logs, and these are %d: write the results as .csv", maxLogs, logs)
	}
	return nil
}

// A sheet is one of a workbook.
type sheet struct {
	name   string
	widths []float64
	rows   iter.Seq[row]
}

// WriteWorkbook writes an .xlsx file. Its sheets have the verdicts and the margins of the
// checks against the logs, the cases, and the facts about the test.
func (t Tables) WriteWorkbook(w io.Writer) error {
	if err := CheckRoom(len(t.Logs)); err != nil {
		return err
	}
	widths := []float64{12, 24, 40, 40, 13, 10, 10, 10, 10, 10, 10, 10, 13, 8, 22}
	for _, log := range t.Logs {
		widths = append(widths, float64(min(max(len(log.Name)+2, 13), 40)))
	}
	sheets := []sheet{
		{"Verdicts", widths, t.verdictRows()},
		{"Margins", widths, t.marginRows()},
		{"Cases", []float64{12, 24, 24, 13, 12, 12, 12, 8, 10, 100}, t.caseRows},
		{"About", []float64{14, 50, 70, 20, 40}, t.aboutRows()},
	}
	book := excelize.NewFile()
	defer book.Close()
	styles, err := addStyles(book)
	if err = cmp.Or(err, book.SetSheetName(book.GetSheetName(0), sheets[0].name)); err != nil {
		return err
	}
	for _, s := range sheets {
		if err := s.addTo(book, styles); err != nil {
			return fmt.Errorf("the sheet %s: %w", s.name, err)
		}
	}
	packed, err := book.WriteToBuffer()
	if err != nil {
		return err
	}
	return copySorted(w, packed.Bytes())
}

// styles are ids in a workbook.
type styles struct {
	header   int
	verdicts map[verdict]int
}

func addStyles(book *excelize.File) (s styles, err error) {
	add := func(style excelize.Style) int {
		id, failed := book.NewStyle(&style)
		err = cmp.Or(err, failed)
		return id
	}
	filled := func(color string) int {
		return add(excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{color}}})
	}
	s.header = add(excelize.Style{Font: &excelize.Font{Bold: true}})
	green, red, blue, amber := filled("CFE8D6"), filled("F6B9B9"), filled("CFDDFA"), filled("FBE7B2")
	s.verdicts = map[verdict]int{"PASS": green, "FAIL": red, "WAIVED": blue, "UNDECIDED": amber, "UNTESTED": amber, "ERROR": amber, "INCOMPLETE": amber}
	return s, err
}

// addTo stores strings as text, which no spreadsheet takes for a formula.
func (s sheet) addTo(book *excelize.File, styles styles) error {
	if _, err := book.NewSheet(s.name); err != nil {
		return err
	}
	out, err := book.NewStreamWriter(s.name)
	if err != nil {
		return err
	}
	err = out.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"})
	for i, width := range s.widths {
		err = cmp.Or(err, out.SetColWidth(i+1, i+1, width))
	}
	if err != nil {
		return err
	}
	line := 0
	for cells := range s.rows {
		line++
		for i, cell := range cells {
			if word, isVerdict := cell.(verdict); isVerdict {
				cells[i] = excelize.Cell{StyleID: styles.verdicts[word], Value: string(word)}
			} else if line == 1 {
				cells[i] = excelize.Cell{StyleID: styles.header, Value: cell}
			}
		}
		if err := out.SetRow(fmt.Sprint("A", line), cells); err != nil {
			return err
		}
	}
	return out.Flush()
}

// copySorted copies a ZIP archive with its files in the order of their names, since excelize
// writes streamed sheets in a random order.
func copySorted(w io.Writer, archive []byte) error {
	in, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	slices.SortFunc(in.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	out := zip.NewWriter(w)
	for _, file := range in.File {
		if err := out.Copy(file); err != nil {
			return err
		}
	}
	return out.Close()
}
