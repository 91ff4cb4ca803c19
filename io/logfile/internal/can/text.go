package can

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"

	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/source"
)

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

// eachLine visits the lines of a text, in any encoding that its first bytes show and with any line ends.
func eachLine(head []byte, raw io.Reader, visit func(number int, line words) error) error {
	encoding, err := lines.Detect(head, "")
	if err != nil {
		return err
	}
	text, err := encoding.Decode(raw)
	if err != nil {
		return err
	}
	var block lines.Block
	for in := lines.NewReader(text); ; {
		block, err = in.Next(block.Text)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if bytes.IndexByte(block.Text, lines.Folded) >= 0 { // quotes mean nothing here
			block.Text = bytes.ReplaceAll(block.Text, []byte{lines.Folded}, []byte{'\n'})
		}
		number, last := block.Line, block.Line+block.Count()-1
		for line := range bytes.Lines(block.Text) {
			// A line that the file does not end is passed without its end, as it may be cut.
			if block.Open && number == last {
				line = line[:len(line)-1]
			}
			if err := visit(number, line); err != nil {
				return err
			}
			number++
		}
	}
}

// headLines is the lines of a file's first bytes, of which the last may be cut. A binary file has none.
func headLines(head []byte) (all []words) {
	_ = eachLine(head, bytes.NewReader(head), func(_ int, line words) error {
		line = bytes.TrimSpace(line)
		if len(line) > 0 {
			all = append(all, bytes.Clone(line))
		}
		return nil
	})
	return all
}

// readLines adds the frames of a text log. A few damaged lines are skipped with a
// warning, as a logger that loses power leaves them. Many mean a damaged file.
func (l *log) readLines(ctx context.Context, d dialect) error {
	const fewLines, share, progressEvery = 10, 100, 1 << 16
	raw := io.NewSectionReader(l.data, 0, l.data.Size())
	f := Frame{Data: make([]byte, 0, MaxPayload)}
	var frames, bad, firstBad int
	var last int64 // the time of the latest frame
	lost := &l.recording.LeftOut
	err := eachLine(l.head, raw, func(number int, line words) error {
		if number%progressEvery == 0 {
			done, _ := raw.Seek(0, io.SeekCurrent) // which cannot fail
			if err := l.reached(ctx, done); err != nil {
				return err
			}
		}
		f.Data = f.Data[:0]
		switch d.parse(line, &f) {
		case frame:
			if lost.Open {
				lost.Close(source.Decimal(f.Time, 9))
			}
			frames, last = frames+1, f.Time
			return l.Add(&f)
		case damaged:
			bad++
			if frames > 0 {
				lost.After(source.Decimal(last, 9))
			}
			if bad == 1 {
				firstBad = number
			}
			if bad > fewLines+frames/share {
				return source.Damaged("line %d is not a whole frame, and neither are %d more of the first %d lines", firstBad, bad-1, number)
			}
		}
		return nil
	})
	lost.Rows = bad
	if bad > 0 {
		l.recording.Warn("line %d is not a whole frame and is skipped%s", firstBad, andMore(bad))
	}
	return err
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
		// One hex digit is what remains of a byte where the file is cut.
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

// isDirection reports whether a word says that a frame was received or sent.
func isDirection(word []byte) bool {
	return len(word) == 2 && (word[0]|' ' == 'r' || word[0]|' ' == 't') && word[1]|' ' == 'x'
}
