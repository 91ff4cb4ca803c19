// Package source is what the readers of binary logs have in common: the one
// interface behind which each sits, and the way from there to a [table.Source].
package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// recordingSource is a recording as a [table.Source].
type recordingSource struct {
	*Recording
	progress func(done, total int64)
	tables   []*table.Table
	columns  []entry // by the ID of a [table.Column]
	untimed  guess.Occurrences
}

type entry struct {
	*Column
	rows  int
	timed bool // the format makes it the time
}

// Source yields the recording's tables. Progress may be nil.
func (r *Recording) Source(progress func(done, total int64)) (table.Source, error) {
	if err := r.checkSize(); err != nil {
		return nil, err
	}
	s := &recordingSource{Recording: r, progress: progress}
	for i := range r.Tables {
		if from := &r.Tables[i]; from.Rows > 0 && len(from.Columns) > 0 {
			s.addTable(from)
			continue
		}
		for _, column := range r.Tables[i].Columns {
			r.Omit(column.Name, "some channels have no samples")
		}
	}
	for _, omission := range slices.Backward(r.omissions) {
		r.Warnings = slices.Insert(r.Warnings, 0, omission.String())
	}
	if len(s.tables) == 0 {
		return nil, errors.New(strings.Join(append([]string{"the file has no samples that can be read"}, r.Warnings...), "; "))
	}
	s.tables[0].LeftOut = r.LeftOut
	return s, nil
}

func (r *Recording) checkSize() error {
	left, cells, channels := MaxRows(r.Size), maxCells(r.Size), 0
	for _, t := range r.Tables {
		// Evenly spaced tables cost nothing until they are used, so they do not add up.
		if t.Rows < 0 || t.Rows > left {
			return TooManyRows(r.Size)
		}
		const maxSeconds = 1e12 // 30,000 years; sums of such times cannot overflow
		far := func(t stamp.Instant) bool { return t.Sec < -maxSeconds || t.Sec > maxSeconds }
		if g := t.Grid; g == nil {
			left -= t.Rows
		} else if t.Rows > 0 && (far(g.Start) || far(g.Step) || !(stamp.Instant{}).Before(g.Step)) {
			return fmt.Errorf("rows cannot start at %v and be %v apart", g.Start, g.Step)
		}
		if far(t.Zero) {
			return Damaged("it was recorded at %v since 1970", t.Zero)
		}
		channels += len(t.Columns)
		if channels > MaxChannels {
			return ErrTooManyChannels
		}
		cells -= t.Rows * int64(len(t.Columns))
		if cells < 0 {
			return fmt.Errorf("the file claims more than %d values, the limit for its size", maxCells(r.Size))
		}
	}
	return nil
}

func (s *recordingSource) addTable(from *Table) {
	t := &table.Table{
		Name: from.Name, Named: true, Timed: from.Time != nil, Zero: from.Zero, Zone: s.Zone, Columns: make([]table.Column, 0, len(from.Columns)+1),
		Place: "row", First: 1, Sampled: int(min(from.Rows, table.SampleRows)), Decoder: s, Rows: int(from.Rows),
	}
	add := func(c *Column) {
		column := table.Column{Channel: c.Channel, Title: c.Name, ID: len(s.columns), Grid: from.Grid, Sparse: c.Sparse, MarksMissing: s.MarksMissing, Holds: table.Number, Numbers: cell.Numbers{Mark: '.'}}
		if c.Kind == signal.Text {
			column.Holds = table.Word
		} else if c.Dated || c.OfDay {
			column.Holds = table.Time
		}
		for i, qualifier := range [...]string{c.Origin, from.Name} {
			if qualifier != "" {
				column.Qualifiers[i] = qualifier + cmp.Or(s.Joiner, "/")
			}
		}
		t.Columns, s.columns = append(t.Columns, column), append(s.columns, entry{c, t.Rows, c == from.Time})
	}
	for i := range from.Columns {
		add(&from.Columns[i])
	}
	if t.Timed {
		add(from.Time)
		t.Columns[len(from.Columns)].Unused = true
	}
	s.tables = append(s.tables, t)
}

func (s *recordingSource) Tables() []*table.Table { return s.tables }

func (s *recordingSource) Revise(context.Context) (bool, error) { return false, nil }

func (s *recordingSource) Report(account *guess.Account) error {
	account.Decide("format", s.Format)
	account.Add(s.Account)
	if s.untimed.Count > 0 {
		account.Warn("%s: no time, so left out", s.untimed.At("row"))
	}
	return nil
}
