// Package checker runs checks on logs, for the commands and the window alike.
//
// A [Running] check is advanced over a log that may still grow, and gives the events
// or cases that are decided. An [Input] takes some of them through a file or a pipe. [CheckLog]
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
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/internal/runner"
	"zonescope/internal/wording"
	"zonescope/io/logfile"
)

// Options are the optional parts of a run.
type Options struct {
	// Import says how logs are read.
	Import logfile.Options
	// Stdin is the log whose path is [spec.StandardInput].
	Stdin io.Reader
	// Between narrows the checks to the matches within two times.
	Between Between
	// Strict makes it an error that a pattern's first state never held, and is [campaign.Checks.Strict].
	Strict bool
	// Waivers excuse some cases and events.
	Waivers []spec.Waiver
	// Cores is the number of checks that may work on a log at once. 0 is one.
	Cores int
	// Figures, if set, asks a [Report] to draw and explain the worst cases.
	Figures *Figures
	// Origin, if set, asks a [Report] to tell where its results come from, and to hash its files.
	Origin *Origin
	// Remarks, if set, adds the user's marks and notes to the lists of events.
	Remarks listing.Remarks
	// Warn, if set, gives further warnings about a log with a header.
	Warn func(signal.Header) []string

	// Progress takes the share done, where that is known. Goroutines may call it at once.
	Progress func(share float64)
	// Found takes a check's events in their order, as soon as no later row can change
	// them. Its error ends that check.
	Found func(*Running, []survey.Event) error
	// Decided takes a check's [Running.Cases] in the same way. Goroutines may call it at once.
	Decided func(*Running, []Case) error
	// Pending takes a requirement's cases that are still open, about once a second while a pipe lasts.
	Pending func(*Running, []Case) error
	// Waiting is called when all that has arrived on a pipe is matched. Its error ends the run.
	Waiting func() error

	logIndex     int  // within a [Report]
	sampleEvents bool // for figures that compare them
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
	// Waivers has an entry for each of [Options.Waivers], unless the log could not be read.
	Waivers []WaiverUse

	span string // in words
}

// CheckLog reads a log once, and runs all checks on it. Whatever goes wrong is in the
// results. An import setting that does not apply to the log's format is passed over.
func CheckLog(ctx context.Context, checks []*spec.Resolved, log Log, o Options) LogResult {
	checked, _ := checkLog(ctx, checks, log, o)
	return checked
}

// checkLog also gives the finished run of each check, or nil. A run holds on to its log.
func checkLog(ctx context.Context, checks []*spec.Resolved, log Log, o Options) (checked LogResult, runs []*Running) {
	defer o.tellProgress(1)
	o.Import.Lenient = true
	checked.Results = slices.Repeat([]Result{NotApplicable()}, len(checks))
	runs = make([]*Running, len(checks))
	applicable := slices.DeleteFunc(slices.Clone(checks), func(check *spec.Resolved) bool { return !log.isFor(check) })
	err := runner.Do("checking a log", func() error {
		in, err := log.Open(ctx, applicable, o)
		if err != nil {
			return err
		}
		defer in.Close()
		checked.Waivers, err = in.judge(ctx, log, checks, checked.Results, runs)
		checked.Extent, checked.span, checked.Report = in.extent(), describeSpan(in.file), in.Report()
		return err
	})
	if err != nil {
		return LogResult{Results: slices.Repeat([]Result{Failure(err)}, len(checks))}, make([]*Running, len(checks))
	}
	return checked, runs
}

// judge runs the checks that are meant for the log, and fills in their results and runs. Its error is one that spoils them all.
func (in *Input) judge(ctx context.Context, log Log, checks []*spec.Resolved, results []Result, runs []*Running) ([]WaiverUse, error) {
	var started []*Running
	for i, check := range checks {
		if !log.isFor(check) {
			continue
		}
		r, err := in.Start(check, survey.Options{Closest: true})
		if err != nil {
			results[i] = Failure(err)
			continue
		}
		r.LogIndex, r.Index = in.options.logIndex, i
		runs[i], started = r, append(started, r)
	}
	waivers := applyWaivers(ctx, in.options.Waivers, log, started)
	if err := in.Run(ctx, started...); err != nil {
		return nil, err
	}
	group := in.group()
	for _, r := range started {
		group.Go("summing up a check", func() error {
			i := r.Index
			results[i] = r.Result(ctx).Judged(r.Check.Demand, in.options.Strict)
			if rows := in.file.LeftOut.Rows; rows > 0 && results[i].Err == nil {
				results[i].Gaps = append(results[i].Gaps, wording.Count(rows, "row")+" of the log left out")
			}
			return nil
		})
	}
	err := group.Wait()
	countWaived(waivers, started)
	for _, r := range started {
		results[r.Index].Waivers = r.waiversIn(in.options.Waivers, waivers)
	}
	return waivers, err
}

func (in *Input) extent() string {
	whole := in.file.Log
	clock := present.NewClock(whole.Header, whole.Span)
	text := fmt.Sprintf("%s over %s", wording.Count(in.file.Rows, "row"), clock.Duration(whole.Span.Length()))
	if in.Log.Span.To < whole.Span.To {
		text += ", replayed up to " + clock.Moment(in.Log.Span.To)
	}
	if in.options.Between != (Between{}) {
		span := in.bounds.Clip(whole.Span)
		text += ", checked from " + clock.Moment(span.From) + " to " + clock.Moment(span.To)
	}
	return text
}
