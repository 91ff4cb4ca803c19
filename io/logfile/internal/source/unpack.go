package source

import (
	"bytes"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
)

// Unpack reads exactly size bytes from a decompressor, reusing buffer. It
// makes room for a large size only once the first megabytes have really come.
func Unpack(buffer []byte, r io.Reader, size int64) ([]byte, error) {
	const advance = 8 << 20
	out := bytes.NewBuffer(buffer[:0])
	// One byte more shows a surplus, and else makes the decompressor reach its checksum.
	for _, goal := range []int64{min(size+1, advance), size + 1} {
		out.Grow(max(int(goal)-out.Len(), 0) + 2*bytes.MinRead)
		if _, err := out.ReadFrom(io.LimitReader(r, goal-int64(out.Len()))); err != nil {
			return nil, err
		}
		if int64(out.Len()) < goal {
			break
		}
	}
	if int64(out.Len()) != size {
		return nil, fmt.Errorf("they are not the %d bytes that their header claims", size)
	}
	return out.Bytes(), nil
}

// NewZstd makes a decompressor with bounded memory. It starts no goroutine, and so need not be closed.
func NewZstd(packed io.Reader) (*zstd.Decoder, error) {
	return zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(MaxRead))
}

// UnpackZstd is [Unpack] for Zstandard frames.
func UnpackZstd(buffer, packed []byte, size int64) ([]byte, error) {
	r, err := NewZstd(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return Unpack(buffer, r, size)
}
