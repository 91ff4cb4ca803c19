package can

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"math"

	"zonescope/io/logfile/internal/source"
)

// maxLine is the longest line of a text log. A frame of 64 bytes takes about 350.
const maxLine = 256 << 10

// verdict is what a line of a text log turned out to be.
type verdict uint8

const (
	other   verdict = iota // a header, a comment, or an event that has no payload
	frame                  // a data frame
	damaged                // the start of a data frame, or nothing that the format knows
)

// dialect reads the lines of one text format. It may remember what the header said.
type dialect interface {
	parse(line words, f *Frame) verdict
}

// byteOrderMark is what Windows editors put before UTF-8.
var byteOrderMark = []byte("\xef\xbb\xbf")

// headLines is the lines of a file's first bytes, of which the last may be cut.
func headLines(head []byte) (lines []words) {
	for line := range bytes.Lines(bytes.TrimPrefix(head, byteOrderMark)) {
		if line = bytes.TrimSpace(line); len(line) > 0 {
			lines = append(lines, line)
		}
	}
	return lines
}

// readLines adds the frames of a text log. A few damaged lines are skipped with a
// warning, as a logger that loses power leaves them. Many mean a damaged file.
func (l *log) readLines(ctx context.Context, d dialect) error {
	const fewLines, share = 10, 100
	in := bufio.NewReaderSize(io.NewSectionReader(l.data, 0, l.data.Size()), maxLine)
	f := Frame{Data: make([]byte, 0, MaxPayload)}
	var done int64
	var frames, bad, firstBad int
	for number := 1; ; number++ {
		line, err := in.ReadSlice('\n')
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			return source.Damaged("line %d is longer than the limit of %d KiB", number, maxLine>>10)
		case err != nil && !errors.Is(err, io.EOF):
			return err
		}
		if done += int64(len(line)); number == 1 {
			line = bytes.TrimPrefix(line, byteOrderMark)
		}
		switch f.Data = f.Data[:0]; d.parse(line, &f) {
		case frame:
			frames++
			if err := l.Add(&f); err != nil {
				return err
			}
		case damaged:
			if bad++; bad == 1 {
				firstBad = number
			}
			if bad > fewLines+frames/share {
				return source.Damaged("line %d is not a whole frame, and neither are %d more of the first %d lines", firstBad, bad-1, number)
			}
		}
		if err != nil {
			break
		}
		if number%(1<<16) == 0 {
			if err := l.reached(ctx, done); err != nil {
				return err
			}
		}
	}
	if bad > 0 {
		l.recording.Warn("line %d is not a whole frame and is skipped%s", firstBad, andMore(bad))
	}
	return nil
}

// words is the rest of a line.
type words []byte

// next takes the next word, which is empty at the end of the line.
func (w *words) next() []byte {
	line, start := *w, 0
	for start < len(line) && line[start] <= ' ' {
		start++
	}
	end := start
	for end < len(line) && line[end] > ' ' {
		end++
	}
	*w = line[end:]
	return line[start:end]
}

// payload takes size bytes that are written as a word each.
func (w *words) payload(f *Frame, size int, base uint64) verdict {
	if size > MaxPayload {
		return damaged
	}
	for range size {
		word := w.next()
		value, ok := number(word, base)
		// One hex digit is what remains of a byte where a line is cut.
		if !ok || value > math.MaxUint8 || base == 16 && len(word) == 1 && len(*w) == 0 {
			return damaged
		}
		f.Data = append(f.Data, byte(value))
	}
	return frame
}

// digitValues has the value of each hex digit, and 255 for other bytes.
var digitValues = func() (values [256]byte) {
	for i := range values {
		values[i] = math.MaxUint8
	}
	for i := range byte(16) {
		values["0123456789abcdef"[i]], values["0123456789ABCDEF"[i]] = i, i
	}
	return values
}()

// number reads a word of up to 12 digits. It is here for speed: a log has many millions.
func number(word []byte, base uint64) (value uint64, ok bool) {
	for _, c := range word {
		digit := uint64(digitValues[c])
		if digit >= base {
			return 0, false
		}
		value = value*base + digit
	}
	return value, 0 < len(word) && len(word) <= 12
}

// The nanoseconds in the units that stamps are written in.
const second, millisecond = 1e9, 1e6

// nanoseconds reads a decimal time exactly. Digits beyond a nanosecond are dropped.
func nanoseconds(word []byte, unit int64) (int64, bool) {
	if len(word) > 1 && word[0] == '-' && word[1] != '-' {
		time, ok := nanoseconds(word[1:], unit)
		return -time, ok
	}
	point := 0
	for point < len(word) && word[point] != '.' && word[point] != ',' {
		point++
	}
	whole, ok := number(word[:point], 10)
	if !ok || whole >= uint64(math.MaxInt64/unit) {
		return 0, false
	}
	time := int64(whole) * unit
	for _, c := range word[min(point+1, len(word)):] {
		if c < '0' || c > '9' {
			return 0, false
		}
		unit /= 10
		time += int64(c-'0') * unit
	}
	return time, true
}

// isDirection tells whether a word says that a frame was received or sent.
func isDirection(word []byte) bool {
	return len(word) == 2 && (word[0]|' ' == 'r' || word[0]|' ' == 't') && word[1]|' ' == 'x'
}
