package hdf5

// walkOldTree visits in order what the leaves of a B-tree of version 1 point to, each with the key before it.
// A node has to be of a lower level than the one above it.
func (r *Reader) walkOldTree(at, keySize, above uint64, visit func(key *cursor, child uint64)) {
	addresses := uint64(r.addressSize)
	head := r.marked("TREE", at, 8)
	_, level, count := head.Uint(1), head.Uint(1), head.Uint(2)
	r.require(level < above, "a tree")
	entries := r.read(at+8+2*addresses, count*(keySize+addresses))
	for len(entries.Rest) > 0 && r.Err == nil {
		if key, child := entries.Bytes(keySize), entries.address(); level > 0 {
			r.walkOldTree(child, keySize, level, visit)
		} else {
			visit(r.cursor(key), child)
		}
	}
}

// tree is a B-tree of version 2. Its nodes have records, and all but the leaves a child before and after each.
type tree struct {
	*Reader
	recordSize uint64
	// A child's address is followed by the number of its records, and then by that of all
	// below it. Each field is as small as it can be, so the second depends on the child's depth.
	countSize  int
	totalSizes []int
	visit      func(record []byte)
}

// nodePrefix is the bytes of a node's mark, version and type.
const nodePrefix = 6

// walkTree visits the records of a B-tree of version 2 in order.
func (r *Reader) walkTree(at uint64, visit func(record []byte)) {
	c := r.summed("BTHD", at, uint64(18+r.addressSize+r.lengthSize))
	c.Bytes(2)
	nodeSize, recordSize, depth := c.Uint(4), c.Uint(2), int(c.Uint(2))
	c.Bytes(2) // when nodes are split and merged
	root, count := c.address(), c.Uint(2)
	if !r.require(recordSize > 0 && depth <= maxDepth && nodeSize > 64, "a tree") || root == undefined {
		return
	}
	room := nodeSize - nodePrefix - 4
	total := room / recordSize
	t := &tree{Reader: r, recordSize: recordSize, countSize: bytesFor(total), totalSizes: []int{0}, visit: visit}
	for level := range depth {
		pointer := t.pointerSize(level)
		most := (room - pointer) / (recordSize + pointer)
		total = (most+1)*total + most
		t.totalSizes = append(t.totalSizes, bytesFor(total))
	}
	t.walk(root, count, depth)
}

func (t *tree) pointerSize(childDepth int) uint64 {
	return uint64(t.addressSize + t.countSize + t.totalSizes[childDepth])
}

func (t *tree) walk(at, count uint64, depth int) {
	mark, size := "BTLF", nodePrefix+count*t.recordSize
	if depth > 0 {
		mark, size = "BTIN", size+(count+1)*t.pointerSize(depth-1)
	}
	node := t.summed(mark, at, size)
	node.Bytes(2)
	records := t.cursor(node.Bytes(count * t.recordSize))
	for i := uint64(0); i <= count && t.Err == nil; i++ {
		if depth > 0 {
			child, own, _ := node.address(), node.Uint(t.countSize), node.Uint(t.totalSizes[depth-1])
			t.walk(child, own, depth-1)
		}
		if i < count && t.Err == nil {
			t.visit(records.Bytes(t.recordSize))
		}
	}
}
