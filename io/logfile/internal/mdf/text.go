package mdf

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"

	"golang.org/x/text/encoding"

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

func (f *file) readStrings(ctx context.Context, t *textField) (all []byte, err error) {
	if t.group == nil {
		size := totalSize(t.pieces)
		if size > source.MaxRead {
			return nil, source.ErrTooManyTexts
		}
		return (&stream{in: source.NewReader(ctx, f.data), pieces: t.pieces}).peek(int(size))
	}
	err = f.walk(ctx, t.group.owner, func(g *group, record []byte, _ int) bool {
		if g == t.group {
			all = append(all, record...)
		}
		return len(all) <= source.MaxRead
	})
	if len(all) > source.MaxRead {
		return nil, source.ErrTooManyTexts
	}
	return all, err
}

// stringAt is the value whose length stands at a place, or nil if there is none.
func stringAt(all []byte, at uint64) []byte {
	if at > uint64(len(all)) || len(all[at:]) < lengthSize {
		return nil
	}
	rest := all[at+lengthSize:]
	return rest[:min(int64(binary.LittleEndian.Uint32(all[at:])), int64(len(rest)))]
}

func (j *job) sendText(record []byte) {
	raw := record[j.field.Offset:j.field.End()]
	if j.text.variable {
		if raw = stringAt(j.strings, j.field.Raw(record)); raw == nil {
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
