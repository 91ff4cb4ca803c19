// Package model is what the editor's views share: the pattern as it is shown,
// the selection, and the gesture that is under way.
package model

import (
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/ui/editor/internal/diagram"
	"zonescope/ui/editor/internal/edit"
)

// Model tells its watchers of every change. After setting a field, call [Model.Changed].
type Model struct {
	Header   signal.Header
	Bindings map[string]string
	// Curves is [pattern.Options.Curves].
	Curves   func(path string) (pattern.Curve, error)
	Problems []pattern.Problem
	Glow     []bool
	Run      []int // transitions

	publish  func(next *pattern.Pattern, done bool)
	watchers []func()

	shown     *pattern.Pattern // every state has a position
	automatic []int            // the states whose position is not in the file
	diagram   *diagram.Diagram // of shown; nil until it is needed
	selection edit.Selection
	notice    string
	noticed   edit.Selection // what the notice is about

	base      *pattern.Pattern // what the gesture began with; nil between gestures
	published bool             // a step of the current gesture has been published
}

// New is a model of an empty pattern, which hands its edits to publish.
func New(publish func(next *pattern.Pattern, done bool)) *Model {
	return &Model{publish: publish, shown: &pattern.Pattern{}}
}

// Watch calls a function now and after each change.
func (m *Model) Watch(changed func()) {
	m.watchers = append(m.watchers, changed)
	changed()
}

// Changed tells the watchers.
func (m *Model) Changed() {
	for _, changed := range m.watchers {
		changed()
	}
}

// Pattern is the pattern as it is shown.
func (m *Model) Pattern() *pattern.Pattern { return m.shown }

// Diagram is the geometry of the pattern.
func (m *Model) Diagram() *diagram.Diagram {
	if m.diagram == nil {
		m.diagram = diagram.New(m.shown)
	}
	return m.diagram
}

// Selection is what is selected. Its indices are always valid in the pattern.
func (m *Model) Selection() edit.Selection { return m.selection }

// Select replaces the selection.
func (m *Model) Select(s edit.Selection) {
	if s.In(m.shown) && !s.Equal(m.selection) {
		m.selection = s
		if !s.Equal(m.noticed) {
			m.notice = ""
		}
		m.Changed()
	}
}

// Notice explains something that the last command did or did not do. It lasts
// until the next edit, or until something else is selected.
func (m *Model) Notice() string { return m.notice }

// SetNotice sets the [Model.Notice].
func (m *Model) SetNotice(notice string) {
	m.notice, m.noticed = notice, m.selection
	m.Changed()
}

// Open shows an unrelated pattern.
func (m *Model) Open(p *pattern.Pattern) {
	m.shown, m.diagram, m.selection = &pattern.Pattern{}, nil, edit.Selection{}
	m.base, m.published, m.Problems, m.notice = nil, false, nil, ""
	m.Set(p)
}

// Set shows a version of the pattern that comes from outside.
func (m *Model) Set(p *pattern.Pattern) {
	if !sameGraph(p, m.shown) {
		m.base, m.published, m.selection, m.Glow, m.Run = nil, false, edit.Selection{}, nil, nil
		m.notice = ""
	}
	automatic := diagram.Unplaced(p)
	if sameGraph(p, m.shown) && slices.Equal(automatic, m.automatic) {
		// Keep the automatic positions, or the states would jump with each letter typed.
		p = p.Clone()
		for _, i := range automatic {
			p.States[i].Pos, p.States[i].Placed = m.shown.States[i].Pos, true
		}
		if len(automatic) == len(p.States) && !m.Busy() {
			p = diagram.MakeRoom(p, m.shown)
		}
	}
	m.automatic = automatic
	m.show(diagram.PlaceMissing(p))
}

func (m *Model) show(p *pattern.Pattern) {
	if !edit.Same(p, m.shown) {
		m.diagram = nil
	}
	m.shown = p
	if !m.selection.In(p) {
		m.selection = edit.Selection{}
	}
	m.Changed()
}

func sameGraph(p, q *pattern.Pattern) bool {
	return len(p.States) == len(q.States) &&
		slices.EqualFunc(p.Transitions, q.Transitions, func(a, b pattern.Transition) bool { return a.From == b.From && a.To == b.To })
}

// ProblemAt returns a copy of the first error whose place satisfies at, or else of the first such warning, or nil.
func (m *Model) ProblemAt(at func(pattern.Place) bool) (worst *pattern.Problem) {
	for _, problem := range m.Problems {
		if at(problem.Place) && (worst == nil || worst.Warning && !problem.Warning) {
			worst = &problem
		}
	}
	return worst
}

// ProblemOf is [Model.ProblemAt] for any part of one state or transition.
func (m *Model) ProblemOf(owner edit.Selection) *pattern.Problem {
	return m.ProblemAt(func(at pattern.Place) bool { return edit.Owner(at.Part, at.Index).Equal(owner) })
}
