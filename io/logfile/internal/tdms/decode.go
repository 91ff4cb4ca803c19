package tdms

import (
	"context"

	"zonescope/io/logfile/internal/source"
)

// decode reads the blocks that hold a wanted channel, and skips the others.
func (f *file) decode(ctx context.Context, wanted map[int]source.Sink) error {
	if len(wanted) == 0 {
		return nil
	}
	sinks := make([]source.Sink, len(f.objects))
	for id, sink := range wanted {
		sinks[id] = sink
	}
	in := source.NewReader(ctx, f.data)
	return f.segments.each(ctx, func(b *block, at, rows int64) error {
		if b.width == 0 {
			return b.decodeStrings(in, at, rows, sinks[b.cells[0].object.id])
		}
		return b.decodeRows(in, at, rows, sinks)
	})
}

func (b *block) decodeRows(in *source.Reader, at, rows int64, sinks []source.Sink) error {
	step := max(source.ChunkSize/b.width, 1)
	for first := int64(0); first < rows; first += step {
		var raw []byte
		for i := range b.cells {
			c := &b.cells[i]
			sink := sinks[c.object.id]
			if sink == nil {
				continue
			}
			var err error
			raw, err = in.Bytes(at+first*b.width, min(step, rows-first)*b.width)
			if err != nil {
				return err
			}
			for row := raw; len(row) > 0; row = row[b.width:] {
				c.send(row, sink)
			}
		}
		if raw == nil {
			break
		}
	}
	return nil
}

func (c *cell) send(row []byte, sink source.Sink) {
	switch {
	case c.kind == timestampType && c.field.Bits > 1:
		sink.Exact(timestamp(row[c.field.Offset:], c.field.BigEndian))
	case c.kind == booleanType:
		sink.Float(min(c.field.Number(row), 1))
	case c.object.scale != nil:
		values := operands{number(&c.field, row)}
		for i := range c.more {
			values[1+i] = number(&c.more[i], row)
		}
		sink.Float(c.object.scale.apply(&values))
	case c.field.Coding == source.Float:
		sink.Float(number(&c.field, row))
	default:
		c.field.Send(row, sink)
	}
}

func (b *block) decodeStrings(in *source.Reader, at, rows int64, sink source.Sink) error {
	if sink == nil || rows == 0 {
		return nil
	}
	raw, err := in.Bytes(at, b.size)
	if err != nil {
		return err
	}
	ends := cursor{rest: raw[:4*rows], bigEndian: b.cells[0].field.BigEndian}
	text, start := raw[4*rows:], int64(0)
	for range rows {
		end := ends.u32()
		if end < start || end > int64(len(text)) {
			return source.Damaged("a string lies outside its chunk at byte %d", at)
		}
		sink.Text(source.UTF8(text[start:end]))
		start = end
	}
	return nil
}
