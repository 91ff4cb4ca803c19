package logpath

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"

	"zonescope/internal/store"
)

const (
	// allowance is the bytes to which any file may unpack, however small it is.
	allowance = 32 << 20
	// Beyond that, a file may grow by one of these factors. Logs reach about 10, and those of
	// channels that never change some hundreds. Zeros reach 1,000 with deflate, and far more with the others.
	deflateRatio, strongRatio = 300, 2000
	// maxWindow bounds the memory that a compressed file may ask for.
	maxWindow = 256 << 20
)

// ErrTooPacked reports a small file that unpacks to a huge one.
var ErrTooPacked = errors.New("unpacks to more than a real log of its size could: unpack it first")

// Compression is a way to pack one file.
type Compression struct {
	Name      string
	extension string
	magics    []string
	zipMethod uint16 // its number within a zip file, or 0
	ratio     int64
	open      func(*bufio.Reader) (io.Reader, error)
}

var compressions = []*Compression{
	{"gzip", ".gz", []string{"\x1f\x8b"}, 0, deflateRatio, func(r *bufio.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{"zstd", ".zst", []string{"\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"}, 93, strongRatio, openZstd},
	{"xz", ".xz", []string{"\xfd7zXZ\x00"}, 95, strongRatio, openXZ},
	{"bzip2", ".bz2", []string{"BZh"}, 12, strongRatio, func(r *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"lz4", ".lz4", []string{"\x04\x22\x4d\x18"}, 0, deflateRatio, func(r *bufio.Reader) (io.Reader, error) { return lz4.NewReader(r), nil }},
}

// openZstd starts no goroutine, so its reader need not be closed.
func openZstd(r *bufio.Reader) (io.Reader, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
}

// openXZ looks at the size of the dictionary first, since the library allocates whatever is claimed.
func openXZ(r *bufio.Reader) (io.Reader, error) {
	const streamHeader, lzma2Filter, codeOfMaxWindow = 12, "\x21\x01", 32
	if head, err := r.Peek(streamHeader + 1); err == nil {
		head, _ = r.Peek(streamHeader + 4*int(head[streamHeader])) // a short file fails below
		if at := bytes.LastIndex(head[streamHeader:], []byte(lzma2Filter)); at >= 0 && streamHeader+at+2 < len(head) && head[streamHeader+at+2] > codeOfMaxWindow {
			return nil, fmt.Errorf("it asks for a dictionary of over %d MiB", maxWindow>>20)
		}
	}
	return xz.NewReader(r)
}

// CompressionOf tells by its first bytes how a file is packed. It gives nil if it is not.
func CompressionOf(head []byte) *Compression {
	for _, c := range compressions {
		starts := slices.ContainsFunc(c.magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
		// The mark of bzip2 could start a text, so that of its first block has to follow.
		if starts && (c.Name != "bzip2" || len(head) >= 10 && string(head[4:10]) == "1AY&SY") {
			return c
		}
	}
	return nil
}

// Unpack reads the content of a packed file. It fails as soon as that has grown as no log does.
// If the file was itself unpacked from another, outer is the size of that, and else 0.
func (c *Compression) Unpack(packed io.Reader, outer int64) (io.Reader, error) {
	u := &unpacker{Compression: c, packed: counter{source: packed}, outer: outer}
	var err error
	u.content, err = c.open(bufio.NewReaderSize(&u.packed, 16<<10))
	if err != nil {
		return nil, u.explain(err)
	}
	return u, nil
}

// counter counts the bytes that are read, and keeps the error that ends them.
type counter struct {
	source io.Reader
	count  int64
	err    error
}

func (c *counter) Read(p []byte) (n int, err error) {
	n, c.err = c.source.Read(p)
	c.count += int64(n)
	return n, c.err
}

type unpacker struct {
	*Compression
	packed      counter
	content     io.Reader
	size, outer int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.content.Read(p)
	u.size += int64(n)
	if u.size > allowance+u.ratio*u.packed.count || u.outer > 0 && u.size > allowance+strongRatio*u.outer {
		return n, fmt.Errorf("the %s file %w", u.Name, ErrTooPacked)
	}
	if err == nil || err == io.EOF { // not errors.Is, since a library may wrap the end of a file that is cut short
		return n, err
	}
	return n, u.explain(err)
}

func (u *unpacker) explain(err error) error {
	if failure := u.packed.err; failure != nil && !errors.Is(failure, io.EOF) {
		return failure
	}
	return damaged(u.Name, err)
}

// damaged does not wrap a library's error, which callers could take for the proper end of the file.
func damaged(kind string, err error) error {
	if errors.Is(err, store.ErrTemporary) {
		return err
	}
	return fmt.Errorf("the %s file is cut short or damaged: %s", kind, err.Error())
}
