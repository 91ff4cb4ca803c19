package source

import (
	"context"
	"io"
	"maps"
	"slices"

	"zonescope/engine/signal"
)

// Rows is a table that is stored row by row.
type Rows interface {
	// Each visits the first count rows. At is a row's stamp if it is stored with one, and else its index.
	Each(ctx context.Context, count int64, visit func(at int64, row []byte)) error
}

// Selector is [Rows] that cost less if only some of their fields are wanted.
type Selector interface {
	// Select gives rows in which only some fields, listed in rising order, need be right.
	Select(fields []int) Rows
}

// Select is [Selector.Select] for rows that may be none.
func Select(rows Rows, fields []int) Rows {
	if s, ok := rows.(Selector); ok {
		return s.Select(fields)
	}
	return rows
}

// Records is [Rows] of one size, which is not 0.
type Records struct {
	Data *io.SectionReader
	Size int64
}

// Count is the number of whole records.
func (r *Records) Count() int64 { return r.Data.Size() / r.Size }

// Each implements [Rows].
func (r *Records) Each(ctx context.Context, count int64, visit func(index int64, record []byte)) error {
	in, count, step := NewReader(ctx, r.Data), min(count, r.Count()), max(ChunkSize/r.Size, 1)
	for index := int64(0); index < count; {
		raw, err := in.Bytes(index*r.Size, min(step, count-index)*r.Size)
		if err != nil {
			return err
		}
		for ; len(raw) > 0; raw = raw[r.Size:] {
			visit(index, raw[:r.Size])
			index++
		}
	}
	return nil
}

// Sender gives a sink the cell that one column has in a row.
type Sender func(at int64, row []byte, sink Sink)

// RowColumns is the columns of a format whose tables are [Rows]. The zero value has none.
type RowColumns []rowColumn

type rowColumn struct {
	rows  Rows
	field int
	send  Sender
}

// Add makes a column.
func (all *RowColumns) Add(rows Rows, channel signal.Channel, send Sender) Column {
	return all.AddField(rows, 0, channel, send)
}

// AddField makes a column that reads one field of rows that may be a [Selector].
func (all *RowColumns) AddField(rows Rows, field int, channel signal.Channel, send Sender) Column {
	*all = append(*all, rowColumn{rows, field, send})
	return Column{Channel: channel, ID: len(*all) - 1}
}

// Seconds describes the time column of a table.
var Seconds = signal.Channel{Name: "time", Unit: "s"}

// AddTime makes the time column of a table, for a sender that gives seconds.
func (all *RowColumns) AddTime(rows Rows, send Sender) *Column {
	return new(all.Add(rows, Seconds, send))
}

// Decode serves as [Recording.Decode]. It passes once over each table that has a wanted column.
func (all *RowColumns) Decode(ctx context.Context, sinks map[int]Sink) error {
	type job struct {
		send Sender
		sink Sink
	}
	var tables []Rows
	jobs, counts, fields := map[Rows][]job{}, map[Rows]int64{}, map[Rows][]int{}
	for _, id := range slices.Sorted(maps.Keys(sinks)) {
		c := (*all)[id]
		if jobs[c.rows] == nil {
			tables = append(tables, c.rows)
		}
		jobs[c.rows], counts[c.rows] = append(jobs[c.rows], job{c.send, sinks[id]}), max(counts[c.rows], sinks[id].Limit())
		fields[c.rows] = append(fields[c.rows], c.field)
	}
	for _, rows := range tables {
		own := jobs[rows]
		slices.Sort(fields[rows])
		err := Select(rows, slices.Compact(fields[rows])).Each(ctx, counts[rows], func(at int64, row []byte) {
			for _, j := range own {
				j.send(at, row, j.sink)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}
