package workbench

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

var (
	watchingLogs    = job.Quiet("watching the logs")
	watchingChecks  = job.Quiet("watching the checks' files")
	rereadingChecks = job.Quiet("reading the checks' files")
)

// Project is all that is saved: the plan with its logs and checks, and what is being looked at. It
// follows the folders and the pattern files on disk. Whatever changes the plan calls [Project.edited]
// or [Project.changed], which makes a step to undo. Old states share its slices and maps, so those
// are replaced and never written to.
type Project struct {
	w     *Workbench
	plan  spec.Plan            // without its checks and its window
	views map[string]spec.View // by [spec.LogKey]

	settled  projectState // after the last step
	saved    savedProject
	dirty    bool // the plan differs from that
	outdated bool

	checks   []*Check
	searches searchID // the last that was given out

	logs    []*Log
	skipped []string
	listing bool // the folders have yet to be listed after an edit
}

// A searchID stands for one pattern with its settings. Results are kept under it, so
// they outlast a new name or a new demand for the check, and no other edit.
type searchID int

// Check is one of the plan's checks.
type Check struct {
	*spec.Resolved
	search  searchID
	trouble error // why it cannot be read
	curves  curveFiles
}

// Trouble says why the check, or its file, cannot be read. It then has only its [spec.Check].
func (c *Check) Trouble() error { return c.trouble }

// Log is one version of a recording, read in one way, with its results. A file that
// has changed is another Log.
type Log struct {
	spec.Log
	// Extent is empty until the log has been read, and if it cannot be.
	Extent   string
	Warnings []string

	version version
	results map[searchID]checker.Result
	events  map[searchID][]signal.Span // kept only while the log is open
}

func newLog(source spec.Log, v version) *Log {
	return &Log{Log: source, version: v, results: map[searchID]checker.Result{}}
}

func (l *Log) is(source spec.Log, v version) bool {
	return l != nil && l.version == v && sameSource(l.Log, source)
}

// Checks are in the plan's order. Callers must not change them.
func (p *Project) Checks() []*Check { return p.checks }

// Logs are in the order of the command check. Callers must not change them.
func (p *Project) Logs() []*Log { return p.logs }

// Skipped lists the files in the folders that do not look like logs.
func (p *Project) Skipped() []string { return p.skipped }

// Plan is a copy of the project as its file has it.
func (p *Project) Plan() *spec.Plan {
	plan := p.plan
	for _, check := range p.checks {
		plan.Checks = append(plan.Checks, check.Check)
	}
	return &plan
}

// AddLogs adds files and folders. A folder is watched for new logs.
func (p *Project) AddLogs(paths ...string) {
	p.addLogs(paths...)
	p.edited()
}

// addLogs keeps how the open log is read, if that becomes one of the project's.
func (p *Project) addLogs(paths ...string) {
	open, first := cmp.Or(p.w.Reader.Log(), &Snapshot{}).Source, len(p.plan.Logs) == 0
	covered := p.plan.Covers(open.Path)
	for _, path := range paths {
		absolute, err := filepath.Abs(path)
		if err == nil && !slices.Contains(p.plan.Logs, absolute) {
			p.plan.Logs = append(slices.Clip(p.plan.Logs), absolute)
		}
		p.plan.Exclude = slices.DeleteFunc(slices.Clone(p.plan.Exclude), func(excluded string) bool { return excluded == absolute })
	}
	if covered || !p.plan.Covers(open.Path) {
		return
	}
	if first && len(Overruled(p.plan.Import)) == 0 {
		p.plan.Import = open.Import
	}
	if len(Overruled(open.Import)) > 0 {
		p.setImport(open)
	}
	if !open.Files.IsZero() {
		p.setFiles(open)
	}
}

// RemoveLog takes one log out. The plan notes it as excluded, so that its folder does not bring it back.
func (p *Project) RemoveLog(log *Log) {
	p.plan.Exclude = append(slices.Clip(p.plan.Exclude), log.Path)
	p.logs = slices.DeleteFunc(slices.Clone(p.logs), func(other *Log) bool { return other == log })
	p.edited()
}

// RestoreLogs brings back all that were taken out.
func (p *Project) RestoreLogs() {
	p.plan.Exclude = nil
	p.edited()
}

// ClearLogs removes all logs and folders.
func (p *Project) ClearLogs() {
	p.plan.Logs, p.plan.Exclude, p.logs, p.skipped = nil, nil, nil, nil
	p.edited()
}

// SetImport has all logs read in one way, and reads them again.
func (p *Project) SetImport(o logfile.Options) {
	p.plan.Import, p.plan.OwnImport, p.logs = o, nil, nil
	p.edited()
}

// SetStrict sets [spec.Plan.Strict]. Nothing has to run again.
func (p *Project) SetStrict(strict bool) {
	p.plan.Strict = strict
	p.changed()
}

// SetAbout replaces the title and the other facts that head a report.
func (p *Project) SetAbout(facts []spec.Fact) {
	p.plan.About = facts
	p.changed()
}

// Add adds a check. A first one is about the open log, unless others have been chosen.
func (p *Project) Add(c spec.Check) (*Check, error) {
	check, err := p.add(c)
	if err == nil {
		p.edited()
	}
	return check, err
}

func (p *Project) add(c spec.Check) (*Check, error) {
	check := p.newCheck(c)
	if check.trouble != nil {
		return nil, check.trouble
	}
	p.checks = append(p.checks, check)
	p.addOpenLogIfNone()
	return check, nil
}

func (p *Project) resolve(c spec.Check) (*spec.Resolved, error) {
	c.Derived = p.plan.Derived
	return c.Resolve()
}

