package hdf5

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/source"
)

// The ways in which a dataset is stored.
const compact, contiguous, chunked = 0, 1, 2

// Dataset is an array, whose last dimension runs fastest. Goroutines may read it at once.
type Dataset struct {
	geometry
	Type *Type
	Dims []int64 // none for a single element
	// Obstacle is why it cannot be read, as a clause for [source.Recording.Omit], or "".
	Obstacle string

	limits  []int64 // of the dimensions
	storage uint64
	address uint64 // of the elements, or of the index of the chunks
	inline  []byte // the elements of a compact one
	fill    []byte // the element where none was written, or nil for zeros

	chunkDims  []int64
	index      uint64
	only       chunk // of the index that has a single one
	filters    []filter
	kept       *keptChunks
	plainEdges bool // chunks that reach beyond the array are not filtered
}

// Count is the number of elements.
func (d *Dataset) Count() int64 { return product(d.Dims) }

func (r *Reader) dataset(parts map[uint64]message) *Dataset {
	part := func(kind uint64) *cursor { return r.cursor(r.bodyOf(parts[kind])) }
	d := &Dataset{geometry: r.geometry, Type: readType(part(typeMessage), 0)}
	for _, kind := range []uint64{typeMessage, spaceMessage, filterMessage, fillMessage} {
		if parts[kind].shared && r.bodyOf(parts[kind]) == nil {
			d.Obstacle = "datasets with shared messages are not read (rewrite the file with h5repack)"
			return d
		}
	}
	var ok bool
	d.Dims, d.limits, ok = readSpace(part(spaceMessage))
	layout := part(layoutMessage)
	d.readLayout(layout)
	d.readFill(part(fillMessage))
	if _, found := parts[filterMessage]; found {
		ok = d.readFilters(part(filterMessage)) && ok
	}
	if _, found := parts[externalMessage]; found {
		d.Obstacle = "data in other files are not read"
	}
	if d.Count() > maxElements {
		d.Obstacle = fmt.Sprintf("arrays of over %d elements are not read", maxElements)
	}
	if r.require(ok && !layout.Short, "a dataset") && d.Obstacle == "" && d.Count() > 0 && d.Type.Class != Unread {
		r.checkStorage(d)
	}
	return d
}

func (r *Reader) checkStorage(d *Dataset) {
	switch size := d.Count() * int64(d.Type.Size); d.storage {
	case compact:
		r.require(size <= int64(len(d.inline)), "a dataset")
	case contiguous:
		if d.address != undefined {
			r.fail(r.in.Check(int64(d.address), size))
		}
	default:
		if !r.require(len(d.chunkDims) == len(d.Dims) && len(d.Dims) > 0 && !slices.Contains(d.chunkDims, 0), "a dataset") {
			return
		}
		if d.chunkSize() > source.MaxRead {
			d.Obstacle = fmt.Sprintf("chunks of over %d MiB are not read (rewrite the file with h5repack)", source.MaxRead>>20)
		} else if d.address != undefined {
			r.spend(uint64(d.chunkSize()))
			d.kept = &keptChunks{places: map[uint64]int64{}}
		}
	}
}

func (d *Dataset) chunkSize() int64 { return product(d.chunkDims) * int64(d.Type.Size) }

func (d *Dataset) readLayout(c *cursor) {
	// The dimensions of a chunk have the size of an element as one more.
	readDims := func(count uint64, size int) {
		for range count {
			d.chunkDims = append(d.chunkDims, int64(min(c.Uint(min(size, 8)), maxElements+1)))
		}
		d.chunkDims = d.chunkDims[:max(count, 1)-1]
	}
	version := c.Uint(1)
	if version < 3 {
		count := c.Uint(1)
		d.storage = c.Uint(1)
		c.Bytes(5)
		if d.storage != compact {
			d.address = c.address()
		}
		readDims(count, 4)
		if d.storage == compact {
			d.inline = c.Bytes(c.Uint(4))
		}
		return
	}
	d.storage = c.Uint(1)
	switch {
	case d.storage > chunked || version > 5:
		d.Obstacle = "virtual datasets are not read"
	case d.storage == compact:
		d.inline = c.Bytes(c.Uint(2))
	case d.storage == contiguous:
		d.address = c.address()
	case version == 3:
		count := c.Uint(1)
		d.address = c.address()
		readDims(count, 4)
	default:
		flags := c.Uint(1)
		readDims(c.Uint(1), int(c.Uint(1)))
		d.plainEdges, d.index = flags&1 != 0, c.Uint(1)
		if d.index == singleChunk && flags&2 != 0 {
			d.only.size, d.only.skipped = c.length(), c.Uint(4)
		}
		// The indexes repeat their parameters in their own headers.
		c.Bytes(map[uint64]uint64{fixedArray: 1, extensibleArray: 5, newTree: 6}[d.index])
		d.address = c.address()
	}
}

