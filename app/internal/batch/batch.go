// Package batch checks many patterns on many logs, on all cores. The result
// does not depend on the order in which the work gets done.
package batch

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"sync/atomic"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/runner"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

// StandardInput is the name of the log that [Options.Input] holds.
const StandardInput = "-"

// Options are the optional parts of a run.
type Options struct {
	Input io.Reader
	// Exhibits asks for figures and explanations of the worst cases.
	Exhibits bool
	// Progress, if set, counts the steps done. It is called from many goroutines.
	Progress func(done, total int64)
}

// Run checks every rule of the plan on every log. What goes wrong with one log
// is in the result; the only error is that of ctx.
func Run(ctx context.Context, plan *Plan, logs []string, o Options) (*report.Checks, error) {
	r := &run{
		Plan: plan, Options: o,
		checks:    &report.Checks{Logs: make([]report.CheckedLog, len(logs))},
		galleries: make([]gallery, len(plan.Rules)),
		cores:     make(chan struct{}, runtime.GOMAXPROCS(0)),
	}
	for _, rule := range plan.Rules {
		r.checks.Rules = append(r.checks.Rules, describe(rule.Name, rule.File.Pattern, rule.Require, rule.Options, rule.Threshold))
	}
	numberTwins(r.checks.Rules)

	var open runner.Group
	open.SetLimit(cap(r.cores)) // so many logs are in memory at once
	for i := 0; i < len(logs) && ctx.Err() == nil; i++ {
		open.Go("checking a log", func() error {
			r.checks.Logs[i] = r.checkLog(ctx, i, logs[i])
			return ctx.Err()
		})
	}
	if err := cmp.Or(open.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	for i := range r.galleries {
		r.checks.Rules[i].Exhibits = r.galleries[i].exhibits()
	}
	return r.checks, nil
}

type run struct {
	*Plan
	Options
	checks    *report.Checks
	galleries []gallery     // one a rule
	cores     chan struct{} // holds a token for each rule being checked
	steps     atomic.Int64
}

// step counts a log as read, or a rule as checked on it.
func (r *run) step() {
	if r.Progress != nil {
		r.Progress(r.steps.Add(1), int64(len(r.checks.Logs)*(len(r.Rules)+1)))
	}
}

func (r *run) load(ctx context.Context, path string) (*logfile.File, error) {
	defer r.step()
	if path == StandardInput {
		return logfile.Read(ctx, "standard input", r.Input, r.Import)
	}
	return logfile.Load(ctx, path, r.Import)
}

func (r *run) checkLog(ctx context.Context, index int, path string) report.CheckedLog {
	checked := report.CheckedLog{Name: path, Outcomes: make([]report.Outcome, len(r.Rules))}
	file, unreadable := r.load(ctx, path)
	if unreadable == nil {
		checked.Extent, checked.Warnings = extent(file.Rows, file.Log), file.Warnings
	}
	var rules runner.Group
	for i := range r.Rules {
		r.cores <- struct{}{}
		rules.Go("checking a pattern", func() error {
			defer func() { <-r.cores; r.step() }()
			err := unreadable
			if err == nil {
				err = runner.Do("checking a pattern", func() (err error) {
					checked.Outcomes[i], err = r.checkRule(ctx, i, index, file.Log)
					return err
				})
			}
			if err != nil {
				checked.Outcomes[i] = report.Outcome{Status: report.Error, Problem: err.Error()}
			}
			return nil
		})
	}
	_ = rules.Wait() // each outcome has its own error
	return checked
}

func (r *run) checkRule(ctx context.Context, ruleIndex, logIndex int, log *signal.Log) (report.Outcome, error) {
	rule := r.Rules[ruleIndex]
	program, err := rule.File.Compile(log.Header, rule.Options)
	if err != nil {
		return report.Outcome{}, err
	}
	c := check{
		Subject: report.Subject{Pattern: rule.File.Pattern, Program: program, Log: log},
		options: rule.Options, require: rule.Require, logIndex: logIndex,
	}
	if r.Exhibits {
		c.gallery = &r.galleries[ruleIndex]
	}
	events, err := survey.Events(ctx, program, log, survey.EventOptions{Threshold: rule.Threshold})
	if err != nil {
		return report.Outcome{}, err
	}
	return c.outcome(ctx, events)
}

func extent(rows int, log *signal.Log) string {
	return fmt.Sprintf("%s over %s", report.Count(rows, "row"), present.NewClock(log.Header, log.Span).Duration(log.Span.Length()))
}
