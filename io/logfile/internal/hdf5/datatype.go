package hdf5

import (
	"bytes"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/source"
)

// Class is what the elements of a type are.
type Class uint8

// The classes. Those that other packages need are exported.
const (
	Unread Class = iota
	Number
	Complex
	Reference // the address of an object
	stringClass
	compoundClass
	arrayClass
	sequenceClass // of variable length; a string may be one too
)

// Type is how an element is stored.
type Type struct {
	Class Class
	Size  int
	Field source.Field // of a number
	Base  *Type        // of an array or a sequence

	isFlag   bool
	isString bool         // a sequence is one
	names    signal.Names // of an enumeration
	members  []member
}

type member struct {
	name   string
	offset int
	*Type
}

func (t *Type) isText() bool {
	return t.Class == stringClass || t.Class == sequenceClass && (t.isString || t.Base.Class == stringClass)
}

// readType gives an unread type for what it does not know, and then ends the cursor if it cannot tell where that ends.
func readType(c *cursor, depth int) *Type {
	first, flags, size := c.Uint(1), c.Uint(3), c.Uint(4)
	t, version := &Type{Size: int(min(size, source.MaxRead))}, first>>4
	if depth > maxDepth || size == 0 || size > source.MaxRead {
		c.Short = true
		return t
	}
	switch class := first & 15; class {
	case 0, 1, 4: // integers, floats and fields of bits
		t.readNumber(c, class, flags)
	case 2: // a time, which the library never implemented
		c.Bytes(2)
	case 3:
		t.Class = stringClass
	case 5: // opaque bytes, with a tag
		c.Bytes(flags & 255)
	case 6:
		t.readMembers(c, version, flags&0xFFFF, depth)
	case 7:
		if flags&15 == 0 && t.Size == c.addressSize {
			t.Class = Reference
		}
	case 8:
		t.readWords(c, version, flags&0xFFFF, depth)
	case 9:
		t.Class, t.isString, t.Base = sequenceClass, flags&15 == 1, readType(c, depth+1)
	case 10:
		rank := c.Uint(1)
		if version < 3 {
			c.Bytes(3 + 4*rank)
		}
		c.Bytes(4 * rank) // the dimensions, whose product the sizes tell
		t.Class, t.Base = arrayClass, readType(c, depth+1)
	case 11:
		t.Class, t.Base = Complex, readType(c, depth+1)
	default:
		c.Short = true
	}
	if c.Short {
		t.Class = Unread
	}
	return t
}

func (t *Type) readNumber(c *cursor, class, flags uint64) {
	const signed, vax = 8, 64
	f := source.Field{Shift: int(c.Uint(2)), Bits: int(c.Uint(2)), BigEndian: flags&1 != 0}
	standard := true
	if class == 1 {
		_, exponent := c.Uint(1), c.Uint(1)
		c.Bytes(6)
		f.Coding, standard = source.Float, flags&vax == 0 && exponent == map[int]uint64{16: 5, 32: 8, 64: 11}[f.Bits]
	} else if class == 0 && flags&signed != 0 {
		f.Coding = source.Signed
	}
	if standard && f.Readable() && f.End() <= t.Size {
		if f.BigEndian {
			f.Offset = t.Size - f.End()
		}
		t.Class, t.Field = Number, f
	}
}

// readName reads a name that ends in a zero. Old versions pad it.
func readName(c *cursor, version uint64) string {
	size := uint64(bytes.IndexByte(c.Rest, 0) + 1)
	c.Short = c.Short || size == 0
	if version < 3 {
		return nameOf(c.padded(size, 8))
	}
	return nameOf(c.Bytes(size))
}

func (t *Type) readMembers(c *cursor, version, count uint64, depth int) {
	t.Class = compoundClass
	for ; count > 0 && !c.Short; count-- {
		m, offsetSize := member{name: readName(c, version)}, 4
		if version >= 3 {
			offsetSize = bytesFor(uint64(t.Size))
		}
		m.offset = int(c.Uint(offsetSize))
		var dims []int64
		if version == 1 { // which has no arrays, but gives a member up to four dimensions
			rank := c.Uint(1)
			c.Bytes(11)
			dims = []int64{int64(c.Uint(4)), int64(c.Uint(4)), int64(c.Uint(4)), int64(c.Uint(4))}[:min(rank, 4)]
		}
		m.Type = readType(c, depth+1)
		if elements := min(product(dims), source.MaxRead); elements > 1 {
			m.Type = &Type{Class: arrayClass, Size: int(elements) * m.Size, Base: m.Type}
		}
		c.Short = c.Short || m.offset+m.Size > t.Size
		t.members = append(t.members, m)
	}
	if len(t.members) == 2 {
		if pair := t.members[0].name + " " + t.members[1].name; pair == "r i" || pair == "real imag" {
			t.Class = Complex
		}
	}
}

func (t *Type) readWords(c *cursor, version, count uint64, depth int) {
	base := readType(c, depth+1)
	var names []string
	for ; count > 0 && !c.Short; count-- {
		names = append(names, readName(c, version))
	}
	if base.Class != Number || base.Size != t.Size {
		return
	}
	var list []signal.Name
	for _, name := range names {
		if raw := c.Bytes(uint64(base.Size)); !c.Short {
			list = append(list, signal.Name{Word: name, Low: base.Field.Number(raw), High: base.Field.Number(raw)})
		}
	}
	t.Class, t.Field, t.names = Number, base.Field, signal.NewNames(list)
	t.isFlag = len(list) == 2 && t.names.Of(0).Word == "FALSE" && t.names.Of(1).Word == "TRUE" // as h5py stores a Boolean
}

// maxElements bounds the elements of an array, so that products cannot overflow.
const maxElements = 1 << 34

// product gives more than maxElements for any greater one.
func product(dims []int64) int64 {
	n := int64(1)
	for _, size := range dims {
		if size != 0 && n > maxElements/size {
			n = maxElements + 1
		} else {
			n *= size
		}
	}
	return n
}

// readSpace gives the dimensions of an array and how far each may grow, which is -1 for no limit.
func readSpace(c *cursor) (dims, limits []int64, ok bool) {
	const null = 2
	version, rank, flags, kind := c.Uint(1), c.Uint(1), c.Uint(1), c.Uint(1)
	if version == 1 {
		c.Bytes(4)
	} else if kind == null {
		return []int64{0}, []int64{0}, true
	}
	for range min(rank, maxDepth) {
		dims = append(dims, int64(min(c.length(), maxElements+1)))
	}
	for _, size := range dims {
		if flags&1 != 0 {
			size = max(int64(c.length()), -1)
		}
		limits = append(limits, size)
	}
	return dims, limits, !c.Short && rank <= maxDepth
}
