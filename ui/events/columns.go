package events

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/table"
)

// A column says how one thing about the rows is shown and sorted. Its functions take a row's
// index. Rank may be called in the background, so it must not read the table.
type column struct {
	table.Column
	// key tells the column from all others, also after some are added or removed.
	key  string
	cell func(index int) table.Cell
	rank func(index int) rank
	// highestFirst is the order at the first click on the heading.
	highestFirst bool
	// measure names the measure that the column shows, if it shows one.
	measure string
}

const (
	startKey = "start"
	markKey  = "mark"
)

func (t *Table) eventRows() *rows {
	events, words, findings, demand := t.events, t.explainer, t.findings, t.demand
	mark, note := t.remarkColumns(len(events), func(i int) survey.Event { return events[i] })
	columns := slices.Concat(mark, []column{
		timeColumn(startKey, "Start", func(i int) signal.Time { return events[i].From }, t.moment),
		timeColumn("end", "End", func(i int) signal.Time { return events[i].To }, t.moment),
		timeColumn("duration", "Duration", func(i int) signal.Time { return events[i].Length() }, t.clock.Duration),
		{
			Column: table.Column{Title: "Margin", Trailing: true}, key: "margin", highestFirst: true,
			rank: func(i int) rank { return rank{number: events[i].Best.Score} },
			cell: func(i int) table.Cell {
				switch best := events[i].Best; {
				case !demand.Judges(best):
					return table.Cell{Text: words.Margin(best), Bold: true, Ink: findings[i].Outcome.Color}
				case demand.Forbid:
					return table.Cell{Text: demand.Margin(best), Bold: true, Ink: charts.Failed.Color}
				default:
					return table.Cell{Text: demand.Margin(best), Bold: true, Ink: charts.Passed.Color}
				}
			},
		},
	}, t.measureColumns(events), t.waiverColumn(findings), note, []column{{
		Column: table.Column{Title: "Limiting condition", Least: 110}, key: "limit",
		cell: func(i int) table.Cell { return table.Cell{Text: words.Limit(events[i].Best)} },
		rank: func(i int) rank {
			_, lasts, _ := words.Deciding(events[i].Best)
			return rank{time: lasts, text: words.Limit(events[i].Best)}
		},
	}})
	return &rows{
		findings: findings, columns: columns,
		pick: func(i int) { t.pick(events[i]) }, selected: func() int { return eventOf(events, t.selection) },
		menu: func(i int) []*fyne.MenuItem { return t.eventMenu(events[i]) },
	}
}

// moment writes a time exactly, in the way of the axis.
func (t *Table) moment(at signal.Time) string {
	return t.clock.MomentOn(t.axis != nil && t.axis.Wall(), at)
}

func timeColumn(key, title string, of func(index int) signal.Time, write func(signal.Time) string) column {
	return column{
		Column: table.Column{Title: title, Trailing: true}, key: key,
		rank: func(i int) rank { return rank{time: of(i)} },
		cell: func(i int) table.Cell { return table.Cell{Text: write(of(i))} },
	}
}

// markSign is an icon and not a letter, which a font may lack.
func markSign(mark string) fyne.Resource {
	switch mark {
	case right:
		return theme.NewSuccessThemedResource(theme.ConfirmIcon())
	case wrong:
		return theme.NewErrorThemedResource(theme.CancelIcon())
	}
	return nil
}

// remarkColumns gives the column of marks and that of notes. To save room, each is there only while some row has one.
func (t *Table) remarkColumns(count int, event func(index int) survey.Event) (marks, notes []column) {
	remark := t.remark
	markOf := func(i int) string { mark, _ := remark(event(i)); return mark }
	noteOf := func(i int) string { _, note := remark(event(i)); return note }
	for i := range count {
		mark, note := remark(event(i))
		if mark != "" && marks == nil {
			marks = []column{{
				Column: table.Column{Title: "Mark"}, key: markKey,
				rank: func(i int) rank { return textRank(markOf(i)) },
				cell: func(i int) table.Cell { return table.Cell{Icon: markSign(markOf(i))} },
			}}
		}
		if note != "" && notes == nil {
			notes = []column{{
				Column: table.Column{Title: "Note"}, key: "note",
				rank: func(i int) rank { return textRank(noteOf(i)) },
				cell: func(i int) table.Cell { return table.Cell{Text: noteOf(i)} },
			}}
		}
	}
	return marks, notes
}

// waiverColumn is there for events while some waiver holds.
func (t *Table) waiverColumn(findings []charts.Finding) []column {
	reason := t.waiver
	if reason == nil {
		return nil
	}
	text := func(i int) string {
		if why := reason(findings[i].Span); why != "" {
			return "WAIVED: " + why
		}
		return ""
	}
	return []column{{
		Column: table.Column{Title: "Waiver"}, key: "waiver",
		rank: func(i int) rank { return textRank(text(i)) },
		cell: func(i int) table.Cell { return table.Cell{Text: text(i), Ink: charts.Waived.Color} },
	}}
}

// layOutColumns fits the columns to a sample of the rows. They widen for others as those come into sight.
func (t *Table) layOutColumns() {
	r := t.shown
	t.layout = make([]table.Column, len(r.columns))
	for i, c := range r.columns {
		t.layout[i] = c.Column
		if c.Least == 0 {
			t.layout[i].FitHeading(i == r.sortedBy)
		}
	}
	sample := min(len(r.findings), 40) // there may be a million
	for n := range sample {
		t.widenFor(t.cells(n*(len(r.findings)-1)/max(sample-1, 1), r.columns[:len(r.columns)-1])) // the last takes what room is left
	}
	t.sheet.SetColumns(t.layout, r.sortedBy, r.descending)
}

// widenFor makes room for the cells of a row, and reports whether it had to.
func (t *Table) widenFor(cells []table.Cell) (widened bool) {
	const widest = 260 // of a long note
	for i, cell := range cells {
		if c := &t.layout[i]; c.Least == 0 {
			before := c.Width
			c.Fit(cell.Text)
			c.Width = max(min(c.Width, widest), before)
			widened = widened || c.Width > before
		}
	}
	return widened
}

func (t *Table) cells(index int, columns []column) []table.Cell {
	cells := make([]table.Cell, len(columns))
	for i, c := range columns {
		cells[i] = c.cell(index)
		if t.stale {
			cells[i].Ink = table.Muted
		}
	}
	return cells
}
