package store

import (
	"runtime"
	"sync"
	"unsafe"
	"weak"

	"zonescope/engine/signal"
)

// number is what a block holds: numbers, or records of them. It must have no pointers.
type number any

func sizeOf[T number]() int { return int(unsafe.Sizeof(*new(T))) }

func bytesOf[T number](numbers []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(numbers))), sizeOf[T]()*len(numbers))
}

func numbersOf[T number](data []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/sizeOf[T]())
}

// block is numbers that never change. They are in memory, in the temporary file, or both.
// Nil is a block of no numbers.
type block[T number] struct{ page }

// page is a block as the cache sees it. The cache's mutex guards its fields.
type page struct {
	data []byte // nil while it is only in the file
	size int
	slot slot // where it is in the file, once it has been written
	// remake, if set, fills in the data again, which then need no room in the file.
	remake func(data []byte)
}

// newBlock takes numbers over. It fails if an older block has to go to the file and cannot.
func newBlock[T number](numbers []T) (*block[T], error) {
	if numbers == nil {
		return nil, nil
	}
	b := &block[T]{page{size: sizeOf[T]() * len(numbers)}}
	shared.Lock()
	defer shared.Unlock()
	return b, shared.admit(&b.page, bytesOf(numbers))
}

// evenStamps is a block of stamps that are step apart. They are made when they are first read.
func evenStamps(first, step signal.Time) *block[signal.Time] {
	return &block[signal.Time]{page{size: sizeOf[signal.Time]() * ChunkRows, remake: func(data []byte) {
		stamps := numbersOf[signal.Time](data)
		for i := range stamps {
			stamps[i] = first + signal.Time(i)*step
		}
	}}}
}

// repeated is a block of one value so many times, as a set point or a switch mostly gives. It is made when it is first read.
func repeated(value float64, count int) *block[float64] {
	return &block[float64]{page{size: sizeOf[float64]() * count, remake: func(data []byte) {
		values := numbersOf[float64](data)
		for i := range values {
			values[i] = value
		}
	}}}
}

// Keep takes over some records that have no pointers, and gives the function that reads
// them back. Neither side may change them.
func Keep[T any](records []T) (read func() ([]T, error), err error) {
	b, err := newBlock(records)
	return b.read, err
}

func (b *block[T]) read() ([]T, error) {
	if b == nil {
		return nil, nil
	}
	shared.Lock()
	data, place := b.data, b.slot
	shared.Unlock()
	if data != nil {
		return numbersOf[T](data), nil
	}

	numbers := make([]T, b.size/sizeOf[T]())
	if b.remake != nil {
		b.remake(bytesOf(numbers))
	} else if err := place.read(bytesOf(numbers)); err != nil {
		return nil, err
	}
	shared.Lock()
	defer shared.Unlock()
	if b.data == nil {
		_ = shared.admit(&b.page, bytesOf(numbers)) // a full disk stops the writers, and need not stop a reader
	}
	return numbers, nil
}

// defaultBudget holds the first half million rows of a few channels, so that most logs
// never need the temporary file.
const defaultBudget = 12 << 20

var shared = &cache{budget: defaultBudget}

// SetBudget sets how many bytes of full chunks the process keeps in memory, and gives
// the number that it replaces.
func SetBudget(bytes int) (before int) {
	shared.Lock()
	defer shared.Unlock()
	before, shared.budget = shared.budget, bytes
	return before
}

// cache keeps the pages that were made or read last.
type cache struct {
	sync.Mutex
	budget, used int
	// queue has the pages in memory, the oldest first. Its pointers are weak, so that
	// the pages of a log that is no longer used go without being written.
	queue []resident
	file  pageFile
}

type resident struct {
	page weak.Pointer[page]
	size int
}

// admit puts a page's data into memory, and evicts the oldest pages to make room.
func (c *cache) admit(p *page, data []byte) error {
	for len(c.queue) > 0 && c.used+p.size > c.budget {
		if err := c.evict(c.queue[0].page.Value()); err != nil {
			// The page may have been dropped, as those of a pipe are, and then needs no file.
			runtime.GC()
			if c.queue[0].page.Value() != nil {
				return err
			}
		}
		c.used, c.queue = c.used-c.queue[0].size, c.queue[1:]
	}
	p.data = data
	c.used, c.queue = c.used+p.size, append(c.queue, resident{weak.Make(p), p.size})
	return nil
}

func (c *cache) evict(p *page) error {
	if p == nil {
		return nil
	}
	if p.slot.file == nil && p.remake == nil {
		place, err := c.file.write(p.data)
		if err != nil {
			return err
		}
		p.slot = place
		runtime.AddCleanup(p, c.release, place)
	}
	p.data = nil
	return nil
}

func (c *cache) release(s slot) {
	c.Lock()
	defer c.Unlock()
	c.file.release(s)
}
