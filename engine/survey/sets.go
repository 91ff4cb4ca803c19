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
