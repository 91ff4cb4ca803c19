package logfile

import (
	"hash/crc32"
	"io"
)

// checksums remembers what has been read of a followed file, so that a change to an earlier row shows.
type checksums struct {
	sums []uint32 // of each block; the last may be short
	size int64
	// next is the block to check next, and due how many are still to be checked since the file last changed.
	next, due int
	buffer    []byte
}

const (
	checksumBlock = 256 << 10
	// blocksALook bounds the work of one look at the file. A longer file takes several looks to be checked.
	blocksALook = 16
)

// add takes bytes that were read at an offset. Only those that continue the earlier ones count.
func (c *checksums) add(data []byte, offset int64) {
	if offset > c.size || offset+int64(len(data)) <= c.size {
		return
	}
	for data = data[c.size-offset:]; len(data) > 0; {
		if c.size%checksumBlock == 0 {
			c.sums = append(c.sums, 0)
		}
		n, last := min(int64(len(data)), checksumBlock-c.size%checksumBlock), &c.sums[len(c.sums)-1]
		*last, data, c.size = crc32.Update(*last, crc32.IEEETable, data[:n]), data[n:], c.size+n
	}
}

// hold reports whether the next blocks that are due still have their sums. The first and the last are
// checked each time, so that a file that has been written anew shows at once.
func (c *checksums) hold(file io.ReaderAt) bool {
	if c.buffer == nil {
		c.buffer = make([]byte, checksumBlock)
	}
	holds := func(index int) bool {
		from := int64(index) * checksumBlock
		block := c.buffer[:min(checksumBlock, c.size-from)]
		n, _ := file.ReadAt(block, from)
		return n == len(block) && crc32.ChecksumIEEE(block) == c.sums[index]
	}
	for range min(c.due, blocksALook) {
		if !holds(c.next) {
			return false
		}
		c.next, c.due = (c.next+1)%len(c.sums), c.due-1
	}
	return c.size == 0 || holds(0) && holds(len(c.sums)-1)
}
