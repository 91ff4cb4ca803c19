package edit

import (
	"slices"

	"zonescope/engine/pattern"
)

// Selection is some states and transitions, by their indices in ascending order.
type Selection struct{ States, Transitions []int }

// State selects one state.
func State(index int) Selection { return Selection{States: []int{index}} }

// Transition selects one transition.
func Transition(index int) Selection { return Selection{Transitions: []int{index}} }

// Owner selects the state or transition that a part of a pattern belongs to, if any.
func Owner(part pattern.Part, index int) Selection {
	switch part {
	case pattern.StateItself, pattern.StateLabel:
		return State(index)
	case pattern.TransitionItself, pattern.Guard, pattern.Reset:
		return Transition(index)
	default:
		return Selection{}
	}
}

// All selects the whole of a pattern.
func All(p *pattern.Pattern) Selection {
	return Selection{upTo(len(p.States)), upTo(len(p.Transitions))}
}

func upTo(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

// Count is the number of things selected.
func (s Selection) Count() int { return len(s.States) + len(s.Transitions) }

// Equal reports whether both select the same.
func (s Selection) Equal(t Selection) bool {
	return slices.Equal(s.States, t.States) && slices.Equal(s.Transitions, t.Transitions)
}

// Covers reports whether s selects all that t does.
func (s Selection) Covers(t Selection) bool { return t.Without(s).Count() == 0 }

// In reports whether a pattern has all that s selects.
func (s Selection) In(p *pattern.Pattern) bool {
	within := func(indices []int, n int) bool {
		return len(indices) == 0 || indices[0] >= 0 && indices[len(indices)-1] < n
	}
	return within(s.States, len(p.States)) && within(s.Transitions, len(p.Transitions))
}

// With selects what either does.
func (s Selection) With(t Selection) Selection {
	union := func(a, b []int) []int { return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b)))) }
	return Selection{union(s.States, t.States), union(s.Transitions, t.Transitions)}
}

// Without selects what s does and t does not.
func (s Selection) Without(t Selection) Selection {
	return Selection{slices.DeleteFunc(slices.Clone(s.States), t.HasState), slices.DeleteFunc(slices.Clone(s.Transitions), t.HasTransition)}
}

// HasState reports whether a state is selected.
func (s Selection) HasState(index int) bool { return has(s.States, index) }

// HasTransition reports whether a transition is selected.
func (s Selection) HasTransition(index int) bool { return has(s.Transitions, index) }

func has(sorted []int, index int) bool {
	_, found := slices.BinarySearch(sorted, index)
	return found
}
