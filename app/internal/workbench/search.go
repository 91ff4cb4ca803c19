package workbench

import (
	"maps"

	"zonescope/engine/pattern"
)

// Search replaces the pattern with one that a typed line stands for. The calls up
// to one that is done are one step to undo, and nil goes back to what was open
// before them. As with a template, the new pattern does not inherit the open one's
// file, which a save would otherwise overwrite.
func (w *Workbench) Search(p *pattern.Pattern, done bool) {
	before := w.draft.settled
	if p == nil {
		w.edit(before, done)
		return
	}
	d := untitled(blankDraft().drawn(p))
	if w.draft.document != before.document {
		// Keeping the document keeps the last results on show while the next are found.
		d.document, w.draft.filed = w.draft.document, d.filed
	}
	// A line is soon typed again, so it needs no saving, unless the history holds work that does.
	if d.bindings, d.kept = maps.Clone(before.bindings), d.Text; before.Text != before.kept {
		d.kept = ""
	}
	w.edit(d, done)
}
