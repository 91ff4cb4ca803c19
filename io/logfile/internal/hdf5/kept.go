package hdf5

import (
	"cmp"
	"slices"
	"sync"

	"zonescope/internal/store"
)

// keptChunks has the unpacked chunks of a table or a matrix, in the store. Each of its columns needs
// them, and unpacking costs many times as much as reading them back. Goroutines may use it at once.
type keptChunks struct {
	sync.Mutex
	spool  store.Spool
	places map[uint64]int64 // in the spool, by the address in the file
}

// isWorthKeeping reports whether the chunks are packed, hold several columns, and are so large that their list takes little memory.
func (s *scanner) isWorthKeeping() bool {
	const leastSize = 4 << 10
	isPacked := slices.ContainsFunc(s.filters, func(f filter) bool { return f.id != shuffleFilter && f.id != fletcherFilter })
	isShared := s.Type.Class == compoundClass || s.Type.Class == arrayClass || product(s.shape) > s.shape[s.axis]
	return isPacked && isShared && s.chunkSize() >= leastSize
}

// elementsOf gives those of a chunk, which are valid until the next.
func (s *scanner) elementsOf(c chunk) []byte {
	if !s.keeps {
		return s.unfilter(c)
	}
	if elements := s.recall(c.address); elements != nil {
		return elements
	}
	elements := s.unfilter(c)
	s.kept.Lock()
	defer s.kept.Unlock()
	if _, known := s.kept.places[c.address]; !known && s.Err == nil {
		at := s.kept.spool.Size()
		if _, err := s.kept.spool.Write(elements); err != nil {
			s.fail(err)
			return nil
		}
		s.kept.places[c.address] = at
	}
	return elements
}

// recall gives nil for a chunk that has not been kept.
func (s *scanner) recall(address uint64) []byte {
	s.kept.Lock()
	defer s.kept.Unlock()
	at, known := s.kept.places[address]
	size := int(s.chunkSize())
	if !known || !s.spend(uint64(size)) {
		return nil
	}
	elements := s.swap(slices.Grow(s.buffers[0][:0], size)[:size])
	_, err := s.kept.spool.ReadAt(elements, at)
	s.fail(cmp.Or(err, s.ctx.Err()))
	return elements
}
