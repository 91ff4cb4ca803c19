// Package mcap reads MCAP files, in which ROS 2 and other robotics software record messages.
//
// A file is a run of records, most of which lie in compressed chunks. A schema defines a
// type (types.go, msg.go, idl.go), a channel gives a topic its schema and its encoding, and a message
// belongs to a channel. Messages differ in length, so the places of their values are found when the
// file is opened (cdr.go, json.go), and kept in a form that gives any one of them at once (topic.go).
package mcap

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

const (
	magic, recordHeaderSize = "\x89MCAP0\r\n", 9
	// maxSchemas bounds the bytes of all schemas together.
	maxSchemas = 64 << 20
)

// The kinds of record that matter here.
const footerRecord, schemaRecord, channelRecord, messageRecord, chunkRecord, dataEndRecord = 2, 3, 4, 5, 6, 15

// Format is the MCAP format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "MCAP" }

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

type schema struct{ name, encoding, text string }

type file struct {
	*source.Recording
	schemas             map[uint16]schema
	schemaBytes         int
	byID                [1 << 16]*topic // nil for a channel that is left out
	known               [1 << 16]bool
	byKey               map[topicKey]*topic
	topics              []*topic
	fields, layoutBytes int // of all topics

	room     int64 // the bytes that may still be unpacked or kept
	unpacked []byte
	zstd     *zstd.Decoder
}

// topicKey is what the channels of one topic share. Each publisher may have its own.
type topicKey struct {
	name, encoding string
	schema
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	f := &file{
		Recording: &source.Recording{Format: "MCAP", Size: data.Size(), Paths: true},
		schemas:   map[uint16]schema{}, byKey: map[topicKey]*topic{}, room: source.MaxUnpacked(data.Size()),
	}
	in := source.NewReader(ctx, data)
	for at, told := int64(len(magic)), int64(0); ; {
		kind, body, size, err := readRecord(in, at)
		if errors.Is(err, source.ErrCutShort) {
			f.Warn("the recording was not closed properly, or is cut short; it is read as far as it is whole")
			break
		} else if kind == dataEndRecord || kind == footerRecord { // what follows only repeats and indexes
			break
		} else if err == nil && kind == chunkRecord {
			err = f.readChunk(body)
		} else if err == nil {
			err = f.take(kind, body)
		}
		if err != nil {
			return nil, fmt.Errorf("the record at byte %d: %w", at, err)
		}
		at += size
		if at > told+1<<20 {
			o.Tell(at, f.Size)
			told = at
		}
	}
	return f.Recording, f.addTables(ctx)
}

// readRecord gives no body for a kind that does not matter, such as an attachment.
func readRecord(in *source.Reader, at int64) (kind byte, body []byte, size int64, err error) {
	header, err := in.Bytes(at, recordHeaderSize)
	if err != nil {
		return 0, nil, 0, err
	}
	kind, size = header[0], int64(binary.LittleEndian.Uint64(header[1:]))
	if kind == 0 { // as where a file system has filled the rest with zeros
		return 0, nil, 0, source.ErrCutShort
	}
	err = in.Check(at+recordHeaderSize, size)
	if err == nil && schemaRecord <= kind && kind <= chunkRecord {
		body, err = in.Bytes(at+recordHeaderSize, size)
	}
	return kind, body, recordHeaderSize + size, err
}

func (f *file) readChunk(body []byte) error {
	c := source.Cursor{Rest: body}
	c.Bytes(16) // the range of its times
	size, checksum, compression := c.Uint(8), c.Uint(4), text(&c)
	records := c.Bytes(c.Uint(8))
	if c.Short {
		return source.Damaged("a chunk is shorter than its parts")
	}
	records, err := f.unpack(compression, records, size)
	if err != nil {
		return err
	}
	if checksum != 0 && uint64(crc32.ChecksumIEEE(records)) != checksum {
		return source.Damaged("a chunk does not have its checksum")
	}
	for c := (source.Cursor{Rest: records}); len(c.Rest) > 0; {
		kind, body := byte(c.Uint(1)), c.Bytes(c.Uint(8))
		if c.Short || kind == 0 {
			return source.Damaged("a chunk ends within a record")
		}
		if err := f.take(kind, body); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) unpack(compression string, packed []byte, size uint64) (_ []byte, err error) {
	var content io.Reader
	switch compression {
	case "":
		return packed, nil
	case "lz4":
		content = lz4.NewReader(bytes.NewReader(packed))
	case "zstd":
		if f.zstd == nil {
			f.zstd, err = source.NewZstd(nil)
		}
		if err == nil {
			content, err = f.zstd, f.zstd.Reset(bytes.NewReader(packed))
		}
	default:
		return nil, fmt.Errorf("chunks compressed with %s are not read: convert the file with mcap compress", guess.Quote(compression))
	}
	if size > source.MaxRead {
		return nil, fmt.Errorf("a chunk is larger than the limit of %d MiB", source.MaxRead>>20)
	}
	if err := f.spend(int(size)); err != nil {
		return nil, err
	}
	if err == nil {
		f.unpacked, err = source.Unpack(f.unpacked, content, int64(size))
	}
	if err != nil {
		return nil, source.Damaged("the data of a chunk cannot be unpacked: %w", err)
	}
	return f.unpacked, nil
}

func (f *file) spend(size int) error {
	f.room -= int64(size)
	if f.room < 0 {
		return errors.New("the file unpacks to more than the limit for its size")
	}
	return nil
}

// text reads a string, which has its length in front.
func text(c *source.Cursor) string { return string(c.Bytes(c.Uint(4))) }

func (f *file) take(kind byte, body []byte) error {
	c := source.Cursor{Rest: body}
	switch id := uint16(c.Uint(2)); kind {
	case messageRecord:
		c.Bytes(4) // its number
		logged := c.Uint(8)
		c.Bytes(8) // when it was published
		if c.Short || !f.known[id] || logged > math.MaxInt64 {
			return source.Damaged("a message has no channel or no time")
		} else if t := f.byID[id]; t != nil {
			return t.add(int64(logged), c.Rest)
		}
	case schemaRecord:
		if _, known := f.schemas[id]; !known {
			f.schemas[id], f.schemaBytes = schema{text(&c), text(&c), text(&c)}, f.schemaBytes+len(body)
		}
		if f.schemaBytes > maxSchemas {
			return fmt.Errorf("the schemas are larger than the limit of %d MiB", maxSchemas>>20)
		}
	case channelRecord:
		if !f.known[id] {
			f.known[id], f.byID[id] = true, f.topicOf(topicKey{schema: f.schemas[uint16(c.Uint(2))], name: text(&c), encoding: text(&c)})
		}
	default:
		return nil
	}
	if c.Short {
		return source.Damaged("a schema or a channel is shorter than its parts")
	}
	return nil
}
