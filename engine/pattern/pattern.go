// Package pattern describes timed automata over a log's channels: what people
// write ([Pattern]), what is wrong with it ([Check]), and what the matcher runs
// ([Program]).
package pattern

import (
	"maps"
	"slices"
)

// Pattern is a timed automaton as it was written. Its texts are unparsed, so it
// can hold an unfinished pattern too.
type Pattern struct {
	Name        string
	Description string
	// Params is the list "band = 10, within = 150 s".
	Params string
	// Let is the list of named values "error = v - v_ref, smooth = mean(error, 1 s)".
	Let string
	// Measure is the list "peak = max(v), gain = last(v) - first(v)" of the
	// numbers that each event gets.
	Measure string
	// Events says how matches are grouped into events: [Linked], [Shortest], or
	// empty for [Linked].
	Events string
	// Deciding names the state whose length an event reports, in a pattern that
	// is about timing. It is empty in others.
	Deciding string
	// Fixed has the parameters of a one-line pattern that decided which states and
	// transitions there are, such as the n of "repeated n", and their values then.
	// Another value is an error. A file does not store it.
	Fixed       map[string]float64
	States      []State
	Transitions []Transition
}

// The ways to group matches into events.
const (
	// Linked joins the matches whose starts, or whose ends, lie in one interval.
	Linked = "linked"
	// Shortest pairs an interval of starts with an interval of ends, unless
	// another pair lies within the two.
	Shortest = "shortest"
)

// State is a location of the automaton.
type State struct {
	Name string // unique within the pattern
	// Label is the condition on the channels, without braces. Empty is no condition.
	Label     string
	Initial   bool
	Accepting bool

	// Pos is the centre of the state, in points. Y grows downwards, as on a
	// screen; a file holds it negated, as Graphviz's grows upwards.
	Pos Point
	// Placed says that Pos is set.
	Placed bool
	// ID ties the state to its statements in the file that it was read from, so
	// that their comments and other attributes follow it. A new state has 0.
	ID int
}

// Transition leads from one state to another, both by their index in States.
type Transition struct {
	From, To int
	// Guard is a list of bounds on clocks, without braces.
	Guard string
	// Reset is a list of clocks, without braces.
	Reset string

	// Bend says how the editor curves the arrow. Zero is automatic.
	Bend float64
	// ID is as [State.ID].
	ID int
}

// Point is a position in the drawing of a pattern.
type Point struct{ X, Y float64 }

// Clone is a copy of p that shares nothing with it.
func (p *Pattern) Clone() *Pattern {
	clone := *p
	clone.Fixed = maps.Clone(p.Fixed)
	clone.States = slices.Clone(p.States)
	clone.Transitions = slices.Clone(p.Transitions)
	return &clone
}

// SameMeaning reports whether p and q differ at most in their drawing, name and
// description, so that what was matched with one stands for the other.
func (p *Pattern) SameMeaning(q *Pattern) bool {
	sameState := func(a, b State) bool {
		return a.Name == b.Name && a.Label == b.Label && a.Initial == b.Initial && a.Accepting == b.Accepting
	}
	sameTransition := func(a, b Transition) bool {
		return a.From == b.From && a.To == b.To && a.Guard == b.Guard && a.Reset == b.Reset
	}
	return p.Params == q.Params && p.Let == q.Let && p.Measure == q.Measure &&
		p.Events == q.Events && p.Deciding == q.Deciding &&
		slices.EqualFunc(p.States, q.States, sameState) &&
		slices.EqualFunc(p.Transitions, q.Transitions, sameTransition)
}
