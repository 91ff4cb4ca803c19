// Package hdf5 reads HDF5 files, from the HDF Group's description of their format.
//
// A file is a graph of objects, each of which is a list of messages (object.go). A group
// links to others by name (group.go), and a dataset is an array (dataset.go) of some type
// (datatype.go). A large array lies in chunks that are filtered (filter.go, kept.go) and indexed
// (index.go). B-trees (btree.go) and heaps (heap.go) hold what is too large for a message.
// Most structures exist in an old form and in one that has checksums.
//
// HDF5 says nothing of signals, so format.go looks for those as people store them, with
// their columns (series.go, units.go) and their times (tables.go, spacing.go). Package mat builds on the objects for MATLAB's version 7.3.
package hdf5

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"

	"zonescope/io/logfile/internal/source"
)

const (
	signature = "\x89HDF\r\n\x1a\n"
	// maxDepth bounds the nesting of groups, of types and of trees, and the dimensions of an array.
	maxDepth = 32
	// undefined is the address of what has not been written.
	undefined = math.MaxUint64
)

// superblockAt gives the place of the signature, or -1. A block of the user's own may come before it.
func superblockAt(head []byte) int {
	for at := 0; at < len(head); at = max(512, 2*at) {
		if bytes.HasPrefix(head[at:], []byte(signature)) {
			return at
		}
	}
	return -1
}

// geometry is what every reader of a file has to know. It never changes.
type geometry struct {
	data                    *io.SectionReader // from the superblock on, which is where addresses count from
	addressSize, lengthSize int
}

// Reader reads the structures of a file, on one goroutine. After a failure it gives zeros.
type Reader struct {
	geometry
	// Err is the first failure.
	Err error
	// Root is the address of the top group, and Unclosed says that a writer still has the file, or has died.
	Root     uint64
	Unclosed bool

	ctx context.Context
	in  *source.Reader
	// room is the bytes that may still be read or unpacked. It ends a walk through structures that lead to each other.
	room  int64
	heaps map[uint64]map[uint64][]byte // some global heaps, by their address
}

func (g geometry) newReader(ctx context.Context) *Reader {
	const deflateAtBest = 1100
	return &Reader{geometry: g, ctx: ctx, in: source.NewReader(ctx, g.data), room: source.MaxUnpacked(0) + deflateAtBest*g.data.Size()}
}

// NewReader reads the superblock.
func NewReader(ctx context.Context, data *io.SectionReader) (*Reader, error) {
	head, err := source.NewReader(ctx, data).Bytes(0, min(data.Size(), source.HeadSize))
	if err != nil {
		return nil, err
	}
	at := superblockAt(head)
	if at < 0 {
		return nil, fmt.Errorf("%w or damaged: it has no HDF5 superblock", source.ErrCutShort)
	}
	r := geometry{data: io.NewSectionReader(data, int64(at), data.Size()-int64(at))}.newReader(ctx)
	c := r.cursor(head[at+len(signature):])
	version := c.Uint(1)
	if version > 3 {
		return nil, fmt.Errorf("the superblock is of version %d, which is not read: rewrite the file with h5repack", version)
	} else if version < 2 {
		c.Bytes(4) // the versions of its parts
	}
	r.addressSize, r.lengthSize = int(c.Uint(1)), int(c.Uint(1))
	flags := c.Uint(1)
	if min(r.addressSize, r.lengthSize) < 2 || max(r.addressSize, r.lengthSize) > 8 {
		return nil, source.Damaged("its addresses claim to have %d bytes", r.addressSize)
	}
	if version < 2 {
		c.Bytes(8 + 4*version) // the sizes of tree nodes
	}
	base, _, end := c.address(), c.address(), c.address()
	if version < 2 {
		c.Bytes(2 * uint64(r.addressSize)) // the driver, and the root's name
	}
	r.Root, r.Unclosed = c.address(), version == 3 && flags&1 != 0
	if version >= 2 {
		c.Bytes(4)
		r.verify(head[at:len(head)-len(c.Rest)], 0)
	}
	if c.Short || end-base > uint64(r.data.Size()) {
		return nil, fmt.Errorf("%w: it has %d of its %d bytes", source.ErrCutShort, data.Size(), max(end, uint64(data.Size())+1))
	}
	return r, r.Err
}

func (r *Reader) fail(err error) {
	if r.Err == nil {
		r.Err = err
	}
}

