package logfile

import (
	"context"
	"math"
	"strconv"
	"strings"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/pipeline"
	"zonescope/io/logfile/internal/table"
)

// The size of a preview.
const (
	previewLines, previewWidth  = 200, 400
	previewRows, previewColumns = 50, 40
)

// Preview shows how some options read a file, for a person to judge them by.
type Preview struct {
	// File is the log. If it is nil, Err says why.
	File *File
	Err  error
	// Decisions are those of File, or those that were reached before Err.
	Decisions []Decision
	// Choices has, by the name of a [Setting], the file's own values for it: its columns or sheets.
	Choices map[string][]string
	// Lines are the first lines of a text or a sheet, from line 1. A binary log has none.
	Lines []string
	// Table is a row of titles and the first rows as they were read, with the time first.
	Table [][]string
}

// Inspect reads the log at path as [Load] does, and tells as much as it can even if that fails.
func Inspect(ctx context.Context, path string, o Options) *Preview {
	p := &Preview{Choices: map[string][]string{}}
	r := Open(ctx, path, o, Whole)
	defer r.Close()
	p.File, p.Err = r.Next()
	if im := r.driver.importer; im != nil {
		p.show(im)
	}
	if p.Err == nil {
		var err error
		p.Table, err = firstRows(ctx, p.File.Log)
		if err != nil {
			p.File, p.Err = nil, explain(path, err)
		}
	}
	return p
}

func (p *Preview) show(im *importer) {
	result := &pipeline.Result{}
	if im.stages != nil {
		result, _ = im.stages.Result() // the error is known
		for _, setting := range []string{guess.TimeColumn, guess.NameColumn, guess.ValueColumn, guess.TextColumns} {
			p.Choices[setting] = table.Choices(im.source.Tables()...)
		}
	} else if im.text != nil {
		result.Account = im.text.Account
	}
	p.Choices[guess.Sheet] = im.sheets
	if im.stages != nil || im.text != nil {
		p.Decisions = im.report(result).Decisions
	}
	for line := range strings.Lines(strings.ReplaceAll(im.sample.Text, "\v", "\n")) {
		if len(p.Lines) == previewLines {
			break
		}
		shown := []rune(cell.UTF8(strings.TrimSuffix(line, "\n")))
		p.Lines = append(p.Lines, string(shown[:min(len(shown), previewWidth)]))
	}
}

// wallClock names the month, so that a wrong order of day and month shows.
func wallClock(t time.Time) string {
	if t.Year() == 0 {
		return t.Format("15:04:05.999")
	}
	return t.Format("2 Jan 2006 15:04:05.999")
}

func firstRows(ctx context.Context, log *signal.Log) ([][]string, error) {
	titles := []string{"time [s]"}
	if !log.Origin.IsZero() {
		titles = append(titles, "wall clock")
	}
	var channels []int
	for i, channel := range log.Channels[:min(len(log.Channels), previewColumns)] {
		channels = append(channels, i)
		if channel.Unit != "" {
			channel.Name += " [" + channel.Unit + "]"
		}
		titles = append(titles, channel.Name)
	}
	rows, err := log.Rows(ctx, channels, log.Span)
	if err != nil {
		return nil, err
	}
	shown := [][]string{titles}
	for row := rows.Next(); row != nil && len(shown) <= previewRows; row = rows.Next() {
		cells := []string{log.Tick.Format(row.From)}
		if !log.Origin.IsZero() {
			cells = append(cells, wallClock(log.Origin.Add(log.Tick.Duration(row.From))))
		}
		for i, value := range row.Values {
			switch {
			case math.IsNaN(value):
				cells = append(cells, "–")
			case log.Channels[i].Kind == signal.Text:
				cells = append(cells, row.Words[i][int(value)])
			default:
				cells = append(cells, strconv.FormatFloat(value, 'g', 10, 64))
			}
		}
		shown = append(shown, cells)
	}
	return shown, rows.Err()
}
