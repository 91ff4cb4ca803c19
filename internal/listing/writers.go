package listing

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"zonescope/engine/survey"
)

// WriteCSV writes a header and a line for each event.
func (l Events) WriteCSV(w io.Writer, events []survey.Event) error {
	columns, table := l.Exact(), csv.NewWriter(w)
	_ = table.Write(columns.Header()) // the writer keeps its error
	for _, event := range events {
		_ = table.Write(columns.Row(event))
	}
	table.Flush()
	return table.Error()
}

// An Aligner lays rows out in columns. Unlike a tabwriter it keeps its widths from
// one flush to the next, so that rows which come later line up with the earlier.
type Aligner struct {
	out    *bufio.Writer
	rows   [][]string
	widths []int
}

// NewAligner writes to w.
func NewAligner(w io.Writer) *Aligner { return &Aligner{out: bufio.NewWriter(w)} }

// Add holds a row back until the next flush. A line break or another control
// character in a cell becomes a space, so a row stays on one line. The aligner keeps the row.
func (a *Aligner) Add(row []string) {
	for i, cell := range row {
		row[i] = strings.Map(spaceForControl, cell)
		if i == len(a.widths) {
			a.widths = append(a.widths, 0)
		}
		a.widths[i] = max(a.widths[i], utf8.RuneCountInString(row[i]))
	}
	a.rows = append(a.rows, row)
}

func spaceForControl(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

// Held counts the rows that wait for a flush.
func (a *Aligner) Held() int { return len(a.rows) }

// Widen makes every column so far wider, to leave room for rows that are yet to come.
func (a *Aligner) Widen(by int) {
	for i := range a.widths {
		a.widths[i] += by
	}
}

// Flush writes the rows that are held.
func (a *Aligner) Flush() error {
	const gap = 2
	var line []byte
	for _, row := range a.rows {
		line = line[:0]
		for i, cell := range row {
			line = append(line, cell...)
			for range a.widths[i] + gap - utf8.RuneCountInString(cell) {
				line = append(line, ' ')
			}
		}
		_, _ = a.out.Write(append(bytes.TrimRight(line, " "), '\n')) // the writer keeps its error
	}
	a.rows = slices.Delete(a.rows, 0, len(a.rows))
	return a.out.Flush()
}
