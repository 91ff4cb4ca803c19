package hdf5

import (
	"bytes"
	"errors"
	"math/bits"

	"zonescope/io/logfile/internal/source"
)

// fractalHeap keeps objects in a table of blocks. The first two rows have blocks of the start
// size, and each further row doubles it. A block beyond the largest direct size is itself such a table.
type fractalHeap struct {
	*Reader
	width, startSize, directSize uint64
	offsetSize, sizeSize         int // of the fields of an identifier
	root                         uint64
	rootIsTable                  bool
}

func (r *Reader) fractalHeap(at uint64) *fractalHeap {
	addresses, lengths := uint64(r.addressSize), uint64(r.lengthSize)
	c, h := r.marked("FRHP", at, 22+12*lengths+3*addresses), &fractalHeap{Reader: r}
	c.Bytes(3)
	if c.Uint(2) != 0 {
		r.fail(errors.New("compressed groups are not read: rewrite the file with h5repack"))
	}
	_, largest := c.Uint(1), c.Uint(4)
	c.Bytes(10*lengths + 2*addresses) // statistics
	h.width, h.startSize, h.directSize, h.offsetSize = c.Uint(2), c.length(), c.length(), int(c.Uint(2)+7)/8
	c.Bytes(2)
	h.root, h.rootIsTable = c.address(), c.Uint(2) > 0
	h.sizeSize = min((bits.Len64(h.directSize)+6)/8, bytesFor(largest))
	r.require(h.width > 0 && 0 < h.startSize && h.startSize <= h.directSize && h.directSize < 1<<32 && h.offsetSize <= 7, "a heap")
	return h
}

// object gives nil for a huge one, which is kept apart. Only a long attribute is.
func (h *fractalHeap) object(identifier []byte) []byte {
	const managed, tiny = 0, 2
	c := h.cursor(identifier)
	switch first := c.Uint(1); {
	case first>>4 == tiny:
		return c.Bytes(first&15 + 1)
	case first>>4 != managed || h.Err != nil:
		return nil
	}
	offset, size, block := c.Uint(h.offsetSize), c.Uint(h.sizeSize), h.root
	for isTable := h.rootIsTable; isTable && h.Err == nil; {
		row, blockSize := uint64(0), h.startSize
		for offset/h.width >= blockSize {
			offset -= h.width * blockSize
			blockSize <<= min(row, 1)
			row++
		}
		entry, addresses := row*h.width+offset/blockSize, uint64(h.addressSize)
		h.marked("FHIB", block, 4)
		block = h.read(block+5+addresses+uint64(h.offsetSize)+entry*addresses, addresses).address()
		offset, isTable = offset%blockSize, blockSize > h.directSize
	}
	return h.read(block+offset, size).Rest
}

// sequence gives the bytes of an element of variable length, which lie in a global heap.
func (r *Reader) sequence(t *Type, element []byte) []byte {
	const kept = 64
	c := r.cursor(element[:t.Size])
	count, at, index := c.Uint(4), c.address(), c.Uint(4)
	if count == 0 || at == 0 || r.Err != nil {
		return nil
	}
	if r.heaps[at] == nil {
		if r.heaps == nil || len(r.heaps) >= kept {
			r.heaps = map[uint64]map[uint64][]byte{}
		}
		r.heaps[at] = r.globalHeap(at)
	}
	raw, size := r.heaps[at][index], count*uint64(t.Base.Size)
	if !r.require(size <= uint64(len(raw)), "a heap") {
		return nil
	}
	return raw[:size]
}

func (r *Reader) globalHeap(at uint64) map[uint64][]byte {
	header := 8 + uint64(r.lengthSize)
	c := r.marked("GCOL", at, header)
	c.Bytes(4)
	c = r.read(at, c.length())
	c.padded(header, 8)
	objects := map[uint64][]byte{}
	for index := c.Uint(2); index != 0; index = c.Uint(2) {
		c.Bytes(6)
		size := r.cursor(c.padded(uint64(r.lengthSize), 8)).length()
		objects[index] = c.padded(size, 8)
	}
	return objects
}

// text gives an element of a type that is text, in UTF-8.
func (r *Reader) text(t *Type, element []byte) []byte {
	raw := element[:t.Size]
	if t.Class == sequenceClass {
		raw = r.sequence(t, element)
	}
	raw, _, _ = bytes.Cut(raw[:min(len(raw), source.MaxText)], []byte{0})
	return source.UTF8(raw)
}
