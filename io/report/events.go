package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"zonescope/engine/pattern"
	"zonescope/engine/survey"
)

// WriteEvents writes events as CSV, with exact times and scores.
func (s Subject) WriteEvents(w io.Writer, events []survey.Event) error {
	words, format := s.explainer(), s.Log.Tick.Format
	header := []string{"from", "to", "score", "start", "end", "limit"}
	if s.Pattern.Deciding != "" {
		header = append(header, "lasted")
	}
	if words.Clock().HasWall() {
		header = append(header, "from_date")
	}
	table := csv.NewWriter(w)
	_ = table.Write(header) // the writer keeps its error
	for _, event := range events {
		best := event.Best
		row := []string{
			format(event.From), format(event.To), string(AppendScore(nil, pattern.SupInf, best.Score)),
			format(best.Stretch.From), format(best.Stretch.To), inert(words.Limit(best)),
		}
		if _, length, stayed := words.Deciding(best); stayed {
			row = append(row, format(length))
		} else if s.Pattern.Deciding != "" {
			row = append(row, "")
		}
		if words.Clock().HasWall() {
			row = append(row, words.Clock().Wall(event.From, 0))
		}
		_ = table.Write(row)
	}
	table.Flush()
	return table.Error()
}

// inert keeps a spreadsheet from taking text for a formula. The log reader drops the apostrophe.
func inert(text string) string {
	if text != "" && strings.ContainsRune("=+-@'\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

// A Table is rows of words under a header.
type Table struct {
	Header []string
	Rows   [][]string
}

// EventTable lists events for people to read.
func (s Subject) EventTable(events []survey.Event) Table {
	words, format := s.explainer(), s.Log.Tick.Format
	clock := words.Clock()
	table := Table{Header: []string{"from (s)", "to (s)", "duration", "margin", "decided by"}}
	if clock.HasWall() {
		table.Header = append([]string{"clock"}, table.Header...)
	}
	for _, event := range events {
		row := []string{format(event.From), format(event.To), clock.Duration(event.Length()), words.Margin(event.Best), words.Limit(event.Best)}
		if clock.HasWall() {
			row = append([]string{clock.Wall(event.From, 0)}, row...)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// String lays the table out in aligned columns, with each row on one line.
func (t Table) String() string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = printable(cell)
		}
		if len(row) > 0 {
			fmt.Fprintln(columns, strings.Join(cells, "\t"))
		}
	}
	_ = columns.Flush() // a Builder takes anything
	var trimmed strings.Builder
	for line := range strings.Lines(text.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}
