package mcap

import (
	"encoding/binary"
	"slices"

	"zonescope/io/logfile/internal/source"
)

// decoder reads CDR, in which each number starts at a multiple of its size. ROS 1 is the same without the padding.
type decoder struct {
	*topic
	definition *structure
	ros1       bool

	source.Cursor
	size      int
	bigEndian bool
	steps     int // that are left, since a structure may take no bytes

	// A message lies as the one before does if it has the same size, and the same lengths of strings
	// and arrays. Its cells are then these runs of its bytes, and it need not be walked through.
	repeatable bool
	lengths    []statedLength
	runs       []run
}

type statedLength struct {
	at    int
	value uint32
}

type run struct{ from, to int }

func (d *decoder) decode(message []byte) (asBefore bool, err error) {
	const headerSize, littleEndian, padding = 4, 1, 3
	if !d.ros1 {
		if len(message) < headerSize || message[0] != 0 || message[1] > littleEndian {
			d.repeatable = false
			return false, errMalformed
		}
		d.bigEndian, message = message[1] != littleEndian, message[headerSize:]
	}
	if d.repeats(message) {
		for _, r := range d.runs {
			d.cells = append(d.cells, message[r.from:r.to]...)
		}
		return true, nil
	}
	d.Cursor, d.size, d.steps = source.Cursor{Rest: message}, len(message), 8*len(message)+1024
	d.lengths, d.runs = d.lengths[:0], d.runs[:0]
	d.readStructure(&d.root, d.definition, 0)
	if d.Short || len(d.Rest) > padding || len(d.cells) >= maxCells {
		err = errMalformed
	}
	d.Rest, d.repeatable = nil, err == nil && !d.bigEndian
	return false, err
}

func (d *decoder) repeats(message []byte) bool {
	differs := func(l statedLength) bool { return binary.LittleEndian.Uint32(message[l.at:]) != l.value }
	return d.repeatable && !d.bigEndian && len(message) == d.size && !slices.ContainsFunc(d.lengths, differs)
}

// place is that of the next byte.
func (d *decoder) place() int { return d.size - len(d.Rest) }

// take passes over the padding before some numbers, and gives their bytes.
func (d *decoder) take(size, count int) []byte {
	if !d.ros1 && count > 0 {
		d.Bytes(uint64(-d.place() & (size - 1)))
	}
	return d.Bytes(uint64(size) * uint64(count))
}

func (d *decoder) count() int {
	raw := d.take(4, 1)
	if d.Short {
		return 0
	}
	count := uint32((&source.Field{Bits: 32, BigEndian: d.bigEndian}).Raw(raw))
	d.lengths = append(d.lengths, statedLength{d.place() - len(raw), count})
	return int(count)
}

func (d *decoder) readStructure(n *node, s *structure, depth int) {
	if len(s.members) == 0 && !d.ros1 {
		d.Bytes(min(1, uint64(len(d.Rest)))) // CDR has no empty structure, so ROS puts a byte in
	}
	for i := 0; i < len(s.members) && !d.Short; i++ {
		m := &s.members[i]
		d.readMember(d.child(n, i, m.name), m, m.lengths, depth+1)
	}
}

// readMember reads a value, or an array with some dimensions. N is nil for one that is passed over.
func (d *decoder) readMember(n *node, m *member, lengths []int, depth int) {
	d.steps--
	d.Short = d.Short || d.steps < 0 || depth > 2*maxDepth
	switch {
	case d.Short:
	case len(lengths) > 0:
		count := lengths[0]
		if count == sequence {
			count = d.count()
		}
		n = d.elementsOf(n, count)
		if n == nil && len(lengths) == 1 && m.number.Bits > 0 {
			d.take(m.number.End(), count)
			return
		}
		for i := 0; i < count && !d.Short; i++ {
			d.readMember(d.child(n, i, ""), m, lengths[1:], depth+1)
		}
	case m.structure != nil:
		d.readStructure(n, m.structure, depth)
	case m.number.Bits == 0:
		d.keep(n, m, d.take(1, d.count()))
	default:
		d.keep(n, m, d.take(m.number.End(), 1))
	}
}

// keep makes a cell of the bytes that have just been taken.
func (d *decoder) keep(n *node, m *member, raw []byte) {
	if n == nil || d.Short {
		return
	}
	from := d.place() - len(raw)
	raw = raw[:min(len(raw), source.MaxText)]
	n.member, n.hasText, n.hasNumber = m, m.number.Bits == 0, !m.isFlag
	d.set(n, append(d.cells, raw...))
	if d.bigEndian && !n.hasText {
		slices.Reverse(d.cells[len(d.cells)-len(raw):])
	}
	if last := len(d.runs) - 1; last >= 0 && d.runs[last].to == from {
		d.runs[last].to += len(raw)
	} else {
		d.runs = append(d.runs, run{from, from + len(raw)})
	}
}