func (d *Dataset) readFill(c *cursor) {
	var defined bool
	if version, flags := c.Uint(1), c.Uint(1); version >= 3 {
		defined = flags&32 != 0
	} else {
		c.Bytes(1)
		defined = c.Uint(1) != 0
	}
	if value := c.Bytes(c.Uint(4)); defined && len(value) == d.Type.Size {
		d.fill = value
	}
}

// Lane is the elements along one axis of an array, such as a column of a matrix.
type Lane struct {
	// Index counts the lanes in the order of storage, and Limit is the number of first elements that are wanted.
	Index, Limit int64
	// Take is given each element in turn. It does not keep the bytes.
	Take func(element []byte)

	done  int64
	first int64 // the place of its first element in a chunk, in bytes
}

// Scan reads some lanes along an axis. It unpacks each chunk that has any of them once, and no other.
func (d *Dataset) Scan(ctx context.Context, axis int, lanes []Lane) error {
	return d.newReader(ctx).scan(d, axis, lanes)
}

// errEnough ends the walk through an index.
var errEnough = errors.New("no more chunks are wanted")

// scanner hands the elements of chunks to their lanes. Every index lists the chunks of a lane in their order.
type scanner struct {
	*Reader
	*Dataset
	axis    int
	shape   []int64           // of a chunk
	stride  int64             // between the elements of a lane, in bytes
	byChunk map[int64][]*Lane // by the number of the lane in which their chunks begin
	keeps   bool              // it uses [Dataset.kept]
	open    int               // lanes that want more
	buffers [2][]byte
	unpackers
}

func (r *Reader) scan(d *Dataset, axis int, lanes []Lane) error {
	if len(d.Dims) == 0 {
		d = new(*d)
		d.Dims = []int64{1}
	}
	s := &scanner{Reader: r, Dataset: d, axis: axis, shape: d.chunkDims, byChunk: map[int64][]*Lane{}}
	if d.storage != chunked { // it is cut into slices that lie together
		s.shape = slices.Concat(slices.Repeat([]int64{1}, axis+1), d.Dims[axis+1:])
		s.shape[axis] = min(max(source.ChunkSize/(product(s.shape)*int64(d.Type.Size)), 1), d.Dims[axis])
	}
	s.stride = product(s.shape[axis+1:]) * int64(d.Type.Size)
	for i := range lanes {
		s.addLane(&lanes[i])
	}
	switch {
	case s.open == 0 || d.address == undefined:
	case d.storage == chunked:
		s.keeps = s.isWorthKeeping()
		r.eachChunk(d, s.takeChunk)
	default:
		s.readSlices()
	}
	if errors.Is(r.Err, errEnough) {
		r.Err = nil
	}
	for i := range lanes {
		s.fillUpTo(&lanes[i], lanes[i].Limit)
	}
	return r.Err
}

func (s *scanner) addLane(lane *Lane) {
	rest, first, lanes, size := lane.Index, int64(0), int64(1), int64(s.Type.Size)
	for i := len(s.Dims) - 1; i >= 0; i-- {
		if i != s.axis {
			at := rest % s.Dims[i]
			lane.first += at % s.shape[i] * size
			rest, first, lanes = rest/s.Dims[i], first+(at-at%s.shape[i])*lanes, lanes*s.Dims[i]
		}
		size *= s.shape[i]
	}
	lane.Limit = min(lane.Limit, s.Dims[s.axis])
	if lane.Limit > 0 {
		s.byChunk[first] = append(s.byChunk[first], lane)
		s.open++
	}
}

