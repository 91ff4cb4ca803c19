package events

import (
	"cmp"
	"image/color"
	"slices"

	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/survey"
	"zonescope/ui/internal/table"
	"zonescope/ui/look"
)

// The table's columns.
const (
	byStart = iota
	byEnd
	byDuration
	byMargin
	byLimit
)

// sortBy sorts by a column, or turns the order round. Margins start with the best.
func (t *Table) sortBy(column int) {
	if column == t.sortedBy {
		t.descending = !t.descending
	} else {
		t.sortedBy, t.descending = column, column == byMargin
	}
	t.update()
	t.list.ScrollToTop()
}

func (t *Table) sort() {
	limits := map[*match.Verdict]string{}
	if t.sortedBy == byLimit {
		for _, event := range t.events {
			limits[event.Best] = t.explainer.Limit(event.Best)
		}
	}
	slices.SortStableFunc(t.events, func(a, b survey.Event) int {
		order := cmp.Compare(a.From, b.From)
		switch t.sortedBy {
		case byEnd:
			order = cmp.Compare(a.To, b.To)
		case byDuration:
			order = cmp.Compare(a.Length(), b.Length())
		case byMargin:
			order = cmp.Compare(a.Best.Score, b.Best.Score)
		case byLimit:
			_, aLasts, _ := t.explainer.Deciding(a.Best)
			_, bLasts, _ := t.explainer.Deciding(b.Best)
			order = cmp.Or(cmp.Compare(aLasts, bLasts), cmp.Compare(limits[a.Best], limits[b.Best]))
		}
		if t.descending {
			order = -order
		}
		return cmp.Or(order, cmp.Compare(a.From, b.From))
	})
}

// layOutColumns fits the columns to a sample of the events, as there may be very many.
func (t *Table) layOutColumns() {
	const sample = 40
	t.columns = []table.Column{
		{Title: "Start", Trailing: true}, {Title: "End", Trailing: true}, {Title: "Duration", Trailing: true},
		{Title: "Margin", Trailing: true}, {Title: "Limiting condition"},
	}
	for i := range t.columns[:byLimit] {
		t.columns[i].Fit(t.columns[i].Title + " ▴")
	}
	for n := range min(len(t.events), sample) {
		event := t.events[n*(len(t.events)-1)/max(min(len(t.events), sample)-1, 1)]
		for i, cell := range t.cells(event)[:byLimit] {
			t.columns[i].Fit(cell.Text)
		}
	}
	headings, arrow := table.Headings(t.columns), " ▴"
	if t.descending {
		arrow = " ▾"
	}
	headings[t.sortedBy] = table.Cell{Text: t.columns[t.sortedBy].Title + arrow}
	t.heading.Set(t.columns, headings, false)
}

func (t *Table) cells(event survey.Event) []table.Cell {
	ex := t.explainer
	moment := ex.Clock().Time
	if t.axis != nil && t.axis.Wall() && ex.Clock().HasWall() {
		moment = ex.Clock().BriefWall
	}
	cells := []table.Cell{
		{Text: moment(event.From, event.Length())},
		{Text: moment(event.To, event.Length())},
		{Text: ex.Clock().Duration(event.Length())},
		{Text: ex.Margin(event.Best), Bold: true, Ink: func(p look.Palette) color.NRGBA { return p.Verdict(explain.Matches(event.Best)) }},
		{Text: ex.Limit(event.Best)},
	}
	if t.stale {
		for i := range cells {
			cells[i].Ink = table.Muted
		}
	}
	return cells
}
