package hdf5

import (
	"strings"

	"zonescope/io/logfile/internal/source"
)

// The types of message.
const (
	spaceMessage, linkInfoMessage, typeMessage, fillMessage, linkMessage, externalMessage = 1, 2, 3, 5, 6, 7
	layoutMessage, filterMessage, attributeMessage, continuationMessage                   = 8, 11, 12, 16
	symbolTableMessage, attributeInfoMessage                                              = 17, 21
)

type message struct {
	kind   uint64
	shared bool // its body only says where the real one is
	body   []byte
}

// Object is a group or a dataset.
type Object struct {
	Address    uint64
	Links      []Link   // of a group
	Dataset    *Dataset // or nil
	Attributes []*Attribute
}

// Attribute is a small array that describes an object.
type Attribute struct {
	Name string
	Type *Type
	data []byte // whole elements
}

// Attribute finds one by its name in any letter case, or gives nil.
func (o *Object) Attribute(names ...string) *Attribute {
	for _, name := range names {
		for _, a := range o.Attributes {
			if strings.EqualFold(a.Name, name) {
				return a
			}
		}
	}
	return nil
}

// Object reads the object at an address.
func (r *Reader) Object(at uint64) *Object {
	o, parts := &Object{Address: at}, map[uint64]message{}
	for _, m := range r.messages(at) {
		switch c := r.cursor(m.body); m.kind {
		case linkMessage:
			o.Links = append(o.Links, r.link(c))
		case symbolTableMessage:
			o.Links = append(o.Links, r.symbolTable(c)...)
		case linkInfoMessage:
			r.eachDense(c, 8, func(record []byte) []byte { return record[min(4, len(record)):] }, func(c *cursor) { o.Links = append(o.Links, r.link(c)) })
		case attributeMessage:
			r.addAttribute(o, r.cursor(r.bodyOf(m)))
		case attributeInfoMessage:
			r.eachDense(c, 2, func(record []byte) []byte { return record[:min(8, len(record))] }, func(c *cursor) { r.addAttribute(o, c) })
		default:
			parts[m.kind] = m
		}
	}
	sortLinks(o.Links)
	if _, isDataset := parts[layoutMessage]; isDataset && r.Err == nil {
		o.Dataset = r.dataset(parts)
	}
	return o
}

// messages reads an object's header, which may go on in further blocks.
func (r *Reader) messages(at uint64) (all []message) {
	const longestPrefix, sharedFlag = 34, 2
	c := r.readUpTo(at, longestPrefix)
	read, modern := len(c.Rest), strings.HasPrefix(string(c.Rest), "OHDR")
	kindSize, unused := 2, uint64(3)
	var first *cursor
	if modern {
		c.Bytes(5)
		flags := c.Uint(1)
		c.skipIf(flags&0x20, 16) // its times
		c.skipIf(flags&0x10, 4)  // when attributes move to a heap
		size := c.Uint(1 << (flags & 3))
		prefix := uint64(read - len(c.Rest))
		first, kindSize, unused = r.summed("OHDR", at, prefix+min(size, source.MaxRead)), 1, flags&4/2
		first.Bytes(prefix - 4)
	} else if r.require(c.Uint(1) == 1, "the header of an object") {
		c.Bytes(7)
		first = r.read(at+16, c.Uint(4))
	}
	seen := map[uint64]bool{}
	for blocks := []*cursor{first}; len(blocks) > 0 && r.Err == nil; blocks = blocks[1:] {
		for c := blocks[0]; len(c.Rest) >= kindSize+3+int(unused) && r.Err == nil; {
			kind, size, flags := c.Uint(kindSize), c.Uint(2), c.Uint(1)
			c.Bytes(unused)
			body := c.Bytes(size)
			r.require(!c.Short, "the header of an object")
			if kind != continuationMessage {
				all = append(all, message{kind, flags&sharedFlag != 0, body})
				continue
			}
			place := r.cursor(body)
			next, length := place.address(), place.length()
			if r.require(!seen[next] && length >= 8, "the header of an object") && modern {
				blocks = append(blocks, r.summed("OCHK", next, length-4))
			} else {
				blocks = append(blocks, r.read(next, length))
			}
			seen[next] = true
		}
	}
	return all
}

// bodyOf follows a shared message to the object that has it, as a named type does.
// It gives nil for one in the file's table of shared messages, which is not read.
func (r *Reader) bodyOf(m message) []byte {
	if !m.shared {
		return m.body
	}
	c := r.cursor(m.body)
	switch version, place := c.Uint(1), c.Uint(1); {
	case version == 1:
		c.Bytes(6 + uint64(r.lengthSize))
	case version == 3 && place == 1:
		return nil
	}
	for _, own := range r.messages(c.address()) {
		if own.kind == m.kind && !own.shared {
			return own.body
		}
	}
	return nil
}

// addAttribute passes over one that cannot be read, since most say nothing of signals.
func (r *Reader) addAttribute(o *Object, c *cursor) {
	version, flags := c.Uint(1), c.Uint(1)
	nameSize, typeSize, spaceSize, multiple := c.Uint(2), c.Uint(2), c.Uint(2), uint64(1)
	switch version {
	case 1:
		flags, multiple = 0, 8
	case 3:
		c.Bytes(1) // the name's encoding
	}
	a := &Attribute{Name: source.Name(c.padded(nameSize, multiple))}
	a.Type = readType(r.cursor(r.bodyOf(message{typeMessage, flags&1 != 0, c.padded(typeSize, multiple)})), 0)
	dims, _, ok := readSpace(r.cursor(r.bodyOf(message{spaceMessage, flags&2 != 0, c.padded(spaceSize, multiple)})))
	a.data = c.Bytes(uint64(product(dims)) * uint64(a.Type.Size))
	if ok && !c.Short && a.Type.Class != Unread {
		o.Attributes = append(o.Attributes, a)
	}
}

// Numbers gives the elements of an attribute that may be nil, if they are numbers.
func (a *Attribute) Numbers() (numbers []float64) {
	for at := 0; a != nil && a.Type.Class == Number && at < len(a.data); at += a.Type.Size {
		numbers = append(numbers, a.Type.Field.Number(a.data[at:]))
	}
	return numbers
}

// Texts gives the elements of an attribute that may be nil, if they are texts.
func (r *Reader) Texts(a *Attribute) (texts []string) {
	for at := 0; a != nil && a.Type.isText() && at < len(a.data); at += a.Type.Size {
		texts = append(texts, source.Name(r.text(a.Type, a.data[at:])))
	}
	return texts
}

// Text gives an attribute that is one text, and else "".
func (r *Reader) Text(a *Attribute) string {
	if texts := r.Texts(a); len(texts) == 1 {
		return texts[0]
	}
	return ""
}
