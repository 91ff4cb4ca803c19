package workbench

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/assets"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
	"zonescope/io/templates"
	"zonescope/io/workspace"
)

// LogError is why the log of an opening could not be read. With another path or
// other import settings, the opening can be tried again.
type LogError struct {
	error
	Opening Opening
}

func (e *LogError) Unwrap() error { return e.error }

// PatternError is why the pattern of an opening could not be read.
type PatternError struct {
	error
	Opening Opening
	// Mendable says that the file is text, so that [Opening.AsText] would open it.
	Mendable bool
}

func (e *PatternError) Unwrap() error { return e.error }

// Open carries out an opening in the background. It changes nothing unless the pattern
// and the first rows of the log can be read. It does not ask about unsaved changes.
func (w *Workbench) Open(o Opening) {
	w.jobs.Stop(opening)
	t := opening
	if o.Follow {
		t, w.Reader.awaited, w.Reader.trouble = awaiting, nameOf(o.Log), nil
	}
	if plan := &w.Project.plan; o.guessImport && plan.Covers(o.Log.Path) {
		o.Log.Import, o.Log.Files, o.guessImport = plan.ImportOf(o.Log.Path), plan.FilesOf(o.Log.Path).Overruled(o.Log.Files), false
	}
	o.View = w.Project.viewOf(o)
	previous, text := w.Reader.Log(), w.Editor.Draft().Text
	job.Start(w.jobs, t, func(j *job.Job) (none, error) {
		return none{}, w.load(j, o, previous, func(o Opening, log *Snapshot, d *Draft) {
			j.Post(func() { w.adopt(j, o, log, d, text) })
		})
	}, w.Reader.ended)
	if o.Follow {
		w.changed(StatusChanged)
	}
}

// load reads in the background. It calls loaded with the first rows and the pattern, each
// nil unless the opening has one, and then goes on to read the rest of the log.
func (w *Workbench) load(j *job.Job, o Opening, previous *Snapshot, loaded func(Opening, *Snapshot, *Draft)) error {
	d, failure := loadDraft(o)
	if failure != nil && !o.Follow {
		return failure
	} else if failure != nil { // the rows are shown without it, as those of a pipe cannot be asked for again
		failure.Opening = Opening{Check: o.Check}
		j.Post(func() { w.host.Failed(failure) })
		o.Check, o.inProject, o.fitTemplate = nil, false, false
	}
	if !o.HasLog() {
		loaded(o, nil, d)
		return nil
	}
	first := func(log *Snapshot) (err error) {
		if o.fitTemplate {
			d, err = fittedTemplate(j, o, log)
		}
		if err == nil {
			loaded(o, log, d)
		}
		return err
	}
	if o.guessImport && Overruled(o.Log.Import) == nil {
		if name, options := logfile.FindProfile(w.profiles, o.Log.Path); name != "" {
			o.Log.Import, o.Profile, previous = options, name, nil
		}
	}
	// The previous log's import settings stay if they give the same channels again,
	// which marks a log from the same bench.
	if o.guessImport && !o.Follow && previous != nil && Overruled(previous.Source.Import) != nil {
		guess, suits := o, false
		guess.Log.Import = previous.Source.Import
		err := w.Reader.read(j, guess, o.mode(), func(log *Snapshot) error {
			suits = len(log.Report.PassedOver) == 0 && slices.Equal(log.Channels, previous.Channels)
			if !suits {
				return context.Canceled
			}
			return first(log)
		})
		if suits {
			return err
		}
	}
	return w.Reader.read(j, o, o.mode(), first)
}

// ProfilePath is where the import profile of a name is remembered.
func (w *Workbench) ProfilePath(name string) string {
	return filepath.Join(w.profiles, strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) { // not every system allows those
			return '_'
		}
		return r
	}, name)+logfile.ProfileExtension)
}

// mode says whether the first rows may show while the rest are read. They may not where a
// template is fitted to the log, or a view names times that have to be in it.
func (o Opening) mode() logfile.Mode {
	var none workspace.Stretch
	switch {
	case o.Follow:
		return logfile.Following
	case o.fitTemplate || o.View.Visible != none || o.View.Selection != none && o.event == nil:
		return logfile.Whole
	}
	return logfile.Progressive
}

