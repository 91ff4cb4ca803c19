package source

import (
	"cmp"
	"context"
	"io"
	"slices"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// batchRows is the size of a batch: few enough to stay in the cache.
const batchRows = 4096

// batches hands out columns that have been decoded whole, since formats decode them one by one.
type batches struct {
	*tables
	requests []table.Request
	stamps   map[int]*stampSink // by the ID of a [table.Column]
	values   map[int]*valueSink

	batch    table.Batch
	next     int // the first row of the next batch
	row      table.Row
	stampers []table.Stamper
}

func (s *tables) Read(ctx context.Context, requests []table.Request) (table.Reader, error) {
	b := &batches{tables: s, requests: requests, stamps: map[int]*stampSink{}, values: map[int]*valueSink{}}
	var stamps []*table.Column
	sinks := map[int]Sink{}
	for _, request := range requests {
		for i, use := range request.Uses {
			c := &request.Table.Columns[i]
			if use == table.AsStamp {
				stamps = append(stamps, c)
			} else if use != table.Skip {
				b.values[c.ID] = &valueSink{mixed: use == table.AsValue}
				sinks[s.columns[c.ID].ID] = b.values[c.ID]
			}
		}
	}
	err := s.decodeWhole(ctx, stamps, sinks)
	for id, sink := range b.values {
		err = cmp.Or(err, s.columns[id].check(len(sink.Values), sink.size))
	}
	for _, c := range stamps {
		b.stamps[c.ID] = s.decoded[s.columns[c.ID].ID]
	}
	s.decoded, s.untimed = map[int]*stampSink{}, guess.Occurrences{}
	return b, err
}

func (b *batches) Close() {}

func (b *batches) Next() (*table.Batch, error) {
	if b.batch.Last {
		for _, c := range b.requests[b.batch.Request].Table.Columns {
			delete(b.stamps, c.ID)
		}
		b.batch, b.next = table.Batch{Request: b.batch.Request + 1}, 0
	}
	isRead := func(use table.Use) bool { return use != table.Skip }
	for b.batch.Request < len(b.requests) && !slices.ContainsFunc(b.requests[b.batch.Request].Uses, isRead) {
		b.batch.Request++
	}
	if b.batch.Request == len(b.requests) {
		return nil, io.EOF
	}
	request := &b.requests[b.batch.Request]
	if b.next == 0 {
		b.start(request)
	}
	from, to := b.next, min(b.next+batchRows, request.Table.Rows)
	b.next, b.batch.Last, b.batch.Places, b.row.Dates = to, to == request.Table.Rows, b.batch.Places[:0], b.row.Dates[:0]
	for i, group := range request.Groups {
		b.stamp(i, request.Table, group, from, to)
	}
	for row := from; row < to; row++ {
		b.batch.Places = append(b.batch.Places, row+1)
		if len(request.Groups) == 1 && b.batch.Stamps[0][row-from] == table.Unstamped {
			b.untimed.Note(row+1, "")
		}
	}
	for i := range b.batch.Columns {
		if sink := b.values[request.Table.Columns[i].ID]; sink != nil {
			b.batch.Columns[i] = table.Cells{Values: sink.Values[from:to], Words: sink.Words}
		}
	}
	b.batch.Dates = b.row.Dates
	return &b.batch, nil
}

func (b *batches) start(request *table.Request) {
	width := len(request.Uses)
	b.row = table.Row{Text: make([]string, width), Exact: make([]stamp.Instant, width)}
	if b.batch.Stamps, b.stampers = make([][]stamp.Instant, len(request.Groups)), nil; len(b.values) > 0 {
		b.batch.Columns = make([]table.Cells, width)
	}
	numbers := slices.Repeat([]cell.Numbers{{Mark: '.'}}, width)
	for _, group := range request.Groups {
		b.stampers = append(b.stampers, group.NewStamper(numbers))
	}
}

func (b *batches) stamp(index int, t *table.Table, group table.Group, from, to int) {
	sinks := make([]*stampSink, len(group.Stamps))
	for i, column := range group.Stamps {
		sinks[i] = b.stamps[t.Columns[column].ID]
	}
	stamps := b.batch.Stamps[index][:0]
	for row := from; row < to; row++ {
		for i, column := range group.Stamps {
			if sinks[i].exact != nil {
				b.row.Exact[column] = sinks[i].exact[row]
			} else {
				b.row.Text[column] = sinks[i].texts[row]
			}
		}
		stamps = append(stamps, b.stampers[index](&b.row))
	}
	b.batch.Stamps[index] = stamps
}
