package source

import (
	"cmp"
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

	// heads has varints for each message: the step from the stamp before, and the size. A short message follows those.
	// A long one is in bodies, where a pass over the stamps need not read it, and its place there follows instead.
	heads, bodies store.Spool
	unsorted      bool
}

const (
	shortMessage = 16
	maxHead      = 2*binary.MaxVarintLen64 + shortMessage
)

// Add takes the next message, and does not keep its bytes.
func (s *Stream) Add(stamp int64, message []byte) error {
	head := s.heads.AvailableBuffer()
	if cap(head) < maxHead {
		head = make([]byte, 0, maxHead)
	}
	head = binary.AppendUvarint(binary.AppendVarint(head, stamp-s.Last), uint64(len(message)))
	s.unsorted = s.unsorted || s.Count > 0 && stamp < s.Last
	s.Count, s.Last = s.Count+1, stamp
	if len(message) <= shortMessage {
		_, err := s.heads.Write(append(head, message...))
		return err
	}
	_, errHead := s.heads.Write(binary.AppendUvarint(head, uint64(s.bodies.Size())))
	_, errBody := s.bodies.Write(message)
	return cmp.Or(errHead, errBody)
}

// streamReader reads the messages of a stream. Without bodies it gives nil for the long ones.
type streamReader struct{ heads, bodies *Reader }

func (s *Stream) newReader(ctx context.Context) streamReader {
	return streamReader{NewReader(ctx, s.heads.Section()), NewReader(ctx, s.bodies.Section())}
}

// messageAt reads the message whose head is at some place. Its bytes are valid until the next read.
func (r streamReader) messageAt(at int64) (step int64, message []byte, next int64, err error) {
	head, err := r.heads.Bytes(at, min(maxHead, r.heads.Size()-at))
	if err != nil {
		return 0, nil, 0, err
	}
	step, n := binary.Varint(head)
	if size := int(head[n]); size <= shortMessage { // whose varint is one byte
		return step, head[n+1:][:size], at + int64(n+1+size), nil
	}
	size, m := binary.Uvarint(head[n:])
	place, k := binary.Uvarint(head[n+m:])
	if r.bodies != nil {
		message, err = r.bodies.Bytes(int64(place), int64(size))
	}
	return step, message, at + int64(n+m+k), err
}

func (r streamReader) each(count int64, visit func(stamp int64, message []byte)) error {
	for stamp, at := int64(0), int64(0); count > 0; count-- {
		step, message, next, err := r.messageAt(at)
		if err != nil {
			return err
		}
		stamp, at = stamp+step, next
		visit(stamp, message)
	}
	return nil
}

// Each implements [Rows].
func (s *Stream) Each(ctx context.Context, count int64, visit func(stamp int64, message []byte)) error {
	return s.newReader(ctx).each(min(count, s.Count), visit)
}

// Stamps is the stream for a sender that does not look at the messages.
func (s *Stream) Stamps() Rows { return stampsOf{s} }

type stampsOf struct{ *Stream }

func (s stampsOf) Each(ctx context.Context, count int64, visit func(int64, []byte)) error {
	return streamReader{heads: NewReader(ctx, s.heads.Section())}.each(min(count, s.Count), visit)
}

// Sort puts the messages in the order of their stamps. It sorts their places, and then copies them.
func (s *Stream) Sort(ctx context.Context) error {
	if !s.unsorted {
		return nil
	}
	unsorted := *s
	in, writer := unsorted.newReader(ctx), store.NewWriter()
	for stamp, at := int64(0), int64(0); at < in.heads.Size(); {
		step, _, next, err := streamReader{heads: in.heads}.messageAt(at)
		if err == nil {
			err = writer.Add(signal.Time(stamp+step), float64(at))
		}
		if err != nil {
			return err
		}
		stamp, at = stamp+step, next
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
		for i, at := range part.Values {
			_, message, _, err := in.messageAt(int64(at))
			if err == nil {
				err = s.Add(int64(part.Stamps[i]), message)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
