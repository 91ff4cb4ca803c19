package can

import (
	"context"
	"encoding/binary"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/dbc"
	"zonescope/io/logfile/internal/source"
)

// stream is the frames with one address.
type stream struct {
	address
	messages []*dbc.Message // what the databases say of it; they may disagree
	ignored  bool           // there are databases, and none knows it

	// frames has the time of each in 8 bytes, the size of its payload in 2, and the payload.
	frames   *store.Spool
	count    int64
	longest  int   // payload
	last     int64 // the time of the last frame
	unsorted bool
}

const frameHeader = 8 + 2

func (s *stream) add(time int64, payload []byte) error {
	s.unsorted = s.unsorted || s.count > 0 && time < s.last
	s.count, s.longest, s.last = s.count+1, max(s.longest, len(payload)), time
	var room [frameHeader + MaxPayload]byte
	record := binary.LittleEndian.AppendUint64(room[:0], uint64(time))
	record = binary.LittleEndian.AppendUint16(record, uint16(len(payload)))
	_, err := s.frames.Write(append(record, payload...))
	return err
}

// frameAt reads the frame at a place of a stream's spool. The payload is valid until the next read.
func frameAt(in *source.Reader, at int64) (time int64, payload []byte, err error) {
	header, err := in.Bytes(at, frameHeader)
	if err != nil {
		return 0, nil, err
	}
	time = int64(binary.LittleEndian.Uint64(header))
	payload, err = in.Bytes(at+frameHeader, int64(binary.LittleEndian.Uint16(header[8:])))
	return time, payload, err
}

// each visits the first count frames.
func (s *stream) each(ctx context.Context, count int64, visit func(time int64, payload []byte)) error {
	in, at := source.NewReader(ctx, s.frames.Section()), int64(0)
	for range min(count, s.count) {
		time, payload, err := frameAt(in, at)
		if err != nil {
			return err
		}
		visit(time, payload)
		at += frameHeader + int64(len(payload))
	}
	return nil
}

// sort puts the frames in the order of their stamps. It sorts their places, and then copies them.
func (s *stream) sort(ctx context.Context) error {
	in, writer := source.NewReader(ctx, s.frames.Section()), store.NewWriter()
	for at := int64(0); at < in.Size(); {
		time, payload, err := frameAt(in, at)
		if err == nil {
			err = writer.Add(signal.Time(time), float64(at))
		}
		if err != nil {
			return err
		}
		at += frameHeader + int64(len(payload))
	}
	places, err := writer.Column()
	if err == nil {
		places, err = store.Sort(ctx, places)
	}
	if err != nil {
		return err
	}
	s.frames, s.count, s.unsorted = &store.Spool{}, 0, false
	for _, chunk := range places.Chunks {
		part, err := chunk.Read()
		if err != nil {
			return err
		}
		for _, at := range part.Values {
			time, payload, err := frameAt(in, int64(at))
			if err == nil {
				err = s.add(time, payload)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
