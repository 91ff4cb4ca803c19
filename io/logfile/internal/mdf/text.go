package mdf

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math"

	"golang.org/x/text/encoding"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/source"
)

// lengthSize is the bytes of the length before each value of variable length.
const lengthSize = 4

// textField says how a channel's strings are stored.
type textField struct {
	encoding encoding.Encoding // nil for UTF-8
	wide     bool              // a character has two bytes
	// The field of a variable string is an offset into a run of lengths and
	// strings, which lies in pieces of its own or in the records of a group.
	variable bool
	pieces   []piece
	group    *group
}

// readStrings copies a channel's strings to a spool, since records may point at them in any order.
func (f *file) readStrings(ctx context.Context, t *textField) (*source.Reader, error) {
	var all store.Spool
	var err error
	if t.group == nil {
		for s := (&stream{in: source.NewReader(ctx, f.data), pieces: t.pieces}); len(s.pieces) > 0 && err == nil; {
			var some []byte
			some, err = s.read()
			if err == nil {
				_, err = all.Write(some)
			}
		}
	} else {
		walkErr := f.walk(ctx, t.group.owner, func(g *group, record []byte, _ int) bool {
			if g == t.group {
				_, err = all.Write(record)
			}
			return err == nil
		})
		err = cmp.Or(err, walkErr)
	}
	return source.NewReader(ctx, all.Section()), err
}

// stringAt is the start of the value whose length stands at a place, or nil if there is
// none. Length is that of the whole value.
func stringAt(all *source.Reader, at uint64) (start []byte, length int64, err error) {
	if at > uint64(all.Size()) || all.Size()-int64(at) < lengthSize {
		return nil, 0, nil
	}
	head, err := all.Bytes(int64(at), lengthSize)
	if err != nil {
		return nil, 0, err
	}
	length = min(int64(binary.LittleEndian.Uint32(head)), all.Size()-int64(at)-lengthSize)
	start, err = all.Bytes(int64(at)+lengthSize, min(length, source.MaxText))
	return start, length, err
}

func (j *job) sendText(record []byte) {
	raw := record[j.field.Offset:j.field.End()]
	if j.text.variable {
		if j.err == nil {
			raw, _, j.err = stringAt(j.strings, j.field.Raw(record))
		}
		if j.err != nil { // no cell may stand for a string that could not be read
			return
		}
		if raw == nil {
			j.sink.Float(math.NaN())
			return
		}
	}
	raw = raw[:min(len(raw), source.MaxText)]
	if j.text.wide {
		raw = raw[:len(raw)&^1]
	}
	if j.text.encoding != nil {
		raw, _ = j.text.encoding.NewDecoder().Bytes(raw) // bad bytes become U+FFFD
	}
	raw, _, _ = bytes.Cut(raw, []byte{0})
	j.sink.Text(source.UTF8(raw))
}
