package workbench

import (
	"fmt"
	"maps"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/template"
	"zonescope/internal/learn"
	"zonescope/internal/logset"
	"zonescope/internal/requirement"
	"zonescope/io/atomicfile"
	"zonescope/io/workspace"
)

var (
	learning         = job.Task{Name: "Learning from the examples"}
	watchingPattern  = job.Quiet("watching the pattern")
	comparingPattern = job.Quiet("comparing the pattern with its file")
)

// Editor has the open check as it is being edited.
type Editor struct {
	w        *Workbench
	draft    Draft
	settled  Draft // before the gesture in progress
	outdated bool
}

// Draft is the open check.
func (e *Editor) Draft() Draft {
	d := e.draft
	d.derived = e.w.Project.plan.Derived
	return d
}

// Edited reports whether the pattern has changes that neither a file nor one of the checks has.
func (e *Editor) Edited() bool {
	check, differs := e.w.Project.OpenCheck()
	return e.draft.Text != e.draft.saved && (check == nil || differs)
}

// Edit replaces the pattern. The edits up to one that is done are one step to undo.
func (e *Editor) Edit(next *pattern.Pattern, done bool) {
	d := e.Draft()
	if next != d.Pattern { // else text that cannot be read would be lost
		d = d.drawn(next)
	}
	e.edit(d, done)
}

// EditSource is [Editor.Edit] by way of the pattern's text.
func (e *Editor) EditSource(text string, done bool) {
	e.edit(e.Draft().typed(e.Draft().Name(), text), done)
}

func (e *Editor) edit(next Draft, done bool) {
	before := e.draft
	e.draft = next
	if done {
		e.settle()
	}
	e.revised(before)
}

// step replaces the draft in a step of its own, also in the middle of a gesture.
func (e *Editor) step(next Draft) {
	e.settle()
	e.edit(next, true)
}

// moved reports whether the gesture in progress has changed anything.
func (e *Editor) moved() bool {
	return e.draft.Text != e.settled.Text || e.draft.Requirement != e.settled.Requirement || e.draft.document != e.settled.document
}

// settle ends a gesture. If it has changed anything, it becomes a step to undo.
func (e *Editor) settle() {
	goTo := func(d Draft) func() {
		return func() {
			e.settled = d
			e.edit(d, false)
		}
	}
	if e.moved() {
		what := "the pattern"
		if e.draft.Requirement != e.settled.Requirement {
			what = "the requirement"
		}
		e.w.History.record(step{what, goTo(e.settled), goTo(e.draft)})
	}
	e.settled = e.draft
}

// revised follows a change of the draft, and matches again if that now means something else.
func (e *Editor) revised(before Draft) {
	changes, replaced := DraftChanged, before.document != e.Draft().document
	if replaced {
		e.watch()
		changes |= PatternReplaced
	}
	if replaced || before.IsRequirement() != e.Draft().IsRequirement() {
		changes |= e.w.Matcher.clear()
	}
	if replaced || !before.sameMeaning(e.Draft()) {
		changes |= e.w.Matcher.rematch()
	}
	if replaced || before.Text != e.Draft().Text || before.Requirement != e.Draft().Requirement {
		e.w.recovery.update()
	}
	e.w.changed(changes)
}

// replace opens another check, which is no step to undo.
func (e *Editor) replace(d Draft) {
	e.settle()
	e.draft, e.settled = d, d
	e.watch()
}

// Bind replaces the bindings. The pattern's text stays as it is.
func (e *Editor) Bind(bindings map[string]string) {
	e.draft.origin.Bind = maps.Clone(bindings)
	e.w.Matcher.Rematch()
}

// dropBindings drops those that name a channel which a log lacks.
func (e *Editor) dropBindings(header signal.Header) {
	bindings := maps.Clone(e.Draft().Bindings())
	maps.DeleteFunc(bindings, func(_, channel string) bool {
		_, err := pattern.FindChannel(header, channel)
		return err != nil
	})
	e.draft.origin.Bind = bindings
}

// SetThreshold lets near misses in, or keeps narrow matches out.
func (e *Editor) SetThreshold(threshold *float64) {
	e.draft.origin.Threshold = threshold
	e.w.Matcher.thresholdChanged()
}

// The next three replace the pattern in one step that can be undone. The new pattern
// does not inherit the open one's file, which an export would otherwise propose.

// UseTemplate replaces the pattern with a template that has the parameters of p.
func (e *Editor) UseTemplate(t template.Template, p *pattern.Pattern, bindings map[string]string) {
	d := untitled(blankDraft().typed(t.Name, t.Source).withParameters(parametersOf(p)))
	d.origin.Template, d.origin.Bind = t.Name, maps.Clone(bindings)
	if e.Edited() {
		d.saved = "" // the history holds unsaved work, so closing still has to ask
	}
	e.step(d)
}

