package ulog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/source"
)

const (
	headerSize, messageHeaderSize = 16, 3
	// syncMessage is written now and then, so that a reader can go on after damage.
	syncMessage = "\x08\x00S\x2F\x73\x13\x20\x25\x0C\xBB\x12"
)

// loss is messages that are missing: a dropout of the logger with its length in microseconds, or a fault of the file.
type loss struct {
	duration int64
	fault    string
}

// scanner is one pass over the messages.
type scanner struct {
	*file
	data func(t *topic, stated int64, message []byte) error
	lose func(loss)

	byID       [1 << 16]*topic // nil for one that is left out
	subscribed [1 << 16]bool
	// ends are where the parts of the file end. After a crash, more is appended to a part that was cut off.
	ends []int64
}

var errMalformed = errors.New("malformed message")

func (f *file) scan(data func(t *topic, stated int64, message []byte) error, lose func(loss)) error {
	s := &scanner{file: f, data: data, lose: lose, ends: []int64{f.Size}}
	for at, count := int64(headerSize), 0; at < f.Size; count++ {
		if count%(1<<14) == 0 {
			f.options.Tell(at, f.Size)
		}
		next, err := s.read(at)
		if errors.Is(err, errMalformed) {
			next, err = s.resume(at + 1)
			lose(loss{fault: fmt.Sprintf("bytes %d to %d are damaged", at, next)})
		}
		if err != nil {
			return err
		}
		at = next
	}
	return nil
}

// read takes the message at a place, and gives the place of the next.
func (s *scanner) read(at int64) (next int64, err error) {
	for s.ends[0] <= at {
		s.ends = s.ends[1:]
	}
	header, err := s.in.Bytes(at, min(messageHeaderSize, s.ends[0]-at))
	if err != nil {
		return 0, err
	}
	next = at + messageHeaderSize
	if len(header) == messageHeaderSize {
		if header[2] < 'A' || header[2] > 'Z' {
			return 0, errMalformed
		}
		next += int64(binary.LittleEndian.Uint16(header))
	}
	if next > s.ends[0] {
		if len(s.ends) == 1 {
			s.lose(loss{fault: "its last message is cut short"})
		}
		return s.ends[0], nil
	}
	kind := header[2]
	body, err := s.in.Bytes(at+messageHeaderSize, next-at-messageHeaderSize)
	if err != nil {
		return 0, err
	}
	return next, s.take(kind, body)
}

// take passes over parameters, information and logged texts, and over the kinds that later versions may add.
func (s *scanner) take(kind byte, body []byte) error {
	switch {
	case kind == 'D' && len(body) >= 2:
		id := binary.LittleEndian.Uint16(body)
		t, known := s.byID[id], s.subscribed[id]
		switch message := body[2:]; {
		case known && t == nil:
			return nil
		case known && t.fits(len(message)):
			return s.data(t, t.stampOf(message), message)
		}
		return errMalformed
	case kind == 'O' && len(body) == 2:
		if duration := 1000 * int64(binary.LittleEndian.Uint16(body)); duration > 0 {
			s.lose(loss{duration: duration})
		}
	case kind == 'F':
		return s.types.define(string(body))
	case kind == 'A' && len(body) > 3:
		return s.subscribe(binary.LittleEndian.Uint16(body[1:]), source.Name(body[3:]), body[0])
	case kind == 'B' && len(body) >= 40:
		return s.readFlags(body)
	}
	return nil
}

func (s *scanner) readFlags(body []byte) error {
	const appended = 1
	incompatible := binary.LittleEndian.Uint64(body[8:])
	if incompatible&^appended != 0 {
		return errors.New("the log uses a feature of a later version of ULog, or is encrypted: convert it with ulog2csv")
	}
	for i := 16; i < 40 && incompatible != 0 && len(s.ends) < 4; i += 8 {
		if end := int64(binary.LittleEndian.Uint64(body[i:])); 0 < end && end < s.Size {
			s.ends = append(s.ends, end)
		}
	}
	slices.Sort(s.ends)
	return nil
}

func (s *scanner) subscribe(id uint16, typeName string, instance byte) error {
	name := typeName
	if instance > 0 {
		name = fmt.Sprint(typeName, "_", instance)
	}
	key := fmt.Sprint(typeName, " ", instance)
	if _, known := s.byName[key]; !known {
		if len(s.byName) >= source.MaxChannels {
			return source.ErrTooManyChannels
		}
		layout, err := s.types.layOut(typeName)
		s.byName[key] = nil
		switch {
		case errors.Is(err, source.ErrTooManyChannels):
			return err
		case err != nil:
			s.Omit(name, err.Error())
		default:
			s.byName[key] = &topic{name: name, layout: layout}
			s.topics = append(s.topics, s.byName[key])
		}
	}
	s.byID[id], s.subscribed[id] = s.byName[key], true
	return nil
}

// resume gives the place of the next message that can be trusted, or the end of the file's part.
func (s *scanner) resume(from int64) (int64, error) {
	for ; from < s.ends[0]; from++ {
		if trusted, err := s.isTrusted(from); trusted || err != nil {
			return from, err
		}
	}
	return s.ends[0], nil
}

// isTrusted reports whether a place has a sync message or, since not every logger
// writes those, several messages in a row whose data fit their topics.
func (s *scanner) isTrusted(at int64) (bool, error) {
	const inARow, idSize = 3, 2
	for range inARow {
		raw, err := s.in.Bytes(at, min(int64(len(syncMessage)), s.ends[0]-at))
		if isSync := string(raw) == syncMessage; isSync || len(raw) < len(syncMessage) || raw[2] != 'D' {
			return isSync, err
		}
		size, t := int(binary.LittleEndian.Uint16(raw)), s.byID[binary.LittleEndian.Uint16(raw[messageHeaderSize:])]
		if t == nil || !t.fits(size-idSize) {
			return false, nil
		}
		at = min(at+messageHeaderSize+int64(size), s.ends[0])
	}
	return true, nil
}
