package can

import (
	"bytes"
	"context"
	"regexp"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/source"
)

// asc reads Vector's ASCII format. Each event starts with its time, and these are frames:
//
//	0.010000 1  18EBFF00x  Rx  d 4 09 0A 0B 0C  Length = 0 BitCount = 0
//	0.020000 CANFD  1 Rx  300  OptionalName  1 0 9 12 01 02 ...
type asc struct {
	base  uint64
	clock ascClock
	named int // frames that have a name in the place of their identifier
}

var ascBase = regexp.MustCompile(`(?i)^base\s+(hex|dec)(\s+timestamps\b|$)`)

func isASC(head []byte) bool {
	const headerLines = 10
	lines := headLines(head)
	if slices.ContainsFunc(lines[:min(len(lines), headerLines)], func(line words) bool { return ascBase.Match(line) }) {
		return true
	}
	// A piece cut from a longer log has no header.
	frames := 0
	for _, line := range lines {
		if (&asc{base: 16}).parse(line, &Frame{}) == frame {
			frames++
		}
	}
	return frames > 0 && 2*frames >= len(lines)
}

func readASC(ctx context.Context, l *log) error {
	d := &asc{base: 16}
	err := l.readLines(ctx, d)
	l.start = d.clock.start
	if d.named > 0 {
		l.recording.Warn("%d frames have a name in the place of their identifier, and are left out: log them in numeric, not symbolic, form", d.named)
	}
	return err
}

func (d *asc) parse(line words, f *Frame) verdict {
	word := line.next()
	if !d.clock.read(word) {
		d.header(word, line)
		return other
	}
	kind := d.event(line, f)
	if kind == frame {
		f.Time = d.clock.frameTime()
	}
	return kind
}

// event reads what follows a stamp.
func (d *asc) event(line words, f *Frame) verdict {
	word := line.next()
	if string(word) == "CANFD" {
		return d.flexibleFrame(line, f)
	}
	bus, ok := number(word, 10)
	id, direction := line.next(), line.next()
	if len(word) == 0 || ok && len(line) == 0 && !bytes.EqualFold(id, []byte("ErrorFrame")) && !isDirection(direction) {
		return damaged // cut before it shows what it is
	}
	if !ok || !isDirection(direction) {
		return other
	}
	f.Bus = uint16(bus)
	if kind := string(line.next()); kind == "r" || kind == "R" {
		return other
	} else if kind != "d" && kind != "D" {
		return damaged
	}
	code, ok := number(line.next(), 16)
	if !ok || line.payload(f, int(min(code, 8)), d.base) != frame {
		return damaged
	}
	if code > 8 {
		d.moreBytes(&line, f)
	}
	return d.identifier(id, line, f)
}

// moreBytes reads the bytes after the eighth. The format has none in a classic
// frame, but some converters write the frames of CAN FD in that form.
func (d *asc) moreBytes(line *words, f *Frame) {
	for ahead := *line; len(f.Data) < MaxPayload && ahead.payload(f, 1, d.base) == frame; {
		*line = ahead
	}
}

func (d *asc) flexibleFrame(line words, f *Frame) verdict {
	bus, ok := number(line.next(), 10)
	direction, id := line.next(), line.next()
	switch {
	case len(id) == 0:
		return damaged
	case !ok || !isDirection(direction) || bytes.EqualFold(id, []byte("ErrorFrame")):
		return other
	}
	f.Bus = uint16(bus)
	if _, isFlag := number(line.next(), 2); !isFlag { // the message's name comes before the first flag
		line.next()
	}
	_, _ = line.next(), line.next() // the second flag, and the length code
	size, ok := number(line.next(), 10)
	switch {
	case !ok || line.payload(f, int(size), d.base) != frame:
		return damaged
	case size == 0: // a remote frame
		return other
	}
	return d.identifier(id, line, f)
}

// identifier reads the identifier. A symbolic log has the message's name there, which
// may look like a hex number, and gives the identifier in decimal at the end of the line.
func (d *asc) identifier(word, rest []byte, f *Frame) verdict {
	const label = "ID = "
	read := func(word []byte, base uint64) bool {
		f.Extended = len(word) > 0 && word[len(word)-1]|' ' == 'x'
		if f.Extended {
			word = word[:len(word)-1]
		}
		id, ok := number(word, base)
		f.ID, f.Extended = uint32(id), f.Extended || id > 0x7FF
		return ok && id <= idMask
	}
	ok := read(word, d.base)
	if at := bytes.Index(rest, []byte(label)); at >= 0 && (!ok || word[0] > '9') {
		tail := words(rest[at+len(label):])
		ok = read(tail.next(), 10)
	}
	if !ok {
		d.named++
		return other
	}
	return frame
}

func (d *asc) header(first []byte, line words) {
	switch rest := strings.Fields(strings.ToLower(source.Name(line))); strings.ToLower(string(first)) {
	case "base":
		d.base, d.clock.deltas = 16, slices.Contains(rest, "relative")
		if slices.Contains(rest, "dec") {
			d.base = 10
		}
	case "date":
		d.clock.setDate(ascDate(rest))
	case "begin":
		if len(rest) > 0 && rest[0] == "triggerblock" {
			d.clock.beginBlock(ascDate(rest[1:]))
		}
	}
}
