// Package batch checks many patterns on many logs: plans, the reading of each log
// once for all its patterns, and the verdicts. The commands check and find and the
// window's Checks view all go through it. A result does not depend on the order in
// which the work gets done.
package batch

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"sync/atomic"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/runner"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

// Options are the optional parts of a run.
type Options struct {
	// Input is the log called [StandardInput].
	Input io.Reader
	// Between narrows the checks to the matches within two times.
	Between Between
	// Exhibits asks for figures and explanations of the worst cases. To draw them, a log is held in memory.
	Exhibits bool
	// Name, if set, says what to call the log at an index. Otherwise that is its path.
	Name func(index int) string
	// Progress, if set, counts the steps done. It is called from many goroutines.
	Progress func(done, total int64)
}

// Run checks every rule of the plan on every log, on all cores. What goes wrong
// with one log is in the result; the only error is that of ctx.
func Run(ctx context.Context, plan *Plan, logs []string, o Options) (*report.Checks, error) {
	checks := &report.Checks{Logs: make([]report.CheckedLog, len(logs))}
	for _, rule := range plan.Rules {
		checks.Rules = append(checks.Rules, rule.describe(rule.File.Pattern))
	}
	numberTwins(checks.Rules)
	r := &run{Plan: plan, Options: o, logs: len(logs), cores: runtime.GOMAXPROCS(0)}
	if o.Exhibits {
		r.galleries = make([]gallery, len(plan.Rules))
	}
	imports := make([]logfile.Report, len(logs))
	var group runner.Group
	group.SetLimit(r.cores) // so many logs are open at once
	for i := 0; i < len(logs) && ctx.Err() == nil; i++ {
		group.Go("checking a log", func() error {
			row := r.checkLog(ctx, i, logs[i])
			checks.Logs[i], imports[i] = report.CheckedLog{Name: logs[i], Extent: row.Extent}, row.Report
			if o.Name != nil {
				checks.Logs[i].Name = o.Name(i)
			}
			for k, finding := range row.Findings {
				checks.Logs[i].Outcomes = append(checks.Logs[i].Outcomes, plan.Rules[k].Judge(finding, plan.Strict))
			}
			return ctx.Err()
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	told := map[string]bool{}
	for i, read := range imports {
		checks.Logs[i].Warnings = read.NewWarnings(told)
	}
	for i := range r.galleries {
		r.galleries[i].hang(&checks.Rules[i], checks.Logs)
	}
	return checks, nil
}

// Row is how one log fared.
type Row struct {
	// Extent says how large the log is. It is empty if the log could not be read.
	Extent string
	// Report says how it was read.
	logfile.Report
	// Findings has an entry for each rule.
	Findings []Finding
}

// CheckLog is the part of a [Run] that concerns one log, on one core.
func CheckLog(ctx context.Context, plan *Plan, path string, progress func(done, total int64)) Row {
	return (&run{Plan: plan, Options: Options{Progress: progress}, logs: 1, cores: 1}).checkLog(ctx, 0, path)
}

type run struct {
	*Plan
	Options
	logs, cores int
	galleries   []gallery // one a rule, if there are to be exhibits
	steps       atomic.Int64
}

// stepsPerLog is the grain of progress. Reading takes the first half, and matching the second.
const stepsPerLog = 100

// meter gives a function that takes the share of one log that is done.
func (r *run) meter() func(share float64) {
	var reached atomic.Int64
	return func(share float64) {
		before, now := reached.Load(), int64(share*stepsPerLog)
		if r.Progress != nil && now > before && reached.CompareAndSwap(before, now) {
			r.Progress(r.steps.Add(now-before), int64(r.logs*stepsPerLog))
		}
	}
}

func (r *run) checkLog(ctx context.Context, index int, path string) (row Row) {
	done := r.meter()
	defer done(1)
	row.Findings = make([]Finding, len(r.Rules))
	err := runner.Do("checking a log", func() error {
		in, err := r.open(ctx, path, func(share float64) { done(share / 2) })
		if err != nil {
			return err
		}
		defer in.Close()
		err = r.checkRules(ctx, in, index, row.Findings, func(share float64) { done((1 + share) / 2) })
		if err == nil {
			row.Extent, row.Report = r.extent(in), in.Report()
		}
		return err
	})
	if err != nil {
		for i := range row.Findings {
			row.Findings[i] = Failure(err)
		}
	}
	return row
}

func (r *run) open(ctx context.Context, path string, progress func(float64)) (*Input, error) {
	o := r.Import
	o.Lenient = true // the logs may be of several formats
	o.Progress = func(done, total int64) {
		if total > 0 {
			progress(float64(done) / float64(total))
		}
	}
	if r.Exhibits {
		return OpenInput(ctx, path, r.Input, o, nil)
	}
	return OpenInput(ctx, path, r.Input, o, r.programs)
}

// programs are those of the rules that can run on a log with this header.
func (r *run) programs(header signal.Header) (programs []*pattern.Program) {
	for _, rule := range r.Rules {
		if program, err := rule.File.Compile(header, rule.Options); err == nil {
			programs = append(programs, program)
		}
	}
	return programs
}

// checkRules fills findings. Its error is one that spoils them all.
func (r *run) checkRules(ctx context.Context, in *Input, logIndex int, findings []Finding, progress func(float64)) error {
	var searches []*Search
	var finishers []func(*scan) error
	for i, rule := range r.Rules {
		program, err := rule.File.Compile(in.Log.Header, rule.Options)
		if err != nil {
			findings[i] = Failure(err)
			continue
		}
		c := newCheck(report.Subject{Pattern: rule.File.Pattern, Program: program, Log: in.Log}, rule)
		if r.Exhibits {
			c.gallery, c.logIndex, c.strict, c.compares = &r.galleries[i], logIndex, r.Strict, true
		}
		search := &Search{Program: program, Threshold: rule.Threshold, Closest: true, Found: c.take}
		searches = append(searches, search)
		finishers = append(finishers, func(s *scan) (err error) {
			if findings[i], err = s.finish(ctx, search, c); err != nil {
				findings[i] = Failure(err)
			}
			return nil
		})
	}
	s, err := in.scan(ctx, searches, ScanOptions{Between: r.Between, Cores: r.cores, Progress: progress})
	if err != nil {
		return err
	}
	var group runner.Group // drawing the exhibits is worth all cores
	group.SetLimit(r.cores)
	for _, finish := range finishers {
		group.Go("checking a pattern", func() error { return finish(s) })
	}
	return group.Wait()
}

func (s *scan) finish(ctx context.Context, search *Search, c *check) (_ Finding, err error) {
	if search.Err != nil {
		return Finding{}, search.Err
	}
	end := ending{span: clip(s.span, s.Log.Span), gaps: s.gaps, triggered: search.Survey.Triggered(), closest: search.Survey.Closest}
	if s.Held {
		if end.gaps, err = gapsOf(ctx, c.Program, s.Log, end.span); err != nil {
			return Finding{}, err
		}
	}
	return c.finish(ctx, end)
}

func (r *run) extent(in *Input) string {
	text := extent(in.Report().Rows, in.Log)
	if span, _ := r.Between.Span(in.Log); r.Between != (Between{}) { // the scan has vetted it
		clock, span := present.NewClock(in.Log.Header, in.Log.Span), clip(span, in.Log.Span)
		text += ", checked from " + clock.Moment(span.From) + " to " + clock.Moment(span.To)
	}
	return text
}

func extent(rows int, log *signal.Log) string {
	return fmt.Sprintf("%s over %s", report.Count(rows, "row"), present.NewClock(log.Header, log.Span).Duration(log.Span.Length()))
}
