package source

import (
	"context"
	"encoding/binary"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// Stream is the messages of one sender, which a file has mixed up with those of others. It
// keeps them in the store, each with its stamp. It implements [Rows], and its zero value is empty.
type Stream struct {
	Count int64
	Last  int64 // the stamp of the last message

	spool    store.Spool // for each message its stamp in 8 bytes, its size in 4, and its bytes
	unsorted bool
}

const messageHeader = 8 + 4

// Add takes the next message, and does not keep its bytes.
func (s *Stream) Add(stamp int64, message []byte) error {
	s.unsorted = s.unsorted || s.Count > 0 && stamp < s.Last
	s.Count, s.Last = s.Count+1, stamp
	var room [128]byte // which spares a small message a second write
	record := binary.LittleEndian.AppendUint64(room[:0], uint64(stamp))
	record = binary.LittleEndian.AppendUint32(record, uint32(len(message)))
	fitting := min(len(message), len(room)-messageHeader)
	_, err := s.spool.Write(append(record, message[:fitting]...))
	if err == nil && fitting < len(message) {
		_, err = s.spool.Write(message[fitting:])
	}
	return err
}

// messageAt reads the message at a place of a spool. Its bytes are valid until the next read.
func messageAt(in *Reader, at int64) (stamp int64, message []byte, err error) {
	header, err := in.Bytes(at, messageHeader)
	if err != nil {
		return 0, nil, err
	}
	stamp = int64(binary.LittleEndian.Uint64(header))
	message, err = in.Bytes(at+messageHeader, int64(binary.LittleEndian.Uint32(header[8:])))
	return stamp, message, err
}

// Each implements [Rows].
func (s *Stream) Each(ctx context.Context, count int64, visit func(stamp int64, message []byte)) error {
	in, at := NewReader(ctx, s.spool.Section()), int64(0)
	for left := min(count, s.Count); left > 0; {
		// A read takes one message at least, and many small ones.
		_, first, err := messageAt(in, at)
		if err != nil {
			return err
		}
		raw, err := in.Bytes(at, min(max(messageHeader+int64(len(first)), min(64*left, ChunkSize/4)), in.Size()-at))
		if err != nil {
			return err
		}
		for ; left > 0 && len(raw) >= messageHeader; left-- {
			size := messageHeader + int(binary.LittleEndian.Uint32(raw[8:]))
			if size > len(raw) {
				break
			}
			visit(int64(binary.LittleEndian.Uint64(raw)), raw[messageHeader:size])
			raw, at = raw[size:], at+int64(size)
		}
	}
	return nil
}

// Sort puts the messages in the order of their stamps. It sorts their places, and then copies them.
func (s *Stream) Sort(ctx context.Context) error {
	if !s.unsorted {
		return nil
	}
	unsorted := s.spool
	in, writer := NewReader(ctx, unsorted.Section()), store.NewWriter()
	for at := int64(0); at < in.Size(); {
		stamp, message, err := messageAt(in, at)
		if err == nil {
			err = writer.Add(signal.Time(stamp), float64(at))
		}
		if err != nil {
			return err
		}
		at += messageHeader + int64(len(message))
	}
	places, err := writer.Column()
	if err == nil {
		places, err = store.Sort(ctx, places)
	}
	if err != nil {
		return err
	}
	*s = Stream{}
	for _, chunk := range places.Chunks {
		part, err := chunk.Read()
		if err != nil {
			return err
		}
		for _, at := range part.Values {
			stamp, message, err := messageAt(in, int64(at))
			if err == nil {
				err = s.Add(stamp, message)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
