package importer

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/table"
)

// Reading is another way to read the file, shown as a card that makes its cure's setting.
type Reading struct {
	Cure
	// Summary and Table are as in a [Preview], for the file's first lines.
	Summary string
	Table   [][]string
}

// readings is a row of cards.
type readings struct {
	caption        *widget.Label
	cards, content *fyne.Container
}

func newReadings() *readings {
	const most = 3
	r := &readings{caption: table.Caption(""), cards: container.NewGridWithColumns(most)}
	r.content = container.New(layout.NewCustomPaddedVBoxLayout(0), r.caption, r.cards)
	r.content.Hide()
	return r
}

func (r *readings) show(p Preview, set func(name, value string)) {
	r.caption.SetText("Other ways to read it, tried on its first lines. Click one to take it.")
	if p.Problem != "" {
		r.caption.SetText("Ways to read it, tried on its first lines. Click one to take it.")
	}
	r.cards.RemoveAll()
	for _, reading := range p.Readings {
		line := func(text string, style fyne.TextStyle) widget.RichTextSegment {
			return &widget.TextSegment{Text: text, Style: widget.RichTextStyle{TextStyle: style, SizeName: theme.SizeNameCaptionText}}
		}
		text := widget.NewRichText(&widget.TextSegment{Text: reading.Label, Style: widget.RichTextStyle{TextStyle: fyne.TextStyle{Bold: true}}}, line(reading.Summary, fyne.TextStyle{}))
		for _, row := range excerpt(reading.Table) {
			text.Segments = append(text.Segments, line(row, fyne.TextStyle{Monospace: true}))
		}
		text.Truncation = fyne.TextTruncateClip
		r.cards.Add(container.NewStack(widget.NewButton("", func() { set(reading.Setting, reading.Value) }), text))
	}
	r.content.Hidden = len(p.Readings) == 0
}

// excerpt lines up the top left corner of a table. Where there is a wall clock, that tells more than the time from 0.
func excerpt(rows [][]string) []string {
	const shown, room, widest, legible = 3, 36, 24, 10
	rows = rows[:min(shown, len(rows))]
	lines := make([]string, len(rows))
	for column, used := 0, 0; len(rows) > 0 && column < len(rows[0]); column++ {
		width := 0
		for _, row := range rows {
			width = min(max(width, utf8.RuneCountInString(row[column])), widest)
		}
		if column == 0 && len(rows[0]) > 1 && rows[0][1] == "wall clock" {
			continue
		}
		if used+width > room && used+legible > room {
			break
		}
		width = min(width, room-used)
		for i, row := range rows {
			lines[i] += fmt.Sprintf("%*s ", width, shorten(row[column], width))
		}
		used += width + 1
	}
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return lines
}
