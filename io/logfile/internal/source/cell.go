package source

import (
	"encoding/binary"
	"math"
)

// Cell is one value in a form that can be kept in a [Stream]: a letter for its type, and
// then its bytes. Each method appends one. A cell without bytes is an empty one.
type Cell []byte

// Float appends a float. NaN is no value.
func (c Cell) Float(v float64) Cell {
	return binary.LittleEndian.AppendUint64(append(c, 'f'), math.Float64bits(v))
}

// Integer appends the number that has 64 bits.
func (c Cell) Integer(bits uint64, signed bool) Cell {
	if signed {
		return binary.AppendVarint(append(c, 'i'), int64(bits))
	}
	return binary.AppendUvarint(append(c, 'u'), bits)
}

// Text appends a text.
func (c Cell) Text(v string) Cell { return append(append(c, 't'), v[:min(len(v), MaxText)]...) }

// Send gives a sink the value.
func (c Cell) Send(sink Sink) {
	if len(c) == 0 {
		sink.Empty()
		return
	}
	switch c[0] {
	case 'f':
		sink.Float(math.Float64frombits(binary.LittleEndian.Uint64(c[1:])))
	case 'i':
		v, _ := binary.Varint(c[1:])
		sink.Int(v)
	case 'u':
		v, _ := binary.Uvarint(c[1:])
		SendInteger(v, false, sink)
	default:
		sink.Text(UTF8(c[1:]))
	}
}
