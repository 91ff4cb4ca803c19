package campaign

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"zonescope/app/internal/batch"
	"zonescope/internal/runner"
	"zonescope/io/report"
)

// A job reads one log, once, for all the checks that it lacks.
type job struct {
	searches []searchID
	cancel   context.CancelFunc
	stopped  bool
	percent  atomic.Int64
}

// lull is how long results gather before the host hears of them, so that the grid
// is not painted for each of a thousand small logs.
const lull = 400 * time.Millisecond

// workers is the number of logs that are read at once. It leaves a core to the
// window, and it bounds the memory.
func workers() int { return min(max(runtime.GOMAXPROCS(0)-1, 1), 4) }

// waitingJobs are started ahead of their turn. Otherwise each log would wait for the
// window's thread to start it, and a slow display would slow the checks.
const waitingJobs = 16

// schedule stops the jobs that nobody needs any more, and starts those that are due.
func (c *Campaign) schedule() {
	for log, j := range c.jobs {
		if c.paused || !slices.Contains(c.logs, log) || !slices.ContainsFunc(j.searches, c.wanted) {
			j.stopped = true
			j.cancel()
		}
	}
	for _, log := range c.logs {
		if c.paused || len(c.jobs) >= cap(c.turns)+waitingJobs {
			return
		}
		if c.jobs[log] == nil {
			c.start(log)
		}
	}
}

func (c *Campaign) wanted(search searchID) bool {
	return slices.ContainsFunc(c.checks, func(check *Check) bool { return check.search == search })
}

func (c *Campaign) start(log *Log) {
	plan, j := &batch.Plan{Import: c.options}, &job{}
	for _, check := range c.checks {
		if !c.Cell(log, check).Known {
			plan.Rules, j.searches = append(plan.Rules, check.Rule), append(j.searches, check.search)
		}
	}
	if len(plan.Rules) == 0 {
		return
	}
	var ctx context.Context
	ctx, j.cancel = context.WithCancel(c.ctx)
	c.jobs[log] = j
	before, begun := c.lastBegun, make(chan struct{}) // the jobs take their turns in order
	c.lastBegun = begun
	var row batch.Row
	runner.Go("checking a log", func() error {
		<-before
		c.turns <- struct{}{}
		defer func() { <-c.turns }()
		close(begun)
		if ctx.Err() != nil {
			return nil
		}
		row = batch.CheckLog(ctx, plan, log.Path, func(done, total int64) {
			// A tenth of a log is fine enough, and spares the window a hundred messages.
			if percent := 100 * done / total; j.percent.Swap(percent)/10 != percent/10 {
				c.host.Post(c.tellSoon)
			}
		})
		return nil
	}, func(err error) {
		if err != nil {
			row.Findings = slices.Repeat([]batch.Finding{batch.Failure(err)}, len(plan.Rules))
		}
		c.host.Post(func() { c.finish(log, j, row) })
	})
}

func (c *Campaign) finish(log *Log, j *job, row batch.Row) {
	j.cancel()
	delete(c.jobs, log)
	if c.ctx.Err() != nil {
		return
	}
	if !j.stopped {
		log.Extent, log.Warnings = row.Extent, row.Warnings
		for i, finding := range row.Findings {
			if c.wanted(j.searches[i]) {
				finding.Listed = report.Table{} // thousands of these would add up, and a click lists the events anyway
				log.findings[j.searches[i]] = finding
			}
		}
	}
	c.schedule()
	c.tellSoon()
}

func (c *Campaign) tellSoon() {
	if c.telling {
		return
	}
	c.telling = true
	runner.After("showing the checks", lull, func() {
		c.host.Post(func() {
			if c.telling = false; c.ctx.Err() == nil {
				c.host.Changed()
			}
		})
	})
}

// Progress is the share of the grid that is filled, and whether work is going on.
func (c *Campaign) Progress() (share float64, busy bool) {
	n := c.Count(c.logs, c.checks)
	done := float64(n.Total() - n.Pending)
	for _, j := range c.jobs {
		done += float64(len(j.searches)) * float64(j.percent.Load()) / 100
	}
	return min(done/float64(max(n.Total(), 1)), 1), !c.paused && (n.Pending > 0 || c.watch.listing)
}

// Paused reports whether the user has cancelled the work.
func (c *Campaign) Paused() bool { return c.paused }

// Cancel stops the work until [Campaign.Resume] or the next edit. The results so far stay.
func (c *Campaign) Cancel() {
	c.paused = true
	c.schedule()
	c.host.Changed()
}

// Resume goes on with the checks that have yet to be made.
func (c *Campaign) Resume() { c.edited() }
