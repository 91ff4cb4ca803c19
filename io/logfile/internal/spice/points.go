package spice

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// plot is a header and its points. A point has a value of each variable.
type plot struct {
	*header
	data  *io.SectionReader
	width int64 // of each value but the first, which has 8 bytes
	// byVariable says that each variable has its values together, as in LTspice's "fast access" files.
	byVariable bool
}

// pointSize is the number of bytes of a point that is real.
func (p *plot) pointSize() int64 { return 8 + p.width*int64(len(p.variables)-1) }

// place gives the records that have a variable from one point up to another, and its field in them.
func (p *plot) place(variable int, from, to int64) (source.Records, source.Field) {
	offset, width := 8+p.width*int64(variable-1), p.width
	if variable == 0 {
		offset, width = 0, 8
	}
	field, start, size := source.Field{Offset: int(offset), Bits: int(8 * width), Coding: source.Float}, int64(0), p.pointSize()
	if p.byVariable {
		field.Offset, start, size = 0, offset*p.points, width
	}
	return source.Records{Data: io.NewSectionReader(p.data, start+from*size, (to-from)*size), Size: size}, field
}

// placeBinary passes over the points that follow a header, and reads the line after them.
func (f *file) placeBinary(h *header) (p *plot, more bool, err error) {
	if h.ragged {
		return nil, false, errors.New("variables of different lengths without padding are not read: write the file without 'set nopadding'")
	}
	p = &plot{header: h, width: 8, byVariable: h.has("fastaccess")}
	if h.ltspice && !h.has("double") {
		p.width = 4
	}
	at, left, size := f.lines.At, f.data.Size()-f.lines.At, p.pointSize()
	if h.has("complex") {
		size = 16 * int64(len(h.variables))
		if !f.endsPlot(at+size*h.points) && f.endsPlot(at+(size-8)*h.points) { // QSPICE's frequency is real
			size -= 8
		}
	} else if other := (&plot{header: h, width: 12 - p.width}); !f.endsPlot(at+size*h.points) && other.pointSize()*h.points == left && !f.lines.Wide {
		p.width, size = other.width, other.pointSize() // other programs imitate LTspice, or only its header
	}
	switch {
	case size*h.points > left:
		return nil, false, fmt.Errorf("%w: it has %d of the %d points of %s", source.ErrCutShort, left/size, h.points, guess.Quote(h.name))
	case f.endsPlot(at + size*h.points):
	case h.points > 0 && f.isText(at+size*h.points):
		f.Warn("%s", textFollows)
		f.lines.Skip(left - size*h.points)
	case p.byVariable || h.points > 0 && !h.ltspice:
		return nil, false, source.Damaged("the %d points of %s are followed by bytes that start no plot", h.points, guess.Quote(h.name))
	default: // the count is written last, or now and then
		f.Warn("%s", notEnded)
		h.points = left / size
		f.lines.Skip(left - size*h.points)
	}
	p.data = io.NewSectionReader(f.data, at, size*h.points)
	f.lines.Skip(size * h.points)
	return p, f.nextText(), f.lines.Err
}

const (
	notEnded = "the simulation did not end properly; its result is read as far as it is whole"
	// Xyce may append a table of sensitivities.
	textFollows = "the text after the last plot is passed over"
)

func (f *file) isText(at int64) bool {
	head, err := f.lines.In.Bytes(at, 32)
	return err == nil && !bytes.ContainsFunc(head, func(r rune) bool { return r > '~' || r < '\t' })
}

// endsPlot reports whether the file ends at a place, or has a further header there.
func (f *file) endsPlot(at int64) bool {
	const enough = 64
	head, err := f.lines.In.Bytes(at, min(enough, f.data.Size()-at))
	if f.lines.Wide {
		head = []byte(source.FromUTF16(head))
	}
	head = bytes.TrimSpace(head)
	return err == nil && (len(head) == 0 && f.data.Size()-at < enough || startsHeader(string(head)))
}

// nextText reads up to the next line that is not blank.
func (f *file) nextText() bool {
	for f.lines.Next() {
		if f.lines.Text != "" {
			return true
		}
	}
	return false
}

// convertText gives points that are written out the form of binary ones. Each is its index
// and then its values. It reads up to the line that starts the next header.
func (f *file) convertText(h *header) (p *plot, more bool, err error) {
	var converted store.Spool
	var point []byte
	p = &plot{header: h, width: 8}
	indexed, numbers, wanted := false, cell.Numbers{Mark: '.'}, h.isReadable()
	for more = f.nextText(); more && !startsHeader(f.lines.Text); more = f.nextText() {
		if !wanted {
			continue
		}
		for word, rest := source.CutWord(f.lines.Text); word != ""; word, rest = source.CutWord(rest) {
			if !indexed {
				indexed = cell.LeadingDigits(word) == len(word)
				if indexed {
					continue
				} else if h.points == 0 || converted.Size() != h.points*p.pointSize() {
					return nil, false, f.lines.Damaged("has %s in the place of a point's number", guess.Quote(word))
				}
				f.Warn("%s", textFollows)
				p.data = converted.Section()
				return p, false, nil
			}
			value, ok := source.ParseFloat(&numbers, word)
			if f.lines.Open && !strings.ContainsAny(word[:max(len(word)-3, 0)], "eE") { // the exponent may be cut off
				break
			} else if !ok {
				return nil, false, f.lines.Damaged("has %s in the place of a number", guess.Quote(word))
			}
			point = binary.LittleEndian.AppendUint64(point, math.Float64bits(value))
			if len(point) == 8*len(h.variables) {
				if _, err := converted.Write(point); err != nil {
					return nil, false, err
				}
				point, indexed = point[:0], false
			}
		}
	}
	points := converted.Size() / p.pointSize()
	switch {
	case f.lines.Err != nil || !wanted:
		return p, more, f.lines.Err
	case points < h.points:
		return nil, false, fmt.Errorf("%w: it has %d of the %d points of %s", source.ErrCutShort, points, h.points, guess.Quote(h.name))
	case points > h.points || indexed:
		f.Warn("%s", notEnded)
	}
	h.points, p.data = points, converted.Section()
	return p, more, nil
}