// Search replaces the pattern with p, which a typed line stands for. The calls up to one
// that is done are one step, and nil goes back to what was open before them.
func (e *Editor) Search(line string, p *pattern.Pattern, done bool) {
	before := e.settled
	if p == nil {
		e.edit(before, done)
		return
	}
	d := untitled(blankDraft().drawn(p))
	if typing := e.Draft().document; typing != before.document {
		// Keeping the document keeps the last results on show while the next are found.
		d.document, typing.onDisk = typing, d.onDisk
	}
	// A line is soon typed again, so it needs no saving, unless the history holds work that does.
	d.origin.Line, d.origin.Bind, d.saved = line, before.Bindings(), d.Text
	if before.Text != before.saved {
		d.saved = ""
	}
	e.edit(d, done)
}

// Assert makes a requirement the open check, and leaves the pattern as it is. The calls up to
// one that is done are one step, and an empty text goes back to what was open before them.
func (e *Editor) Assert(source requirement.Source, done bool) {
	d := e.settled
	if source.Text != "" {
		d.Requirement = source
	}
	e.edit(d, done)
}

// CloseRequirement leaves the pattern as the open check, in a step that can be undone.
func (e *Editor) CloseRequirement() {
	d := e.Draft()
	d.Requirement = requirement.Source{}
	e.step(d)
}

// Learn replaces the pattern with one that finds the stretches marked as right and none
// marked as wrong, from those of some names that are channels of the log. Learned is
// called just before that.
func (e *Editor) Learn(names []string, learned func()) {
	log, remarks := e.w.Reader.Log().Log, e.w.Remarks
	examples := learn.Examples{Like: remarks.Marked(workspace.Right), Unlike: remarks.Marked(workspace.Wrong)}
	// The first example gives the pattern its shape, which should stay from round to round.
	if i := slices.Index(examples.Like, remarks.first); i > 0 {
		examples.Like[0], examples.Like[i] = examples.Like[i], examples.Like[0]
	}
	for _, name := range names {
		if channel := channelIndex(log, name); channel >= 0 {
			examples.Channels = append(examples.Channels, channel)
		}
	}
	job.Try(e.w.jobs, learning, func(j *job.Job) (*pattern.Pattern, error) { return learn.Learn(j, log, examples) }, func(p *pattern.Pattern) {
		learned()
		e.step(untitled(blankDraft()).drawn(p))
	}, func(err error) { e.w.host.Failed(&LearnError{err}) })
}

// LearnError is why no pattern was learned.
type LearnError struct{ error }

func (e *LearnError) Unwrap() error { return e.error }

// Export writes the pattern as DOT, with any errors it has. If that fails, a file that was there stays whole.
func (e *Editor) Export(path string) error {
	d := e.Draft().withDerivedInside()
	if err := atomicfile.WriteFile(path, []byte(d.Text)); err != nil {
		return err
	}
	if path == d.Path() {
		e.step(d)
		d.origin.Source, d.onDisk = spec.Source{Path: path}, &d
		e.watch()
	}
	d.saved = e.draft.Text
	e.w.recovery.update()
	e.w.changed(DraftChanged | StatusChanged)
	return nil
}

// Overrides says how the pattern differs from its file, as in "limit is 9 here and 5 in the file".
func (e *Editor) Overrides() (differences []string) {
	d := e.Draft()
	if d.Path() == "" || len(d.onDisk.Pattern.States) == 0 { // a file that is gone or unreadable has nothing to overrule
		return nil
	}
	inFile := parametersOf(d.onDisk.Pattern)
	if !d.withParameters(inFile).Pattern.SameMeaning(d.onDisk.Pattern) {
		return []string{"it has a version of its own"}
	}
	for _, p := range d.Pattern.Parameters() {
		if p.Text != inFile[p.Name] {
			differences = append(differences, fmt.Sprintf("%s is %s here and %s in the file", p.Name, p.Text, inFile[p.Name]))
		}
	}
	return differences
}

// Outdated reports whether the pattern's file has changed since it was read.
func (e *Editor) Outdated() bool { return e.outdated }

// IgnoreChange keeps the pattern as it is, until its file changes again.
func (e *Editor) IgnoreChange() {
	e.outdated = false
	e.w.changed(StatusChanged)
}

// Reload replaces the pattern with what its file says, as a step that can be undone.
func (e *Editor) Reload() error {
	doc := e.Draft().document
	d, err := readDraft(doc.origin.Path)
	if err != nil && d.Unreadable == nil {
		return err
	}
	doc.onDisk, doc.saved, e.outdated = new(d), d.Text, false
	d.Requirement = e.Draft().Requirement
	e.step(d.in(doc))
	return nil
}

func (e *Editor) watch() {
	w, path := e.w, e.Draft().Path()
	e.outdated = false
	w.jobs.Stop(comparingPattern)
	w.watchFile(watchingPattern, path, logset.Set{}, versionOf(path), func() {
		job.Start(w.jobs, comparingPattern, func(*job.Job) (Draft, error) { return readDraft(path) }, func(d Draft, err error) {
			if err == nil || d.Unreadable != nil {
				e.outdated = d.Text != e.Draft().onDisk.Text
				w.changed(StatusChanged)
			}
		})
	})
}
