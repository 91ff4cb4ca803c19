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

// tables is a recording as a [table.Source].
type tables struct {
	*Recording
	progress func(done, total int64)
	tables   []*table.Table
	columns  []entry // by the ID of a [table.Column]
	// decoded has the time columns that were decoded whole for their samples, until they are read.
	decoded map[int]*stampSink
	untimed guess.Occurrences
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
	s := &tables{Recording: r, progress: progress}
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
		if channels += len(t.Columns); channels > MaxChannels {
			return ErrTooManyChannels
		}
		if cells -= t.Rows * int64(len(t.Columns)); cells < 0 {
			return fmt.Errorf("the file claims more than %d values, the limit for its size", maxCells(r.Size))
		}
	}
	return nil
}

func (s *tables) addTable(from *Table) {
	t := &table.Table{
		Name: from.Name, Named: true, Timed: from.Time != nil, Zero: from.Zero, Zone: s.Zone, Columns: make([]table.Column, 0, len(from.Columns)+1),
		Place: "row", First: 1, Sampled: int(min(from.Rows, table.SampleRows)), Decoder: s, Rows: int(from.Rows),
	}
	add := func(c *Column) {
		column := table.Column{Channel: c.Channel, Title: c.Name, ID: len(s.columns), Grid: from.Grid, Holds: table.Number, Numbers: cell.Numbers{Mark: '.'}}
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

func (s *tables) Tables() []*table.Table { return s.tables }

func (s *tables) Revise(context.Context) (bool, error) { return false, nil }

func (s *tables) Report(account *guess.Account) error {
	account.Decide("format", s.Format)
	if account.Add(s.Account); s.untimed.Count > 0 {
		account.Warn("%s: no time, so left out", s.untimed.At("row"))
	}
	return nil
}

// Sample decodes each column only as far as it has to. Time columns will be needed
// whole, and in some files all lie mixed up, so they are decoded in one go and kept.
func (s *tables) Sample(ctx context.Context, columns []*table.Column) error {
	const few = 64 // more columns cost less in one pass over the file than in one start each
	s.decoded = map[int]*stampSink{}
	whole := slices.DeleteFunc(slices.Clone(columns), func(c *table.Column) bool { return !s.columns[c.ID].timed })
	if err := s.decodeWhole(ctx, whole, map[int]Sink{}); err != nil {
		return err
	}
	together := 1
	if len(columns)-len(whole) > few {
		together = len(columns)
	}
	for some := range slices.Chunk(columns, together) {
		if err := s.sample(ctx, some); err != nil {
			return err
		}
	}
	return nil
}

func (s *tables) sample(ctx context.Context, columns []*table.Column) error {
	const enough = 512 // the power of two above the size of a sample
	limited, stop := context.WithCancel(ctx)
	defer stop()
	sinks, cells, lacking := map[int]Sink{}, map[int]*stampSink{}, 0
	for _, c := range columns {
		from := s.columns[c.ID]
		if cells[from.ID] = s.decoded[from.ID]; cells[from.ID] != nil {
			continue
		}
		sink, full := &stampSink{column: from.Column, step: enough}, false
		sink.counted = func() {
			// What comes after the sample overwrites itself, up to the next multiple.
			sink.exact, sink.texts = sink.exact[:min(len(sink.exact), table.SampleRows)], sink.texts[:min(len(sink.texts), table.SampleRows)]
			if !full {
				if full, lacking = true, lacking-1; lacking == 0 {
					stop()
				}
			}
		}
		sinks[from.ID], cells[from.ID], lacking = sink, sink, lacking+1
	}
	if len(sinks) > 0 {
		if err := s.Recording.Decode(limited, sinks); err != nil && (lacking > 0 || ctx.Err() != nil) {
			return err
		}
	}
	for _, c := range columns {
		from := s.columns[c.ID]
		sink := cells[from.ID]
		if sink.len() == from.rows && from.rows < enough {
			s.decoded[from.ID] = sink
		}
		size := min(sink.len(), table.SampleRows)
		if from.timed { // the format has said what there is to judge, and a file may have thousands
			size = min(size, 8)
		}
		if c.Sample = slices.Clone(sink.texts[:min(size, len(sink.texts))]); sink.exact != nil {
			c.Exact = slices.Clone(sink.exact[:size])
		}
		for _, v := range c.Exact {
			c.Sample = append(c.Sample, from.spell(v))
		}
		c.Examine(func(row int) table.Shape { return table.ShapeOf(c.Sample[row]) })
	}
	return nil
}

// decodeWhole adds the columns to s.decoded. In the same pass it serves other sinks.
func (s *tables) decodeWhole(ctx context.Context, columns []*table.Column, sinks map[int]Sink) error {
	const step = 1 << 16
	var done, total float64
	counted := func() {
		if done += step; s.progress != nil {
			s.progress(int64(float64(s.Size)*min(done/total, 1)), s.Size)
		}
	}
	for _, c := range columns {
		if from := s.columns[c.ID]; s.decoded[from.ID] == nil {
			sink := &stampSink{column: from.Column, step: step, counted: counted}
			if from.Kind != signal.Text {
				sink.exact = make([]stamp.Instant, 0, from.rows)
			}
			s.decoded[from.ID], sinks[from.ID], total = sink, sink, total+float64(from.rows)
		}
	}
	if len(sinks) > 0 {
		if err := s.Recording.Decode(ctx, sinks); err != nil {
			return err
		}
	}
	for _, c := range columns {
		if err := s.columns[c.ID].check(s.decoded[s.columns[c.ID].ID].len(), 0); err != nil {
			return err
		}
	}
	return nil
}

// check holds the number of decoded cells, and the size of their words, against the column.
func (e entry) check(cells, size int) error {
	if size > MaxRead {
		return fmt.Errorf("channel %s: %w", e.Name, ErrTooManyTexts)
	}
	if cells != e.rows {
		return Damaged("%s has %d values for %d rows", e.Name, cells, e.rows)
	}
	return nil
}

// Decode implements [table.Decoder].
func (s *tables) Decode(ctx context.Context, columns []*table.Column, take func(int, table.Cells)) error {
	piece := min(max(1<<20/len(columns), 8), batchRows)
	sinks, cells := map[int]Sink{}, make([]valueSink, len(columns))
	for i, c := range columns {
		cells[i] = valueSink{piece: piece, take: func(some table.Cells) { take(i, some) }}
		sinks[s.columns[c.ID].ID] = &cells[i]
	}
	err := s.Recording.Decode(ctx, sinks)
	for i := 0; i < len(columns) && err == nil; i++ {
		cells[i].flush()
		err = s.columns[columns[i].ID].check(cells[i].count, 0)
	}
	if err != nil && len(columns) == 1 {
		return fmt.Errorf("channel %s: %w", columns[0].Name, err)
	}
	return err
}
