package tdms

import (
	"errors"
	"slices"

	"zonescope/io/logfile/internal/source"
)

// The flags of a segment.
const (
	hasMetadata = 1 << 1
	hasNewList  = 1 << 2
	hasRawData  = 1 << 3
	interleaved = 1 << 5
	bigEndian   = 1 << 6
)

const (
	leadInSize      = 28
	unclosedWarning = "the recording is cut short or was not closed properly; it is read as far as it is whole"
)

// parser reads the segments.
type parser struct {
	*file
	in        *source.Reader
	recording *source.Recording
	byPath    map[string]*object
	list      []*object            // those of the current segment, in the order of their data
	layout    *layout              // of the last segment with data
	known     map[uint64][]*layout // all so far, by their hash
	cut       bool                 // the last metadata are not whole
	stale     bool                 // metadata have come since
	flags     int64                // its byte order and interleaving
	budget    int64                // of objects to lay out, which a small segment can demand by the thousand
}

// segment reads the segment at a position, and returns that of the next.
func (p *parser) segment(at int64) (int64, error) {
	if at > 0 && p.in.Size()-at < leadInSize {
		p.recording.Warn(unclosedWarning)
		return p.in.Size(), nil
	}
	leadIn, err := p.in.Bytes(at, leadInSize)
	switch {
	case err != nil:
		return 0, err
	case string(leadIn[:4]) == indexMark:
		return 0, errors.New("this is the index of a TDMS file, and has no samples: open the .tdms file beside it")
	case string(leadIn[:4]) != dataMark:
		return 0, source.Damaged("there is no segment at byte %d", at)
	}
	c := &cursor{rest: leadIn[4:]}
	flags := c.u32()
	c.bigEndian = flags&bigEndian != 0
	c.u32() // the version
	size, metadataSize := c.u64(), c.u64()
	at += leadInSize
	// A writer that stops early leaves -1 as the size, or a size that it has not yet filled.
	unclosed := size == -1 || size > p.in.Size()-at
	if unclosed {
		size = p.in.Size() - at
		if metadataSize > size && p.segments.len() == 0 {
			return 0, source.ErrCutShort
		}
		p.recording.Warn(unclosedWarning)
		if metadataSize > size {
			c.rest, err = p.in.Bytes(at, size)
			if err == nil {
				p.readCutMetadata(c)
			}
			return p.in.Size(), err
		}
	}
	if err := p.in.Check(at, size); err != nil {
		return 0, err
	}
	if metadataSize < 0 || metadataSize > size {
		return 0, source.Damaged("the metadata at byte %d are longer than their segment", at)
	}
	if flags&hasMetadata != 0 {
		c.rest, err = p.in.Bytes(at, metadataSize)
		if err != nil {
			return 0, err
		}
		if flags&hasNewList != 0 {
			for _, o := range p.list {
				o.listed = false
			}
			p.list = p.list[:0]
		}
		if err := p.readMetadata(c); err != nil {
			return 0, err
		}
		p.stale = true
	}
	if flags&hasRawData != 0 && size > metadataSize {
		err = p.rawData(segment{at: at + metadataSize, size: size - metadataSize}, flags&(interleaved|bigEndian), unclosed)
	}
	return at + size, err
}

func (p *parser) rawData(s segment, flags int64, unclosed bool) error {
	if p.layout == nil || p.stale || flags != p.flags {
		next, err := p.layOut(flags)
		if err != nil {
			return err
		}
		if p.layout == nil || !next.equal(p.layout) {
			p.layout = p.intern(next)
		}
		p.stale, p.flags = false, flags
	}
	s.layout = p.layout
	if s.layout.size == 0 {
		return source.Damaged("the data at byte %d belong to no channel", s.at)
	}
	if unclosed && p.hidesSegment(s) {
		return source.Damaged("the segment before byte %d claims to be longer than the file, but others follow it", s.at)
	}
	rest := s.size % s.layout.size
	// Rows side by side stay true if a writer stops early. Channels one after another all get shorter.
	if rest == 0 || unclosed || len(s.layout.blocks) == 1 && s.layout.blocks[0].width > 0 {
		return p.add(s)
	}
	last := segment{at: s.at + s.size - rest, size: rest, layout: s.layout.shrunk(rest)}
	if last.layout == nil {
		return source.Damaged("the data at byte %d do not have the size that their metadata give", s.at)
	}
	s.size, last.layout = s.size-rest, p.intern(last.layout)
	return errors.Join(p.add(s), p.add(last))
}

// intern gives the known layout that equals l, or else l. Groups that are written in turns keep coming back to a few.
func (p *parser) intern(l *layout) *layout {
	hash := l.hash()
	alike := p.known[hash]
	if i := slices.IndexFunc(alike, l.equal); i >= 0 {
		return alike[i]
	}
	const mostAlike = 8 // bounds the comparisons
	p.known[hash] = append(alike[max(len(alike)-mostAlike, 0):], l)
	p.budget -= 4 * int64(len(p.list)) // it stays in memory
	return l
}

// hidesSegment reports whether another segment starts after one of the chunks of s. Then
// s has a wrong size and is not the last, and to read on would make values of metadata.
func (p *parser) hidesSegment(s segment) bool {
	for at := s.at + s.layout.size; at+leadInSize <= s.at+s.size; at += s.layout.size {
		if head, err := p.in.Bytes(at, leadInSize); err != nil || string(head[:4]) == dataMark && head[7] == 0 {
			return err == nil
		}
	}
	return false
}

// add counts a segment's rows.
func (p *parser) add(s segment) error {
	chunks, rest := s.size/s.layout.size, s.size%s.layout.size
	for _, b := range s.layout.blocks {
		rows := chunks*b.rows + b.rowsIn(rest)
		for _, cell := range b.cells {
			cell.object.rows += rows
		}
		rest -= b.size
		p.budget -= int64(len(b.cells))
	}
	if p.budget < 0 {
		return source.Damaged("its segments list far more channels than they have data for")
	}
	return p.segments.add(s)
}
