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

// Editor has the open check as it is being edited, and the steps to undo.
type Editor struct {
	w        *Workbench
	history  history
	outdated bool
}

// Draft is the open pattern.
func (e *Editor) Draft() Draft { return e.history.Draft }

// Dirty reports whether the pattern has changes that are saved nowhere.
func (e *Editor) Dirty() bool { return e.history.Text != e.history.saved }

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
	e.revise(func(h *history) {
		h.Draft = next
		if done {
			h.settle()
		}
	})
}

// step replaces the draft in a step of its own, also in the middle of a gesture.
func (e *Editor) step(next Draft) {
	e.history.settle()
	e.edit(next, true)
}

// Undo takes back the last gesture.
func (e *Editor) Undo() { e.revise(func(h *history) { h.travel(&h.past, &h.future) }) }

// Redo makes again the gesture that was last taken back.
func (e *Editor) Redo() { e.revise(func(h *history) { h.travel(&h.future, &h.past) }) }

// CanUndo reports whether there is a gesture to take back.
func (e *Editor) CanUndo() bool { return len(e.history.past) > 0 || e.history.moved() }

// CanRedo reports whether there is a gesture to make again.
func (e *Editor) CanRedo() bool { return len(e.history.future) > 0 }

// revise changes the draft, and matches again if it now means something else.
func (e *Editor) revise(change func(*history)) {
	before := e.Draft()
	change(&e.history)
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

// replace starts a new history.
func (e *Editor) replace(d Draft) {
	e.history = newHistory(d)
	e.watch()
}

// Bind replaces the bindings. The pattern's text stays as it is.
func (e *Editor) Bind(bindings map[string]string) {
	e.history.origin.Bind = maps.Clone(bindings)
	e.w.Matcher.Rematch()
}

// dropBindings drops those that name a channel which a log lacks.
func (e *Editor) dropBindings(header signal.Header) {
	bindings := maps.Clone(e.Draft().Bindings())
	maps.DeleteFunc(bindings, func(_, channel string) bool {
		_, err := pattern.FindChannel(header, channel)
		return err != nil
	})
	e.history.origin.Bind = bindings
}

// SetThreshold lets near misses in, or keeps narrow matches out.
func (e *Editor) SetThreshold(threshold *float64) {
	e.history.origin.Threshold = threshold
	e.w.Matcher.thresholdChanged()
}

// The next three replace the pattern in one step that can be undone. The new pattern
// does not inherit the open one's file, which a save would otherwise overwrite.

// UseTemplate replaces the pattern with a template that has the parameters of p.
func (e *Editor) UseTemplate(t template.Template, p *pattern.Pattern, bindings map[string]string) {
	d := untitled(blankDraft().typed(t.Name, t.Source).withParameters(parametersOf(p)))
	d.origin.Template, d.origin.Bind = t.Name, maps.Clone(bindings)
	if e.Dirty() {
		d.saved = "" // the history holds unsaved work, so closing still has to ask
	}
	e.step(d)
}

// Search replaces the pattern with p, which a typed line stands for. The calls up to one
// that is done are one step, and nil goes back to what was open before them.
func (e *Editor) Search(line string, p *pattern.Pattern, done bool) {
	before := e.history.settled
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
	d := e.history.settled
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

// Save writes the pattern, with any errors it has. If that fails, a file that was there stays whole.
func (e *Editor) Save(path string) error {
	d := e.Draft()
	if err := atomicfile.WriteFile(path, []byte(d.Text)); err != nil {
		return err
	}
	if d.Path() != "" && d.Path() != path {
		d.inWorkspace = nil // a copy was saved, and the workspace goes on naming the original
	}
	d.origin.Source, d.onDisk = spec.Source{Path: path}, &d
	e.watch()
	// The workspace's older values would undo the edit when it is next opened.
	if err := e.w.Workspace.storeCheck(spec.Check{Source: d.origin.Source}); err != nil {
		e.w.host.Failed(fmt.Errorf("the pattern was saved, but the workspace still overrules it: %w", err))
	}
	e.markSaved()
	return nil
}

func (e *Editor) markSaved() {
	e.history.saved = e.history.Text
	e.w.recovery.update()
	e.w.changed(DraftChanged | StatusChanged)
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
