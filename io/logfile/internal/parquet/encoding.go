package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/parquet-go/parquet-go/format"

	"zonescope/io/logfile/internal/source"
)

// The decoders of this file hand out one value at a time, in its plain form, so
// that their memory does not depend on what the page claims. They fail through their walker.

func (p *page) decoder(w *walker, l *leaf, dictionary [][]byte) func() []byte {
	switch integers := l.physical == format.Int32 || l.physical == format.Int64; {
	case p.encoding == format.Plain:
		return plain(w, l)
	case p.encoding == format.RLEDictionary || p.encoding == format.PlainDictionary: //nolint:staticcheck // old files have it
		return lookUp(w, dictionary)
	case p.encoding == format.RLE && l.physical == format.Boolean:
		w.rest = w.sized()
		next := hybrid(w, 1)
		return func() []byte { return boolean(next()) }
	case p.encoding == format.DeltaBinaryPacked && integers:
		next, scratch := newDeltaReader(w).next, make([]byte, 8)
		return func() []byte { return binary.LittleEndian.AppendUint64(scratch[:0], uint64(next())) }
	case p.encoding == format.DeltaLengthByteArray && l.physical == format.ByteArray:
		length := skipDeltas(w, p.cells)
		return func() []byte { return w.take(uint64(length())) }
	case p.encoding == format.DeltaByteArray:
		return prefixed(w, p.cells, l.width)
	case p.encoding == format.ByteStreamSplit && l.width > 0:
		return split(w, l.width)
	}
	w.fail(fmt.Errorf("its values of type %s are in the encoding %s", l.physical, p.encoding))
	return func() []byte { return nil }
}

var booleans = []byte{0, 1}

func boolean(bit uint64) []byte { return booleans[bit&1:][:1] }

func plain(w *walker, l *leaf) func() []byte {
	switch l.physical {
	case format.ByteArray:
		return w.sized
	case format.Boolean:
		var bits uint64 // with a 1 above those that are left
		return func() []byte {
			bits >>= 1
			if bits <= 1 {
				bits = 1<<8 | uint64(w.byte())
			}
			return boolean(bits)
		}
	}
	return func() []byte { return w.take(uint64(l.width)) }
}

func lookUp(w *walker, dictionary [][]byte) func() []byte {
	next := hybrid(w, int(w.byte()))
	return func() []byte {
		if index := next(); index < uint64(len(dictionary)) {
			return dictionary[index]
		}
		w.fail(errors.New("a value is not in its dictionary"))
		return nil
	}
}

// split reads values whose first bytes all come first, then their second bytes, and so on.
func split(w *walker, width int) func() []byte {
	count, row := len(w.rest)/width, 0
	var value []byte
	return func() []byte {
		if row == count {
			w.fail(errMalformed)
			return nil
		}
		value = value[:0]
		for i := range width {
			value = append(value, w.rest[i*count+row])
		}
		row++
		return value
	}
}

// prefixed reads strings that each share a start with the one before.
func prefixed(w *walker, most, width int) func() []byte {
	shared := skipDeltas(w, most)
	length := skipDeltas(w, most)
	var value []byte
	return func() []byte {
		keep := uint64(shared())
		if keep > uint64(len(value)) {
			w.fail(errMalformed)
			return nil
		}
		value = append(value[:keep], w.take(uint64(length()))...)
		if width > 0 && len(value) != width {
			w.fail(errMalformed)
		}
		return value
	}
}

// packedBits is a run of numbers of equal width.
type packedBits struct {
	data      []byte
	at, width int // in bits
}

// next fails if the data end early. Writers may leave out the padding of a last run.
func (p *packedBits) next(w *walker) uint64 {
	at := p.at
	p.at += p.width
	if p.at > 8*len(p.data) {
		w.fail(errMalformed)
		return 0
	}
	low := source.Field{Offset: at / 8, Shift: at % 8, Bits: min(p.width, 56)}
	if p.width <= 56 {
		return low.Raw(p.data)
	}
	high := source.Field{Offset: at/8 + 7, Shift: at % 8, Bits: p.width - 56}
	return low.Raw(p.data) | high.Raw(p.data)<<56
}

// packed takes count numbers, which are a multiple of eight.
func (w *walker) packed(count uint64, width int) packedBits {
	if width > 64 {
		w.fail(errMalformed)
		return packedBits{}
	}
	return packedBits{data: w.take(min(count/8*uint64(width), uint64(len(w.rest)))), width: width}
}

// hybrid reads runs that either repeat one number or pack several.
func hybrid(w *walker, width int) func() uint64 {
	var run packedBits
	var left uint64
	var repeats bool
	return func() uint64 {
		for left == 0 && w.err == nil {
			head := w.uvarint()
			left, repeats = min(head>>1, 1<<40), head&1 == 0
			if repeats {
				run = packedBits{data: w.take(uint64(width+7) / 8), width: min(width, 64)}
			} else {
				left *= 8
				run = w.packed(left, width)
			}
		}
		left--
		if repeats {
			run.at = 0
		}
		return run.next(w)
	}
}

// deltaReader reads integers as the differences between them. They come in
// blocks, each with its least difference, and miniblocks of packed surpluses.
type deltaReader struct {
	*walker
	miniblocks, size uint64 // a block has so many miniblocks of this size
	count            uint64
	value, least     int64
	widths           []byte // of the block's further miniblocks
	run              packedBits
	left             uint64 // in run
	started          bool
}

func newDeltaReader(w *walker) *deltaReader {
	blockSize := w.uvarint()
	d := &deltaReader{walker: w, miniblocks: w.uvarint(), count: w.uvarint(), value: w.varint()}
	if d.miniblocks == 0 || blockSize < 8*min(d.miniblocks, 1<<32) || blockSize > 1<<32 {
		w.fail(errMalformed)
		return d
	}
	d.size = blockSize / d.miniblocks
	return d
}

func (d *deltaReader) next() int64 {
	if d.count == 0 || d.err != nil {
		d.fail(errMalformed)
		return 0
	}
	d.count--
	if !d.started {
		d.started = true
		return d.value
	}
	if d.left == 0 {
		if len(d.widths) == 0 {
			d.least, d.widths = d.varint(), d.take(d.miniblocks)
			if d.err != nil {
				return 0
			}
		}
		d.run, d.left, d.widths = d.packed(d.size, int(d.widths[0])), d.size, d.widths[1:]
	}
	d.left--
	d.value += d.least + int64(d.run.next(d.walker))
	return d.value
}

// skipDeltas moves w past a list of at most so many lengths, and returns a reader of that list.
func skipDeltas(w *walker, most int) func() int32 {
	again, d := newDeltaReader(&walker{rest: w.rest}), newDeltaReader(w)
	if d.count > uint64(most) {
		w.fail(errMalformed)
	}
	for d.count > 0 && w.err == nil {
		d.next()
	}
	return func() int32 {
		length := again.next()
		if again.err != nil {
			w.fail(again.err)
		}
		return int32(length)
	}
}
