package desktop

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/workspace"
)

const aboutLearning = " To improve the pattern, mark events as right (R) or wrong (W), or Shift-drag over one that was missed and press R. Then learn again."

// findLike learns a pattern from a stretch. Where there are marks already, only
// the user knows whether they are about the same thing.
func (m *marks) findLike(stretch signal.Span, names []string) {
	add := func() {
		m.bench.Remarks.Mark(stretch, workspace.Right)
		m.learn(names)
	}
	remarks := m.bench.Remarks
	others := slices.DeleteFunc(slices.Concat(remarks.Marked(workspace.Right), remarks.Marked(workspace.Wrong)), func(s signal.Span) bool { return s == stretch })
	if len(others) == 0 {
		add()
		return
	}
	m.dialogs.ask("Another example, or a new search?",
		"You have marked "+count(len(others), "other place")+" as right or wrong. This stretch can join those examples. A new search clears their marks, and keeps the notes.",
		cancel,
		answer{"New search", func() {
			m.bench.Remarks.ClearMarks()
			add()
		}},
		answer{"Another example", add})
}

func (m *marks) hasExample() bool { return len(m.bench.Remarks.Marked(workspace.Right)) > 0 }

func (m *marks) learnAgain() { m.learn(slices.Concat(m.plot.Lanes()...)) }

func (m *marks) learnMissed(stretch signal.Span) {
	m.bench.Remarks.Mark(stretch, workspace.Right)
	m.learnAgain()
}

func (m *marks) learn(names []string) {
	m.editor.Finish()
	m.bench.Editor.Learn(names, func() {
		// The channels in view stay there, as they are what the next round learns from.
		m.lanes.arranged(m.plot.Lanes())
		m.notice.welcoming, m.notice.learning = false, true
		m.layout.bringToFront(m.editor.Parameters())
	})
}