// readSlices reads an array that is stored in one piece.
func (s *scanner) readSlices() {
	rows, step := s.Dims[s.axis], s.shape[s.axis]
	for first, lanes := range s.byChunk {
		wanted := func(lane *Lane) bool { return lane.done < lane.Limit }
		for row := int64(0); slices.ContainsFunc(lanes, wanted) && s.Err == nil; row += step {
			at, size := first*rows*int64(s.Type.Size)+row*s.stride, min(step, rows-row)*s.stride
			if s.storage == compact {
				s.hand(lanes, row, s.inline[at:][:size])
			} else {
				s.hand(lanes, row, s.bytes(s.address+uint64(at), uint64(size)))
			}
		}
	}
}

func (s *scanner) takeChunk(c chunk) {
	first, isEdge := int64(0), false
	for i, at := range c.start {
		if at >= uint64(s.Dims[i]) { // the array has shrunk
			return
		}
		s.require(int64(at)%s.shape[i] == 0, "an index of chunks")
		isEdge = isEdge || int64(at)+s.shape[i] > s.Dims[i]
		if i != s.axis {
			first = first*s.Dims[i] + int64(at)
		}
	}
	lanes, row := s.byChunk[first], int64(c.start[s.axis])
	if isEdge && s.plainEdges {
		c.skipped = undefined
	}
	if slices.ContainsFunc(lanes, func(lane *Lane) bool { return row < lane.Limit }) {
		s.hand(lanes, row, s.elementsOf(c))
	}
}

// hand gives lanes their elements in a chunk that starts at some row.
func (s *scanner) hand(lanes []*Lane, row int64, elements []byte) {
	for _, lane := range lanes {
		if row >= lane.Limit || !s.require(row >= lane.done, "an index of chunks") {
			continue
		}
		s.fillUpTo(lane, row)
		lane.done = min(row+s.shape[s.axis], lane.Limit)
		for at, end := lane.first, lane.first+(lane.done-row)*s.stride; at < end; at += s.stride {
			lane.Take(elements[at:])
		}
		if lane.done == lane.Limit {
			s.open--
		}
	}
	if s.open == 0 {
		s.fail(errEnough)
	}
}

func (s *scanner) fillUpTo(lane *Lane, row int64) {
	fill := s.fill
	if fill == nil && lane.done < row && s.spend(uint64(s.Type.Size)) {
		fill = make([]byte, s.Type.Size)
	}
	for ; lane.done < row && s.Err == nil; lane.done++ {
		lane.Take(fill)
		if lane.done%(1<<16) == 0 {
			s.fail(s.ctx.Err())
		}
	}
}

// Elements gives the bytes of the first count elements of a dataset, or of a few more, in the order of storage.
func (r *Reader) Elements(d *Dataset, count int64) []byte {
	size, rows := int64(d.Type.Size), append(slices.Clone(d.Dims), 1)[0]
	if d.Count() == 0 || count <= 0 || d.Obstacle != "" {
		return nil
	}
	width := d.Count() / rows
	rows, width = min((count+width-1)/width, rows), min(width, count)
	if rows*width*size > source.MaxRead/4 || width > 4*source.MaxChannels {
		r.fail(fmt.Errorf("a list of names or of parts is larger than the limit of %d MiB", source.MaxRead>>22))
	}
	if !r.spend(uint64(rows*width*size + 64*width)) {
		return nil
	}
	all, lanes := make([]byte, rows*width*size), make([]Lane, width)
	for i := range width {
		at := i * size
		lanes[i] = Lane{Index: i, Limit: rows, Take: func(element []byte) {
			copy(all[at:], element[:size])
			at += width * size
		}}
	}
	if r.scan(d, 0, lanes) != nil {
		return nil
	}
	return all
}

// References gives the addresses that a dataset of references holds.
func (r *Reader) References(d *Dataset) (addresses []uint64) {
	for c := r.cursor(r.Elements(d, d.Count())); len(c.Rest) > 0; {
		addresses = append(addresses, c.address())
	}
	return addresses
}
