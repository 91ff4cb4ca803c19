package hdf5

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"

	"zonescope/io/logfile/internal/source"
)

// The filters that are read.
const deflateFilter, shuffleFilter, fletcherFilter, lzfFilter, zstdFilter = 1, 2, 3, 32000, 32015

type filter struct {
	id    uint64
	first int // of its parameters
}

func (d *Dataset) readFilters(c *cursor) (ok bool) {
	version, count := c.Uint(1), c.Uint(1)
	if version == 1 {
		c.Bytes(6)
	}
	for range count {
		f, nameSize := filter{id: c.Uint(2)}, uint64(0)
		if version == 1 || f.id >= 256 {
			nameSize = c.Uint(2)
		}
		_, parameters := c.Uint(2), c.Uint(2)
		name, _, _ := strings.Cut(nameOf(c.Bytes(nameSize)), ";")
		name = cmp.Or(name, map[uint64]string{4: "szip", 5: "nbit", 6: "scaleoffset"}[f.id], fmt.Sprint(f.id))
		if version == 1 {
			parameters += parameters % 2
		}
		f.first = int((&source.Cursor{Rest: c.Bytes(4 * parameters)}).Uint(4))
		if !slices.Contains([]uint64{deflateFilter, shuffleFilter, fletcherFilter, lzfFilter, zstdFilter}, f.id) {
			d.Obstacle = fmt.Sprintf("the filter %.20s is not read (rewrite the file with h5repack -f GZIP=4)", name)
		}
		d.filters = append(d.filters, f)
	}
	return !c.Short && count <= 32
}

// unfilter gives the elements of a chunk, which are valid until the next.
func (s *scanner) unfilter(c chunk) []byte {
	// A filter may leave its data longer than they were, and the next then packs those.
	size := s.chunkSize()
	raw, most := s.bytes(c.address, c.size), size+size/8+256
	for i, f := range slices.Backward(s.filters) {
		if c.skipped>>i&1 != 0 || !s.spend(uint64(size)) {
			continue
		}
		var err error
		switch spare := s.buffers[0][:0]; f.id {
		case fletcherFilter:
			raw, err = checkFletcher(raw)
		case shuffleFilter:
			raw = s.swap(unshuffle(spare, raw, f.first))
		case lzfFilter:
			raw, err = unpackLZF(spare, raw, int(most))
			s.swap(raw)
		default:
			raw, err = s.inflate(spare, raw, f.id, most)
			s.swap(raw)
		}
		if err != nil {
			s.fail(source.Damaged("the chunk at byte %d cannot be unpacked: %w", c.address, err))
		}
	}
	s.require(int64(len(raw)) == size, "a chunk")
	return raw
}

// swap notes that the spare buffer has been filled, so that the next filter uses the other.
func (s *scanner) swap(filled []byte) []byte {
	s.buffers = [2][]byte{s.buffers[1], filled}
	return filled
}

// unpackers keeps the decompressors of a scan, which are costly to make for each small chunk.
type unpackers struct {
	zlib io.Reader
	zstd *zstd.Decoder
}

func (u *unpackers) inflate(buffer, packed []byte, id uint64, most int64) (_ []byte, err error) {
	var content io.Reader
	switch in := bytes.NewReader(packed); {
	case id == deflateFilter && u.zlib == nil:
		u.zlib, err = zlib.NewReader(in)
		content = u.zlib
	case id == deflateFilter:
		content, err = u.zlib, u.zlib.(zlib.Resetter).Reset(in, nil)
	case u.zstd == nil:
		u.zstd, err = source.NewZstd(in)
		content = u.zstd
	default:
		content, err = u.zstd, u.zstd.Reset(in)
	}
	out := bytes.NewBuffer(buffer)
	if err == nil {
		_, err = out.ReadFrom(io.LimitReader(content, most))
	}
	return out.Bytes(), err
}

// unshuffle undoes the filter that puts the first bytes of all elements together, then the second, and so on.
func unshuffle(buffer, shuffled []byte, size int) []byte {
	out := append(buffer, shuffled...) // bytes that make no whole element stay where they are
	count := len(shuffled) / max(size, 1)
	i := 0
	for ; i+4 <= size && count > 0; i += 4 { // four bytes of each element at once, which takes fewer stores
		a, b, c, d := shuffled[i*count:][:count], shuffled[(i+1)*count:][:count], shuffled[(i+2)*count:][:count], shuffled[(i+3)*count:][:count]
		for k := range count {
			binary.LittleEndian.PutUint32(out[k*size+i:], uint32(a[k])|uint32(b[k])<<8|uint32(c[k])<<16|uint32(d[k])<<24)
		}
	}
	for ; i < size && count > 0; i++ {
		for k, b := range shuffled[i*count:][:count] {
			out[k*size+i] = b
		}
	}
	return out
}

// checkFletcher takes the checksum off some data. It is two sums over pairs of bytes, modulo 65,535.
func checkFletcher(raw []byte) ([]byte, error) {
	const modulus, block = 65535, 1 << 20
	if len(raw) < 4 {
		return nil, io.ErrUnexpectedEOF
	}
	data, stored := raw[:len(raw)-4], raw[len(raw)-4:]
	var low, high uint64
	for part := range slices.Chunk(data, block) {
		for ; len(part) >= 2; part = part[2:] {
			low += uint64(binary.BigEndian.Uint16(part))
			high += low
		}
		if len(part) == 1 {
			low += uint64(part[0]) << 8
			high += low
		}
		low, high = low%modulus, high%modulus
	}
	// Libraries before 1.6.3 swapped the bytes of each sum.
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if uint64(order.Uint16(stored))%modulus == low && uint64(order.Uint16(stored[2:]))%modulus == high {
			return data, nil
		}
	}
	return nil, errors.New("it does not have its checksum")
}

// unpackLZF reads h5py's own compression: runs of up to 32 plain bytes, and copies of earlier ones.
func unpackLZF(out, packed []byte, most int) ([]byte, error) {
	for c := (source.Cursor{Rest: packed}); len(c.Rest) > 0; {
		control := c.Uint(1)
		if length := control >> 5; length == 0 {
			out = append(out, c.Bytes(control+1)...)
		} else {
			if length == 7 {
				length += c.Uint(1)
			}
			from := len(out) - int(control&31<<8|c.Uint(1)) - 1
			for i := 0; i < int(length)+2 && from >= 0; i++ {
				out = append(out, out[from+i])
			}
			c.Short = c.Short || from < 0
		}
		if c.Short || len(out) > most {
			return nil, io.ErrUnexpectedEOF
		}
	}
	return out, nil
}
