package source

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"unicode/utf16"

	"zonescope/io/logfile/internal/cell"
)

// MaxLine is the length of the longest line, in bytes.
const MaxLine = 16 << 20

// Block gives some whole lines from a place on, which are valid until the next read. The file's
// last line may lack its end. After that, the block is empty.
func (r *Reader) Block(at int64) ([]byte, error) {
	return r.readUpTo(at, ChunkSize/4, func(raw []byte) int { return bytes.LastIndexByte(raw, '\n') + 1 })
}

// readUpTo reads ever more bytes, until length finds the end of a line in them or the file ends.
func (r *Reader) readUpTo(at, size int64, length func(raw []byte) int) ([]byte, error) {
	for ; size <= MaxLine; size *= 4 {
		raw, err := r.Bytes(at, min(size, r.Size()-at))
		if n := length(raw); n > 0 {
			return raw[:n], nil
		} else if int64(len(raw)) < size {
			return raw, err
		}
	}
	return nil, fmt.Errorf("line %d is longer than the limit of %d MiB", r.LineAt(at), MaxLine>>20)
}

// LineAt is the number of the line that has some byte. It reads the file up to there, so it is only for messages.
func (r *Reader) LineAt(place int64) int {
	in, line := NewReader(r.ctx, r.data), 1
	for at := int64(0); at < place; at += ChunkSize {
		raw, _ := in.Bytes(at, min(ChunkSize, place-at)) // the message matters more than its line
		line += bytes.Count(raw, []byte{'\n'})
	}
	return line
}

// DamagedAt reports a fault in the line that has some byte.
func (r *Reader) DamagedAt(place int64, format string, args ...any) error {
	return Damaged("line %d %s", r.LineAt(place), fmt.Sprintf(format, args...))
}

// Lines reads the parts of a file that are text. It knows where each line ends, so that binary data may follow.
type Lines struct {
	In *Reader
	// Wide says that the text is UTF-16 with the low byte first.
	Wide bool

	Text      string // the latest line, without the spaces and control characters at its ends
	Start, At int64  // where that line starts, and where the next does
	Err       error
}

// Next reads a line. It reports false at the end of the file, and after an error.
func (l *Lines) Next() bool {
	const usualLength = 256
	var raw []byte
	if l.Err == nil {
		raw, l.Err = l.In.readUpTo(l.At, usualLength, l.lineLength)
	}
	if len(raw) == 0 {
		return false
	}
	l.Text, l.Start, l.At = string(raw), l.At, l.At+int64(len(raw))
	if l.Wide {
		l.Text = FromUTF16(raw)
	}
	if l.Start == 0 {
		l.Text = strings.TrimPrefix(l.Text, "\ufeff")
	}
	l.Text = strings.TrimFunc(l.Text, func(r rune) bool { return r <= ' ' })
	return true
}

// Damaged reports a fault in the latest line.
func (l *Lines) Damaged(format string, args ...any) error {
	return l.In.DamagedAt(l.Start, format, args...)
}

// lineLength includes the line's end, and is 0 if there is none.
func (l *Lines) lineLength(raw []byte) int {
	if !l.Wide {
		return bytes.IndexByte(raw, '\n') + 1
	}
	for i := 0; i+1 < len(raw); i += 2 {
		if raw[i] == '\n' && raw[i+1] == 0 {
			return i + 2
		}
	}
	return 0
}

// NextWord gives where the first word from a place on starts and ends. Without one, both are the end of the text.
func NextWord(text []byte, from int) (start, end int) {
	for from < len(text) && text[from] <= ' ' {
		from++
	}
	end = from
	for end < len(text) && text[end] > ' ' {
		end++
	}
	return from, end
}

// ParseFloat reads a number as C prints it. What its libraries write for NaN and the infinities is NaN.
func ParseFloat(raw []byte) (value float64, ok bool) {
	if value, ok := cell.QuickFloat(raw); ok {
		return value, true
	}
	if value, ok := (&cell.Numbers{Mark: '.', Strict: true}).Float(string(raw)); ok {
		return value, true
	}
	word := strings.ToLower(strings.TrimLeft(string(raw), "+-"))
	return math.NaN(), strings.HasPrefix(word, "nan") || strings.HasPrefix(word, "inf") || strings.HasPrefix(word, "1.#")
}

// FromUTF16 decodes a text that has the low byte of each pair first.
func FromUTF16(raw []byte) string {
	units := make([]uint16, len(raw)/2)
	for i := range units {
		units[i] = binary.LittleEndian.Uint16(raw[2*i:])
	}
	return string(utf16.Decode(units))
}