// loadDraft is nil for an opening that has no check.
func loadDraft(o Opening) (*Draft, *PatternError) {
	if o.Check == nil {
		return nil, nil
	}
	c, onDisk := *o.Check, blankDraft()
	if c.Path != "" {
		var err error
		onDisk, err = readDraft(c.Path)
		mendable := onDisk.Unreadable != nil
		if err != nil && c.Digraph == "" && (!mendable || !o.AsText) { // with its text in hand, it can do without the file
			return nil, &PatternError{err, o, mendable}
		}
	}
	d := onDisk.in(&document{origin: c, onDisk: &onDisk, inPlan: o.inPlan})
	switch resolved, err := (spec.Check{Source: c.Source}).ResolveWith(c.Settings); {
	case c.Demand.IsRequirement():
		d = d.asserting(c)
	case err == nil:
		d = d.typed(d.Name(), resolved.Text())
	case c.Digraph != "":
		d = d.typed(d.Name(), c.Digraph)
	case c.Line != "" || c.Template != "":
		return nil, &PatternError{err, o, false}
	}
	d.saved = d.Text
	if o.inProject && o.Project.Window.Check.Source != "" && c.Digraph != string(assets.DemoPattern) {
		d.saved = onDisk.Text // only the project has this drawing
	}
	return &d, nil
}

// fittedTemplate is the opening's template with the channels and parameters that suit a log.
func fittedTemplate(ctx context.Context, o Opening, log *Snapshot) (_ *Draft, err error) {
	c := *o.Check
	t, _ := templates.Find(c.Template)
	c.Bind, err = t.GuessFromLog(ctx, log.Log, nil, nil)
	if err != nil {
		return nil, err
	}
	// Without a proposal, as where a role has no channel, the template's own values serve.
	// So they do for a bench that has only just started, as its rows would give nonsense.
	const fewRows = 1000
	if values, err := t.Propose(ctx, log.Log, c.Bind); err == nil && (log.Complete || log.Report.Rows >= fewRows) {
		c.Set = values
	}
	o.Check = &c
	d, failure := loadDraft(o)
	if failure != nil {
		return nil, failure
	}
	return d, nil
}

// adopt opens what a job has loaded. Text is that of the pattern when the job began.
func (w *Workbench) adopt(j *job.Job, o Opening, log *Snapshot, d *Draft, text string) {
	if _, view := w.Project.keepView(); o.Project == nil { // a log without cursors of its own gets those of the one before
		o.View.Cursors = cmp.Or(o.View.Cursors, view.Cursors)
	}
	changes, before := w.Matcher.clear(), w.Editor.Draft()
	if o.Project != nil {
		w.Project.use(o.Project)
	}
	if log != nil {
		if d == nil && isUnsuitableDemo(before, log) {
			d = new(untitled(blankDraft()))
			if before.Requirement.Text != demoRequirement {
				d.Requirement = before.Requirement
			}
		}
		w.jobs.Stop(learning)
		w.Reader.replace(j, log, o.Follow)
		w.Editor.dropBindings(*w.Channels.Header())
		w.Matcher.visible, w.Player.chosenFor = signal.Span{}, 0
		if o.event == nil {
			w.Selector.wanted = SpanOf(o.View.Selection, log.Tick)
		}
		changes |= LogReplaced
	}
	if d != nil {
		w.Editor.replace(*d)
		changes |= PatternReplaced
	}
	w.Project.adopt(o)
	if d != nil && before.Text != text { // nobody has asked about edits that were made during the wait, so they can be had back
		w.Editor.settled = before
		w.Editor.settle()
	}
	w.Remarks.load()
	w.Selector.awaited = o.event
	w.changed(changes | RemarksChanged | w.Matcher.rematch())
	if o.Project != nil || o.joins() {
		w.Project.edited()
	} else if log != nil {
		w.Project.followSource(log.Source)
	}
	w.host.Opened(o)
	if o.recovered != nil {
		w.recovery.takeOver(*o.recovered)
	}
	w.recovery.update()
}

// adopt takes up the project's part of an opening, once the log and the check are open.
func (p *Project) adopt(o Opening) {
	if o.Project != nil {
		window := cmp.Or(o.Project.Window, &spec.Window{Score: p.w.Matcher.score})
		if n := window.Check.Number; o.inProject && 0 < n && n <= len(p.checks) {
			p.w.Editor.draft.inPlan = p.checks[n-1]
		}
		p.w.Matcher.score = window.Score
	}
	// What comes straight from files can be had from them again, so it needs no saving.
	fresh := o.Project != nil || o.joins() && p.plan.Path == "" && !p.Dirty()
	p.join(o.Logs, o.Checks)
	if o.Project != nil {
		p.settled, *p.w.History = p.state(), History{w: p.w}
	}
	if fresh {
		p.markSaved()
	}
	if o.recovered != nil {
		p.saved = savedProject{plan: &spec.Plan{Path: p.plan.Path}}
	}
}

// isUnsuitableDemo spares someone who opens a first log a question about the demo's channels.
func isUnsuitableDemo(d Draft, log *Snapshot) bool {
	return d.Path() == "" && d.Text == string(assets.DemoPattern) && len(d.Pattern.Unbound(log.Header, d.Bindings())) > 0
}
