package workbench

import (
	"fmt"
	"runtime"
	"slices"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/campaign"
	"zonescope/internal/charts"
)

// checking names the tasks that check a log. There is one for each log.
const checking = "checking a log"

// waitingRuns are started ahead of their turn. Otherwise each log would wait for the
// window's thread to start it, and a slow display would slow the checks.
const waitingRuns = 16

// Results runs every check of the project on every log of it, and on the open log. It runs
// the code of the command check, and after a change it runs only what that change concerns.
type Results struct {
	w *Workbench
	// open is the open log, which may be one of the project's, and rows is what it is checked
	// on. It is nil while a file has not been read to its end.
	open *Log
	rows *Snapshot

	runs   map[*Log]*run
	turns  chan struct{} // holds a token for each log that is being read
	paused bool
}

// A run reads one log, once, for all the checks that it lacks.
type run struct {
	job      *job.Job
	searches []searchID
}

func newResults(w *Workbench) *Results {
	// The limit leaves a core to the window, and bounds the memory.
	atOnce := min(max(runtime.GOMAXPROCS(0)-1, 1), 4)
	return &Results{w: w, runs: map[*Log]*run{}, turns: make(chan struct{}, atOnce)}
}

// Cell is how one log fares under one check.
type Cell struct {
	checker.Result
	// Known is false while the check has yet to be made.
	Known bool
}

// Cell is how a log fares under a check.
func (r *Results) Cell(log *Log, check *Check) Cell {
	if check.trouble != nil {
		return Cell{checker.Failure(check.trouble), true}
	}
	result, known := log.results[check.search]
	if !known {
		return Cell{}
	}
	return Cell{result.Judged(check.Demand, r.w.Project.plan.Strict), true}
}

// Events are those of a pattern on the open log, or the failed cases of a requirement, once they have been found.
func (r *Results) Events(check *Check) []signal.Span {
	if r.open == nil {
		return nil
	}
	return r.open.events[check.search]
}

// Counts sums up some cells.
type Counts struct {
	// Of counts those that are known by their verdicts.
	Of                      [campaign.NotApplicable + 1]int
	NeverTriggered, Pending int
	// Doubtful counts those that pass, but whose undecided cases keep a strict project from passing.
	Doubtful int
}

// Total is the number of cells.
func (n Counts) Total() int {
	total := n.Pending
	for _, count := range n.Of {
		total += count
	}
	return total
}

// Count sums up the cells of some logs under some checks.
func (r *Results) Count(logs []*Log, checks []*Check) (n Counts) {
	for _, log := range logs {
		for _, check := range checks {
			cell := r.Cell(log, check)
			if cell.Known {
				n.Of[cell.Status]++
			} else {
				n.Pending++
			}
			if cell.NeverTriggered {
				n.NeverTriggered++
			}
			if r.w.Project.plan.Strict && cell.OnlyPartlyDecided() {
				n.Doubtful++
			}
		}
	}
	return n
}

// CountAll sums up all cells of the project.
func (r *Results) CountAll() Counts { return r.Count(r.w.Project.logs, r.w.Project.checks) }

// Progress is the share of the cells that are known, and whether work is going on.
func (r *Results) Progress() (share float64, busy bool) {
	n := r.CountAll()
	done := float64(n.Total() - n.Pending)
	for log, run := range r.runs {
		if log != r.open {
			done += float64(len(run.searches)) * max(run.job.Progress(), 0)
		}
	}
	return min(done/float64(max(n.Total(), 1)), 1), !r.paused && (n.Pending > 0 || r.w.Project.listing)
}

// Paused reports whether the user has cancelled the work.
func (r *Results) Paused() bool { return r.paused }

// SetPaused stops the work until the next edit, or lets it go on. The results so far stay.
func (r *Results) SetPaused(paused bool) {
	r.paused = paused
	r.schedule()
	r.w.changed(ProjectChanged)
}

