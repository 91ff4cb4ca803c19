package checker

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"zonescope/app/internal/spec"
	"zonescope/internal/campaign"
	"zonescope/internal/runner"
)

// drawingShare is the part of a report's progress that its figures stand for.
const drawingShare = 0.1

// A reporter makes one report. Its slices have an entry for each log.
type reporter struct {
	checks  []*spec.Resolved
	logs    []Log
	options Options
	all     *campaign.Checks
	// runs has those of the logs that are kept open for the figures.
	runs [][]*Running
}

// Report runs [CheckLog] on every log, on all cores. What goes wrong with one log is in
// the report; the only error is that of ctx.
func Report(ctx context.Context, checks []*spec.Resolved, logs []Log, o Options) (*campaign.Checks, error) {
	o.Cores = runtime.GOMAXPROCS(0)
	o.sampleEvents = o.Figures != nil && o.Figures.Pictures == nil && len(checks) == 1
	all := &campaign.Checks{Rules: describeChecks(checks), Logs: make([]campaign.CheckedLog, len(logs)), Strict: o.Strict}
	r := reporter{checks: checks, logs: logs, options: o, all: all, runs: make([][]*Running, len(logs))}
	if o.Origin != nil {
		o.Origin.describe(ctx, all, checks, logs, o.Import)
	}
	err := r.checkLogs(ctx)
	if err == nil && o.Figures != nil {
		err = r.drawWorstCases(ctx)
	}
	if err != nil {
		return nil, err
	}
	return all, nil
}

func (r *reporter) checkLogs(ctx context.Context) error {
	o := r.options
	progress := totalProgress{logs: len(r.logs), tell: o.tellProgress}
	if o.Figures != nil {
		progress.tell = func(share float64) { r.options.tellProgress((1 - drawingShare) * share) }
	}
	checked := make([]LogResult, len(r.logs))
	var group runner.Group
	group.SetLimit(o.Cores) // the number of logs that are open at once
	for i := 0; i < len(r.logs) && ctx.Err() == nil; i++ {
		own := o
		own.Progress, own.logIndex = progress.ofOneLog(), i
		group.Go("checking a log", func() (err error) {
			checked[i], err = r.checkLog(ctx, own)
			return err
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	told, waivers := map[string]bool{}, make([][]WaiverUse, len(r.logs))
	for i, log := range checked {
		r.all.Logs[i].Warnings, waivers[i] = log.NewWarnings(told), log.Waivers
	}
	r.all.Waivers = describeWaivers(o.Waivers, r.checks, waivers)
	return nil
}

// checkLog fills in one log's part of the report, and gives what is left of its result.
func (r *reporter) checkLog(ctx context.Context, o Options) (checked LogResult, err error) {
	log, entry := r.logs[o.logIndex], &r.all.Logs[o.logIndex]
	var runs []*Running
	check := func() { checked, runs = checkLog(ctx, r.checks, log, o) }
	if o.Origin != nil {
		entry.Files, err = hashDuring(ctx, log.Paths(), check)
	} else {
		check()
	}
	// No more logs stay open than were open at once, beside those that cannot be read twice.
	if o.Figures != nil && (len(r.logs) <= o.Cores || !log.canBeReadAgain()) {
		r.runs[o.logIndex] = runs
	}
	entry.Name, entry.Extent, entry.Span = cmp.Or(log.Name, log.Path), checked.Extent, checked.span
	entry.Settings = describeImport(checked.Decisions)
	for _, result := range checked.Results {
		entry.Outcomes = append(entry.Outcomes, result.Outcome)
	}
	checked.Results = nil
	return checked, err
}

// totalProgress adds up the progress on several logs.
type totalProgress struct {
	logs  int
	tell  func(share float64)
	mutex sync.Mutex
	done  float64 // in logs
}

// ofOneLog gives a function that takes the share of one log that is done.
func (p *totalProgress) ofOneLog() func(share float64) {
	reached := 0.0
	return func(share float64) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		if share > reached {
			p.done, reached = p.done+share-reached, share
			p.tell(p.done / float64(p.logs))
		}
	}
}
