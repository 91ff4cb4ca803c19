package events

import (
	"cmp"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// A rank is what an event is sorted by in one column. It is worked out once for
// each event, since a sort compares each of them many times.
type rank struct {
	// blank puts the event last in either order.
	blank  bool
	time   signal.Time
	number float64
	text   string
}

func textRank(text string) rank { return rank{blank: text == "", text: text} }

func (a *rank) compare(b *rank, descending bool) int {
	switch {
	case a.blank != b.blank && a.blank:
		return 1
	case a.blank != b.blank:
		return -1
	case descending:
		a, b = b, a
	}
	return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.number, b.number), strings.Compare(a.text, b.text))
}

// sortBy sorts by a column, or turns the order round.
func (t *Table) sortBy(index int) {
	if c := t.columns[index]; c.key == t.sortedBy {
		t.descending = !t.descending
	} else {
		t.sortedBy, t.descending = c.key, c.highestFirst
	}
	t.update()
	t.sheet.List.ScrollToTop()
}

// sort orders the events, and returns the index of the column that it went by.
// Events of equal rank are in the order of their starts.
func (t *Table) sort() int {
	find := func(key string) int { return slices.IndexFunc(t.columns, func(c column) bool { return c.key == key }) }
	if find(t.sortedBy) < 0 {
		t.sortedBy, t.descending = startKey, false
	}
	by := find(t.sortedBy)
	ranks, order := make([]rank, len(t.events)), make([]int, len(t.events))
	for i, event := range t.events {
		ranks[i], order[i] = t.columns[by].rank(event), i
	}
	slices.SortFunc(order, func(i, j int) int {
		if order := ranks[i].compare(&ranks[j], t.descending); order != 0 {
			return order
		}
		return cmp.Compare(t.events[i].From, t.events[j].From)
	})
	if !slices.IsSorted(order) {
		sorted := make([]survey.Event, len(order))
		for place, i := range order {
			sorted[place] = t.events[i]
		}
		t.events = sorted
	}
	return by
}
