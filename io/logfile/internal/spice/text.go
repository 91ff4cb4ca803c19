package spice

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// A point that is written out is words: its number, and then the value of each variable. Opening the
// file makes an index, whose entries have the first value, and where the others start and end.
const entrySize = 3 * 8

// errWideText asks for the file to be read again, after [narrow].
var errWideText = errors.New("the points are text in UTF-16")

// narrow converts a file from UTF-16 to UTF-8.
func narrow(data *io.SectionReader) (*io.SectionReader, error) {
	var converted store.Spool
	_, err := io.Copy(&converted, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(io.NewSectionReader(data, 0, data.Size())))
	return converted.Section(), err
}

// indexText passes over the points that follow a header, and reads the line after them.
func (f *file) indexText(h *header) (p *plot, more bool, err error) {
	if f.lines.Wide {
		return nil, false, errWideText
	}
	p = &plot{header: h, width: 8, text: f.data}
	if !h.isReadable() {
		for more = f.nextText(); more && !startsHeader(f.lines.Text); {
			more = f.nextText()
		}
		return p, more, f.lines.Err
	}
	var index store.Spool
	if err := f.indexPoints(len(h.variables), &index); err != nil {
		return nil, false, err
	}
	points := index.Size() / entrySize
	more = f.nextText()
	switch word := append(strings.Fields(f.lines.Text), "")[0]; {
	case f.lines.Err != nil:
		return nil, false, f.lines.Err
	case more && !startsHeader(f.lines.Text) && !isNumeral(word):
		if h.points == 0 || points != h.points {
			return nil, false, f.lines.Damaged("has %s in the place of a point's number", guess.Quote(word))
		}
		f.Warn("%s", textFollows)
	case points < h.points:
		return nil, false, h.cutShort(points)
	case points > h.points || more && !startsHeader(f.lines.Text):
		f.Warn("%s", notEnded)
	}
	h.points, p.data = points, index.Section()
	return p, more && startsHeader(f.lines.Text), nil
}

func isNumeral(word string) bool { return word != "" && cell.LeadingDigits(word) == len(word) }

// indexPoints moves on over the whole points.
func (f *file) indexPoints(variables int, index *store.Spool) error {
	in := f.lines.In
	for size := int64(source.ChunkSize / 4); ; {
		at := f.lines.At
		text, err := in.Bytes(at, min(size, in.Size()-at))
		if err != nil {
			return err
		}
		f.options.Tell(at, in.Size())
		isLast := at+int64(len(text)) == in.Size()
		for done := 0; ; {
			start, end := source.NextWord(text, done)
			if end < len(text) && !isNumeral(string(text[start:end])) {
				return nil
			}
			start, end = source.NextWord(text, end)
			last, stop := source.NextWord(text, skipWords(text, start, variables-1))
			// A last value that the file ends with may be cut short, unless it has a whole exponent.
			if stop == len(text) && (!isLast || !bytes.ContainsAny(text[last:max(stop-3, last)], "eE")) {
				break
			}
			first, ok := source.ParseFloat(text[start:end])
			if !ok {
				return notANumber(in, at+int64(start), text[start:end])
			}
			var entry [entrySize]byte
			for i, word := range [...]uint64{math.Float64bits(first), uint64(at) + uint64(end), uint64(at) + uint64(stop)} {
				binary.LittleEndian.PutUint64(entry[8*i:], word)
			}
			if _, err := index.Write(entry[:]); err != nil {
				return err
			}
			done, f.lines.At = stop, at+int64(stop)
		}
		switch {
		case isLast:
			return nil
		case f.lines.At > at:
		case size >= source.MaxLine:
			return fmt.Errorf("the point in line %d is longer than the limit of %d MiB", in.LineAt(at+1), source.MaxLine>>20)
		default:
			size *= 4
		}
	}
}

func notANumber(in *source.Reader, at int64, word []byte) error {
	return in.DamagedAt(at, "has %s in the place of a number", guess.Quote(string(word)))
}

// skipWords gives a place before the word that follows the next n, from a place that is not within one.
// Most of a file is skipped, so it counts the starts of words in 8 bytes at once.
func skipWords(text []byte, at, n int) int {
	const lows, highs, aboveSpace = 0x7f7f7f7f7f7f7f7f, 0x8080808080808080, 0x5f5f5f5f5f5f5f5f
	for before := uint64(0); at < len(text); at += 8 {
		var eight uint64
		if len(text)-at >= 8 {
			eight = binary.LittleEndian.Uint64(text[at:])
		} else {
			eight = (&source.Cursor{Rest: text[at:]}).Uint(len(text) - at)
		}
		inWord := (eight&lows + aboveSpace | eight) & highs // the highest bit of each byte above a space
		starts := inWord &^ (inWord<<8 | before)
		if count := bits.OnesCount64(starts); count <= n {
			n, before = n-count, inWord>>56
			continue
		}
		for range n {
			starts &= starts - 1
		}
		return at + bits.TrailingZeros64(starts)/8
	}
	return len(text)
}

// pointText is some points of a plot that is written out.
type pointText struct {
	*plot
	index *source.Records
}

// parse serves as [source.TextRows.Parse]. It leaves the first variable to the index.
func (t pointText) parse(ctx context.Context, count int64, variables []int, visit func(int64, []byte)) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	in, point := source.NewReader(ctx, t.text), make([]byte, t.pointSize())
	var failure error
	err := t.index.Each(ctx, count, func(index int64, entry []byte) {
		if failure == nil {
			failure = parsePoint(in, entry, variables, point)
		}
		if failure == nil {
			visit(index, point)
		} else {
			stop()
		}
	})
	return cmp.Or(failure, err)
}

func parsePoint(in *source.Reader, entry []byte, variables []int, point []byte) error {
	from, to := int64(binary.LittleEndian.Uint64(entry[8:])), int64(binary.LittleEndian.Uint64(entry[16:]))
	text, err := in.Bytes(from, to-from)
	if err != nil {
		return err
	}
	at, next := 0, 1
	for _, variable := range variables {
		if variable < next {
			continue
		}
		start := skipWords(text, at, variable-next)
		_, at = source.NextWord(text, start)
		value, ok := source.ParseFloat(text[start:at])
		if !ok {
			return notANumber(in, from+int64(start), text[start:at])
		}
		binary.LittleEndian.PutUint64(point[8*variable:], math.Float64bits(value))
		next = variable + 1
	}
	return nil
}
