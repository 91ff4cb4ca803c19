package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"zonescope/io/logfile/internal/source"
)

var errWrongSize = errors.New("it does not unpack to the size that it claims")

// unpack decompresses to exactly size bytes, which are valid until the next call.
func (r *pageReader) unpack(packed []byte, codec format.CompressionCodec, size int64) (_ []byte, err error) {
	const maxBlockRatio = 256 // neither Snappy nor LZ4 packs tighter
	switch codec {
	case format.Uncompressed:
		return packed, nil
	case format.Gzip:
		var in *gzip.Reader
		in, err = gzip.NewReader(bytes.NewReader(packed))
		if err == nil {
			r.buffer, err = source.Unpack(r.buffer, in, size)
		}
	case format.Brotli:
		r.buffer, err = source.Unpack(r.buffer, brotli.NewReader(bytes.NewReader(packed)), size)
	case format.Zstd:
		r.buffer, err = source.UnpackZstd(r.buffer, packed, size)
	case format.Snappy, format.Lz4, format.Lz4Raw:
		if size < 0 || size > maxBlockRatio*int64(len(packed)) {
			return nil, errWrongSize
		}
		r.buffer = slices.Grow(r.buffer[:0], int(size))[:size]
		err = unpackBlock(r.buffer, packed, codec)
	default:
		return nil, errMalformed
	}
	return r.buffer, err
}

// unpackBlock fills out.
func unpackBlock(out, packed []byte, codec format.CompressionCodec) error {
	switch {
	case codec == format.Snappy:
		if size, _ := snappy.DecodedLen(packed); size != len(out) {
			return errWrongSize
		}
		_, err := snappy.Decode(out, packed)
		return err
	case codec == format.Lz4 && unpackHadoop(out, packed):
		return nil
	}
	size, err := lz4.UncompressBlock(packed, out)
	if err == nil && size != len(out) {
		return errWrongSize
	}
	return err
}

// unpackHadoop reads frames: an unpacked size, then LZ4 blocks that each follow
// their own. The old codec "LZ4" means that for some writers, and one bare block for others.
func unpackHadoop(out, packed []byte) bool {
	left := 0 // of the frame
	for w := (walker{rest: packed}); len(w.rest) >= 8 || left > 0 && len(w.rest) >= 4; {
		if left <= 0 {
			left = int(binary.BigEndian.Uint32(w.take(4)))
		}
		n, err := lz4.UncompressBlock(w.take(uint64(binary.BigEndian.Uint32(w.take(4)))), out)
		if err != nil {
			return false
		}
		out, left = out[n:], left-n
	}
	return len(out) == 0 && left == 0
}
