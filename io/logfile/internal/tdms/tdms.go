// Package tdms reads NI TDMS files.
//
// A file is a run of segments. Each has metadata, which change the list of
// objects (the file, its groups, their channels) and their properties, and then
// raw data: chunks that all have the layout that the list gives.
package tdms

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/source"
)

// Format is the TDMS format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "TDMS" }

const dataMark, indexMark = "TDSm", "TDSh"

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool {
	// The flags that follow have a zero byte, which no text has.
	marked := bytes.HasPrefix(head, []byte(dataMark)) || bytes.HasPrefix(head, []byte(indexMark))
	return marked && (len(head) < 8 || head[7] == 0)
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	f := &file{data: data}
	p := &parser{
		file: f, in: source.NewReader(ctx, data), byPath: map[string]*object{}, known: map[uint64][]*layout{},
		recording: &source.Recording{Format: "TDMS", Size: data.Size(), Decode: f.decode},
		budget:    8*data.Size() + 1<<20,
	}
	for at := int64(0); at < data.Size(); {
		var err error
		at, err = p.segment(at)
		if err != nil {
			return nil, err
		}
		if o.Progress != nil && f.segments.len()%4096 == 1 {
			o.Progress(at, data.Size())
		}
	}
	p.tables()
	return p.recording, nil
}

// file is what decoding needs to know.
type file struct {
	data     *io.SectionReader
	objects  []*object // by the ID of their column
	segments segmentList
}

// object is the file, a group or a channel.
type object struct {
	id         int
	path       []string // empty for the file, then the group's name and the channel's
	properties map[string]property
	index      index // the latest that had data
	listed     bool  // in the current list of objects
	active     bool  // and has data there
	rows       int64
	scale      scaling // nil for none
	obstacle   string  // why it cannot be read
}

// segment is a run of chunks of one layout.
type segment struct {
	at, size int64 // of the raw data; the last chunk of an unclosed file may be short
	layout   *layout
}

// segmentList keeps segments in a spool, since a writer may start one for every row.
type segmentList struct {
	spool   store.Spool // the place, the size and the number of the layout of each
	layouts []*layout
	numbers map[*layout]int
}

const segmentEntry = 3 * 8

func (l *segmentList) len() int64 { return l.spool.Size() / segmentEntry }

func (l *segmentList) add(s segment) error {
	number, known := l.numbers[s.layout]
	if !known {
		if l.numbers == nil {
			l.numbers = map[*layout]int{}
		}
		number = len(l.layouts)
		l.layouts, l.numbers[s.layout] = append(l.layouts, s.layout), number
	}
	entry := make([]byte, 0, segmentEntry)
	for _, field := range [...]int64{s.at, s.size, int64(number)} {
		entry = binary.LittleEndian.AppendUint64(entry, uint64(field))
	}
	_, err := l.spool.Write(entry)
	return err
}

// each visits the blocks of all segments.
func (l *segmentList) each(ctx context.Context, visit func(b *block, at, rows int64) error) error {
	in := source.NewReader(ctx, l.spool.Section())
	for i := range l.len() {
		entry, err := in.Bytes(i*segmentEntry, segmentEntry)
		if err != nil {
			return err
		}
		field := func(k int) int64 { return int64(binary.LittleEndian.Uint64(entry[8*k:])) }
		if err := (segment{field(0), field(1), l.layouts[field(2)]}).each(visit); err != nil {
			return err
		}
	}
	return nil
}

// each visits the blocks of a segment, with their place and their number of whole rows.
func (s segment) each(visit func(b *block, at, rows int64) error) error {
	for at, end := s.at, s.at+s.size; at < end; {
		for i := range s.layout.blocks {
			b := &s.layout.blocks[i]
			if err := visit(b, at, b.rowsIn(end-at)); err != nil {
				return err
			}
			at += b.size
		}
	}
	return nil
}
