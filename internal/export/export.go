// Package export writes channels of a log as a table in CSV or Parquet. It goes a row at a
// time, so memory does not follow the length of the log. Times and numbers stay exact, and
// the table reads back as a log with the same samples.
package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// Format is a kind of file.
type Format string

// The formats.
const (
	CSV     Format = "csv"
	Parquet Format = "parquet"
)

// FormatOf goes by the ending of a file's name. Any but that of Parquet is CSV.
func FormatOf(path string) Format {
	if ending := strings.ToLower(filepath.Ext(path)); ending == ".parquet" || ending == ".pq" {
		return Parquet
	}
	return CSV
}

// Column is a channel to be written.
type Column struct {
	signal.Channel
	Samples signal.Column
	// A derived channel has a sample only where it changes. So that it has the rows that a
	// reader expects, it is written at each sample of its sources, and at every other row too.
	derived bool
	sources []signal.Column
}

// Recorded is the column for a channel of a log.
func Recorded(ctx context.Context, log *signal.Log, channel int) (Column, error) {
	samples, err := log.Column(ctx, channel)
	return Column{Channel: log.Channels[channel], Samples: samples}, err
}

// Derived is the column for what is calculated from the channels of a log, up to a time.
func Derived(ctx context.Context, log *signal.Log, name string, e *pattern.Evaluation, until signal.Time) (c Column, err error) {
	c = Column{Channel: e.Channel(), derived: true}
	c.Name = cmp.Or(name, c.Name)
	c.Samples, err = e.Column(ctx, log, min(until, log.Span.To))
	if err != nil {
		return c, err
	}
	for _, channel := range e.Sources() {
		source, err := log.Column(ctx, channel)
		if err != nil {
			return c, err
		}
		c.sources = append(c.sources, source)
	}
	return c, nil
}

// Table is a stretch of some channels. It has a row wherever one of them has a sample, and
// its first row has the values that hold at the stretch's start.
type Table struct {
	// Log gives the axis. Its channels are not read.
	Log *signal.Log
	// Span is the stretch. The zero value is the whole log.
	Span    signal.Span
	Columns []Column
	// Fill repeats a channel's value in the rows where it has no sample, which are otherwise empty.
	Fill bool
	// Words writes a channel with named values as text: each value is its name, or else its number.
	Words bool
	// Dates writes the times as dates, or as times of day, and not as they are on the axis.
	Dates bool
	// Progress, if set, takes the share that is done.
	Progress func(share float64)
}

// rowWriter writes one format. A cell is empty where its row is [signal.Row.Held].
type rowWriter interface {
	row(*signal.Row) error
	finish() error
}

// rowsBetweenChecks is how often a table looks whether it is cancelled.
const rowsBetweenChecks = 4096

// Write writes the table.
func (t Table) Write(ctx context.Context, w io.Writer, format Format) error {
	t.Span = cmp.Or(t.Span, signal.Always).Clip(t.Log.Span)
	if err := t.validate(); err != nil {
		return err
	}
	rows, err := t.rows(ctx)
	if err != nil {
		return err
	}
	spell := t.spellNames()
	var out rowWriter
	if format == Parquet {
		out, err = t.newParquetWriter(ctx, w)
	} else {
		out, err = t.newCSVWriter(w)
	}
	for n := 0; err == nil; n++ {
		row := rows.Next()
		if row == nil {
			return cmp.Or(rows.Err(), out.finish())
		}
		for i, c := range t.Columns { // the rows set Held anew each time
			if n == 0 {
				row.Held[i] = math.IsNaN(row.Values[i]) && row.Held[i] && !t.Fill
			} else if t.Fill || c.derived {
				row.Held[i] = false
			}
		}
		err = out.row(spell(row))
		if n%rowsBetweenChecks == 0 {
			err = cmp.Or(err, ctx.Err())
			if t.Progress != nil {
				t.Progress(float64(row.From-t.Span.From) / float64(t.Span.Length()))
			}
		}
	}
	return err
}

// spellNames makes texts of the columns with named values, if the table asks for words. The
// function that it returns does the same to a row.
func (t *Table) spellNames() func(*signal.Row) *signal.Row {
	var named []int
	t.Columns = slices.Clone(t.Columns)
	for i := range t.Columns {
		if c := &t.Columns[i]; t.Words && len(c.Names.Words()) > 0 {
			c.Kind, c.Unit, named = signal.Text, "", append(named, i)
		}
	}
	var spelled signal.Row
	return func(row *signal.Row) *signal.Row {
		if named == nil {
			return row
		}
		values, words := append(spelled.Values[:0], row.Values...), append(spelled.Words[:0], row.Words...)
		for _, i := range named {
			if !math.IsNaN(values[i]) {
				values[i], words[i] = 0, []string{t.Columns[i].Names.Spell(values[i])}
			}
		}
		spelled = *row
		spelled.Values, spelled.Words = values, words
		return &spelled
	}
}

func (t Table) validate() error {
	switch {
	case len(t.Columns) == 0:
		return errors.New("there is no channel to export")
	case t.Span.Length() <= 0:
		return errors.New("the stretch to export lies outside the log")
	case t.Dates && t.Log.Origin.IsZero():
		return errors.New("this log has no dates or times of day: export its times as seconds")
	case t.Dates && t.Log.Tick != signal.Nanosecond:
		return errors.New("this log's times are finer than a date can be written: export them as seconds")
	}
	seen := map[string]bool{}
	for _, c := range t.Columns {
		if seen[c.Name] {
			return fmt.Errorf("two columns would be called %s: leave one out, or give it another name", c.Name)
		}
		seen[c.Name] = true
	}
	return nil
}

// rows has the table's columns first, and then the sources of the derived ones.
func (t Table) rows(ctx context.Context) (*signal.Rows, error) {
	var columns []signal.Column
	for _, c := range t.Columns {
		columns = append(columns, c.Samples)
	}
	for _, c := range t.Columns {
		columns = append(columns, c.sources...)
	}
	places := make([]int, len(columns))
	for i := range places {
		places[i] = i
	}
	return store.NewLog(signal.Header{}, t.Log.Span, columns).Rows(ctx, places, t.Span)
}

// timeName is that of the time column, which no channel has.
func (t Table) timeName() string {
	taken, name := map[string]bool{}, "time"
	for _, c := range t.Columns {
		taken[c.Name] = true
	}
	for taken[name] {
		name = "log " + name
	}
	return name
}

// hasDate is false for a log that is stamped with times of day alone.
func (t Table) hasDate() bool { return t.Log.Origin.Year() > 1 }
