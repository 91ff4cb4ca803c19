package checker

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
	"zonescope/internal/runner"
	"zonescope/io/report"
)

// Figures says how a report shows the worst cases.
type Figures struct {
	// Lanes are those of each figure of a pattern. Nil is a lane for each of its channels.
	Lanes []charts.Lane
	// Pictures follow the figures of each check. Nil is an overlay and a trend of the
	// events of the log that has the worst case, in a report on one pattern.
	Pictures []report.Picture
}

// A report on several checks draws the worst case of each. One on a single check has room
// for so many, and for a result map under each.
const (
	figuresPerLog   = 3
	figuresOfSingle = 10
)

// A pick is a case that the report shows, and what came of drawing it.
type pick struct {
	check, log int
	nth        int  // among the strongest events of its log
	compared   bool // its log's events get an overlay and a trend
	exhibit    campaign.Exhibit
	pictures   []report.Picture
	err        error
}

// picksOf chooses a check's cases, the worst first: failures before passes, and each log's
// worst case before any log's second.
func (r *reporter) picksOf(check int, ranking []int) (picks []*pick) {
	for _, log := range ranking {
		for nth := range casesToShow(r.all.Logs[log].Outcomes[check], r.checks[check].Demand) {
			picks = append(picks, &pick{check: check, log: log, nth: nth})
		}
	}
	severity := func(p *pick) int { return r.all.Logs[p.log].Outcomes[check].Status.Severity() }
	slices.SortStableFunc(picks, func(a, b *pick) int { return cmp.Or(severity(b)-severity(a), a.nth-b.nth) })
	if len(r.checks) > 1 || len(picks) == 0 {
		return picks[:min(len(picks), 1)]
	}
	picks[0].compared = true
	return picks[:min(len(picks), figuresOfSingle)]
}

func casesToShow(outcome campaign.Outcome, demand spec.Demand) int {
	switch {
	case outcome.OfRequirement:
		return min(outcome.Cases.Total(), 1)
	case outcome.Why == "": // nothing comes close
		return 0
	case outcome.Status == campaign.Pass && demand != spec.Find: // one case is enough to show that
		return 1
	}
	return min(max(outcome.Events, 1), figuresPerLog)
}

// drawWorstCases draws only once all verdicts are known, since a figure costs more than many checks.
func (r *reporter) drawWorstCases(ctx context.Context) error {
	var picks []*pick
	byLog := map[int][]*pick{}
	for check, overview := range r.all.Overview().Rules {
		for _, picture := range r.options.Figures.Pictures {
			r.all.Rules[check].Pictures = append(r.all.Rules[check].Pictures, campaign.Picture(picture))
		}
		for _, p := range r.picksOf(check, overview.Ranking) {
			picks, byLog[p.log] = append(picks, p), append(byLog[p.log], p)
		}
	}
	progress := totalProgress{logs: len(byLog), tell: func(share float64) { r.options.tellProgress(1 - drawingShare*(1-share)) }}
	var group runner.Group
	group.SetLimit(r.options.Cores)
	for log, ofLog := range byLog {
		group.Go("drawing the worst cases", func() error {
			defer progress.ofOneLog()(1)
			return r.drawLog(ctx, log, ofLog)
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	for _, p := range picks {
		rule, log := &r.all.Rules[p.check], r.all.Logs[p.log].Name
		if p.err != nil {
			rule.Notes = append(rule.Notes, fmt.Sprintf("A case in %s could not be drawn: %v.", log, p.err))
			continue
		}
		rule.Exhibits = append(rule.Exhibits, p.exhibit)
		for _, picture := range p.pictures {
			picture.Caption = log + ": " + picture.Caption
			rule.Pictures = append(rule.Pictures, campaign.Picture(picture))
		}
	}
	return nil
}

// drawLog draws the picks of one log. Those of one check share their lanes.
func (r *reporter) drawLog(ctx context.Context, log int, picks []*pick) error {
	byCheck := map[int][]*pick{}
	for _, p := range picks {
		byCheck[p.check] = append(byCheck[p.check], p)
	}
	runs := r.runs[log]
	if runs == nil {
		runs = r.runAgain(ctx, log, slices.Sorted(maps.Keys(byCheck)))
	}
	var group runner.Group
	group.SetLimit(r.options.Cores)
	for check, ofCheck := range byCheck {
		d := illustrator{Running: runs[check], until: r.logs[log].Until, lanes: r.options.Figures.Lanes, withMap: len(r.checks) == 1}
		group.Go("drawing a case", func() error {
			for _, p := range ofCheck {
				p.err = runner.Do("drawing a case", func() error { return d.draw(ctx, p) })
			}
			return nil
		})
	}
	return group.Wait()
}

// runAgain runs the checks at some indices on a log that was not kept open. A run is nil
// unless it ends as the first did, so that no figure contradicts its verdict.
func (r *reporter) runAgain(ctx context.Context, log int, indices []int) []*Running {
	var checks []*spec.Resolved
	for _, i := range indices {
		checks = append(checks, r.checks[i])
	}
	o := r.options
	o.Progress, o.Found, o.Decided = nil, nil, nil
	checked, again := checkLog(ctx, checks, r.logs[log], o)
	runs := make([]*Running, len(r.checks))
	for n, i := range indices {
		if first, second := r.all.Logs[log].Outcomes[i], checked.Results[n]; first.Summary() == second.Summary() && first.Why == second.Why {
			runs[i] = again[n]
		}
	}
	return runs
}
