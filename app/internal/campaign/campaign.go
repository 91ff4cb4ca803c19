// Package campaign is the Checks view without its widgets: a plan, some logs, and
// how each log fares under each check. It runs the code of the command check, and
// after a change it runs only what that change concerns.
//
// Like a workbench, a [Campaign] belongs to the window's thread, and its methods
// return at once. Logs are read in the background (run.go), and the folders and
// pattern files are watched (watch.go).
package campaign

import (
	"context"
	"path/filepath"
	"slices"

	"zonescope/app/internal/batch"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

// Host is whoever shows a campaign.
type Host struct {
	// Post runs a function on the campaign's thread, later. Any goroutine may call it.
	Post func(func())
	// Changed hears of changes. Results that come in quick succession are told as one.
	Changed func()
}

// Campaign is a grid of logs against checks.
type Campaign struct {
	host   Host
	ctx    context.Context
	cancel context.CancelFunc

	path    string // of the plan, if it has a file
	saved   string // what needs no saving
	sources []string
	options logfile.Options
	strict  bool

	checks   []*Check
	logs     []*Log
	skipped  []string
	searches searchID // the last that was given out

	jobs      map[*Log]*job
	turns     chan struct{} // holds a token for each job that is at work
	lastBegun chan struct{} // is closed once the latest job has had its turn
	paused    bool
	telling   bool // the host is about to hear of results
	watch     watch
	recovery  recovery
	others    others
}

// A searchID stands for one pattern with its settings. Findings are kept under it, so
// they outlast a new name or a new verdict for the check, and no other edit.
type searchID int

// Check is a column of the grid.
type Check struct {
	batch.Rule
	search  searchID
	stamp   stamp // of the pattern's file
	trouble error // why that file cannot be read any more
}

// Log is a row of the grid.
type Log struct {
	Path string
	// Extent is empty until the log has been read, and if it cannot be.
	Extent   string
	Warnings []string

	stamp    stamp
	findings map[searchID]batch.Finding
}

// New is a campaign with no checks and no logs. While its plan is unsaved, a copy lies at recoveryPath.
func New(host Host, recoveryPath string) *Campaign {
	c := &Campaign{host: host, jobs: map[*Log]*job{}, turns: make(chan struct{}, workers()), lastBegun: make(chan struct{})}
	close(c.lastBegun)
	c.recovery.path = recoveryPath
	c.ctx, c.cancel = context.WithCancel(context.Background())
	return c
}

// Close ends all background work and gives up what is unsaved.
func (c *Campaign) Close() {
	c.cancel()
	_ = c.recovery.write(c.recovery.latest.Add(1), "") // there is no file unless something is unsaved
}

// Checks are the columns, in the plan's order. Callers must not change them.
func (c *Campaign) Checks() []*Check { return c.checks }

// Logs are the rows, in the order of the command check. Callers must not change them.
func (c *Campaign) Logs() []*Log { return c.logs }

// Skipped lists the files in the folders that do not look like logs.
func (c *Campaign) Skipped() []string { return c.skipped }

// Cell is how one log fares under one check.
type Cell struct {
	batch.Finding
	// Known is false while the check has yet to be made.
	Known bool
}

// Cell is how a log fares under a check.
func (c *Campaign) Cell(log *Log, check *Check) Cell {
	finding, known := log.findings[check.search]
	if check.trouble != nil {
		finding, known = batch.Failure(check.trouble), true
	}
	if known {
		finding.Outcome = check.Judge(finding, c.strict)
	}
	return Cell{finding, known}
}

// Plan is the campaign as a plan.
func (c *Campaign) Plan() *batch.Plan {
	plan := &batch.Plan{Import: c.options, Logs: slices.Clone(c.sources), Strict: c.strict}
	for _, check := range c.checks {
		plan.Rules = append(plan.Rules, check.Rule)
	}
	return plan
}

// Path is the plan's file. It is empty for a plan that has none.
func (c *Campaign) Path() string { return c.path }

// Dirty reports whether the plan has changes that are saved nowhere. Which logs
// are looked at is saved with it, but is not worth a question.
func (c *Campaign) Dirty() bool { return len(c.checks) > 0 && c.content() != c.saved }

func (c *Campaign) content() string {
	plan := c.Plan()
	plan.Logs = nil
	return plan.Text(".")
}

// UsePlan replaces the checks with those of a plan, which was read from path. The logs
// stay, unless the plan names its own.
func (c *Campaign) UsePlan(plan *batch.Plan, path string) {
	c.checks, c.path, c.strict = nil, path, plan.Strict
	for _, rule := range plan.Rules {
		c.checks = append(c.checks, &Check{Rule: rule, search: c.newSearch()})
	}
	if c.options, c.logs = plan.Import, nil; len(plan.Logs) > 0 {
		c.sources = slices.Clone(plan.Logs)
	}
	if c.saved = ""; path != "" {
		c.saved = c.content()
	}
	c.edited()
}

// Save writes the plan, which the command check then runs to the same verdicts.
func (c *Campaign) Save(path string) error {
	if err := c.Plan().Save(path); err != nil {
		return err
	}
	c.path, c.saved = path, c.content()
	c.keepUnsaved()
	c.host.Changed()
	return nil
}

// AddLogs adds files and folders. A folder is watched for new logs.
func (c *Campaign) AddLogs(paths ...string) {
	for _, path := range paths {
		if absolute, err := filepath.Abs(path); err == nil && !slices.Contains(c.sources, absolute) {
			c.sources = append(c.sources, absolute)
		}
	}
	c.edited()
}

// HasSources reports whether any log or folder has been added.
func (c *Campaign) HasSources() bool { return len(c.sources) > 0 }

// ClearLogs removes all logs and folders.
func (c *Campaign) ClearLogs() {
	c.sources, c.logs, c.skipped = nil, nil, nil
	c.edited()
}

// Add adds a check.
func (c *Campaign) Add(rule batch.Rule) *Check {
	check := &Check{Rule: rule, search: c.newSearch()}
	c.checks = append(c.checks, check)
	c.edited()
	return check
}

// Update replaces a check's rule. Its column runs again if the rule finds something else.
func (c *Campaign) Update(check *Check, rule batch.Rule) {
	if !rule.SameSearch(check.Rule) {
		c.forget(check.search)
		check.search = c.newSearch()
	}
	check.Rule, check.trouble = rule, nil
	c.edited()
}

// Remove removes a check.
func (c *Campaign) Remove(check *Check) {
	c.checks = slices.DeleteFunc(slices.Clone(c.checks), func(other *Check) bool { return other == check })
	c.forget(check.search)
	c.edited()
}

// Strict reports whether it is an error that a pattern is never triggered.
func (c *Campaign) Strict() bool { return c.strict }

// SetStrict changes that. Nothing has to run again.
func (c *Campaign) SetStrict(strict bool) {
	c.strict = strict
	c.keepUnsaved()
	c.host.Changed()
}

// Import is how the logs are read.
func (c *Campaign) Import() logfile.Options { return c.options }

// SetImport changes how the logs are read, and reads them all again.
func (c *Campaign) SetImport(o logfile.Options) {
	c.options, c.logs = o, nil
	c.edited()
}

func (c *Campaign) newSearch() searchID {
	c.searches++
	return c.searches
}

func (c *Campaign) forget(search searchID) {
	for _, log := range c.logs {
		delete(log.findings, search)
	}
}

// edited follows every change that the user makes. It ends a pause.
func (c *Campaign) edited() {
	c.paused = false
	c.keepUnsaved()
	c.look()
	c.schedule()
	c.findOthers()
	c.host.Changed()
}

// Counts sums up some cells.
type Counts struct{ Passed, Failed, Errors, NeverTriggered, Pending int }

// Total is the number of cells.
func (n Counts) Total() int { return n.Passed + n.Failed + n.Errors + n.Pending }

// Count sums up the cells of some logs under some checks.
func (c *Campaign) Count(logs []*Log, checks []*Check) (n Counts) {
	for _, log := range logs {
		for _, check := range checks {
			cell := c.Cell(log, check)
			switch {
			case !cell.Known:
				n.Pending++
			case cell.Status == report.Pass:
				n.Passed++
			case cell.Status == report.Fail:
				n.Failed++
			default:
				n.Errors++
			}
			if cell.NeverTriggered {
				n.NeverTriggered++
			}
		}
	}
	return n
}
