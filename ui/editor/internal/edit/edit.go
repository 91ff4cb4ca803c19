// Package edit makes changed copies of patterns. It never alters the one it is given.
package edit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/geom"
)

// AddState appends a state at a point, under a free name. The first state of a pattern is its start.
func AddState(p *pattern.Pattern, state pattern.State, at geom.Point) *pattern.Pattern {
	if state.Name == "" {
		state.Name = "s1"
	}
	state.Name = freeName(state.Name, stateNames(p))
	state.Initial = state.Initial || len(p.States) == 0 && !state.Accepting
	state.Pos, state.Placed = pattern.Point(at), true
	next := p.Clone()
	next.States = append(next.States, state)
	return next
}

func stateNames(p *pattern.Pattern) map[string]bool {
	names := map[string]bool{}
	for _, state := range p.States {
		names[state.Name] = true
	}
	return names
}

// freeName is name, or failing that name with the next free number at its end.
func freeName(name string, taken map[string]bool) string {
	stem := strings.TrimRight(name, "0123456789")
	for n := 2; taken[name]; n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}

// Rename gives a state another name.
func Rename(p *pattern.Pattern, state int, name string) (*pattern.Pattern, error) {
	old := p.States[state].Name
	switch {
	case name == "":
		return nil, errors.New("a state needs a name")
	case name != old && stateNames(p)[name]:
		return nil, fmt.Errorf("another state is called %s", name)
	}
	return p.WithStateRenamed(state, name), nil
}

// Connect appends a transition. It gets the guard and reset that the [Stay] of each of its states needs.
func Connect(p *pattern.Pattern, from, to int) *pattern.Pattern {
	next := p.Clone()
	next.Transitions = append(next.Transitions, pattern.Transition{From: from, To: to})
	stayTimer(p).join(next, len(p.Transitions), p)
	return next
}

// Reconnect gives a transition other ends.
func Reconnect(p *pattern.Pattern, transition, from, to int) *pattern.Pattern {
	next := p.Clone()
	if t := &next.Transitions[transition]; t.From != from || t.To != to {
		t.From, t.To, t.Bend = from, to, 0
		stayTimer(p).join(next, transition, p)
	}
	return next
}

// Bend curves some transitions; 0 makes the curve automatic.
func Bend(p *pattern.Pattern, bend float64, transitions ...int) *pattern.Pattern {
	next := p.Clone()
	for _, i := range transitions {
		next.Transitions[i].Bend = bend
	}
	return next
}

// Move shifts some states.
func Move(p *pattern.Pattern, by geom.Point, states ...int) *pattern.Pattern {
	return Change(p, func(s *pattern.State) { s.Pos = pattern.Point(geom.Point(s.Pos).Add(by)) }, states...)
}

// Change applies a function to some states.
func Change(p *pattern.Pattern, change func(*pattern.State), states ...int) *pattern.Pattern {
	next := p.Clone()
	for _, i := range states {
		change(&next.States[i])
	}
	return next
}

// Mark is a way in which a state can be marked.
type Mark func(*pattern.State) *bool

// Start marks the states in which a match begins.
func Start(s *pattern.State) *bool { return &s.Initial }

// Accepting marks the states in which a match ends.
func Accepting(s *pattern.State) *bool { return &s.Accepting }

// On reports whether there are states and all have the mark.
func (m Mark) On(p *pattern.Pattern, states ...int) bool {
	return len(states) > 0 && !slices.ContainsFunc(states, func(i int) bool { return !*m(&p.States[i]) })
}

// Toggle gives the states the mark, or takes it off if all have it.
func (m Mark) Toggle(p *pattern.Pattern, states ...int) *pattern.Pattern {
	on := !m.On(p, states...)
	return Change(p, func(s *pattern.State) { *m(s) = on }, states...)
}

// Delete removes what is selected, and the transitions of the states that go.
func Delete(p *pattern.Pattern, s Selection) *pattern.Pattern {
	next, kept := p.Clone(), Extract(p, All(p).Without(s))
	next.States, next.Transitions = kept.States, kept.Transitions
	if !stateNames(next)[p.Deciding] {
		next.Deciding = ""
	}
	stayTimer(p).resetOnEntry(next)
	return next
}

// Text returns one of a pattern's texts. For [pattern.StateItself] it is the state's
// name, and for [pattern.Whole] the description.
func Text(p *pattern.Pattern, part pattern.Part, index int) string { return *text(p, part, index) }

// SetText replaces one of a pattern's texts. Only a name can be refused: any
// other text may be unfinished.
func SetText(p *pattern.Pattern, part pattern.Part, index int, value string) (*pattern.Pattern, error) {
	if part == pattern.StateItself {
		return Rename(p, index, strings.TrimSpace(value))
	}
	next := p.Clone()
	*text(next, part, index) = strings.TrimSpace(value)
	return next, nil
}

func text(p *pattern.Pattern, part pattern.Part, index int) *string {
	switch part {
	case pattern.StateItself:
		return &p.States[index].Name
	case pattern.StateLabel:
		return &p.States[index].Label
	case pattern.Guard, pattern.TransitionItself:
		return &p.Transitions[index].Guard
	case pattern.Reset:
		return &p.Transitions[index].Reset
	case pattern.Params:
		return &p.Params
	case pattern.NamedValues:
		return &p.Let
	case pattern.Measures:
		return &p.Measure
	case pattern.Events:
		return &p.Events
	default:
		return &p.Description
	}
}

// Comparison is a first condition on a channel: above a threshold, on, or equal to a word.
func Comparison(p *pattern.Pattern, channel signal.Channel, threshold float64, word string) string {
	name := pattern.QuoteName(channel.Name)
	if hasParameter(p, name) {
		name = "`" + name + "`" // bare, it would be the parameter
	}
	switch {
	case channel.Kind == signal.Text || channel.Names != "" && word != "":
		return name + " == " + pattern.QuoteText(word)
	case channel.Kind == signal.Flag:
		return name + " == 1"
	case math.IsNaN(threshold) || math.IsInf(threshold, 0):
		threshold = 0
	}
	return name + " > " + pattern.Parameter{}.Format(threshold)
}

// Require adds a comparison to a state's condition.
func Require(p *pattern.Pattern, state int, comparison string) *pattern.Pattern {
	return Change(p, func(s *pattern.State) {
		if label := strings.TrimRight(s.Label, ", "); label != "" {
			comparison = label + ", " + comparison
		}
		s.Label = comparison
	}, state)
}

// Same reports whether two patterns would be saved alike.
func Same(p, q *pattern.Pattern) bool {
	return p.Name == q.Name && p.Description == q.Description && p.SameMeaning(q) &&
		slices.Equal(p.States, q.States) && slices.Equal(p.Transitions, q.Transitions)
}
