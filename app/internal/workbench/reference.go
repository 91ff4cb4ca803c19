package workbench

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
	"zonescope/internal/lang"
)

var (
	comparing      = job.Task{Name: "Comparing with the reference"}
	comparingLater = job.Quiet("waiting for more rows to compare")
)

// Reference holds the open log against its references, with the checks of the command compare.
type Reference struct {
	w          *Workbench
	tolerances spec.Comparison
	checks     []spec.Check
	traces     map[string]signal.Channel // the log's channel for the name of a check
	uncompared []string
	// results are by the text of their check, so a new tolerance costs only the channels that it concerns.
	results map[string]comparedOn
}

// comparedOn is a result, and the snapshot that it is of.
type comparedOn struct {
	checker.Result
	log *Snapshot
}

// Compared is how one channel of the reference fares.
type Compared struct {
	Name string
	// Trace is the log's channel of that name. It is empty if there is none.
	Trace string
	// Cell has, for an undecided channel, the margin of the part that could be compared.
	Cell
}

// Tolerances are kept from one log to the next. Callers must not change their map.
func (r *Reference) Tolerances() spec.Comparison { return r.tolerances }

// SetTolerances replaces them. Each must be valid.
func (r *Reference) SetTolerances(c spec.Comparison) {
	r.tolerances = c
	r.compare()
	r.w.changed(ReferenceChanged)
}

// SetTolerance changes the tolerance of one channel, or with no name that of all.
func (r *Reference) SetTolerance(channel string, t spec.Tolerance) error {
	if err := t.Validate(); err != nil {
		return err
	}
	c := r.tolerances
	c.Own = map[string]spec.Tolerance{channel: t}
	for name, own := range r.tolerances.Own {
		if name != channel {
			c.Own[name] = own
		}
	}
	maps.DeleteFunc(c.Own, func(name string, own spec.Tolerance) bool { return name == "" || own == spec.Tolerance{} })
	if channel == "" {
		c.Tolerance = t
	}
	r.SetTolerances(c)
	return nil
}

// inForce is the tolerances without those of channels that only an earlier reference had.
func (r *Reference) inForce(header signal.Header) spec.Comparison {
	c := r.tolerances
	c.Own = map[string]spec.Tolerance{}
	for _, channel := range spec.Compared(header) {
		if own, given := r.tolerances.Own[channel.Name]; given {
			c.Own[channel.Name] = own
		}
	}
	return c
}

// Ranking lists the channels from the worst verdict and margin to the best. It is empty without a reference.
func (r *Reference) Ranking() (ranking []Compared) {
	for _, check := range r.checks {
		result, known := r.results[check.Line]
		ranking = append(ranking, Compared{check.Name, r.traces[check.Name].Name, Cell{result.Result, known}})
	}
	order := func(c Compared) int {
		if !c.Known {
			return 9
		}
		return slices.Index([]campaign.Status{campaign.Fail, campaign.Error, campaign.Undecided, campaign.Untested, campaign.Pass}, c.Status)
	}
	slices.SortStableFunc(ranking, func(a, b Compared) int {
		return cmp.Or(cmp.Compare(order(a), order(b)), cmp.Compare(a.Margin, b.Margin))
	})
	return ranking
}

// Uncompared warns of the log's channels that a reference lacks.
func (r *Reference) Uncompared() []string { return r.uncompared }

// logChanged follows each new snapshot. While the log grows, the results so far stay on show.
func (r *Reference) logChanged(log *Snapshot, grown bool) {
	const pause = time.Second
	switch {
	case !grown || log.Complete:
		r.results, r.traces = map[string]comparedOn{}, map[string]signal.Channel{}
		r.uncompared = r.tolerances.Uncompared(log.Header, nil)
		for _, twin := range spec.Compared(log.Header) {
			if i, err := lang.FindChannel(log.Header, twin.Name); err == nil {
				r.traces[twin.Name] = log.Channels[i]
			}
		}
		r.compare()
	case r.checks != nil && !r.w.jobs.Running(comparingLater):
		r.w.jobs.After(comparingLater, pause, r.compare, comparing)
	}
}

// Resume compares the channels that are left after the user has cancelled the work.
func (r *Reference) Resume() { r.compare() }

// compare runs the checks that have no result on the latest snapshot.
func (r *Reference) compare() {
	r.w.jobs.Stop(comparing, comparingLater)
	log := r.w.Reader.Log()
	r.checks = nil
	if log == nil || len(log.References) == 0 {
		return
	}
	checks, err := r.inForce(log.Header).Checks(log.Header)
	if err != nil {
		r.w.host.Failed(err)
	}
	r.checks = checks
	due := slices.DeleteFunc(slices.Clone(checks), func(c spec.Check) bool { return r.results[c.Line].log == log })
	if len(due) == 0 {
		return
	}
	input := checker.Log{Name: log.Name(), File: log.File}
	j := job.Launch(r.w.jobs, comparing, func(j *job.Job) (none, error) {
		for i := 0; i < len(due) && j.Err() == nil; i++ {
			result := compareOne(j, due[i], input)
			j.SetProgress(float64(i+1) / float64(len(due)))
			j.Post(func() {
				r.results[due[i].Line] = comparedOn{result, log}
				r.w.changedSoon(ReferenceChanged)
			})
		}
		return none{}, nil
	}, func(_ none, fault error) {
		if fault != nil {
			r.w.host.Failed(fault)
		}
		r.w.changed(ReferenceChanged)
	})
	j.Routine = !log.Complete
}

