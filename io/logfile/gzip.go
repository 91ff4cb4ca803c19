package logfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/source"
)

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte{0x1f, 0x8b}) }

// bytes undoes the compression of a file, if it has any.
func (im *importer) bytes(raw io.Reader) (io.Reader, error) {
	if !im.gzipped {
		return raw, nil
	}
	counted := &meter{source: raw}
	unpacked, err := gzip.NewReader(counted)
	if err != nil {
		return nil, gzipError(err)
	}
	return &inflater{source: unpacked, packed: counted}, nil
}

// inflater reads a gzip stream, and refuses one that grows as no log does.
type inflater struct {
	source io.Reader
	packed *meter
	size   int64
}

func (f *inflater) Read(p []byte) (int, error) {
	n, err := f.source.Read(p)
	f.size += int64(n)
	if f.size > source.MaxUnpacked(f.packed.done) {
		return n, errors.New("the gzip file unpacks to more than a real log of its size could: unpack it first")
	}
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, store.ErrTemporary) {
		err = gzipError(err)
	}
	return n, err
}

func gzipError(err error) error { return fmt.Errorf("the gzip file is cut short or damaged: %w", err) }

// unpack replaces the feed by its content, for formats that are not read in order.
func (im *importer) unpack(ctx context.Context) error {
	unpacked, err := im.bytes(im.fromStart(ctx))
	im.in, im.gzipped = &pipeFeed{source: unpacked}, false
	return err
}
