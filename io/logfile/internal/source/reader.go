package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"zonescope/io/logfile/internal/cell"
)

// ChunkSize is how many bytes of records to decode at a time: few enough to stay in the cache.
const ChunkSize = 256 << 10

// MaxRead is the largest piece of a file, such as a block or a page, that is held in memory.
const MaxRead = 256 << 20

// Reader reads pieces of a file at the places and sizes that the file itself
// claims. It checks them, and its context, before it allocates.
type Reader struct {
	ctx    context.Context
	data   *io.SectionReader
	start  int64
	buffer []byte
	ahead  int64 // the least that the latest read took
}

// NewReader returns a reader for one goroutine.
func NewReader(ctx context.Context, data *io.SectionReader) *Reader {
	return &Reader{ctx: ctx, data: data}
}

// Size is the length of the file.
func (r *Reader) Size() int64 { return r.data.Size() }

// Check fails unless the file has n bytes at a place.
func (r *Reader) Check(at, n int64) error {
	if at < 0 || n < 0 || n > r.Size()-at {
		return fmt.Errorf("%w or damaged: it ends at byte %d, and claims %d bytes at byte %d", ErrCutShort, r.Size(), uint64(n), uint64(at))
	}
	return nil
}

// Bytes returns n bytes, which are valid until the next call.
func (r *Reader) Bytes(at, n int64) ([]byte, error) {
	if at < r.start || n < 0 || n > int64(len(r.buffer))-(at-r.start) {
		if err := r.fill(at, n); err != nil {
			return nil, err
		}
	}
	return r.buffer[at-r.start:][:n:n], nil
}

func (r *Reader) fill(at, n int64) error {
	if err := cmp.Or(r.Check(at, n), r.ctx.Err()); err != nil {
		return err
	}
	if n > MaxRead {
		return fmt.Errorf("the block at byte %d is larger than the limit of %d MiB", at, MaxRead>>20)
	}
	// Reads grow while they follow each other, so that small records cost few calls of the system.
	const leastAhead, mostAhead = 8 << 10, 128 << 10
	if at < r.start || at > r.start+int64(len(r.buffer)) {
		r.ahead = 0
	}
	r.ahead = min(max(2*r.ahead, leastAhead), mostAhead)
	n = min(max(n, r.ahead), r.Size()-at)
	r.start, r.buffer = at, slices.Grow(r.buffer[:0], int(n))[:n]
	got, err := r.data.ReadAt(r.buffer, at)
	if got == len(r.buffer) {
		return nil
	}
	r.buffer = r.buffer[:0]
	if errors.Is(err, io.EOF) {
		return fmt.Errorf("%w: it has shrunk since it was opened", ErrCutShort)
	}
	return err
}

// Name decodes a name or a unit: up to a NUL, trimmed, and from Windows-1252
// unless it is UTF-8, since writers seldom keep to the encoding that a format asks for.
func Name(raw []byte) string {
	if end := slices.Index(raw, 0); end >= 0 {
		raw = raw[:end]
	}
	return strings.TrimSpace(string(UTF8(raw)))
}

// UTF8 is raw if that is UTF-8, and else its reading as Windows-1252.
func UTF8(raw []byte) []byte {
	if utf8.Valid(raw) {
		return raw
	}
	return []byte(cell.UTF8(string(raw)))
}
