package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/table"
)

// batchRows is the size of a batch: few enough to stay in the cache.
const batchRows = 4096

// pieceSize shares a few megabytes among the columns that are decoded at once.
func pieceSize(columns int) int { return min(max(1<<17/max(columns, 1), 8), batchRows) }

// errEnough stops a format that has sent all the cells that are wanted.
var errEnough = errors.New("no more cells are wanted")

// decode fills the collectors, in one pass over the file unless some share a column.
func (s *recordingSource) decode(ctx context.Context, collectors []*collector) error {
	var passes [][]*collector
	served := map[int]int{}
	for _, c := range collectors {
		pass := served[c.ID]
		if pass == len(passes) {
			passes = append(passes, nil)
		}
		passes[pass], served[c.ID] = append(passes[pass], c), pass+1
	}
	for _, pass := range passes {
		if err := s.decodePass(ctx, pass); err != nil {
			return err
		}
	}
	return nil
}

// decodePass stops the format through its context, since a sink gives no error.
func (s *recordingSource) decodePass(ctx context.Context, collectors []*collector) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	partial := slices.ContainsFunc(collectors, func(c *collector) bool { return c.limit < c.rows })
	sinks, lacking := map[int]Sink{}, len(collectors)
	var failure error
	flushed := func(done bool, err error) {
		if done {
			lacking--
		}
		if failure == nil && (err != nil || partial && lacking == 0) {
			failure = cmp.Or(err, errEnough)
			stop(failure)
			for _, c := range collectors {
				c.take = func(piece) error { return nil }
			}
		}
	}
	for _, c := range collectors {
		sinks[c.ID] = c.sink(flushed)
	}
	switch err := s.Recording.Decode(ctx, sinks); {
	case errors.Is(failure, errEnough):
		return nil
	case failure != nil || err != nil:
		return cmp.Or(failure, err)
	}
	for _, c := range collectors {
		if cells := c.count + c.len(); cells < c.limit || cells > c.rows {
			return Damaged("%s has %d values for %d rows", c.Name, cells, c.rows)
		}
	}
	return nil
}

// Decode implements [table.Decoder].
func (s *recordingSource) Decode(ctx context.Context, columns []*table.Column, rows int, take func(int, table.Cells) error) error {
	collectors := make([]*collector, len(columns))
	for i, c := range columns {
		from := s.columns[c.ID]
		collectors[i] = &collector{entry: from, use: table.AsText, size: pieceSize(len(columns)), limit: min(rows, from.rows)}
		collectors[i].take = func(p piece) error { return take(i, p.Cells) }
	}
	err := s.decode(ctx, collectors)
	if err != nil && len(columns) == 1 && !errors.Is(err, store.ErrTemporary) {
		return fmt.Errorf("channel %s: %w", columns[0].Name, err)
	}
	return err
}

// Sample decodes each column only as far as it has to.
func (s *recordingSource) Sample(ctx context.Context, columns []*table.Column) error {
	const few = 64 // more columns cost less in one pass over the file than in one start each
	var stated, others []*collector
	for _, c := range columns {
		from := s.columns[c.ID]
		size := min(from.rows, table.SampleRows)
		if from.timed { // the format has said what there is to judge, and a file may have thousands
			size = min(size, 8)
		}
		sampler := &collector{entry: from, use: table.AsStamp, size: size, limit: size, take: func(p piece) error {
			c.Sample, c.Exact = p.texts, p.exact
			for _, v := range c.Exact {
				c.Sample = append(c.Sample, from.spell(v))
			}
			c.Examine(func(row int) table.Shape { return table.ShapeOf(c.Sample[row]) })
			return nil
		}}
		if from.timed {
			stated = append(stated, sampler)
		} else {
			others = append(others, sampler)
		}
	}
	if err := s.decode(ctx, stated); err != nil { // in some files they all lie mixed up
		return err
	}
	together := 1
	if len(others) > few {
		together = len(others)
	}
	for some := range slices.Chunk(others, together) {
		if err := s.decode(ctx, some); err != nil {
			return err
		}
	}
	return nil
}
