// Package listing turns events and cases into rows of text, for CSV files and for tables that
// people read. It works an event at a time, so a list may be printed while it grows.
package listing

import (
	"math"
	"strconv"
	"strings"

	"zonescope/engine/explain"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Remarks gives what a user has said of an event: a mark such as "wrong", and a note.
type Remarks func(survey.Event) (mark, note string)

// Columns says what a list shows of each event.
type Columns []column

type column struct {
	title string
	cell  func(survey.Event) string
}

// Header is the titles of the columns.
func (c Columns) Header() []string {
	titles := make([]string, len(c))
	for i := range c {
		titles[i] = c[i].title
	}
	return titles
}

// Row is an event's cell in each column.
func (c Columns) Row(event survey.Event) []string {
	cells := make([]string, len(c))
	for i := range c {
		cells[i] = c[i].cell(event)
	}
	return cells
}

// Rows is [Columns.Row] of each event.
func (c Columns) Rows(events []survey.Event) (rows [][]string) {
	for _, event := range events {
		rows = append(rows, c.Row(event))
	}
	return rows
}

// Events describes the events of one pattern on one log.
type Events struct {
	Pattern *pattern.Pattern
	Program *pattern.Program
	// Log gives the header and the span. Its samples are not read.
	Log *signal.Log
	// Remarks, if set, adds the columns mark and note.
	Remarks Remarks
}

// Exact is the columns of a CSV file: times and numbers that read back as they are.
func (l Events) Exact() Columns {
	words, format := explain.New(l.Pattern, l.Program, l.Log), l.Log.Tick.Format
	columns := Columns{
		{"from", func(e survey.Event) string { return format(e.From) }},
		{"to", func(e survey.Event) string { return format(e.To) }},
		{"score", func(e survey.Event) string { return string(AppendScore(nil, e.Best.Score)) }},
		{"start", func(e survey.Event) string { return format(e.Best.Stretch.From) }},
		{"end", func(e survey.Event) string { return format(e.Best.Stretch.To) }},
		{"limit", func(e survey.Event) string { return Inert(words.Limit(e.Best)) }},
	}
	if l.Pattern.Deciding != "" {
		columns = append(columns, column{"lasted", func(e survey.Event) string {
			if _, length, stayed := words.Deciding(e.Best); stayed {
				return format(length)
			}
			return ""
		}})
	}
	if clock := words.Clock(); clock.HasWall() {
		columns = append(columns, column{"from_date", func(e survey.Event) string { return clock.Wall(e.From, 0) }})
	}
	for i, measure := range l.Program.Measures() {
		columns = append(columns, column{Inert(measure.Name), func(e survey.Event) string {
			if math.IsNaN(e.Measures[i]) {
				return ""
			}
			return string(AppendNumber(nil, e.Measures[i]))
		}})
	}
	return append(columns, l.remarks(Inert)...)
}

// Readable is the columns of a table for people: rounded numbers with their units.
func (l Events) Readable() (columns Columns) {
	words, format := explain.New(l.Pattern, l.Program, l.Log), l.Log.Tick.Format
	clock := words.Clock()
	if clock.HasWall() {
		columns = Columns{{"clock", func(e survey.Event) string { return clock.Wall(e.From, 0) }}}
	}
	columns = append(columns,
		column{"from (s)", func(e survey.Event) string { return format(e.From) }},
		column{"to (s)", func(e survey.Event) string { return format(e.To) }},
		column{"duration", func(e survey.Event) string { return clock.Duration(e.Length()) }},
		column{"margin", func(e survey.Event) string { return words.Margin(e.Best) }},
	)
	for i, measure := range l.Program.Measures() {
		columns = append(columns, column{measure.Name, func(e survey.Event) string { return readable(measure, e.Measures[i]) }})
	}
	columns = append(columns, column{"decided by", func(e survey.Event) string { return words.Limit(e.Best) }})
	return append(columns, l.remarks(func(text string) string { return text })...)
}

// readable writes a measure for people. A moment keeps all its digits, since in seconds
// from 1970 the first ten say little.
func readable(measure pattern.Measure, value float64) string {
	switch {
	case math.IsNaN(value):
		return "no value"
	case measure.Moment:
		return string(AppendNumber(nil, value)) + " s"
	}
	return strings.TrimSpace(present.Digits(value, 6) + " " + measure.Unit)
}

func (l Events) remarks(escape func(string) string) Columns {
	if l.Remarks == nil {
		return nil
	}
	return Columns{
		{"mark", func(e survey.Event) string { mark, _ := l.Remarks(e); return escape(mark) }},
		{"note", func(e survey.Event) string { _, note := l.Remarks(e); return escape(note) }},
	}
}

// Inert puts an apostrophe before text that a spreadsheet would take for a formula. The log
// reader drops it again.
func Inert(text string) string {
	if text != "" && strings.ContainsRune("=+-@'\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

// AppendScore is [AppendNumber] for a score, where the miss of a tie is written as 0.
func AppendScore(dst []byte, score float64) []byte {
	if score == pattern.Barely || score == 0 { // also -0
		score = 0
	}
	return AppendNumber(dst, score)
}

// AppendNumber appends a number so that it parses back to the same one, or else inf or -inf.
func AppendNumber(dst []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case math.IsInf(v, 1):
		return append(dst, "inf"...)
	case math.IsInf(v, -1):
		return append(dst, "-inf"...)
	case v != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'f', -1, 64)
}
