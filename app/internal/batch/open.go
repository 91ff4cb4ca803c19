package batch

import (
	"context"
	"io"

	"zonescope/engine/match"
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
	// NeverTriggered says that the pattern's first state never held.
	NeverTriggered bool

	// Judged asks for a verdict: on a required pattern with Require, else on a forbidden one.
	Judged, Require bool
	// Until, if set, is the playhead of a replay. Nothing after it is shown.
	Until *signal.Time
	// Lanes are those of the figures. Nil is a lane for each channel of the pattern.
	Lanes [][]report.Trace
	// Remarks, if set, adds the user's marks and notes to the list of events.
	Remarks listing.Remarks
	// Pictures follow the figures of the strongest events. Nil is an overlay and a trend of the events.
	Pictures []report.Picture
}

// WriteReport writes the HTML report that a [Run] would give for just this pattern and log.
func WriteReport(ctx context.Context, w io.Writer, open Open) (err error) {
	checked := report.CheckedLog{Name: open.LogName, Extent: extent(open.Import.Rows, open.Log), Warnings: open.Import.Warnings}
	if open.Until != nil && *open.Until < open.Log.Span.To {
		checked.Extent += ", replayed up to " + present.NewClock(open.Log.Header, open.Log.Span).Moment(*open.Until)
		played := *open.Log
		played.Span.To = max(*open.Until, played.Span.From+1)
		open.Log = &played
	}
	rule := Rule{Name: open.PatternName, Require: open.Require, Options: open.Options, Threshold: open.Threshold}
	c := newCheck(open.Subject, rule)
	c.gallery, c.unjudged, c.plotted, c.remarks, c.until = &gallery{}, !open.Judged, open.Lanes, open.Remarks, open.Until
	c.compares = open.Pictures == nil
	end := ending{span: open.Log.Span, triggered: !open.NeverTriggered}
	end.closest = func() (*match.Verdict, error) { return survey.Closest(ctx, open.Program, open.Log) }
	if end.gaps, err = gapsOf(ctx, open.Program, open.Log, end.span); err != nil {
		return err
	}
	_ = c.take(open.Events) // never fails
	finding, err := c.finish(ctx, end)
	if err != nil {
		return err
	}
	finding.Status = c.status(&finding)
	checked.Outcomes = []report.Outcome{finding.Outcome}
	described := rule.describe(open.Pattern)
	described.Unjudged, described.Pictures = !open.Judged, open.Pictures
	c.gallery.hang(&described, []report.CheckedLog{checked})
	checks := report.Checks{Rules: []report.Rule{described}, Logs: []report.CheckedLog{checked}}
	return checks.WriteHTML(w)
}
