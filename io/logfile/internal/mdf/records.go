package mdf

import (
	"context"
	"encoding/binary"
	"fmt"

	"zonescope/io/logfile/internal/source"
)

// checkIDs fails unless the records of the groups can be told apart.
func (d *dataGroup) checkIDs() error {
	seen := map[uint64]bool{}
	for _, g := range d.groups {
		switch {
		case d.idSize == 0 && (len(d.groups) > 1 || g.variable) || seen[g.id]:
			return source.Damaged("the records of two groups cannot be told apart")
		case g.size > source.MaxRead:
			return fmt.Errorf("a record is larger than the limit of %d MiB", source.MaxRead>>20)
		}
		seen[g.id] = true
	}
	return nil
}

// check also fails if the groups count more records than the data can hold.
func (d *dataGroup) check() error {
	if err := d.checkIDs(); err != nil {
		return err
	}
	left := totalSize(d.pieces)
	for _, g := range d.groups {
		size := int64(d.idSize + g.size + d.idTail)
		if g.rows < 0 || size > 0 && g.rows > left/size {
			return fmt.Errorf("%w or damaged: a group counts %d records, and its data hold fewer", source.ErrCutShort, uint64(g.rows))
		}
		left -= g.rows * size
	}
	return nil
}

// visitor takes n records of a group, which lie end to end, and says whether to
// go on. The record of a variable group starts with its length.
type visitor func(g *group, records []byte, n int) bool

// walk visits the records of a data group, up to the last that is whole and of a known group.
func (f *file) walk(ctx context.Context, d *dataGroup, visit visitor) error {
	s := &stream{in: source.NewReader(ctx, f.data), pieces: d.pieces}
	if d.idSize > 0 {
		return walkUnsorted(s, d, visit)
	}
	g := d.groups[0]
	if g.size == 0 { // all its channels are virtual
		for ctx.Err() == nil && visit(g, nil, source.ChunkSize) {
		}
		return ctx.Err()
	}
	for {
		records, err := s.peek(g.size)
		n := min(len(records), source.ChunkSize+g.size) / g.size
		if n == 0 || !visit(g, records[:n*g.size], n) {
			return err
		}
		s.skip(n * g.size)
	}
}

func walkUnsorted(s *stream, d *dataGroup, visit visitor) error {
	groups, idField := map[uint64]*group{}, source.Field{Bits: 8 * d.idSize}
	for _, g := range d.groups {
		groups[g.id] = g
	}
	for range source.MaxRows(s.in.Size()) {
		head, err := s.peek(d.idSize + lengthSize)
		if len(head) < d.idSize {
			return err
		}
		g := groups[idField.Raw(head)]
		if g == nil || g.variable && len(head) < d.idSize+lengthSize {
			return nil
		}
		end := d.idSize + g.size
		if g.variable {
			length := binary.LittleEndian.Uint32(head[d.idSize:])
			if length > source.MaxRead {
				return nil
			}
			end += lengthSize + int(length)
		}
		record, err := s.peek(end + d.idTail)
		if len(record) < end+d.idTail || !visit(g, record[d.idSize:end], 1) {
			return err
		}
		s.skip(end + d.idTail)
	}
	return source.TooManyRows(s.in.Size())
}