// setOpen takes the rows of the open log. If they are all those of one of the project's
// logs, then that is the open one, and is not read a second time.
func (r *Results) setOpen(rows *Snapshot, followed bool) {
	if r.open != nil {
		r.open.events = nil
	}
	r.open, r.rows = nil, rows
	logs := r.w.Project.logs
	switch i := slices.IndexFunc(logs, func(log *Log) bool { return log.is(rows.Source, rows.version) }); {
	case followed:
		r.open = newLog(rows.Source, version{size: -1}) // no file on disk is known to be the same
	case rows.Complete && i >= 0:
		r.open = logs[i]
	case rows.Complete:
		r.open = newLog(rows.Source, rows.version)
	}
	if r.open != nil {
		r.open.events = map[searchID][]signal.Span{}
	}
	r.schedule()
}

func (r *Results) logs() []*Log {
	if r.open == nil {
		return r.w.Project.logs
	}
	return append([]*Log{r.open}, r.w.Project.logs...)
}

func (r *Results) forget(search searchID) {
	for _, log := range r.logs() {
		delete(log.results, search)
		delete(log.events, search)
	}
}

func (r *Results) wanted(search searchID) bool {
	return slices.ContainsFunc(r.w.Project.checks, func(check *Check) bool { return check.search == search })
}

// schedule stops the runs that nobody needs any more, and starts those that are due.
func (r *Results) schedule() {
	logs := r.logs()
	for log, run := range r.runs {
		if r.paused || !slices.Contains(logs, log) || !slices.ContainsFunc(run.searches, r.wanted) {
			r.w.jobs.Stop(run.job.Task)
			delete(r.runs, log)
		}
	}
	for _, log := range logs {
		if !r.paused && r.runs[log] == nil && (log == r.open || len(r.runs) < cap(r.turns)+waitingRuns) {
			r.start(log)
		}
	}
}

// start runs the checks that a log lacks, if it lacks any.
func (r *Results) start(log *Log) {
	var checks []*spec.Resolved
	var searches []searchID
	for _, check := range r.w.Project.checks {
		_, hasEvents := log.events[check.search]
		if check.trouble == nil && (!r.Cell(log, check).Known || log == r.open && !hasEvents) {
			checks, searches = append(checks, check.Resolved), append(searches, check.search)
		}
	}
	if checks == nil {
		return
	}
	input, o, events := checker.Log{Path: log.Path, Files: log.Files}, checker.Options{Import: log.Import}, make([][]signal.Span, len(checks))
	o.Waivers = r.w.Project.plan.Waivers
	if log == r.open {
		input.File = r.rows.File
		o.Found = func(running *checker.Running, found []survey.Event) error {
			i := slices.Index(checks, running.Check)
			for _, e := range found {
				events[i] = append(events[i], e.Span)
			}
			return nil
		}
		o.Decided = func(running *checker.Running, cases []checker.Case) error {
			i := slices.Index(checks, running.Check)
			for _, c := range cases {
				if running.Monitor != nil && c.Status() == campaign.Fail {
					events[i] = append(events[i], charts.FindingOf(c.Case).Span)
				}
			}
			return nil
		}
	}
	t := job.Task{Name: checking, Key: fmt.Sprintf("%p", log), Quiet: true}
	j := job.Start(r.w.jobs, t, func(j *job.Job) (checker.LogResult, error) {
		if input.File == nil {
			r.turns <- struct{}{}
			defer func() { <-r.turns }()
		}
		if j.Err() != nil { // it was cancelled while it waited
			return checker.LogResult{}, j.Err()
		}
		o.Progress = j.SetProgress
		return checker.CheckLog(j, checks, input, o), nil
	}, func(checked checker.LogResult, fault error) {
		if fault != nil {
			checked.Results = slices.Repeat([]checker.Result{checker.Failure(fault)}, len(checks))
		}
		log.Extent, log.Warnings = checked.Extent, checked.Warnings
		for i, result := range checked.Results {
			result.Listed = campaign.Table{} // thousands of these would add up, and a click lists the events anyway
			if r.wanted(searches[i]) {
				log.results[searches[i]] = result
			}
			if r.wanted(searches[i]) && input.File != nil && log == r.open {
				log.events[searches[i]] = events[i]
			}
		}
		delete(r.runs, log)
		r.schedule()
		r.w.changedSoon(ProjectChanged)
	})
	r.runs[log] = &run{j, searches}
}
