// Package checker runs checks on logs, for the commands and the window alike.
//
// A [Running] check is advanced over a log that may still grow, and gives the events
// that are decided. An [Input] takes some of them through a file or a pipe. [CheckLog]
// does both and gives a [Result] for each check, and [Report] does that for many logs.
// No result depends on the order in which the work gets done.
package checker

import (
	"context"
	"fmt"
	"io"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/engine/present"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/internal/runner"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

// Options are the optional parts of a run.
type Options struct {
	// Import says how logs are read.
	Import logfile.Options
	// Stdin is the log whose path is [spec.StandardInput].
	Stdin io.Reader
	// Between narrows the checks to the matches within two times.
	Between Between
	// Strict makes it an error that a pattern is never triggered.
	Strict bool
	// Cores is the number of checks that may work on a log at once. 0 is one.
	Cores int
	// Figures, if set, asks a [Report] to draw and explain the worst cases.
	Figures *Figures
	// Remarks, if set, adds the user's marks and notes to the lists of events.
	Remarks listing.Remarks

	// Progress takes the share done, where that is known. Goroutines may call it at once.
	Progress func(share float64)
	// Found takes a check's events in their order, as soon as no later row can change
	// them. Its error ends that check.
	Found func(*Running, []survey.Event) error
	// Waiting is called when all that has arrived on a pipe is matched. Its error ends the run.
	Waiting func() error
}

// readingShare is the part of the progress on a log that reading it stands for.
const readingShare = 0.5

func (o Options) tellProgress(share float64) {
	if o.Progress != nil {
		o.Progress(share)
	}
}

// LogResult is how one log fared.
type LogResult struct {
	// Extent says how large the log is. It is empty if the log could not be read.
	Extent string
	// Report says how it was read.
	logfile.Report
	// Results has an entry for each check.
	Results []Result
}

// CheckLog reads a log once, and runs all checks on it. Whatever goes wrong is in the
// results. An import setting that does not apply to the log's format is passed over.
func CheckLog(ctx context.Context, checks []*spec.Resolved, log Log, o Options) LogResult {
	return checkLog(ctx, checks, log, o, nil)
}

// A drawFunc draws the figures of the check at an index, while its log is still open.
type drawFunc func(index int, r *Running, result Result) error

func checkLog(ctx context.Context, checks []*spec.Resolved, log Log, o Options, draw drawFunc) (checked LogResult) {
	defer o.tellProgress(1)
	o.Import.Lenient = true
	err := runner.Do("checking a log", func() error {
		in, err := log.Open(ctx, checks, o)
		if err != nil {
			return err
		}
		defer in.Close()
		results, err := in.results(ctx, checks, draw)
		checked = LogResult{Extent: in.extent(), Report: in.Report(), Results: results}
		return err
	})
	if err != nil {
		return LogResult{Results: slices.Repeat([]Result{Failure(err)}, len(checks))}
	}
	return checked
}

// results runs the checks. Its error is one that spoils them all.
func (in *Input) results(ctx context.Context, checks []*spec.Resolved, draw drawFunc) ([]Result, error) {
	results, running := make([]Result, len(checks)), map[int]*Running{}
	var started []*Running
	for i, check := range checks {
		r, err := in.Start(check, survey.Options{Closest: true})
		if err != nil {
			results[i] = Failure(err)
			continue
		}
		running[i], started = r, append(started, r)
	}
	if err := in.Run(ctx, started...); err != nil {
		return nil, err
	}
	group := in.group()
	for i, r := range running {
		group.Go("checking a pattern", func() error {
			results[i] = r.Result(ctx).Judged(r.Check.Demand, in.options.Strict)
			if draw != nil && results[i].Err == nil {
				if err := draw(i, r, results[i]); err != nil {
					results[i] = Failure(err)
				}
			}
			return nil
		})
	}
	return results, group.Wait()
}

func (in *Input) extent() string {
	whole := in.file.Log
	clock := present.NewClock(whole.Header, whole.Span)
	text := fmt.Sprintf("%s over %s", report.Count(in.file.Rows, "row"), clock.Duration(whole.Span.Length()))
	if in.Log.Span.To < whole.Span.To {
		text += ", replayed up to " + clock.Moment(in.Log.Span.To)
	}
	if in.options.Between != (Between{}) {
		span := in.bounds.Clip(whole.Span)
		text += ", checked from " + clock.Moment(span.From) + " to " + clock.Moment(span.To)
	}
	return text
}
