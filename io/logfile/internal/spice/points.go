package spice

import (
	"bytes"
	"errors"
	"fmt"
	"io"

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
	// text has the points if they are written out. Data is then an index of them.
	text *io.SectionReader
}

// pointSize is the number of bytes of a point that is real.
func (p *plot) pointSize() int64 { return 8 + p.width*int64(len(p.variables)-1) }

// place gives the records that have a variable from one point up to another, and its field in them.
func (p *plot) place(variable int, from, to int64) (source.Rows, source.Field) {
	offset, width := 8+p.width*int64(variable-1), p.width
	if variable == 0 {
		offset, width = 0, 8
	}
	field, start, size := source.Field{Offset: int(offset), Bits: int(8 * width), Coding: source.Float}, int64(0), p.pointSize()
	if p.text != nil {
		size = entrySize
	} else if p.byVariable {
		field.Offset, start, size = 0, offset*p.points, width
	}
	records := &source.Records{Data: io.NewSectionReader(p.data, start+from*size, (to-from)*size), Size: size}
	if p.text != nil && variable > 0 {
		return &source.TextRows{Count: to - from, Fields: len(p.variables), Parse: pointText{p, records}.parse}, field
	}
	return records, field
}

// placeBinary passes over the points that follow a header, and reads the line after them.
func (f *file) placeBinary(h *header) (p *plot, more bool, err error) {
	if h.isRagged() {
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
	next := at + size*h.points
	switch {
	case size*h.points > left:
		return nil, false, h.cutShort(left / size)
	case f.endsPlot(next):
	case h.points > 0 && f.isText(next):
		f.Warn("%s", textFollows)
		next = f.data.Size()
	case p.byVariable || h.points > 0 && !h.ltspice:
		return nil, false, source.Damaged("the %d points of %s are followed by bytes that start no plot", h.points, guess.Quote(h.name))
	default: // the count is written last, or now and then
		f.Warn("%s", notEnded)
		h.points = left / size
		next = f.data.Size()
	}
	p.data = io.NewSectionReader(f.data, at, size*h.points)
	f.lines.At = next
	return p, f.nextText(), f.lines.Err
}

func (h *header) cutShort(found int64) error {
	return fmt.Errorf("%w: it has %d of the %d points of %s", source.ErrCutShort, found, h.points, guess.Quote(h.name))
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
