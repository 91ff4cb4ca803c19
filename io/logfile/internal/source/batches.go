package source

import (
	"context"
	"slices"

	"zonescope/internal/runner"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// Read implements [table.Source]. Most tables need only their time column, and in some
// files those lie mixed up, so the first column of every table is decoded in one pass.
// A format may send one column whole before the next. So each further column of a table
// is decoded by a goroutine of its own, which keeps in step with the first.
func (s *recordingSource) Read(ctx context.Context, requests []table.Request, take func(*table.Batch) error) error {
	s.untimed = guess.Occurrences{}
	ctx, cancel := context.WithCancel(ctx)
	var further runner.Group
	defer func() {
		cancel()
		_ = further.Wait() // each has sent its error to the batches
	}()

	var firsts []*collector
	var done, total float64
	for index := range requests {
		b := &batcher{source: s, request: &requests[index], size: pieceSize(len(requests)), batch: table.Batch{Request: index}}
		b.used = b.request.Table.Where(func(i int, _ *table.Column) bool { return b.request.Uses[i] != table.Skip })
		if len(b.used) == 0 {
			continue
		}
		total += float64(b.request.Table.Rows)
		firsts = append(firsts, b.collector(b.used[0], func(first piece) error {
			if b.pieces == nil {
				b.start(ctx, &further)
			}
			if err := b.fill(ctx, first); err != nil {
				return err
			}
			done += float64(first.len())
			if s.progress != nil {
				s.progress(int64(float64(s.Size)*done/total), s.Size)
			}
			err := take(&b.batch)
			if b.batch.Last {
				*b = batcher{} // a file may have thousands of tables
			}
			return err
		}))
	}
	return s.decode(ctx, firsts)
}

// batcher makes the batches of one table from the pieces of its columns.
type batcher struct {
	source  *recordingSource
	request *table.Request
	used    []int // the columns that are read
	size    int   // of a batch

	further  []chan delivery // for each of used but the first
	pieces   []piece         // for each column
	stampers []table.Stamper
	cells    table.StampCells
	batch    table.Batch
	next     int // the first row of the next batch
}

// delivery is the next piece of a column, or why there is none.
type delivery struct {
	piece
	err error
}

func (b *batcher) collector(column int, take func(piece) error) *collector {
	from := b.source.columns[b.request.Table.Columns[column].ID]
	return &collector{entry: from, use: b.request.Uses[column], size: b.size, limit: from.rows, take: take}
}

func (b *batcher) start(ctx context.Context, group *runner.Group) {
	width, source := len(b.request.Uses), b.source
	b.pieces, b.cells = make([]piece, width), table.StampCells{Text: make([]string, width), Exact: make([]stamp.Instant, width)}
	b.batch.Stamps, b.batch.Columns = make([][]stamp.Instant, len(b.request.Groups)), make([]table.Cells, width)
	numbers := slices.Repeat([]cell.Numbers{{Mark: '.'}}, width)
	for _, g := range b.request.Groups {
		b.stampers = append(b.stampers, g.NewStamper(numbers))
	}
	for _, column := range b.used[1:] {
		deliveries := make(chan delivery)
		send := func(d delivery) error {
			select {
			case deliveries <- d:
				return nil
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		c := b.collector(column, func(p piece) error { return send(delivery{piece: p}) })
		b.further = append(b.further, deliveries)
		group.Go("decoding a column", func() error {
			err := runner.Do("decoding a column", func() error { return source.decode(ctx, []*collector{c}) })
			return send(delivery{err: err})
		})
	}
}

// fill makes the next batch, given the piece of the first column.
func (b *batcher) fill(ctx context.Context, first piece) error {
	b.pieces[b.used[0]] = first
	b.batch.Last = b.next+first.len() == b.request.Table.Rows
	for i, deliveries := range b.further {
		d := receive(ctx, deliveries)
		if d.err == nil && b.batch.Last { // the column may turn out to be too long
			d.err = receive(ctx, deliveries).err
		}
		if d.err != nil {
			return d.err
		}
		b.pieces[b.used[1+i]] = d.piece
	}
	for _, column := range b.used {
		b.batch.Columns[column] = b.pieces[column].Cells
	}
	b.cells.Dates = b.cells.Dates[:0]
	for i := range b.request.Groups {
		b.stamp(i, first.len())
	}
	b.batch.Dates, b.batch.Places, b.batch.LeftOut = b.cells.Dates, b.batch.Places[:0], b.batch.LeftOut[:0]
	for row := range first.len() {
		b.next++
		b.batch.Places = append(b.batch.Places, b.next)
		if len(b.stampers) == 1 && b.batch.Stamps[0][row] == table.Unstamped {
			b.source.untimed.Note(b.next, "")
			b.batch.LeftOut = append(b.batch.LeftOut, b.next)
		}
	}
	return nil
}

func receive(ctx context.Context, deliveries <-chan delivery) delivery {
	select {
	case d := <-deliveries:
		return d
	case <-ctx.Done():
		return delivery{err: ctx.Err()}
	}
}

func (b *batcher) stamp(group, rows int) {
	stamps, columns := b.batch.Stamps[group][:0], b.request.Groups[group].Stamps
	for row := range rows {
		for _, column := range columns {
			if p := &b.pieces[column]; len(p.exact) > 0 {
				b.cells.Exact[column] = p.exact[row]
			} else {
				b.cells.Text[column] = p.texts[row]
			}
		}
		stamps = append(stamps, b.stampers[group](&b.cells))
	}
	b.batch.Stamps[group] = stamps
}
