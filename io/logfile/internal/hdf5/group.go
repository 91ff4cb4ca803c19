package hdf5

import (
	"slices"

	"zonescope/internal/logpath"
	"zonescope/io/logfile/internal/source"
)

// Link is a member of a group.
type Link struct {
	Name    string
	Address uint64
	// Soft says that it only names a path, whose object is listed there, and External that the path is in another file.
	Soft, External bool

	order uint64 // in which it was made, if the group keeps that
}

func sortLinks(links []Link) {
	slices.SortStableFunc(links, func(a, b Link) int {
		if a.order != b.order {
			return int(int64(a.order - b.order))
		}
		return logpath.CompareNames(a.Name, b.Name)
	})
}

func (r *Reader) link(c *cursor) (l Link) {
	const external = 64
	_, flags := c.Uint(1), c.Uint(1)
	if flags&8 != 0 {
		kind := c.Uint(1)
		l.Soft, l.External = kind != 0, kind >= external
	}
	if flags&4 != 0 {
		l.order = c.Uint(8)
	}
	c.skipIf(flags&16, 1) // the name's encoding
	l.Name = nameOf(c.Bytes(c.Uint(1 << (flags & 3))))
	if !l.Soft {
		l.Address = c.address()
	}
	r.require(!c.Short, "a link")
	return l
}

func nameOf(raw []byte) string { return source.Name(raw[:min(len(raw), source.MaxText)]) }

// symbolTable reads the links of a group of the old kind: a tree of nodes whose names lie in a local heap.
func (r *Reader) symbolTable(c *cursor) (links []Link) {
	const softLink = 2
	tree, addresses, lengths := c.address(), uint64(r.addressSize), uint64(r.lengthSize)
	heap := r.marked("HEAP", c.address(), 8+2*lengths+addresses)
	heap.Bytes(4)
	size, _ := heap.length(), heap.length()
	names := r.read(heap.address(), size).Rest
	r.walkOldTree(tree, lengths, maxDepth, func(_ *cursor, at uint64) {
		head := r.marked("SNOD", at, 8)
		head.Bytes(2)
		entries := r.read(at+8, head.Uint(2)*(2*addresses+24))
		for len(entries.Rest) > 0 && r.Err == nil {
			name, object, cached := entries.address(), entries.address(), entries.Uint(4)
			entries.Bytes(20)
			// Each link takes a byte of the heap at least, so more of them mean that nodes repeat.
			if r.require(name < uint64(len(names)) && len(links) < len(names), "a group") {
				links = append(links, Link{Name: nameOf(names[name:]), Address: object, Soft: cached == softLink})
			}
		}
	})
	return links
}

// eachDense visits the links or attributes of an object that has too many for its header. They lie in
// a fractal heap, and a tree has a record with the identifier of each. Info is the message that says where.
func (r *Reader) eachDense(info *cursor, counterSize uint64, identifier func(record []byte) []byte, visit func(*cursor)) {
	_, flags := info.Uint(1), info.Uint(1)
	info.skipIf(flags&1, counterSize)
	at, tree := info.address(), info.address()
	if at == undefined {
		return
	}
	heap, left := r.fractalHeap(at), r.data.Size()
	r.walkTree(tree, func(record []byte) {
		body := heap.object(identifier(record))
		left -= int64(len(body) + len(record))
		if r.require(left >= 0, "a heap") && body != nil {
			visit(r.cursor(body))
		}
	})
}
