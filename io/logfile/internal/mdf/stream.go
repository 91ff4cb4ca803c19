package mdf

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/pierrec/lz4/v4"

	"zonescope/io/logfile/internal/source"
)

// packing is how a piece is compressed.
type packing uint8

const (
	stored packing = iota
	deflated
	zstdFrame
	lz4Frame
)

// piece is a block's share of a stream of records. A record may straddle two pieces.
type piece struct {
	at, stored int64 // its place in the file
	size       int64 // once unpacked
	packing    packing
	columns    int // the record size by which it was transposed, or 0
}

// accept checks what a piece claims against the file and the limits.
func (p *parser) accept(piece piece) error {
	if err := p.in.Check(piece.at, piece.stored); err != nil {
		return err
	}
	if piece.size < 0 || piece.packing != stored && piece.size > source.MaxRead {
		return fmt.Errorf("the block before byte %d claims to unpack to more than the limit of %d MiB", piece.at, source.MaxRead>>20)
	}
	p.unpacked += max(piece.size, piece.stored)
	if p.unpacked > source.MaxUnpacked(p.in.Size()) {
		return fmt.Errorf("the file claims to unpack to more than %d MiB, the limit for its size", source.MaxUnpacked(p.in.Size())>>20)
	}
	return nil
}

func totalSize(pieces []piece) (size int64) {
	for _, piece := range pieces {
		size += piece.size
	}
	return size
}

// stream reads pieces as one run of bytes.
type stream struct {
	in     *source.Reader
	pieces []piece // yet to be read
	done   int64   // of the first of them
	rest   []byte  // read and not yet taken

	joined, unpacked, transposed []byte
}

// peek returns the next n bytes or more. At the end it returns fewer.
func (s *stream) peek(n int) ([]byte, error) {
	if len(s.rest) == 0 && len(s.pieces) > 0 {
		var err error
		s.rest, err = s.read()
		if err != nil {
			return nil, err
		}
	}
	if len(s.rest) < n && len(s.pieces) > 0 {
		s.joined = append(s.joined[:0], s.rest...) // the next read reuses the bytes of rest
		for len(s.joined) < n && len(s.pieces) > 0 {
			next, err := s.read()
			if err != nil {
				return nil, err
			}
			s.joined = append(s.joined, next...)
		}
		s.rest = s.joined
	}
	return s.rest, nil
}

func (s *stream) skip(n int) { s.rest = s.rest[n:] }

func (s *stream) read() ([]byte, error) {
	piece := s.pieces[0]
	at, n := piece.at+s.done, piece.stored
	if piece.packing == stored {
		n = min(piece.stored-s.done, source.ChunkSize)
	}
	s.done += n
	if s.done == piece.stored {
		s.pieces, s.done = s.pieces[1:], 0
	}
	raw, err := s.in.Bytes(at, n)
	if err != nil || piece.packing == stored {
		return raw, err
	}
	s.unpacked, err = unpack(s.unpacked, raw, piece)
	if err != nil {
		return nil, source.Damaged("the compressed data at byte %d cannot be unpacked: %w", at, err)
	}
	if piece.columns <= 1 {
		return s.unpacked, nil
	}
	s.transposed = transpose(s.transposed, s.unpacked, piece.columns)
	return s.transposed, nil
}

func unpack(buffer, packed []byte, piece piece) ([]byte, error) {
	switch in := bytes.NewReader(packed); piece.packing {
	case deflated:
		r, err := zlib.NewReader(in)
		if err != nil {
			return nil, err
		}
		return source.Unpack(buffer, r, piece.size)
	case zstdFrame:
		return source.UnpackZstd(buffer, packed, piece.size)
	default:
		return source.Unpack(buffer, lz4.NewReader(in), piece.size)
	}
}

// transpose restores records whose first bytes were all stored first, then their
// second bytes, and so on. What does not fill a record was left as it is.
func transpose(buffer, in []byte, columns int) []byte {
	const tile = 256 // rows at a time, so that their bytes stay in the cache
	out, rows := slices.Grow(buffer[:0], len(in))[:len(in)], len(in)/columns
	for first := 0; first < rows; first += tile {
		for column := range columns {
			at := first*columns + column
			for _, b := range in[column*rows+first : column*rows+min(first+tile, rows)] {
				out[at] = b
				at += columns
			}
		}
	}
	copy(out[rows*columns:], in[rows*columns:])
	return out
}
