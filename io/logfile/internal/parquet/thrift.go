package parquet

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

const (
	// maxNesting bounds structures, in Thrift and in a schema.
	maxNesting = 64
	// maxStructs bounds the structures in lists, each of which unpacks to hundreds of bytes.
	maxStructs = 2_000_000
)

var errMalformed = errors.New("it is malformed, or beyond the limits")

// unmarshal decodes the Thrift structure that data start with, and returns its size.
// It walks through it first, as the decoder makes room for any length that a list claims.
func unmarshal[T any](data []byte, v *T) (int, error) {
	w := walker{rest: data}
	w.value(thrift.STRUCT, 0)
	if w.err != nil {
		return 0, w.err
	}
	size := len(data) - len(w.rest)
	return size, thrift.Unmarshal(new(thrift.CompactProtocol), data[:size], v)
}

// walker steps through bytes. After an error it has none left, and gives zeros.
type walker struct {
	rest    []byte
	err     error
	structs uint64
}

func (w *walker) fail(err error) {
	w.rest = nil
	if w.err == nil {
		w.err = err
	}
}

func (w *walker) take(n uint64) (taken []byte) {
	if n > uint64(len(w.rest)) {
		w.fail(io.ErrUnexpectedEOF)
		return nil
	}
	taken, w.rest = w.rest[:n], w.rest[n:]
	return taken
}

func (w *walker) byte() byte {
	if taken := w.take(1); taken != nil {
		return taken[0]
	}
	return 0
}

func (w *walker) uvarint() uint64 {
	v, n := binary.Uvarint(w.rest)
	if n <= 0 {
		w.fail(io.ErrUnexpectedEOF)
		return 0
	}
	w.rest = w.rest[n:]
	return v
}

func (w *walker) varint() int64 {
	v := w.uvarint()
	return int64(v>>1) ^ -int64(v&1)
}

// sized takes bytes that follow their length in four bytes.
func (w *walker) sized() []byte {
	if size := w.take(4); size != nil {
		return w.take(uint64(binary.LittleEndian.Uint32(size)))
	}
	return nil
}

// value skips a value of Thrift's compact protocol.
func (w *walker) value(kind thrift.Type, depth int) {
	switch {
	case depth > maxNesting:
		w.fail(errMalformed)
	case kind == thrift.TRUE || kind == thrift.FALSE || kind == thrift.I8:
		w.take(1)
	case kind == thrift.I16 || kind == thrift.I32 || kind == thrift.I64:
		w.uvarint()
	case kind == thrift.DOUBLE:
		w.take(8)
	case kind == thrift.BINARY:
		w.take(w.uvarint())
	case kind == thrift.LIST || kind == thrift.SET:
		w.list(depth)
	case kind == thrift.STRUCT:
		w.fields(depth)
	default: // Parquet has no maps
		w.fail(errMalformed)
	}
}

func (w *walker) list(depth int) {
	head := w.byte()
	kind, n := thrift.Type(head&15), uint64(head>>4)
	if n == 15 {
		n = w.uvarint()
	}
	if kind == thrift.STRUCT {
		w.structs += min(n, maxStructs+1)
		if w.structs > maxStructs {
			w.fail(errMalformed)
		}
	}
	for ; n > 0 && w.err == nil; n-- {
		w.value(kind, depth+1)
	}
}

func (w *walker) fields(depth int) {
	for head := w.byte(); head != 0; head = w.byte() {
		if head>>4 == 0 {
			w.uvarint() // the field's number
		}
		// A Boolean field has its value in its type.
		if kind := thrift.Type(head & 15); kind != thrift.TRUE && kind != thrift.FALSE {
			w.value(kind, depth+1)
		}
	}
}
