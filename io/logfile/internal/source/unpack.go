package source

import (
	"bytes"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
)

// Unpack reads exactly size bytes from a decompressor, reusing buffer. It
// allocates for the bytes that come, and not for those that are claimed.
func Unpack(buffer []byte, r io.Reader, size int64) ([]byte, error) {
	out := bytes.NewBuffer(buffer[:0])
	out.Grow(int(min(size, 8<<20)) + bytes.MinRead)
	// One byte more shows a surplus, and else makes the decompressor reach its checksum.
	n, err := out.ReadFrom(io.LimitReader(r, size+1))
	if err == nil && n != size {
		err = fmt.Errorf("they are not the %d bytes that their header claims", size)
	}
	return out.Bytes(), err
}

// UnpackZstd is [Unpack] for Zstandard frames.
func UnpackZstd(buffer, packed []byte, size int64) ([]byte, error) {
	r, err := zstd.NewReader(bytes.NewReader(packed), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(MaxRead))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return Unpack(buffer, r, size)
}
