package workbench

import (
	"maps"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/template"
	"zonescope/io/patternfile"
)

// Draft is a state of the open pattern, as a drawing and as text.
type Draft struct {
	Pattern *pattern.Pattern
	// Text is what a save writes.
	Text string
	// Unreadable says why Text is no digraph. Pattern is then the last that was.
	Unreadable error

	file    *patternfile.File // that the IDs in Pattern refer to
	ignored pattern.Problems  // attributes of the file that look like misspellings of ours
	*document
}

// A document is what all the drafts of one pattern share. Using a template starts
// another document within the same history, so undoing that step also brings back
// the earlier pattern's file and bindings.
type document struct {
	path  string // of the pattern's file, if it has one
	filed *Draft // what that file says
	kept  string // the text that needs no saving

	// bindings give the log's channel for those names in the pattern that have another.
	bindings map[string]string
	// threshold is the least margin of an event, or nil where events are the matches.
	threshold *float64
	// inWorkspace is the pattern as the open workspace has it, or nil if that has another.
	inWorkspace *Draft
}

func blankDraft() Draft { return draftOf(patternfile.New()) }

func draftOf(file *patternfile.File) Draft {
	d := Draft{file: file}
	for _, warning := range file.Warnings() {
		d.ignored = append(d.ignored, pattern.Problem{Warning: true, Message: warning})
	}
	return d.drawn(file.Pattern)
}

func (d Draft) drawn(p *pattern.Pattern) Draft {
	d.Pattern, d.Text, d.Unreadable = p, string(d.file.Format(p)), nil
	return d
}

func (d Draft) typed(name, text string) Draft {
	file, err := patternfile.Parse(name, []byte(text))
	if err == nil {
		d = draftOf(file).in(d.document)
	}
	d.Text, d.Unreadable = text, err
	return d
}

func (d Draft) in(doc *document) Draft {
	d.document = doc
	return d
}

func parametersOf(p *pattern.Pattern) map[string]string {
	texts := map[string]string{}
	for _, parameter := range p.Parameters() {
		texts[parameter.Name] = parameter.Text
	}
	return texts
}

// withParameters gives those parameters that the pattern has the values in texts.
func (d Draft) withParameters(texts map[string]string) Draft {
	for _, p := range d.Pattern.Parameters() {
		if text, given := texts[p.Name]; given && text != p.Text && d.Unreadable == nil {
			d = d.drawn(d.Pattern.WithParameter(p.Name, text))
		}
	}
	return d
}

func (d Draft) sameMeaning(other Draft) bool {
	return (d.Unreadable == nil) == (other.Unreadable == nil) && d.Pattern.SameMeaning(other.Pattern)
}

const maxUndo = 1000

// history is the drafts that undo and redo go through.
type history struct {
	Draft
	settled      Draft // before the gesture in progress
	past, future []Draft
}

func newHistory(d Draft) history { return history{Draft: d, settled: d} }

// untitled starts a document that has no file, and nothing yet to save.
func untitled(d Draft) Draft { return d.in(&document{filed: &d, kept: d.Text}) }

// settle ends a gesture, which is a step if it changed anything.
func (h *history) settle() {
	if h.Text != h.settled.Text || h.document != h.settled.document {
		h.past, h.future = append(h.past[max(len(h.past)-maxUndo+1, 0):], h.settled), nil
	}
	h.settled = h.Draft
}

// travel takes a step from one of past and future, and leaves one in the other.
func (h *history) travel(from, to *[]Draft) {
	h.settle()
	if last := len(*from) - 1; last >= 0 {
		*to = append(*to, h.Draft)
		h.Draft, h.settled, *from = (*from)[last], (*from)[last], (*from)[:last]
	}
}

// Draft is the open pattern.
func (w *Workbench) Draft() Draft { return w.draft.Draft }

// Problems is what is wrong with the pattern, given the log and the score.
func (w *Workbench) Problems() pattern.Problems { return slices.Concat(w.problems, w.draft.ignored) }

// Edit replaces the pattern. The edits up to one that is done are one step to undo.
func (w *Workbench) Edit(next *pattern.Pattern, done bool) {
	if next == w.draft.Pattern { // keeps text that cannot be read
		w.edit(w.draft.Draft, done)
		return
	}
	w.edit(w.draft.drawn(next), done)
}

// EditSource is [Workbench.Edit] by way of the pattern's text.
func (w *Workbench) EditSource(text string, done bool) {
	w.edit(w.draft.typed(w.PatternName(), text), done)
}

func (w *Workbench) edit(next Draft, done bool) {
	w.revise(func(h *history) {
		if h.Draft = next; done {
			h.settle()
		}
	})
}

// Undo takes back the last gesture.
func (w *Workbench) Undo() { w.revise(func(h *history) { h.travel(&h.past, &h.future) }) }

// Redo makes again the gesture that was last taken back.
func (w *Workbench) Redo() { w.revise(func(h *history) { h.travel(&h.future, &h.past) }) }

// CanUndo reports whether there is a gesture to take back.
func (w *Workbench) CanUndo() bool {
	return len(w.draft.past) > 0 || w.draft.Text != w.draft.settled.Text
}

// CanRedo reports whether there is a gesture to make again.
func (w *Workbench) CanRedo() bool { return len(w.draft.future) > 0 }

// Dirty reports whether the pattern has changes that are saved nowhere.
func (w *Workbench) Dirty() bool { return w.draft.Text != w.draft.kept }

// revise changes the draft, and matches again if it now means something else.
func (w *Workbench) revise(change func(*history)) {
	before := w.draft.Draft
	change(&w.draft)
	changes, replaced := DraftChanged, before.document != w.draft.document
	if replaced {
		w.watchPattern()
		changes |= PatternReplaced | w.clearResults()
	}
	if replaced || !before.sameMeaning(w.draft.Draft) {
		changes |= w.rematch()
	}
	if replaced || before.Text != w.draft.Text {
		w.keepUnsaved()
	}
	w.changed(changes)
}

// UseTemplate replaces the pattern with a template that has the parameters of p,
// as one step that can be undone. The template does not inherit the pattern's
// file, which a save would otherwise overwrite.
func (w *Workbench) UseTemplate(t template.Template, p *pattern.Pattern, bindings map[string]string) {
	d := untitled(blankDraft().typed(t.Name, t.Source).withParameters(parametersOf(p)))
	d.bindings = maps.Clone(bindings)
	if w.Dirty() {
		d.kept = "" // the history holds unsaved work, so closing still has to ask
	}
	w.draft.settle()
	w.edit(d, true)
}

// Bindings give the log's channel for those names in the pattern that have another.
func (w *Workbench) Bindings() map[string]string { return w.draft.bindings }

// Bind replaces the bindings. The pattern's text stays as it is.
func (w *Workbench) Bind(bindings map[string]string) {
	w.draft.bindings = maps.Clone(bindings)
	w.changed(DraftChanged | w.rematch())
}

// Unbound lists the names in the pattern that stand for no channel of the log.
func (w *Workbench) Unbound() []string {
	if w.log == nil {
		return nil
	}
	return w.draft.Pattern.Unbound(w.log.Header, w.draft.bindings)
}

func (w *Workbench) check() {
	o := pattern.CheckOptions{Options: pattern.Options{Bind: w.draft.bindings}, Semiring: w.score}
	if w.log != nil {
		o.Header = &w.log.Header
	}
	w.problems = pattern.Check(w.draft.Pattern, o)
}
