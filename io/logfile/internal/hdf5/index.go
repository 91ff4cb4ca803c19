package hdf5

import (
	"math/bits"
	"slices"
)

// The indexes of chunks. The library picks one by how many dimensions may grow.
const oldTree, singleChunk, implicitIndex, fixedArray, extensibleArray, newTree = 0, 1, 2, 3, 4, 5

// chunk is a box of an array's elements.
type chunk struct {
	start         []uint64 // its first element's place in the array
	address, size uint64
	skipped       uint64 // has a bit for each filter that was not applied
}

// chunkWalk is one walk through an index.
type chunkWalk struct {
	*Reader
	d     *Dataset
	visit func(chunk)
	start []uint64
	// An array of chunks counts them through the axes in this order, the slowest first, and has room for so many on each.
	axes   []int
	counts []uint64
}

// eachChunk visits the chunks that have been written, until the reader has failed.
func (r *Reader) eachChunk(d *Dataset, visit func(chunk)) {
	w := &chunkWalk{Reader: r, d: d, visit: visit, start: make([]uint64, len(d.Dims))}
	for i, limit := range d.limits {
		w.axes, w.counts = append(w.axes, i), append(w.counts, uint64((max(limit, d.Dims[i])-1)/d.chunkDims[i]+1))
	}
	switch size := uint64(d.chunkSize()); d.index {
	case oldTree:
		r.walkOldTree(d.address, uint64(16+8*len(d.Dims)), maxDepth, func(key *cursor, at uint64) {
			c := chunk{start: w.start, address: at, size: key.Uint(4), skipped: key.Uint(4)}
			for i := range c.start {
				c.start[i] = key.Uint(8)
			}
			visit(c)
		})
	case singleChunk:
		c := chunk{w.start, d.address, d.only.size, d.only.skipped}
		if c.size == 0 {
			c.size = size
		}
		visit(c)
	case implicitIndex:
		for i := uint64(0); r.spend(size) && w.place(i) && r.in.Check(int64(d.address+i*size), int64(size)) == nil; i++ {
			visit(chunk{start: w.start, address: d.address + i*size, size: size})
		}
		r.require(w.start[0] >= uint64(d.Dims[0]), "an index of chunks")
	case fixedArray:
		w.walkFixedArray()
	case extensibleArray:
		if growing := slices.Index(d.limits, -1); growing > 0 {
			w.axes = slices.Insert(slices.Delete(w.axes, growing, growing+1), 0, growing)
		}
		w.walkExtensibleArray()
	case newTree:
		r.walkTree(d.address, w.takeRecord)
	default:
		r.require(false, "an index of chunks")
	}
}

// place sets the start of the chunk with some number, and reports whether the array reaches that far.
func (w *chunkWalk) place(number uint64) bool {
	for _, axis := range slices.Backward(w.axes[1:]) {
		w.start[axis], number = number%w.counts[axis]*uint64(w.d.chunkDims[axis]), number/w.counts[axis]
	}
	slowest := w.axes[0]
	w.start[slowest] = min(number, maxElements) * uint64(w.d.chunkDims[slowest])
	return w.start[slowest] < uint64(w.d.Dims[slowest])
}

// entry reads an address. That of a filtered chunk is followed by its size and the filters that it has skipped.
func (w *chunkWalk) entry(c *cursor, size int) chunk {
	found := chunk{start: w.start, address: c.address(), size: uint64(w.d.chunkSize())}
	if sizeSize := size - w.addressSize - 4; size != w.addressSize && w.require(0 < sizeSize && sizeSize <= 8, "an index of chunks") {
		found.size, found.skipped = c.Uint(sizeSize), c.Uint(4)
	}
	return found
}

func (w *chunkWalk) takeRecord(record []byte) {
	c := w.cursor(record)
	found := w.entry(c, len(record)-8*len(w.start))
	for i := range w.start {
		w.start[i] = min(c.Uint(8), maxElements) * uint64(w.d.chunkDims[i])
	}
	if w.Err == nil {
		w.visit(found)
	}
}

// array is what the blocks of both kinds of array have in common. A block with more
// entries than a page holds is followed by its pages, each of which has its own checksum.
type array struct {
	*chunkWalk
	entrySize, pageEntries uint64
	prefix                 uint64 // the bytes that each block starts with
}

