package events

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/runner"
)

// rows is the events or the cases that a table lists. It never changes once it shows.
type rows struct {
	// findings are as they were given. An index is a position among them, and a place one in the table.
	findings []charts.Finding
	columns  []column
	// pick tells of the choice of one, and selected gives the index of the chosen one, or −1.
	pick     func(index int)
	selected func() int
	// menu is what can be done with one.
	menu func(index int) []*fyne.MenuItem

	// order has the index at each place. It is nil where the two are the same.
	order      []int
	sortedBy   int // the column
	descending bool
}

func (r *rows) at(place int) int {
	if r.order == nil {
		return place
	}
	return r.order[place]
}

func (r *rows) placeOf(index int) int {
	if r.order == nil {
		return index
	}
	return slices.Index(r.order, index)
}

// A rank is what a row is sorted by in one column. It is worked out once for
// each row, since a sort compares each of them many times.
type rank struct {
	// blank puts the row last in either order.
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
	if c := t.shown.columns[index]; c.key == t.sortedBy {
		t.descending = !t.descending
	} else {
		t.sortedBy, t.descending = c.key, c.highestFirst
	}
	t.update()
	t.sheet.List.ScrollToTop()
}

// sortedAtOnce is the most rows that are sorted on the window's thread.
const sortedAtOnce = 2000

// sortAndShow shows some rows in the user's order. While many are sorted in the background,
// the earlier rows stay, and of the rows that come meanwhile only the latest are sorted next.
func (t *Table) sortAndShow(r *rows) {
	find := func(key string) int { return slices.IndexFunc(r.columns, func(c column) bool { return c.key == key }) }
	if find(t.sortedBy) < 0 && len(r.findings) > 0 { // an empty table keeps the user's choice of order
		t.sortedBy, t.descending = startKey, false
	}
	r.sortedBy, r.descending = find(t.sortedBy), t.descending
	byStart := func(a, b charts.Finding) int { return cmp.Compare(a.From, b.From) }
	switch inOrder := len(r.findings) == 0 || t.sortedBy == startKey && !t.descending && slices.IsSortedFunc(r.findings, byStart); {
	case inOrder || len(r.findings) <= sortedAtOnce:
		if !inOrder {
			r.sort()
		}
		t.sorting, t.unsorted = nil, nil
		t.show(r)
	case t.sorting != nil:
		t.unsorted = r
	default:
		t.sorting = r
		runner.Go("sorting the table", func() error {
			r.sort()
			return nil
		}, func(error) { t.do(func() { t.sorted(r) }) })
	}
}

func (t *Table) sorted(r *rows) {
	if t.sorting != r {
		return
	}
	next := t.unsorted
	t.sorting, t.unsorted = nil, nil
	t.show(r)
	if next != nil {
		t.sortAndShow(next)
	}
}

// sort leaves rows of equal rank in the order of their starts.
func (r *rows) sort() {
	ranks, order := make([]rank, len(r.findings)), make([]int, len(r.findings))
	for i := range r.findings {
		ranks[i], order[i] = r.columns[r.sortedBy].rank(i), i
	}
	slices.SortFunc(order, func(i, j int) int {
		if order := ranks[i].compare(&ranks[j], r.descending); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(r.findings[i].From, r.findings[j].From), i-j)
	})
	r.order = order
}
