package mat

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/source"
)

const (
	headerSizeV5, tagSize = 128, 8
	// maxDepth bounds the nesting of structures and cells, and the dimensions of an array.
	maxDepth = 32

	objects = "objects such as timeseries, Dataset, table and string are not read (save plain arrays, or in Simulink the format Structure with time)"
)

var errTooDeep = fmt.Errorf("structures and cells are nested deeper than the limit of %d", maxDepth)

// The types of the elements that make up a file.
const (
	matrixElement     = 14
	compressedElement = 15
)

// numberElements are the types that hold numbers or characters. An array may
// be stored in a smaller type than its own, if its values fit.
var numberElements = map[uint32]source.Field{
	1: {Bits: 8, Coding: source.Signed}, 2: {Bits: 8}, 3: {Bits: 16, Coding: source.Signed}, 4: {Bits: 16},
	5: {Bits: 32, Coding: source.Signed}, 6: {Bits: 32}, 7: {Bits: 32, Coding: source.Float}, 9: {Bits: 64, Coding: source.Float},
	12: {Bits: 64, Coding: source.Signed}, 13: {Bits: 64}, 16: {Bits: 8}, 17: {Bits: 16}, 18: {Bits: 32},
}

// The classes of array. Those between doubleClass and uint64Class are numbers too.
const (
	cellClass, structClass, objectClass, charClass, sparseClass = 1, 2, 3, 4, 5
	doubleClass, uint64Class, opaqueClass                       = 6, 15, 17
)

// isV5 looks at the end of the header, which has the version and "MI" as one word.
func isV5(head []byte) bool {
	return len(head) >= headerSizeV5 && slices.Contains([]string{"\x00\x01IM", "\x01\x00MI", "\x00\x02IM", "\x02\x00MI"}, string(head[124:128]))
}

// element is a type, and the place of its bytes.
type element struct {
	kind     uint32
	at, size int64
}

// parserV5 reads the elements of the file, or of one unpacked variable. After a failure it gives zeros.
type parserV5 struct {
	data   *io.SectionReader
	in     *source.Reader
	order  binary.ByteOrder
	arrays *int // in the whole file so far
	err    error
}

func parseV5(ctx context.Context, data *io.SectionReader, recording *source.Recording, progress func(done, total int64)) ([]*array, error) {
	p := &parserV5{data: data, in: source.NewReader(ctx, data), order: binary.LittleEndian, arrays: new(int)}
	header := p.bytes(element{size: headerSizeV5})
	if p.err != nil {
		return nil, p.err
	}
	if header[126] == 'M' {
		p.order = binary.BigEndian
	}
	var variables []*array
	budget := source.MaxUnpacked(data.Size())
	for rest := (element{at: headerSizeV5, size: data.Size() - headerSizeV5}); rest.size > 0 && p.err == nil; {
		e, parser := p.next(&rest), p
		if e.kind == compressedElement {
			unpacked, err := p.unpack(e, &budget)
			if err != nil {
				return nil, err
			}
			parser = &parserV5{data: unpacked, in: source.NewReader(ctx, unpacked), order: p.order, arrays: p.arrays}
			recording.Format, e = "MAT 7", element{kind: matrixElement, size: unpacked.Size()}
		}
		// A variable without a name holds the contents of objects.
		if v := parser.array(e, 0); parser.err != nil {
			return nil, parser.err
		} else if v.name != "" {
			variables = append(variables, v)
		}
		if progress != nil {
			progress(rest.at, data.Size())
		}
	}
	return variables, p.err
}

// unpack returns the contents of the matrix in a compressed element.
func (p *parserV5) unpack(e element, budget *int64) (*io.SectionReader, error) {
	var tag [tagSize]byte
	var unpacked store.Spool
	r, err := zlib.NewReader(bufio.NewReader(io.NewSectionReader(p.data, e.at, e.size)))
	if err == nil {
		_, err = io.ReadFull(r, tag[:])
	}
	if size := int64(p.order.Uint32(tag[4:])); err == nil {
		// Deflate packs to a thousandth at best, so a greater claim is false.
		*budget -= size
		if *budget < 0 || size > 1100*e.size {
			return nil, fmt.Errorf("the variable at byte %d claims to unpack to more than the limit for the file's size", e.at)
		}
		// One byte more shows a surplus, and else makes the decompressor reach its checksum.
		if _, err = io.Copy(&unpacked, io.LimitReader(r, size+1)); err == nil && unpacked.Size() != size {
			err = fmt.Errorf("they are not the %d bytes that their header claims", size)
		}
	}
	if errors.Is(err, store.ErrTemporary) {
		return nil, err
	}
	if err != nil {
		return nil, source.Damaged("the compressed data at byte %d cannot be unpacked: %w", e.at, err)
	}
	return unpacked.Section(), nil
}

func (p *parserV5) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *parserV5) bytes(e element) []byte {
	raw, err := p.in.Bytes(e.at, e.size)
	p.fail(err)
	return raw
}

