package store

import (
	"io"
	"sort"
)

// The blocks of a spool grow with it, so that hundreds of short spools take little
// memory for their heads, and a long one little for its list of blocks.
const smallestBlock, largestBlock = 4 << 10, 8 * ChunkRows

// Spool keeps bytes to be read again, in the cache and the temporary file that the
// columns use. The zero value is empty. Goroutines may read it at once while nobody writes.
type Spool struct {
	blocks []*block[byte]
	ends   []int64 // of each block
	head   []byte
	size   int64
}

// Size is the number of bytes written.
func (s *Spool) Size() int64 { return s.size }

// AvailableBuffer gives an empty slice to append to, which is then passed to [Spool.Write]. What fits in it is not copied again.
func (s *Spool) AvailableBuffer() []byte { return s.head[len(s.head):] }

// Write implements [io.Writer].
func (s *Spool) Write(p []byte) (int, error) {
	if n := len(s.head) + len(p); n < cap(s.head) && (len(s.blocks) > 0 || n < smallestBlock) { // most small writes end here
		room := s.head[len(s.head):n]
		if len(p) > 0 && &p[0] != &room[0] {
			copy(room, p)
		}
		s.head, s.size = s.head[:n], s.size+int64(len(p))
		return len(p), nil
	}
	for rest := p; len(rest) > 0; {
		room := smallestBlock
		for room < largestBlock && int64(16*room) <= s.size-int64(len(s.head)) {
			room *= 2
		}
		if s.head == nil && s.size > 0 {
			s.head = make([]byte, 0, room)
		}
		n := min(len(rest), room-len(s.head))
		s.head, s.size, rest = append(s.head, rest[:n]...), s.size+int64(n), rest[n:]
		if len(s.head) == room {
			full, err := newBlock(s.head)
			if err != nil {
				return 0, err
			}
			s.blocks, s.ends, s.head = append(s.blocks, full), append(s.ends, s.size), nil
		}
	}
	return len(p), nil
}

// ReadAt implements [io.ReaderAt].
func (s *Spool) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if at >= s.size {
			return n, io.EOF
		}
		data, end := s.head, s.size
		if k := sort.Search(len(s.ends), func(i int) bool { return s.ends[i] > at }); k < len(s.ends) {
			end = s.ends[k]
			data, err = s.blocks[k].read()
			if err != nil {
				return n, err
			}
		}
		n += copy(p[n:], data[len(data)-int(end-at):])
	}
	return n, nil
}

// Section reads the bytes that have been written so far.
func (s *Spool) Section() *io.SectionReader { return io.NewSectionReader(s, 0, s.size) }
