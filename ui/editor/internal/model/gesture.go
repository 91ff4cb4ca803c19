package model

import (
	"cmp"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// Busy reports whether a gesture is under way.
func (m *Model) Busy() bool { return m.base != nil }

// Base is the pattern as it was before the gesture, if one is under way.
func (m *Model) Base() *pattern.Pattern { return cmp.Or(m.base, m.shown) }

// Sketch shows a step of a gesture, without publishing it.
func (m *Model) Sketch(next *pattern.Pattern) {
	m.base, m.notice = m.Base(), ""
	m.show(next)
}

// Preview shows a step of a gesture and publishes it, so that the results update during the gesture.
func (m *Model) Preview(next *pattern.Pattern) {
	changed := !edit.Same(next, m.shown)
	m.Sketch(next)
	if changed {
		m.published = true
		m.publish(m.forFile(), false)
	}
}

// Commit ends the gesture with what is shown.
func (m *Model) Commit() {
	if m.base == nil {
		return
	}
	m.endAfterConditions()
	mustPublish := m.published || !edit.Same(m.shown, m.base)
	if !sameDrawing(m.shown, m.base) {
		m.automatic = nil
	} else if mustPublish {
		m.shown, m.diagram = diagram.MakeRoom(m.shown, m.base), nil
	}
	if !sameGraph(m.shown, m.base) {
		m.Glow, m.Run = nil, nil
	}
	next := m.forFile()
	m.base, m.published = nil, false
	if mustPublish {
		m.publish(next, true)
	}
	m.Changed()
}

// endAfterConditions applies [edit.EndAfterConditions] to the gesture's result, and explains the change in a notice.
func (m *Model) endAfterConditions() {
	if next, states := edit.EndAfterConditions(m.shown, m.base); len(states) > 0 {
		m.shown, m.diagram = diagram.PlaceMissing(next), nil
		m.notice = "The match ends after " + next.States[states[0]].Name + ", so that its condition is checked"
		m.noticed = edit.State(states[0])
	}
}

// Cancel ends the gesture, and restores the pattern from before it.
func (m *Model) Cancel() {
	m.Sketch(m.Base())
	m.Commit()
}

// Apply makes a change that is a gesture by itself.
func (m *Model) Apply(change func(*pattern.Pattern) *pattern.Pattern) {
	m.Commit()
	m.Sketch(change(m.shown))
	m.Commit()
}

// Cure applies the cure for a problem, if it has one.
func (m *Model) Cure(problem pattern.Problem) {
	m.Commit()
	// Ending the gesture may have mended the problem, or moved it.
	if cure := edit.CureFor(m.shown, problem); cure.Label != "" && slices.Contains(m.Problems, problem) {
		next := diagram.PlaceMissing(cure.Apply())
		if len(next.States) < len(m.shown.States) {
			m.selection = edit.Selection{}
		}
		m.Sketch(next)
		m.Commit()
	}
}

// forFile is the pattern without its automatic positions. They stay out of the file until the
// user changes the drawing, so that changing only a threshold changes only one line of the file.
func (m *Model) forFile() *pattern.Pattern {
	return edit.Change(m.shown, func(s *pattern.State) { s.Pos, s.Placed = pattern.Point{}, false }, m.automatic...)
}

func sameDrawing(p, q *pattern.Pattern) bool {
	return sameGraph(p, q) &&
		slices.EqualFunc(p.States, q.States, func(a, b pattern.State) bool { return a.Pos == b.Pos }) &&
		slices.EqualFunc(p.Transitions, q.Transitions, func(a, b pattern.Transition) bool { return a.Bend == b.Bend })
}