// next takes the first element from rest. One of up to 4 bytes may lie within its own tag.
func (p *parserV5) next(rest *element) element {
	tag := p.bytes(element{at: rest.at, size: tagSize})
	if p.err != nil {
		return element{}
	}
	kind := p.order.Uint32(tag)
	e := element{kind, rest.at + tagSize, int64(p.order.Uint32(tag[4:]))}
	if kind>>16 != 0 {
		e = element{kind & 0xFFFF, rest.at + 4, int64(kind >> 16)}
	}
	length := e.at + e.size - rest.at
	p.fail(p.in.Check(e.at, e.size))
	if p.err != nil || length > rest.size {
		p.fail(source.Damaged("a part of a variable is longer than the whole"))
		return element{}
	}
	if e.kind != compressedElement {
		length = min(length+-length&7, rest.size)
	}
	rest.at, rest.size = rest.at+length, rest.size-length
	return e
}

// words reads an element of up to maxDepth integers of 32 bits.
func (p *parserV5) words(e element) (words []int64) {
	if e.size > 4*maxDepth {
		p.fail(source.Damaged("an array claims more than %d dimensions", maxDepth))
		return nil
	}
	for raw := p.bytes(e); len(raw) >= 4; raw = raw[4:] {
		words = append(words, int64(p.order.Uint32(raw)))
	}
	return words
}

func (p *parserV5) name(e element) string {
	e.size = min(e.size, maxName)
	return source.Name(p.bytes(e))
}

// array reads a matrix element: its flags, its dimensions, its name, and then what its class has.
func (p *parserV5) array(body element, depth int) *array {
	const complexFlag, logicalFlag = 0x800, 0x200
	a := &array{dims: []int64{0, 0}}
	*p.arrays++
	switch {
	case body.kind != matrixElement:
		p.fail(source.Damaged("an element of type %d stands in the place of an array", body.kind))
	case depth > maxDepth:
		p.fail(errTooDeep)
	case *p.arrays > maxArrays:
		p.fail(errTooManyArrays)
	}
	if body.size == 0 || p.err != nil {
		return a
	}
	attributes := append(p.words(p.next(&body)), 0)[0]
	class := attributes & 0xFF
	if class == opaqueClass { // which has no dimensions
		return &array{name: p.name(p.next(&body)), dims: []int64{1, 1}, kind: unread, obstacle: objects}
	}
	a.dims, a.name = p.words(p.next(&body)), p.name(p.next(&body))
	if len(a.dims) < 2 || a.count() > maxElements {
		p.fail(source.Damaged("an array claims the size %v", a.dims))
		return a
	}
	switch {
	case class == cellClass:
		a.kind = cells
		p.parts(a, a.count(), &body, depth)
	case class == structClass || class == objectClass:
		if class == objectClass {
			p.next(&body) // the name of its class
		}
		a.kind, a.fields = structure, p.fieldNames(&body)
		p.parts(a, min(a.count(), maxArrays+1)*int64(len(a.fields)), &body, depth)
	case class == sparseClass:
		a.kind, a.obstacle = unread, sparseMatrices
	case class != charClass && (class < doubleClass || class > uint64Class):
		a.kind, a.obstacle = unread, objects
	case attributes&complexFlag != 0:
		a.kind, a.obstacle = unread, complexNumbers
	case class == charClass:
		a.kind = characters
		p.elements(a, &body)
	default:
		if attributes&logicalFlag != 0 {
			a.kind = flags
		}
		p.elements(a, &body)
	}
	return a
}

func (p *parserV5) elements(a *array, body *element) {
	if a.count() == 0 {
		return
	}
	e := p.next(body)
	field, known := numberElements[e.kind]
	switch {
	case a.kind == characters && e.size == 0: // as some writers store blanks
		a.dims = []int64{0, 0}
	case !known || e.size < a.count()*int64(field.End()):
		p.fail(source.Damaged("an array of size %v has %d bytes of type %d", a.dims, e.size, e.kind))
	}
	field.BigEndian = p.order == binary.BigEndian
	a.data, a.element = io.NewSectionReader(p.data, e.at, e.size), field
}

func (p *parserV5) fieldNames(body *element) (names []string) {
	const maxFields = 1 << 16
	width := max(append(p.words(p.next(body)), 0)[0], 1)
	all := p.next(body)
	if all.size/width > maxFields {
		p.fail(fmt.Errorf("a structure has more than the limit of %d fields", maxFields))
		return nil
	}
	for i := range all.size / width {
		names = append(names, p.name(element{at: all.at + i*width, size: width}))
	}
	*p.arrays += len(names)
	return names
}

func (p *parserV5) parts(a *array, count int64, body *element, depth int) {
	for ; count > 0 && p.err == nil; count-- {
		a.parts = append(a.parts, p.array(p.next(body), depth+1))
	}
}
