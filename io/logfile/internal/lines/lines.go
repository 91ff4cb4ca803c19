// Package lines turns the bytes of a text file into blocks of whole lines.
package lines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

const (
	// BlockSize is the usual size of a block: large enough to be worth a
	// goroutine, and small enough to stay in a processor's cache.
	BlockSize = 128 << 10
	// MaxLine is the length of the longest line, in bytes.
	MaxLine = 4 << 20
	// maxNULs is the longest run of NUL bytes, such as a logger leaves in the
	// unused part of its file.
	maxNULs = 256 << 20
	// Folded stands for a line end inside a quoted cell, or inside a record of several lines.
	Folded = '\v'
)

// Block is some lines of a text. Each ends in \n, and none has \r or NUL.
type Block struct {
	Text []byte
	Line int // the number of the first, from 1
	// Last says that the text is known to end here, and Open that it does so
	// without a line end.
	Last, Open bool
}

// Reader reads blocks.
type Reader struct {
	// Live makes Next return as soon as it has a line, without filling the block.
	Live bool
	// KeepsTail has the last two blocks kept for [Reader.Tail].
	KeepsTail bool
	// Opens, if set, has the lines folded as by [FoldRecords].
	Opens func(line string) bool

	tail    [2][]byte
	source  io.Reader
	rest    []byte // the start of the next line
	line    int
	afterCR bool
	nuls    int
	ended   bool
}

// NewReader reads the text that [Decode] gives.
func NewReader(text io.Reader) *Reader { return &Reader{source: text, line: 1} }

// Next reads the next block, into buffer if that is large enough. After the last
// it returns io.EOF.
func (r *Reader) Next(buffer []byte) (Block, error) {
	text := append(buffer[:0], r.rest...)
	whole, count := 0, 0
	for whole == 0 && !r.ended {
		if len(text) > MaxLine {
			return Block{}, fmt.Errorf("line %d is longer than %d MB: this is not a log", r.line, MaxLine>>20)
		}
		known := len(text)
		var err error
		text, err = r.read(text)
		if err != nil {
			return Block{}, err
		}
		text, known = dropMarks(text, known)
		if !r.ended && bytes.IndexByte(text[known:], '\n') >= 0 {
			whole, count = fold(text[:bytes.LastIndexByte(text, '\n')+1], false)
			if r.Opens != nil {
				whole = FoldRecords(text[:whole], r.Opens, false)
				count = Block{Text: text[:whole]}.Count()
			}
		}
	}
	block := Block{Line: r.line, Last: r.ended}
	if r.ended {
		if len(text) == 0 {
			return Block{}, io.EOF
		}
		block.Open = text[len(text)-1] != '\n'
		if block.Open {
			text = append(text, '\n')
		}
		whole, count = fold(text, true)
		if r.Opens != nil {
			FoldRecords(text, r.Opens, true)
		}
	}
	block.Text, r.rest = text[:whole], append(r.rest[:0], text[whole:]...)
	r.line += count
	if r.KeepsTail {
		r.tail = [2][]byte{r.tail[1], append(r.tail[0][:0], block.Text...)}
	}
	return block, nil
}

// read appends more of the source to text.
func (r *Reader) read(text []byte) ([]byte, error) {
	if cap(text)-len(text) < BlockSize/2 {
		text = append(make([]byte, 0, 2*len(text)+BlockSize), text...) // unlike slices.Grow, this touches no spare pages
	}
	room := text[len(text):min(cap(text), len(text)+BlockSize)]
	n := 0
	for n < len(room) && !r.ended && (n == 0 || !r.Live) {
		more, err := r.source.Read(room[n:])
		n += more
		r.ended = errors.Is(err, io.EOF)
		if err != nil && !r.ended {
			return nil, err
		}
	}
	kept := r.clean(room[:n])
	r.nuls += n
	if kept > 0 {
		r.nuls = 0
	}
	if r.nuls > maxNULs {
		return nil, fmt.Errorf("line %d has more than %d MB of NUL bytes: this is not a log", r.line, maxNULs>>20)
	}
	return text[:len(text)+kept], nil
}

// clean drops NULs and makes each line end a \n, in place. It returns the new length.
func (r *Reader) clean(text []byte) int {
	if !r.afterCR && bytes.IndexByte(text, '\r') < 0 && bytes.IndexByte(text, 0) < 0 && bytes.IndexByte(text, endOfFile) < 0 {
		return len(text)
	}
	n, afterCR := 0, r.afterCR
	for _, c := range text {
		switch {
		case c > endOfFile:
			afterCR = false
		case c == 0 || c == endOfFile:
			continue
		case c == '\n' && afterCR:
			afterCR = false
			continue
		case c == '\r':
			c, afterCR = '\n', true
		default:
			afterCR = false
		}
		text[n] = c
		n++
	}
	r.afterCR = afterCR
	return n
}

// dropMarks removes the byte-order marks that programs leave at each line they
// append. Text is free of them up to from. It returns where it began to look.
func dropMarks(text []byte, from int) ([]byte, int) {
	mark := []byte("\ufeff")
	from = max(0, from-len(mark)+1)
	if !bytes.Contains(text[from:], mark) {
		return text, from
	}
	return append(text[:from], bytes.ReplaceAll(text[from:], mark, nil)...), from
}

// endOfFile is the byte with which DOS programs end a text.
const endOfFile = 0x1a

// Count is the number of lines in b, as an editor would count them.
func (b Block) Count() int {
	return bytes.Count(b.Text, []byte{'\n'}) + bytes.Count(b.Text, []byte{Folded})
}

// Lines is the number of lines read so far.
func (r *Reader) Lines() int { return r.line - 1 }

// Tail is the last lines that have been read.
func (r *Reader) Tail() string { return string(r.tail[0]) + string(r.tail[1]) }
