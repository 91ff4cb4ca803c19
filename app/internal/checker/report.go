package checker

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/internal/runner"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

// Report runs [CheckLog] on every log, on all cores. What goes wrong with one log is in
// the report; the only error is that of ctx.
func Report(ctx context.Context, checks []*spec.Resolved, logs []Log, o Options) (*report.Checks, error) {
	all := &report.Checks{Rules: describeChecks(checks), Logs: make([]report.CheckedLog, len(logs)), Strict: o.Strict}
	waivers := make([][]WaiverUse, len(logs))
	worst, imports := make([]worstCases, len(checks)), make([]logfile.Report, len(logs))
	progress := totalProgress{logs: len(logs), tell: o.tellProgress}
	o.Cores = runtime.GOMAXPROCS(0)
	var group runner.Group
	group.SetLimit(o.Cores) // the number of logs that are open at once
	for i, log := range logs {
		if ctx.Err() != nil {
			break
		}
		var draw drawFunc
		if o.Figures != nil {
			draw = func(check int, r *Running, result Result) error {
				d := illustrator{Running: r, worst: &worst[check], logIndex: i, until: log.Until, lanes: o.Figures.Lanes}
				return d.draw(ctx, result.Status)
			}
		}
		own := o
		own.Progress, own.logIndex = progress.ofOneLog(), i
		group.Go("checking a log", func() error {
			checked := checkLog(ctx, checks, log, own, draw)
			all.Logs[i], imports[i] = report.CheckedLog{Name: cmp.Or(log.Name, log.Path), Extent: checked.Extent}, checked.Report
			waivers[i] = checked.Waivers
			for _, result := range checked.Results {
				all.Logs[i].Outcomes = append(all.Logs[i].Outcomes, result.Outcome)
			}
			return nil
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	all.Waivers = describeWaivers(o.Waivers, checks, waivers)
	told := map[string]bool{}
	for i, read := range imports {
		all.Logs[i].Warnings = read.NewWarnings(told)
	}
	if o.Figures != nil {
		for i := range worst {
			worst[i].attachFigures(&all.Rules[i], all.Logs, o.Figures)
		}
	}
	return all, nil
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

// describeChecks numbers the checks that have the same title, since tools that read JUnit go by names.
func describeChecks(checks []*spec.Resolved) (rules []report.Rule) {
	seen := map[string]int{}
	for _, check := range checks {
		rule := report.Rule{Name: check.Title(), Require: check.Demand == spec.Require, Unjudged: check.Demand == spec.Find, Settings: describeSettings(check)}
		rule.ID, rule.Text = check.ID, check.Wording
		if check.Requirement != nil {
			rule.Kind, rule.Formal, rule.Reading = check.Demand.String(), check.Line, check.Reading()
		} else if description := check.File.Pattern.Description; description != rule.Name { // a line is both
			rule.Description = description
		}
		title := rule.Title()
		seen[title]++
		if seen[title] > 1 {
			rule.Name += fmt.Sprintf(" (%d)", seen[title])
		}
		rules = append(rules, rule)
	}
	return rules
}

func describeSettings(check *spec.Resolved) (settings []string) {
	if check.Threshold != nil && check.Requirement == nil {
		settings = append(settings, "margin of at least "+strconv.FormatFloat(*check.Threshold, 'g', -1, 64))
	}
	for _, parameter := range check.ParameterValues() {
		settings = append(settings, parameter.Name+" = "+cmp.Or(check.Set[parameter.Name], parameter.Text))
	}
	for _, role := range check.ChannelNames() {
		if channel, bound := check.Bind[role]; bound {
			settings = append(settings, role+" → "+channel)
		}
	}
	if len(check.Logs) > 0 {
		settings = append(settings, "logs = "+strings.Join(check.Logs, ", "))
	}
	if check.Requirement != nil {
		return settings
	}
	p := check.File.Pattern
	if grouping := cmp.Or(check.Events, p.Events); grouping == pattern.Shortest {
		settings = append(settings, "events = "+grouping)
	}
	for _, measure := range p.Measures() {
		settings = append(settings, measure.Name+" = "+measure.Text)
	}
	return append(settings, check.Measures...)
}
