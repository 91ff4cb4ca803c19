package listing

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/requirement"
)

// Cases describes the cases of one requirement on one log.
type Cases struct {
	Log  *signal.Log
	View *requirement.View
	// Remarks, if set, adds the column note. Waivers, if set, adds the reason of each waived case.
	Remarks Remarks
	Waivers func(signal.Span) string
}

// WriteCSV writes a header and a line for each case. Times are in seconds, and a positive margin passes.
func (l Cases) WriteCSV(ctx context.Context, w io.Writer, cases []requirement.Case) error {
	table, header := csv.NewWriter(w), []string{"verdict", "sentence", "from", "to", "took", "margin", "unit", "why"}
	if l.Waivers != nil {
		header = append(header, "waiver")
	}
	if l.Remarks != nil {
		header = append(header, "note")
	}
	_ = table.Write(header) // the writer keeps its error
	for _, c := range cases {
		row, err := l.row(ctx, c)
		if err != nil {
			return err
		}
		_ = table.Write(row)
	}
	table.Flush()
	return table.Error()
}

func (l Cases) row(ctx context.Context, c requirement.Case) (_ []string, err error) {
	seconds := func(t signal.Time) string { return l.Log.Tick.Format(requirement.Round(t)) }
	found, took, margin, why := charts.FindingOf(c), "", "", charts.StillOpen
	if c.Took >= 0 {
		took = seconds(c.Took)
	}
	if !math.IsNaN(c.Margin) && found.Outcome != charts.Pending {
		margin = string(AppendScore(nil, c.Margin))
	}
	if found.Outcome != charts.Pending {
		why, err = l.View.Why(ctx, c)
	}
	row := []string{found.Outcome.String(), strconv.Itoa(c.Sentence + 1), seconds(c.From), seconds(c.To), took, margin, Inert(c.Unit()), Inert(why)}
	if l.Waivers != nil {
		reason := ""
		if c.Waived {
			reason = l.Waivers(c.Span)
		}
		row = append(row, Inert(reason))
	}
	if l.Remarks != nil {
		_, note := l.Remarks(survey.Event{Span: found.Span})
		row = append(row, Inert(note))
	}
	if err == nil {
		err = ctx.Err()
	}
	return row, err
}
