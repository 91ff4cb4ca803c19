package events

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"zonescope/engine/explain"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/pane/table"
	"zonescope/internal/picture"
)

// A column says how one thing about events is shown and sorted.
type column struct {
	table.Column
	// key tells the column from all others, also after some are added or removed.
	key  string
	cell func(survey.Event) table.Cell
	rank func(survey.Event) rank
	// highestFirst is the order at the first click on the heading.
	highestFirst bool
	// measure names the measure that the column shows, if it shows one.
	measure string
}

const (
	startKey = "start"
	markKey  = "mark"
)

// allColumns lists the columns. To save room, those for marks and notes are there only while some event has one.
func (t *Table) allColumns() (columns []column) {
	var marked, noted bool
	for _, event := range t.events {
		mark, note := t.remark(event)
		marked, noted = marked || mark != "", noted || note != ""
	}
	if marked {
		columns = append(columns, t.markColumn())
	}
	columns = append(columns,
		timeColumn(startKey, "Start", func(e survey.Event) signal.Time { return e.From }, t.moment),
		timeColumn("end", "End", func(e survey.Event) signal.Time { return e.To }, t.moment),
		timeColumn("duration", "Duration", survey.Event.Length, func(d signal.Time) string { return t.explainer.Clock().Duration(d) }),
		t.marginColumn())
	columns = append(columns, t.measureColumns()...)
	if noted {
		columns = append(columns, t.noteColumn())
	}
	return append(columns, t.limitColumn())
}

// moment writes a time exactly, in the way of the axis.
func (t *Table) moment(at signal.Time) string {
	return t.explainer.Clock().MomentOn(t.axis != nil && t.axis.Wall(), at)
}

func timeColumn(key, title string, of func(survey.Event) signal.Time, write func(signal.Time) string) column {
	return column{
		Column: table.Column{Title: title, Trailing: true}, key: key,
		rank: func(e survey.Event) rank { return rank{time: of(e)} },
		cell: func(e survey.Event) table.Cell { return table.Cell{Text: write(of(e))} },
	}
}

func (t *Table) marginColumn() column {
	return column{
		Column: table.Column{Title: "Margin", Trailing: true}, key: "margin", highestFirst: true,
		rank: func(e survey.Event) rank { return rank{number: e.Best.Score} },
		cell: func(e survey.Event) table.Cell {
			ink := func(p picture.Palette) color.NRGBA { return p.Verdict(explain.Matches(e.Best)) }
			return table.Cell{Text: t.explainer.Margin(e.Best), Bold: true, Ink: ink}
		},
	}
}

func (t *Table) limitColumn() column {
	return column{
		Column: table.Column{Title: "Limiting condition", Least: 110}, key: "limit",
		cell: func(e survey.Event) table.Cell { return table.Cell{Text: t.explainer.Limit(e.Best)} },
		rank: func(e survey.Event) rank {
			_, lasts, _ := t.explainer.Deciding(e.Best)
			return rank{time: lasts, text: t.explainer.Limit(e.Best)}
		},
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

func (t *Table) markColumn() column {
	return column{
		Column: table.Column{Title: "Mark"}, key: markKey,
		rank: func(e survey.Event) rank { mark, _ := t.remark(e); return textRank(mark) },
		cell: func(e survey.Event) table.Cell { mark, _ := t.remark(e); return table.Cell{Icon: markSign(mark)} },
	}
}

func (t *Table) noteColumn() column {
	return column{
		Column: table.Column{Title: "Note"}, key: "note",
		rank: func(e survey.Event) rank { _, note := t.remark(e); return textRank(note) },
		cell: func(e survey.Event) table.Cell { _, note := t.remark(e); return table.Cell{Text: note} },
	}
}

// layOutColumns fits the columns to a sample of the events. They widen for others as those come into sight.
func (t *Table) layOutColumns(sortedBy int) {
	t.layout = make([]table.Column, len(t.columns))
	for i, c := range t.columns {
		t.layout[i] = c.Column
		if c.Least == 0 {
			t.layout[i].FitHeading(i == sortedBy)
		}
	}
	const sample = 40 // there may be a million events
	for n := range min(len(t.events), sample) {
		t.widenFor(t.cells(t.events[n*(len(t.events)-1)/max(min(len(t.events), sample)-1, 1)]))
	}
	t.sheet.SetColumns(t.layout, sortedBy, t.descending)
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

func (t *Table) cells(event survey.Event) []table.Cell {
	cells := make([]table.Cell, len(t.columns))
	for i, c := range t.columns {
		cells[i] = c.cell(event)
		if t.stale {
			cells[i].Ink = table.Muted
		}
	}
	return cells
}
