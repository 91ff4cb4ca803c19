package edit

import (
	"slices"
	"strings"

	"zonescope/engine/pattern"
)

// A match ends as it enters an accepting state, so the condition of a last state
// is never checked. People who draw "fast, then braking" and mark braking as
// accepting mean that the match ends after the braking. This file draws that.

// EndAfter makes matches end after a stay in a state: the state leads to a new
// accepting one, and is not accepting itself. The new state has no position.
func EndAfter(p *pattern.Pattern, state int) *pattern.Pattern {
	next := p.Clone()
	next.States[state].Accepting = false
	next.States = append(next.States, pattern.State{Name: freeName("found", stateNames(p)), Accepting: true})
	return Connect(next, state, len(p.States))
}

// EndAfterConditions applies [EndAfter] to each last state that an edit has left
// both accepting and with a condition, and lists those states.
func EndAfterConditions(p, before *pattern.Pattern) (_ *pattern.Pattern, states []int) {
	if len(p.States) != len(before.States) {
		return p, nil
	}
	unchecked := func(s pattern.State) bool { return s.Accepting && strings.TrimSpace(s.Label) != "" }
	for i, was := range before.States {
		if !unchecked(p.States[i]) || unchecked(was) {
			continue
		}
		switch next := successors(p, i); {
		case len(next) == 0:
			p = EndAfter(p, i)
		case !slices.ContainsFunc(next, func(to int) bool { return !isEnd(p, to) }):
			// The state already leads to an end. The user has probably marked it again because EndAfter cleared the first mark.
			p = Change(p, func(s *pattern.State) { s.Accepting = false }, i)
		default:
			continue
		}
		states = append(states, i)
	}
	return p, states
}

// successors lists the states that the transitions out of a state lead to.
func successors(p *pattern.Pattern, state int) (states []int) {
	for _, t := range p.Transitions {
		if t.From == state {
			states = append(states, t.To)
		}
	}
	return states
}

// isEnd reports whether a state is accepting and leads nowhere.
func isEnd(p *pattern.Pattern, state int) bool {
	return p.States[state].Accepting && len(successors(p, state)) == 0
}
