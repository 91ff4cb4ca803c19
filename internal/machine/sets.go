package machine

import (
	"slices"

	"zonescope/internal/zone"
)

// Owned is some times that runs reach, and the index of an interval of starts that they come from.
type Owned struct {
	zone.Range
	Origin int
}

// Sets is disjoint sets of origins. It leads from each member to an earlier one of its set.
type Sets []int

// NewSets makes a set of each member.
func NewSets(members int) Sets {
	sets := make(Sets, members)
	for i := range sets {
		sets[i] = i
	}
	return sets
}

// First is the least member of a member's set.
func (s Sets) First(member int) int {
	for s[member] != member {
		s[member] = s[s[member]]
		member = s[member]
	}
	return member
}

// Join unites the sets of two members.
func (s Sets) Join(a, b int) {
	a, b = s.First(a), s.First(b)
	s[max(a, b)] = min(a, b)
}

// JoinTouching joins the origins of ranges that touch. It gives the maximal
// intervals in order, each with one of its origins, and reuses ranges for them.
func (s Sets) JoinTouching(ranges []Owned) []Owned {
	slices.SortFunc(ranges, func(a, b Owned) int { return zone.Earlier(a.Range, b.Range) })
	union := ranges[:0]
	for _, r := range ranges {
		union = s.appendJoining(union, r)
	}
	return union
}

// appendJoining is [Sets.JoinTouching] for one more range, which begins no earlier than those of the union.
func (s Sets) appendJoining(union []Owned, r Owned) []Owned {
	last := len(union) - 1
	if last < 0 || union[last].Precedes(r.Range) {
		return append(union, r)
	}
	s.Join(union[last].Origin, r.Origin)
	union[last].Range = union[last].Hull(r.Range)
	return union
}
