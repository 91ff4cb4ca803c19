package survey

import (
	"slices"
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// A union is a list of ranges that are in order and apart.

// indexIn is the first range of a union that does not end before r begins.
func indexIn(union []zone.Range, r zone.Range) int {
	return sort.Search(len(union), func(i int) bool { return !union[i].Precedes(r) })
}

// touches reports whether r meets a range of a union, or lies next to one with no time between.
func touches(union []zone.Range, r zone.Range) bool {
	i := indexIn(union, r)
	return i < len(union) && !r.Precedes(union[i])
}

// unite adds the union b to the union a. It costs only the part of a from b on,
// so a long union can be extended again and again.
func unite(a, b []zone.Range) []zone.Range {
	if len(b) == 0 {
		return a
	}
	kept := indexIn(a, b[0])
	a = append(a, b...)
	return a[:kept+len(zone.Union(a[kept:]))]
}

// uniteSpans is [unite] for spans.
func uniteSpans(a, b []signal.Span) []signal.Span {
	if len(b) == 0 {
		return a
	}
	kept := sort.Search(len(a), func(i int) bool { return a[i].To >= b[0].From })
	var ranges []zone.Range
	for _, span := range slices.Concat(a[kept:], b) {
		ranges = append(ranges, zone.During(span))
	}
	a = a[:kept]
	for _, r := range zone.Union(ranges) {
		a = append(a, signal.Span{From: r.From(), To: r.To()})
	}
	return a
}

// disjointSets leads from each member to an earlier one of its set.
type disjointSets []int

func newDisjointSets(members int) disjointSets {
	sets := make(disjointSets, members)
	for i := range sets {
		sets[i] = i
	}
	return sets
}

func (s disjointSets) first(member int) int {
	for s[member] != member {
		s[member] = s[s[member]]
		member = s[member]
	}
	return member
}

func (s disjointSets) join(a, b int) {
	a, b = s.first(a), s.first(b)
	s[max(a, b)] = min(a, b)
}

// ownedRange is a range that belongs to a member of [disjointSets].
type ownedRange struct {
	zone.Range
	owner int
}

// joinTouching joins the owners of ranges that touch. It gives the maximal
// intervals in order, each with one of its owners, and reuses ranges for them.
func (s disjointSets) joinTouching(ranges []ownedRange) []ownedRange {
	slices.SortFunc(ranges, func(a, b ownedRange) int { return zone.Earlier(a.Range, b.Range) })
	union := ranges[:0]
	for _, r := range ranges {
		if last := len(union) - 1; last >= 0 && !union[last].Precedes(r.Range) {
			s.join(union[last].owner, r.owner)
			union[last].Range = union[last].Hull(r.Range)
		} else {
			union = append(union, r)
		}
	}
	return union
}
