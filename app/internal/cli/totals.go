package cli

import (
	"context"
	"fmt"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/report"
)

// manyRows is how many rows a stretch may cover before a total says more about their number than their values.
const manyRows = 50

// noteDenseTotal warns of a total over a span with so many rows.
func noteDenseTotal(s Streams, semiring pattern.Semiring, p *pattern.Program, span signal.Span, rows int) {
	share := min(float64(match.Durations(p).Hi)/float64(span.Length()), 1)
	if semiring.Totals() && share*float64(rows) >= manyRows {
		fmt.Fprintln(s.Err, "note: a total adds the margin once for each new value, not for each second, so on a dense log like this it mostly counts rows."+
			" For an amount over time, use integral(…) in a condition or a measure.")
	}
}

// noteDenseTotalOn is [noteDenseTotal] for a log that has been read. It ignores the
// errors of reading, which the analysis will meet too.
func noteDenseTotalOn(ctx context.Context, s Streams, semiring pattern.Semiring, subject report.Subject, span signal.Span) {
	rows := 0
	for _, channel := range subject.Program.Channels() {
		column, _ := subject.Log.Column(ctx, channel)
		first, _ := column.Index(span.From)
		last, _ := column.Index(span.To)
		rows = max(rows, last-first)
	}
	noteDenseTotal(s, semiring, subject.Program, span, rows)
}