// require fails unless a structure is as it has to be, and reports whether all is well so far.
func (r *Reader) require(holds bool, what string) bool {
	if !holds && r.Err == nil {
		r.Err = source.Damaged("%s is malformed", what)
	}
	return r.Err == nil
}

var errEndless = errors.New("the file is damaged, or unpacks to more than the limit for its size")

func (r *Reader) spend(size uint64) bool {
	if size > uint64(r.room) {
		r.fail(errEndless)
		return false
	}
	r.room -= int64(size)
	return r.Err == nil
}

// bytes are valid until the next read.
func (r *Reader) bytes(at, size uint64) []byte {
	if r.Err != nil {
		return nil
	}
	raw, err := r.in.Bytes(int64(at), int64(size))
	r.fail(err)
	r.spend(uint64(len(raw)))
	return raw
}

// read gives some bytes of structure, which count more than data since they take longer to follow.
func (r *Reader) read(at, size uint64) *cursor {
	raw := bytes.Clone(r.bytes(at, size))
	r.spend(32 * uint64(len(raw)+16))
	return r.cursor(raw)
}

// readUpTo is read for a structure whose size only its own fields tell.
func (r *Reader) readUpTo(at, most uint64) *cursor {
	return r.read(at, min(most, uint64(r.data.Size())-min(at, uint64(r.data.Size()))))
}

// marked reads a structure, and passes over the four letters that it starts with.
func (r *Reader) marked(mark string, at, size uint64) *cursor {
	c := r.read(at, size)
	if string(c.Bytes(4)) != mark {
		r.fail(source.Damaged("there is no %s block at byte %d", mark, at))
	}
	return c
}

// summed is marked for a structure of some size that is followed by its checksum.
func (r *Reader) summed(mark string, at, size uint64) *cursor {
	c := r.read(at, size+4)
	if r.verify(c.Rest, at) {
		c.Rest = c.Rest[:size]
	}
	if string(c.Bytes(uint64(len(mark)))) != mark {
		r.fail(source.Damaged("there is no %s block at byte %d", mark, at))
	}
	return c
}

// verifies is false while fuzzing, which could not get past a checksum.
var verifies = true

// verify checks bytes that end in their checksum.
func (r *Reader) verify(raw []byte, at uint64) bool {
	if end := len(raw) - 4; end < 0 || verifies && lookup3(raw[:end]) != binary.LittleEndian.Uint32(raw[end:]) {
		r.fail(source.Damaged("the block at byte %d does not have its checksum", at))
	}
	return r.Err == nil
}

// lookup3 is Bob Jenkins's hash of that name.
func lookup3(data []byte) uint32 {
	start := 0xdeadbeef + uint32(len(data))
	s := [3]uint32{start, start, start}
	for len(data) > 0 {
		var block [12]byte
		data = data[copy(block[:], data):]
		for i := range s {
			s[i] += binary.LittleEndian.Uint32(block[4*i:])
		}
		if len(data) == 0 {
			break
		}
		for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
			a, b, c := i%3, (i+1)%3, (i+2)%3
			s[a] = (s[a] - s[c]) ^ bits.RotateLeft32(s[c], turn)
			s[c] += s[b]
		}
	}
	for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		to, from := (i+2)%3, (i+1)%3
		s[to] = (s[to] ^ s[from]) - bits.RotateLeft32(s[from], turn)
	}
	return s[2]
}

// cursor also reads the numbers whose size the superblock sets.
type cursor struct {
	source.Cursor
	*geometry
}

func (r *Reader) cursor(raw []byte) *cursor { return &cursor{source.Cursor{Rest: raw}, &r.geometry} }

func (c *cursor) address() uint64 { return c.wide(c.addressSize) }

func (c *cursor) length() uint64 { return c.wide(c.lengthSize) }

// wide gives a number whose bits are all set as [undefined], whatever its size.
func (c *cursor) wide(size int) uint64 {
	value := c.Uint(size)
	if value == undefined>>(64-8*size) {
		return undefined
	}
	return value
}

// skipIf passes over a field that a flag announces.
func (c *cursor) skipIf(flag uint64, size uint64) {
	if flag != 0 {
		c.Bytes(size)
	}
}

// padded takes some bytes, and those that fill them up to a multiple of a power of two.
func (c *cursor) padded(size, multiple uint64) []byte {
	taken := c.Bytes(size)
	c.Bytes(min(-size&(multiple-1), uint64(len(c.Rest))))
	return taken
}

// bytesFor is the size of the smallest field that holds a number.
func bytesFor(number uint64) int { return max(bits.Len64(number)+7, 8) / 8 }