// takeEntries visits count entries, of which the first has some number.
func (a *array) takeEntries(c *cursor, number, count uint64) {
	for i := uint64(0); i < count && a.Err == nil; i++ {
		found := a.entry(c, int(a.entrySize))
		if a.require(!c.Short, "an index of chunks") && found.address != undefined && a.place(number+i) {
			a.visit(found)
		}
	}
}

// takePages visits the pages at a place that have been written, which their bits from some bit on tell.
func (a *array) takePages(at, number, count uint64, written []byte, bit uint64) {
	for done := uint64(0); done < count && a.require(bit/8 < uint64(len(written)), "an index of chunks"); bit++ {
		entries := min(a.pageEntries, count-done)
		if written[bit/8]&(128>>(bit%8)) != 0 {
			a.takeEntries(a.summed("", at, entries*a.entrySize), number+done, entries)
		}
		at, done = at+entries*a.entrySize+4, done+entries
	}
}

// block reads a block, and passes over its prefix.
func (a *array) block(mark string, at, size uint64) *cursor {
	c := a.summed(mark, at, a.prefix+size)
	c.Bytes(a.prefix - uint64(len(mark)))
	return c
}

func (w *chunkWalk) walkFixedArray() {
	header := w.summed("FAHD", w.d.address, uint64(8+w.lengthSize+w.addressSize))
	header.Bytes(2)
	a := &array{w, header.Uint(1), 1 << min(header.Uint(1), 32), uint64(6 + w.addressSize)}
	switch count, at := min(header.length(), 1<<48), header.address(); {
	case at == undefined:
	case count <= a.pageEntries:
		a.takeEntries(a.block("FADB", at, count*a.entrySize), 0, count)
	default:
		size := ((count-1)/a.pageEntries + 8) / 8
		a.takePages(at+a.prefix+size+4, 0, count, a.block("FADB", at, size).Rest, 0)
	}
}

// walkExtensibleArray walks an index block, which has the first entries. The others lie in groups
// of data blocks, whose number and size double in turn. The index block points to the data
// blocks of the first groups, and to a super block for each further group.
func (w *chunkWalk) walkExtensibleArray() {
	addresses := uint64(w.addressSize)
	header := w.summed("EAHD", w.d.address, uint64(12+6*w.lengthSize+w.addressSize))
	header.Bytes(2)
	entrySize, numberBits, number, leastEntries, leastBlocks := header.Uint(1), int(header.Uint(1)), header.Uint(1), header.Uint(1), header.Uint(1)
	a := &array{w, entrySize, 1 << min(header.Uint(1), 32), 6 + addresses}
	header.Bytes(6 * uint64(w.lengthSize)) // statistics
	at, groups, direct := header.address(), 2+numberBits-bits.Len64(leastEntries), 2*(bits.Len64(leastBlocks)-1)
	if !w.require(leastEntries > 0 && leastBlocks > 0 && numberBits <= 48 && direct <= groups, "an index of chunks") || at == undefined {
		return
	}
	index := a.block("EAIB", at, number*entrySize+(2*(leastBlocks-1)+uint64(groups-direct))*addresses)
	a.takeEntries(index, 0, number)
	a.prefix += uint64(numberBits+7) / 8
	for group := 0; group < groups && w.Err == nil; group++ {
		blocks, entries, pointers := uint64(1)<<(group/2), leastEntries<<((group+1)/2), index
		var pages uint64
		var written []byte
		if entries > a.pageEntries {
			pages = entries / a.pageEntries
		}
		if group >= direct {
			super := index.address()
			if super == undefined {
				number += blocks * entries
				continue
			}
			pointers = a.block("EASB", super, blocks*((pages+7)/8+addresses))
			written = pointers.Bytes(blocks * ((pages + 7) / 8))
		}
		for i := uint64(0); i < blocks && w.Err == nil; i, number = i+1, number+entries {
			if block := pointers.address(); block != undefined && pages > 0 {
				a.takePages(block+a.prefix+4, number, entries, written, i*pages)
			} else if block != undefined {
				a.takeEntries(a.block("EADB", block, entries*entrySize), number, entries)
			}
		}
	}
}
