package desktop

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/workspace"
)

const aboutLearning = "Learned from your examples. To improve it, mark events as right (R) or wrong (W), or Shift-drag over one that was missed and press R. Then learn again."

// findLike learns a pattern from a stretch. Where there are marks already, only
// the user knows whether they are about the same thing.
func (w *window) findLike(stretch signal.Span, names []string) {
	add := func() {
		w.setMark(stretch, workspace.Right)
		w.learn(names)
	}
	remarks := w.bench.Remarks()
	others := slices.DeleteFunc(slices.Concat(remarks.Marked(workspace.Right), remarks.Marked(workspace.Wrong)), func(s signal.Span) bool { return s == stretch })
	if len(others) == 0 {
		add()
		return
	}
	w.ask("Another example, or a new search?",
		"You have marked "+count(len(others), "other place")+" as right or wrong. This stretch can join those examples. A new search clears their marks, and keeps the notes.",
		cancel,
		answer{"New search", func() {
			w.bench.ClearMarks()
			add()
		}},
		answer{"Another example", add})
}

func (w *window) setMark(stretch signal.Span, mark workspace.Mark) {
	r := w.bench.Remark(stretch)
	r.Mark = mark
	w.bench.SetRemark(r)
}

func (w *window) hasExample() bool { return len(w.bench.Remarks().Marked(workspace.Right)) > 0 }

func (w *window) learnAgain() { w.learn(slices.Concat(w.plot.Lanes()...)) }

func (w *window) learnMissed(stretch signal.Span) {
	w.setMark(stretch, workspace.Right)
	w.learnAgain()
}

func (w *window) learn(names []string) {
	w.editor.Finish()
	w.bench.Learn(names, func() {
		// The channels in view stay there, as they are what the next round learns from.
		w.lanes = lanes{own: true}
		w.notice.welcoming, w.notice.learning = false, true
		w.layout.bringToFront(w.editor.Parameters())
	})
}

func (w *window) learningNotice() notice {
	return notice{aboutLearning, []answer{{"Learn again", w.learnAgain}, {"Hide", w.endWelcome}}}
}