// join adds logs, and checks from files. One with an id replaces the check that has that id, so
// that a table of requirements can be opened again after an edit.
func (p *Project) join(logs []string, checks []spec.Check) {
	p.addLogs(logs...)
	for _, c := range checks {
		next := p.newCheck(c)
		same := func(check *Check) bool {
			return check.ID == c.ID && (c.ID != "" || check.Demand == c.Demand && slices.Equal(check.Logs, c.Logs) && check.SameSearch(next.Resolved))
		}
		if i := slices.IndexFunc(p.checks, same); i >= 0 {
			p.replace(p.checks[i], next.Resolved)
		} else {
			p.checks = append(p.checks, next)
		}
		p.addOpenLogIfNone()
	}
}

// Update replaces a check. It runs again only if it finds something else.
func (p *Project) Update(check *Check, c spec.Check) error {
	resolved, err := p.resolve(c)
	if err != nil {
		return err
	}
	resolved.Bind = maps.Clone(c.Bind) // the new text may read fewer names
	maps.DeleteFunc(resolved.Bind, func(role, _ string) bool { return !slices.Contains(resolved.ChannelNames(), role) })
	p.replace(check, resolved)
	p.edited()
	return nil
}

// Remove removes a check.
func (p *Project) Remove(check *Check) {
	p.checks = slices.DeleteFunc(slices.Clone(p.checks), func(other *Check) bool { return other == check })
	p.w.Results.forget(check.search)
	p.edited()
}

// OpenCheck is the check of the plan that the editor has, or nil. Edited says that
// the editor's pattern no longer finds the same.
func (p *Project) OpenCheck() (check *Check, edited bool) {
	d := p.w.Editor.Draft()
	if !slices.Contains(p.checks, d.inPlan) {
		return nil, false
	}
	open := p.w.Matcher.check
	return d.inPlan, open == nil || !open.SameSearch(d.inPlan.Resolved)
}

// AddOpen adds what the editor has.
func (p *Project) AddOpen(demand spec.Demand) error {
	d := p.w.Editor.Draft()
	c := d.shortest()
	c.Name, c.ID, c.Wording, c.Logs = "", "", "", nil
	if !d.IsRequirement() {
		c.Demand = demand
	}
	check, err := p.add(c)
	if err != nil {
		return err
	}
	d.inPlan = check
	p.edited()
	return nil
}

func (p *Project) addOpenLogIfNone() {
	if len(p.plan.Logs) == 0 && p.w.Reader.HasFile() {
		p.addLogs(p.w.Reader.Log().Source.Path)
	}
}

// UpdateOpen gives the [Project.OpenCheck] what the editor has.
func (p *Project) UpdateOpen() error {
	d := p.w.Editor.Draft()
	c := d.shortest()
	c.Name, c.ID, c.Wording, c.Logs = d.inPlan.Name, d.inPlan.ID, d.inPlan.Wording, d.inPlan.Logs
	switch {
	case d.IsRequirement():
	case d.inPlan.Demand.IsRequirement(): // it has become a pattern
		c.Demand = spec.Forbid
	default:
		c.Demand = d.inPlan.Demand
	}
	return p.Update(d.inPlan, c)
}

// Opening opens a log, a check or both, and then selects the event that has a span.
func (p *Project) Opening(place Place, event signal.Span) (o Opening) {
	if log := place.Log; log != nil && log != p.w.Results.open {
		o.Log = log.Log
	}
	if check := place.Check; check != nil {
		o.Check, o.inPlan, o.event = new(check.Check), check, &event
	}
	return o
}

func (p *Project) newSearch() searchID {
	p.searches++
	return p.searches
}

func (p *Project) replace(check *Check, resolved *spec.Resolved) {
	if !resolved.SameSearch(check.Resolved) || !slices.Equal(resolved.Logs, check.Logs) {
		p.runAgain(check)
	}
	p.carryWaivers(check, resolved)
	if check.Title() != resolved.Title() {
		p.w.Remarks.follow(check.Title(), resolved.Title())
	}
	check.Resolved, check.trouble = resolved, nil
}

// edited follows each change by the user that may need work. It ends a pause.
func (p *Project) edited() {
	p.keepWaiversApart()
	var files []string
	for _, check := range p.checks {
		files = append(append(files, check.Files()...), check.curvePaths()...)
	}
	p.listing = len(p.plan.Logs) > 0
	p.w.jobs.Stop(rereadingChecks)
	p.w.watch(watchingChecks, watchPlanEvery, files, (&spec.Plan{}).FilesOf, func(listing) { p.rereadChecks() })
	p.w.watch(watchingLogs, watchPlanEvery, p.plan.Logs, p.Plan().FilesOf, p.listed)
	p.w.Results.paused = false
	p.w.Results.schedule()
	p.changed()
}

func (p *Project) changed() {
	p.recordStep()
	p.dirty = p.textToSave() != p.saved.text
	p.w.recovery.update()
	p.w.Matcher.followWaivers()
	p.w.changed(ProjectChanged)
}

// listed takes up new logs and changed ones, once they are no longer being written.
func (p *Project) listed(l listing) {
	known := map[string]*Log{}
	for _, log := range p.logs {
		known[log.Path] = log
	}
	p.logs, p.skipped, p.listing = nil, l.skipped, false
	for _, f := range l.files {
		log, source := known[f.path], p.plan.SourceOf(f.path)
		switch {
		case f.busy || log.is(source, f.version):
		case p.w.Results.open.is(source, f.version):
			log = p.w.Results.open
		default:
			log = newLog(source, f.version)
		}
		if log != nil && !p.plan.Excludes(f.path) {
			p.logs = append(p.logs, log)
		}
	}
	p.w.Results.schedule()
	p.w.changed(ProjectChanged)
}
