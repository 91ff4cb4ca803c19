package logfile

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/pipeline"
	"zonescope/io/logfile/internal/table"
)

// The size of a preview.
const (
	previewLines, previewWidth  = sampleLines, 400
	previewTail, previewOthers  = 200, 3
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
	// Tail are the last lines of a text that goes on after those, from the line TailLine.
	Tail     []string
	TailLine int
	// Starts has, for each of Lines and then of Tail, the character at which each of its cells starts.
	Starts [][]int
	// Table is a row of titles and the first rows as they were read, with the time first.
	Table [][]string
	// Readings are the best few other ways to read the first lines of a text.
	Readings []Reading

	path    string
	options Options
}

// Reading is how the first lines of a text read with one more setting.
type Reading struct {
	Cure
	// File is the log of those lines, and Table is as in a [Preview].
	File  *File
	Table [][]string
}

// Inspect reads the log at path as [Load] does, and tells as much as it can even if that fails.
func Inspect(ctx context.Context, path string, o Options) *Preview {
	return inspect(ctx, Open(ctx, path, o, Whole))
}

func inspect(ctx context.Context, r *Reader) *Preview {
	p := &Preview{Choices: map[string][]string{}, path: r.driver.name, options: r.driver.options}
	defer r.Close()
	r.driver.inspect = func(im *importer) { p.showLines(ctx, im) }
	p.File, p.Err = r.Next()
	if im := r.driver.importer; im != nil {
		p.options = im.options
		p.showDecisions(ctx, im)
		p.showReadings(ctx, im)
	}
	if p.Err == nil {
		var err error
		p.Table, err = firstRows(ctx, p.File.Log)
		if err != nil {
			p.File, p.Err = nil, explain(p.path, err)
		}
	}
	return p
}

func (p *Preview) showDecisions(ctx context.Context, im *importer) {
	result := &pipeline.Result{}
	if im.stages != nil {
		result, _ = im.stages.Result() // the error is known
		for _, setting := range []string{guess.TimeColumn, guess.NameColumn, guess.ValueColumn, guess.TextColumns} {
			p.Choices[setting] = table.Choices(im.source.Tables()...)
		}
	} else if im.text != nil {
		result.Account = im.text.Account
	}
	p.Choices[guess.Sheet] = im.sheet.All
	if im.stages != nil || im.text != nil {
		p.Decisions = im.report(ctx, result).Decisions
	}
}

func (p *Preview) showLines(ctx context.Context, im *importer) {
	shown := func(text string) []string {
		return slices.Collect(strings.Lines(strings.ReplaceAll(text, string(lines.Folded), "\n")))
	}
	p.Lines = shown(im.sample.Text)
	p.Lines = p.Lines[:min(len(p.Lines), previewLines)]
	if text := im.latest; len(p.Lines) > 0 && (!im.sample.Whole || len(p.Lines) == previewLines) {
		// A reading that has stopped early is taken on to the end, which spares the file another pass.
		for block, err := text.Next(nil); err == nil && ctx.Err() == nil; {
			block, err = text.Next(block.Text)
		}
		p.Tail = shown(text.Tail())
		p.Tail = p.Tail[len(p.Tail)-max(0, min(len(p.Tail), previewTail, text.Lines()-len(p.Lines))):]
		p.TailLine = text.Lines() - len(p.Tail) + 1
	}
	for _, part := range [][]string{p.Lines, p.Tail} {
		for i, line := range part {
			runes := []rune(cell.UTF8(strings.TrimSuffix(line, "\n")))
			part[i] = string(runes[:min(len(runes), previewWidth)])
			var starts []int
			if im.text != nil {
				starts = im.text.Starts(part[i])
			}
			for k, start := range starts {
				starts[k] = utf8.RuneCountInString(part[i][:start])
			}
			p.Starts = append(p.Starts, starts)
		}
	}
}

// showReadings tries the answers to what is asked, and then the readings that came second.
func (p *Preview) showReadings(ctx context.Context, im *importer) {
	var asked []Cure
	seen := map[string]bool{}
	if q, ok := errors.AsType[*AmbiguousError](p.Err); ok {
		asked = q.Cures
	} else if p.File != nil && im.text != nil {
		asked, seen[im.try(ctx, guess.Cure{}).outline] = p.File.Cures, true
	}
	var cures []guess.Cure
	for _, c := range asked {
		cures = append(cures, guess.Cure{Setting: c.Setting, Value: c.Value})
	}
	if p.File != nil && im.text != nil {
		for _, name := range im.stages.TimeRivals() {
			cures = append(cures, guess.Cure{Setting: guess.TimeColumn, Value: name})
		}
		cures = append(cures, im.rivals...)
	}
	for i, c := range cures {
		if len(p.Readings) == previewOthers || c.Value == "" || im.text == nil || !im.canTry(c) {
			continue
		}
		t := im.try(ctx, c)
		if t.err != nil || i >= len(asked) && !t.isClean() || seen[t.outline] && p.Err == nil {
			continue
		}
		if rows, err := firstRows(ctx, t.file.Log); err == nil {
			p.Readings, seen[t.outline] = append(p.Readings, Reading{newCure(c), t.file, rows}), true
		}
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
			case log.Channels[i].Names.Of(value).Word != "":
				cells = append(cells, strconv.FormatFloat(value, 'g', 10, 64)+" ("+log.Channels[i].Names.Spell(value)+")")
			default:
				cells = append(cells, strconv.FormatFloat(value, 'g', 10, 64))
			}
		}
		shown = append(shown, cells)
	}
	return shown, rows.Err()
}
