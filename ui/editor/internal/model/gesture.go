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

// Sketch shows a step of a gesture in the editor alone.
func (m *Model) Sketch(next *pattern.Pattern) {
	m.base, m.notice = m.Base(), ""
	m.show(next)
}

// Preview shows a step of a gesture and publishes it, so that the map can answer.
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
	due := m.published || !edit.Same(m.shown, m.base)
	if !sameDrawing(m.shown, m.base) {
		m.automatic = nil
	} else if due {
		m.shown, m.diagram = diagram.MakeRoom(m.shown, m.base), nil
	}
	if !sameGraph(m.shown, m.base) {
		m.Glow, m.Run = nil, nil
	}
	next := m.forFile()
	m.base, m.published = nil, false
	if due {
		m.publish(next, true)
	}
	m.Changed()
}

// endAfterConditions draws what is meant by a condition on a last, accepting state, and says so.
func (m *Model) endAfterConditions() {
	if next, states := edit.EndAfterConditions(m.shown, m.base); len(states) > 0 {
		m.shown, m.diagram = diagram.PlaceMissing(next), nil
		m.notice = "The match ends after " + next.States[states[0]].Name + ", so that its condition is checked"
		m.noticed = edit.State(states[0])
	}
}

// Cancel ends the gesture with what it began with.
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

// forFile is the pattern without the automatic positions. They stay out of the
// file until the drawing is touched, so that a new threshold is a diff of one line.
func (m *Model) forFile() *pattern.Pattern {
	return edit.Change(m.shown, func(s *pattern.State) { s.Pos, s.Placed = pattern.Point{}, false }, m.automatic...)
}

func sameDrawing(p, q *pattern.Pattern) bool {
	return sameGraph(p, q) &&
		slices.EqualFunc(p.States, q.States, func(a, b pattern.State) bool { return a.Pos == b.Pos }) &&
		slices.EqualFunc(p.Transitions, q.Transitions, func(a, b pattern.Transition) bool { return a.Bend == b.Bend })
}
