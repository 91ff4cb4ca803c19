package batch

import (
	"context"
	"io"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

// Open is what the window shows: a pattern and a log in memory, and their events.
type Open struct {
	report.Subject
	PatternName, LogName string
	// Options are those with which the program was compiled.
	Options   pattern.Options
	Threshold *float64
	// Import is how the log was read.
	Import logfile.Report
	Events []survey.Event

	// Judged asks for a verdict: on a required pattern with Require, else on a forbidden one.
	Judged, Require bool
	// Until, if set, is the playhead of a replay. Nothing after it is shown.
	Until *signal.Time
	// Lanes are those of the figures. Nil is a lane for each channel of the pattern.
	Lanes [][]report.Trace
	// Remarks, if set, adds the user's marks and notes to the list of events.
	Remarks listing.Remarks
	// Pictures follow the figures of the strongest events.
	Pictures []report.Picture
}

// WriteReport writes the HTML report that a [Run] would give for just this pattern and log.
func WriteReport(ctx context.Context, w io.Writer, open Open) error {
	checked := report.CheckedLog{Name: open.LogName, Extent: extent(open.Import.Rows, open.Log), Warnings: open.Import.Warnings}
	if open.Until != nil && *open.Until < open.Log.Span.To {
		checked.Extent += ", replayed up to " + present.NewClock(open.Log.Header, open.Log.Span).Moment(*open.Until)
		played := *open.Log
		played.Span.To = max(*open.Until, played.Span.From+1)
		open.Log = &played
	}
	c := check{
		Subject: open.Subject, options: open.Options, require: open.Require, unjudged: !open.Judged,
		gallery: &gallery{}, plotted: open.Lanes, remarks: open.Remarks,
	}
	outcome, err := c.outcome(ctx, open.Events)
	if err != nil {
		return err
	}
	checked.Outcomes = []report.Outcome{outcome}
	rule := describe(open.PatternName, open.Pattern, open.Require, open.Options, open.Threshold)
	rule.Unjudged, rule.Exhibits, rule.Pictures = !open.Judged, c.gallery.exhibits(), open.Pictures
	checks := report.Checks{Rules: []report.Rule{rule}, Logs: []report.CheckedLog{checked}}
	return checks.WriteHTML(w)
}
