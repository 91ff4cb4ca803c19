// Package ulog reads the flight logs of PX4.
//
// A file is a run of messages (messages.go). Some define types (types.go), some subscribe to
// an instance of a topic, and most have the data of one, with a stamp. The stamps are
// the publishers' own, and cannot all be believed (clock.go).
package ulog

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// Format is the ULog format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "ULog" }

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool { return bytes.HasPrefix(head, []byte("ULog\x01\x12\x35")) }

// topic is one instance of a topic.
type topic struct {
	source.Stream
	name string
	*layout

	stated   int64 // the stamp that its latest message states
	placed   int64 // the time of its latest stray message
	hasStray bool
}

type file struct {
	*source.Recording
	in      *source.Reader
	options source.Options // are set for the second pass, which tells its progress
	types   types
	topics  []*topic
	byName  map[string]*topic
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	f := &file{
		Recording: &source.Recording{Format: "ULog", Size: data.Size(), Paths: true, Dropouts: true},
		in:        source.NewReader(ctx, data), byName: map[string]*topic{},
	}
	header, err := f.in.Bytes(0, headerSize)
	if err != nil {
		return nil, err
	}
	c := &clock{start: int64(binary.LittleEndian.Uint64(header[8:]))}
	if err := f.scan(func(t *topic, stated int64, _ []byte) error { c.learn(t, stated); return nil }, func(loss) {}); err != nil {
		return nil, err
	}
	c.rewind()
	f.options = o
	var dropouts, damage []string
	var until int64 // a dropout lasts as long as it says, and at least to the next message
	err = f.scan(func(t *topic, stated int64, message []byte) error {
		at := c.place(t, stated)
		if f.LeftOut.Open {
			f.LeftOut.Close(micros(max(c.now, until)))
		}
		return t.Add(at, message)
	}, func(l loss) {
		f.LeftOut.After(micros(c.now))
		if l.fault == "" {
			until = c.now + l.duration
			dropouts = note(dropouts, fmt.Sprintf("%d ms at %v", l.duration/1000, micros(c.now)))
		} else {
			f.LeftOut.Rows++
			damage = note(damage, l.fault)
		}
	})
	if err != nil {
		return nil, err
	}
	if dropouts != nil {
		f.Warn("the logger dropped messages, which leaves holes of %s", guess.List(dropouts))
	}
	if damage != nil {
		f.Warn("the file is read as far as it is whole: %s", guess.List(damage))
	}
	return f.Recording, f.addTables(ctx)
}

// note adds to a list for a warning, of which only the start is shown.
func note(list []string, entry string) []string {
	const most = 100_000
	return append(list[:min(len(list), most)], entry)
}

func micros(count int64) stamp.Instant { return source.Decimal(count, 6) }

func (f *file) addTables(ctx context.Context) error {
	columns := &source.RowColumns{}
	var strays []string
	for _, t := range f.topics {
		if t.Count == 0 { // the logger subscribes to much that is never published
			continue
		}
		if err := t.Sort(ctx); err != nil {
			return err
		}
		table := source.Table{Name: t.name, Rows: t.Count}
		table.Time = columns.AddTime(t.Stamps(), func(at int64, _ []byte, sink source.Sink) { sink.Exact(micros(at)) })
		for _, field := range t.fields {
			channel := field.Channel
			channel.Name = t.name + "." + channel.Name
			table.Columns = append(table.Columns, columns.Add(&t.Stream, channel, field.send))
		}
		f.Tables = append(f.Tables, table)
		if t.hasStray {
			strays = append(strays, t.name)
		}
	}
	if strays != nil {
		f.Warn("messages with a stamp far from those round them are placed where they were logged, in %s", guess.List(strays))
	}
	f.Decode = columns.Decode
	return nil
}

// stampOf reads a message's stamp. One that is too large to calculate with is as good as none.
func (t *topic) stampOf(message []byte) int64 {
	if stated := binary.LittleEndian.Uint64(message[t.stampAt:]); stated < math.MaxInt64/16 {
		return int64(stated)
	}
	return 0
}
