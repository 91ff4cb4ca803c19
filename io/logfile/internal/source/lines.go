package source

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"unicode/utf16"

	"zonescope/io/logfile/internal/cell"
)

// maxLine is the length of the longest line, in bytes.
const maxLine = 16 << 20

// Lines reads the parts of a file that are text. It knows where each line ends, so that binary data may follow.
type Lines struct {
	In *Reader
	// Wide says that the text is UTF-16 with the low byte first.
	Wide bool
	// Progress, if not nil, is told now and then how far the reading has come.
	Progress func(done, total int64)

	Text   string // the latest line, without the spaces and control characters at its ends
	Number int    // of that line, from 1
	Open   bool   // the file ends within that line
	At     int64  // where the next line starts
	Err    error

	ahead string // the bytes from At on that have been read
}

// Next reads a line. It reports false at the end of the file, and after an error.
func (l *Lines) Next() bool {
	length := l.lineLength()
	for length < 0 && l.readMore() {
		length = l.lineLength()
	}
	l.Open = length < 0
	if l.Open {
		length = len(l.ahead)
	}
	if length == 0 || l.Err != nil {
		return false
	}
	l.Text, l.ahead, l.At, l.Number = l.ahead[:length], l.ahead[length:], l.At+int64(length), l.Number+1
	if l.Wide {
		l.Text = FromUTF16([]byte(l.Text))
	}
	if l.Number == 1 {
		l.Text = strings.TrimPrefix(l.Text, "\ufeff")
	}
	text := l.Text
	for text != "" && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	for text != "" && text[0] <= ' ' {
		text = text[1:]
	}
	l.Text = text
	return true
}

// CutWord gives the first word of a text, which is "" if there is none, and what follows that.
func CutWord(text string) (word, rest string) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	return text[start:end], text[end:]
}

// Skip passes over some bytes.
func (l *Lines) Skip(n int64) { l.At, l.ahead = l.At+n, "" }

// Damaged reports a fault in the latest line.
func (l *Lines) Damaged(format string, args ...any) error {
	return Damaged("line %d %s", l.Number, fmt.Sprintf(format, args...))
}

// lineLength includes the line's end, and is -1 if that has not been read.
func (l *Lines) lineLength() int {
	if l.Wide {
		for i := 0; i+1 < len(l.ahead); i += 2 {
			if l.ahead[i:i+2] == "\n\x00" {
				return i + 2
			}
		}
	} else if end := strings.IndexByte(l.ahead, '\n'); end >= 0 {
		return end + 1
	}
	return -1
}

func (l *Lines) readMore() bool {
	const window = 32 << 10
	have, left := int64(len(l.ahead)), l.In.Size()-l.At
	if have > maxLine {
		l.Err = fmt.Errorf("line %d is longer than the limit of %d MiB", l.Number+1, maxLine>>20)
	}
	if have >= left || l.Err != nil {
		return false
	}
	if l.Progress != nil {
		l.Progress(l.At, l.In.Size())
	}
	raw, err := l.In.Bytes(l.At, min(2*have+window, left))
	l.ahead, l.Err = string(raw), err
	return err == nil
}

// ParseFloat reads a number as C prints it. What its libraries write for NaN and the infinities is NaN.
func ParseFloat(numbers *cell.Numbers, word string) (value float64, ok bool) {
	if value, ok := numbers.Float(word); ok {
		return value, true
	}
	word = strings.ToLower(strings.TrimLeft(word, "+-"))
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
