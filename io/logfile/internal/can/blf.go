package can

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/klauspost/compress/zlib"

	"zonescope/io/logfile/internal/source"
)

// Vector's binary format is a header and then objects. Nearly all of those are
// containers, whose contents, mostly compressed, join up to one more run of objects.
const (
	blfMark, objectMark = "LOGG", "LOBJ"

	blfHeaderSize       = 72 // as far as it is read
	objectHeaderSize    = 16 // the part that all objects have
	containerHeaderSize = 32
	// maxObject bounds an object and a container's contents. They have 128 KiB as a rule.
	maxObject = 64 << 20
)

// The types of object that are read.
const (
	classicObject    = 1
	containerObject  = 10
	classicObject2   = 86
	flexibleObject   = 100
	flexibleObject64 = 101
)

var le = binary.LittleEndian

func isBLF(head []byte) bool {
	// The size that follows has zero bytes, which no text has.
	return bytes.HasPrefix(head, []byte(blfMark)) && (len(head) < 8 || head[7] == 0)
}

// blf reads the objects of a file.
type blf struct {
	*log
	in       *source.Reader
	inflater io.ReadCloser
	pending  []byte // contents of containers that are not yet a whole object
	unpacked []byte
	budget   int64 // of bytes to unpack
	frame    Frame
}

func readBLF(ctx context.Context, l *log) error {
	b := &blf{log: l, in: source.NewReader(ctx, l.data), budget: source.MaxUnpacked(l.data.Size())}
	header, err := b.in.Bytes(0, blfHeaderSize)
	if err != nil {
		return err
	}
	at, claimed := int64(le.Uint32(header[4:])), int64(le.Uint64(header[16:]))
	l.start = systemTime(header[40:])
	if at < blfHeaderSize {
		return source.Damaged("its header claims to have %d bytes", at)
	}
	// A writer fills in the file's size when it closes it.
	closed := claimed > at
	if closed && claimed > l.data.Size() {
		return fmt.Errorf("%w: it has %d of its %d bytes", source.ErrCutShort, l.data.Size(), claimed)
	}
	for at < l.data.Size() {
		object, next, err := b.objectAt(at)
		if err != nil {
			return err
		}
		if object == nil && next < l.data.Size() {
			if closed && next < claimed {
				return fmt.Errorf("%w or damaged: the object at byte %d does not end", source.ErrCutShort, next)
			}
			l.recording.Warn("the recording was not closed properly; it is read as far as it is whole")
			return nil
		}
		if object != nil {
			if err := b.outerObject(object, at); err != nil {
				return err
			}
		}
		at = next
		if b.reached(ctx, at) != nil {
			return ctx.Err()
		}
	}
	if len(b.pending) >= objectHeaderSize {
		l.recording.Warn("the last event of the recording is not whole, and is left out")
	}
	return nil
}

// systemTime reads Windows's SYSTEMTIME: the year, the month, the weekday, the day and so on.
func systemTime(raw []byte) time.Time {
	field := func(i int) int { return int(le.Uint16(raw[2*i:])) }
	if field(0) < 1970 || field(0) > 2200 {
		return time.Time{}
	}
	return time.Date(field(0), time.Month(field(1)), field(3), field(4), field(5), field(6), field(7)*1e6, time.UTC)
}

// maxPadding is the most bytes between objects. Which objects are padded, and
// by how much, depends on the writer, so the next one is looked for.
const maxPadding = 7

// skipPadding finds the next object. It reports false if none can start soon enough.
func skipPadding(data []byte) (int, bool) {
	for at := range maxPadding + 1 {
		if rest := data[at:]; len(rest) < len(objectMark) || string(rest[:len(objectMark)]) == objectMark {
			return at, true
		}
	}
	return 0, false
}

// objectAt returns the next object in the file and the place after it. If the
// file ends first, it returns nil and the place of what is left.
func (b *blf) objectAt(at int64) (object []byte, next int64, err error) {
	left := b.in.Size() - at
	head, err := b.in.Bytes(at, min(left, maxPadding+objectHeaderSize))
	if err != nil {
		return nil, 0, err
	}
	padding, ok := skipPadding(head)
	switch {
	case left <= maxPadding && len(bytes.Trim(head, "\x00")) == 0:
		return nil, b.in.Size(), nil
	case !ok:
		return nil, 0, source.Damaged("there is no object at byte %d", at)
	case len(head) < padding+objectHeaderSize:
		return nil, at, nil
	}
	size := int64(le.Uint32(head[padding+8:]))
	switch {
	case size < objectHeaderSize || size > maxObject:
		return nil, 0, source.Damaged("the object at byte %d claims to have %d bytes", at, size)
	case int64(padding)+size > left:
		return nil, at, nil
	}
	at += int64(padding)
	object, err = b.in.Bytes(at, size)
	return object, at + size, err
}

