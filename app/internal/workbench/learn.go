package workbench

import (
	"slices"

	"zonescope/engine/pattern"
	"zonescope/internal/learn"
	"zonescope/io/workspace"
)

var learning = task{name: "Learning from the examples"}

// Learn makes a pattern that finds the stretches marked as right and none marked
// as wrong, from those of some names that are channels of the log. As with a
// template, it replaces the open pattern in one step that can be undone, and does
// not inherit its file. Learned is called just before that.
func (w *Workbench) Learn(names []string, learned func()) {
	log := w.log
	examples := learn.Examples{Like: w.remarks.now.Marked(workspace.Right), Unlike: w.remarks.now.Marked(workspace.Wrong)}
	// The first example gives the pattern its shape, which should stay from round to round.
	if i := slices.Index(examples.Like, w.remarks.first); i > 0 {
		examples.Like[0], examples.Like[i] = examples.Like[i], examples.Like[0]
	}
	for _, name := range names {
		if channel := channelIndex(log.Log, name); channel >= 0 {
			examples.Channels = append(examples.Channels, channel)
		}
	}
	start(w, learning, func(j *job) (*pattern.Pattern, error) { return learn.Learn(j.ctx, log.Log, examples) }, func(p *pattern.Pattern, err error) {
		if err != nil {
			w.host.Failed(&LearnError{err})
			return
		}
		learned()
		w.draft.settle()
		w.edit(untitled(blankDraft()).drawn(p), true)
	})
}

// LearnError is why no pattern was learned.
type LearnError struct{ error }

func (e *LearnError) Unwrap() error { return e.error }