func compareOne(ctx context.Context, check spec.Check, log checker.Log) checker.Result {
	resolved, err := check.Resolve()
	if err != nil {
		return checker.Failure(err)
	}
	least, unit := math.Inf(1), ""
	checked := checker.CheckLog(ctx, []*spec.Resolved{resolved}, log, checker.Options{Decided: func(_ *checker.Running, cases []checker.Case) error {
		for _, c := range cases {
			if c.Status() == campaign.Pass && c.Margin < least {
				least, unit = c.Margin, c.Unit()
			}
		}
		return nil
	}})
	result := checked.Results[0]
	if result.Status == campaign.Undecided { // one hole must not leave all channels without a rank
		result.Margin, result.Unit = least, unit
	}
	for _, warning := range checked.Warnings {
		if !slices.Contains(log.File.Warnings, warning) { // as that the two are in different units
			result.Gaps = append(result.Gaps, warning)
		}
	}
	result.Findings = nil // the plot shows them, and there may be millions
	return result
}

// Tubes names what is drawn behind those of some traces that the reference has too. The source
// calculates that over the log as the checks see it. There must be a log.
func (r *Reference) Tubes(traces []string) (map[string]charts.TubeNames, *signal.Log, charts.Source) {
	log, tubes := r.w.Reader.Log().File.Recorded, map[string]charts.TubeNames{}
	tolerances := r.inForce(log.Header)
	for _, check := range r.checks {
		if own := r.traces[check.Name]; slices.Contains(traces, own.Name) {
			tubes[own.Name] = tubeNames(log.Header, tolerances, check, own)
		}
	}
	return tubes, log, func(ctx context.Context, name string) (signal.Column, signal.Channel, error) {
		if channelIndex(log, name) >= 0 {
			return charts.SourceOf(nil, log)(ctx, name)
		}
		evaluation, err := pattern.NewEvaluation(log.Header, &pattern.Pattern{}, pattern.Options{}, name)
		if err != nil {
			return signal.Column{}, signal.Channel{}, err
		}
		column, err := evaluation.Column(ctx, log, log.Span.To)
		return column, evaluation.Channel(), err
	}
}

func tubeNames(header signal.Header, tolerances spec.Comparison, check spec.Check, own signal.Channel) (n charts.TubeNames) {
	for _, reference := range header.References {
		name := reference.Name + "." + check.Name
		if slices.ContainsFunc(header.Channels, func(c signal.Channel) bool { return c.Name == name }) {
			n.References = append(n.References, name)
		}
	}
	run, first := lang.QuoteName(own.Name), lang.QuoteName(n.References[0])
	low, high := tolerances.Bounds(header, check.Name)
	n.Inside = fmt.Sprintf("if(%s or missing(%s) or missing(%s), 1, 0)", check.Line, run, cmp.Or(low, first))
	if own.Kind != signal.Number || low == "" {
		return n
	}
	if tolerances.Interpolate {
		first = "linear(" + first + ")"
	}
	n.Low, n.High, n.Difference, n.Below, n.Above = low, high, run+" - "+first, low+" - "+first, high+" - "+first
	return n
}

// Keep puts the comparison of a channel into the project, or with no name that of all channels.
// The open log's references become those of all the project's logs. A channel that was kept
// before gets the new tolerance.
func (r *Reference) Keep(channel string) (kept int, err error) {
	var checks []*spec.Resolved
	for _, check := range r.checks {
		if channel != "" && check.Name != channel {
			continue
		}
		check.Generated = false // from now on the user can edit its text
		resolved, err := r.w.Project.resolve(check)
		if err != nil {
			return 0, err
		}
		checks = append(checks, resolved)
	}
	p := r.w.Project
	p.shareReferences(r.w.Reader.Log().Source)
	for _, resolved := range checks {
		i := slices.IndexFunc(p.checks, func(c *Check) bool { return c.Name == resolved.Name && strings.HasPrefix(c.Line, "near(") })
		if i < 0 {
			p.checks = append(p.checks, &Check{Resolved: resolved, search: p.newSearch()})
			continue
		}
		updated := p.checks[i].Check // with its id and its wording
		updated.Line = resolved.Line
		resolved, err = p.resolve(updated)
		if err != nil {
			break
		}
		p.replace(p.checks[i], resolved)
	}
	p.addOpenLogIfNone()
	p.edited()
	return len(checks), err
}