// outerObject reads an object that lies in the file itself.
func (b *blf) outerObject(object []byte, at int64) (err error) {
	const stored, deflated = 0, 2
	if le.Uint32(object[12:]) != containerObject {
		return b.event(object)
	}
	if len(object) < containerHeaderSize {
		return source.Damaged("the container at byte %d has no header", at)
	}
	contents := object[containerHeaderSize:]
	switch method, size := le.Uint16(object[16:]), int64(le.Uint32(object[24:])); method {
	case stored:
	case deflated:
		b.budget -= size
		if size > maxObject || b.budget < 0 {
			return fmt.Errorf("the container at byte %d claims to unpack to more than the limit for the file's size", at)
		}
		contents, err = b.inflate(contents, size)
		if err != nil {
			return source.Damaged("the compressed data at byte %d cannot be unpacked: %w", at, err)
		}
	default:
		return source.Damaged("the container at byte %d has the unknown compression %d", at, method)
	}
	b.pending = append(b.pending, contents...)
	return b.innerObjects(at)
}

func (b *blf) inflate(packed []byte, size int64) (_ []byte, err error) {
	if b.inflater == nil {
		b.inflater, err = zlib.NewReader(bytes.NewReader(packed))
	} else {
		err = b.inflater.(zlib.Resetter).Reset(bytes.NewReader(packed), nil)
	}
	if err == nil {
		b.unpacked, err = source.Unpack(b.unpacked, b.inflater, size)
	}
	return b.unpacked, err
}

// innerObjects reads the pending objects that are whole.
func (b *blf) innerObjects(container int64) error {
	rest := b.pending
	for {
		padding, ok := skipPadding(rest)
		if !ok {
			return source.Damaged("the container at byte %d holds something other than objects", container)
		}
		if len(rest) < padding+objectHeaderSize {
			break
		}
		size := int64(le.Uint32(rest[padding+8:]))
		if size < objectHeaderSize || size > maxObject {
			return source.Damaged("an object in the container at byte %d claims to have %d bytes", container, size)
		}
		if int64(len(rest)-padding) < size {
			break
		}
		if err := b.event(rest[padding:][:size]); err != nil {
			return err
		}
		rest = rest[padding:][size:]
	}
	if len(rest) < len(b.pending) {
		b.pending = append(b.pending[:0], rest...)
	}
	return nil
}

// event adds the frame that an object holds, if it holds one.
func (b *blf) event(object []byte) error {
	const stampEnd, tenMicroseconds = 32, 1
	var parse func(body []byte, headerSize int, f *Frame) verdict
	switch le.Uint32(object[12:]) {
	case classicObject, classicObject2:
		parse = parseClassic
	case flexibleObject:
		parse = parseFlexible
	case flexibleObject64:
		parse = parseFlexible64
	default:
		return nil
	}
	result, f := damaged, &b.frame
	if headerSize := int(le.Uint16(object[4:])); stampEnd <= headerSize && headerSize <= len(object) {
		// Both versions of the header have the stamp's unit and the stamp in these places.
		f.Time = int64(le.Uint64(object[24:]))
		if le.Uint32(object[16:]) == tenMicroseconds {
			f.Time *= 10_000
		}
		result = parse(object[headerSize:], headerSize, f)
	}
	switch result {
	case damaged:
		return source.Damaged("a frame is longer than the object that holds it")
	case other:
		return nil
	}
	f.Extended = f.ID&extendedBit != 0
	return b.Add(f)
}

// transmitRequest is the direction of a frame that was handed to the bus, and is logged again once it is sent.
const transmitRequest = 2

// isRequest tells from the flags of the older objects that they hold no frame with values.
func isRequest(flags byte) bool {
	const remote, direction = 0x80, 0x0F
	return flags&remote != 0 || flags&direction == transmitRequest
}

func parseClassic(body []byte, _ int, f *Frame) verdict {
	if len(body) < 16 {
		return damaged
	}
	if isRequest(body[2]) {
		return other
	}
	f.Bus, f.ID, f.Data = le.Uint16(body), le.Uint32(body[4:]), body[8:][:min(body[3], 8)]
	return frame
}

func parseFlexible(body []byte, _ int, f *Frame) verdict {
	const dataAt = 20
	if len(body) < dataAt+MaxPayload {
		return damaged
	}
	if isRequest(body[2]) {
		return other
	}
	f.Bus, f.ID, f.Data = le.Uint16(body), le.Uint32(body[4:]), body[dataAt:][:min(body[14], MaxPayload)]
	return frame
}

func parseFlexible64(body []byte, headerSize int, f *Frame) verdict {
	const dataAt, remote = 40, 0x10
	if len(body) < dataAt {
		return damaged
	}
	if le.Uint32(body[12:])&remote != 0 || body[34] == transmitRequest {
		return other
	}
	// More fields may follow the data. Their place is counted from the start of the object.
	data, size := body[dataAt:], int(min(body[2], MaxPayload))
	if more := int(body[35]); more != 0 {
		data = data[:min(max(more-headerSize-dataAt, 0), len(data))]
	}
	// Vector's own tools read the bytes that an object claims and lacks as zeros.
	if len(data) < size {
		data = append(bytes.Clone(data), make([]byte, size-len(data))...)
	}
	f.Bus, f.ID, f.Data = uint16(body[0]), le.Uint32(body[4:]), data[:size]
	return frame
}
