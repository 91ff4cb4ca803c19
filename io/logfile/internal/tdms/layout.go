package tdms

import (
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/source"
)

// layout says what a chunk holds.
type layout struct {
	blocks []block
	size   int64
}

// block is rows of one width: the values of a channel, or those of several side by side.
type block struct {
	rows, size int64
	width      int64 // 0 for strings, which come as a list of ends and then the text
	cells      []cell
}

// cell is a channel's place in the rows of a block.
type cell struct {
	object *object
	kind   dataType
	field  source.Field
	more   []source.Field // the further raw inputs of a DAQmx channel
}

// rowsIn is how many of the block's rows lie whole within its first bytes.
func (b *block) rowsIn(bytes int64) int64 {
	switch {
	case bytes >= b.size:
		return b.rows
	case bytes <= 0 || b.width == 0:
		return 0
	}
	return bytes / b.width
}

// shrunk is the layout with as many rows in each block as make a chunk of size bytes, or nil.
func (l *layout) shrunk(size int64) *layout {
	var width int64
	for _, b := range l.blocks {
		width += b.width
		if b.width == 0 || b.rows != l.blocks[0].rows {
			return nil
		}
	}
	if size%width != 0 {
		return nil
	}
	blocks := slices.Clone(l.blocks)
	for i := range blocks {
		blocks[i].rows, blocks[i].size = size/width, size/width*blocks[i].width
	}
	return &layout{blocks, size}
}

// hash is the same for equal layouts.
func (l *layout) hash() (hash uint64) {
	const prime = 1099511628211
	for _, b := range l.blocks {
		hash = (hash ^ uint64(b.size)) * prime
		for _, c := range b.cells {
			hash = (hash ^ uint64(c.object.id)) * prime
		}
	}
	return hash
}

func (l *layout) equal(other *layout) bool {
	return slices.EqualFunc(l.blocks, other.blocks, func(a, b block) bool {
		return a.rows == b.rows && a.size == b.size && a.width == b.width && slices.EqualFunc(a.cells, b.cells, cell.equal)
	})
}

func (c cell) equal(d cell) bool {
	return c.object == d.object && c.kind == d.kind && c.field == d.field && slices.Equal(c.more, d.more)
}

// maxClaim bounds the counts and sizes of a chunk, so that their products and sums cannot overflow.
const maxClaim = 1 << 40

// layOut works out what a chunk of the current list holds.
func (p *parser) layOut(flags int64) (*layout, error) {
	var channels []*object
	p.budget -= int64(len(p.list) / 8)
	for _, o := range p.list {
		if x := &o.index; o.active && x.rows != 0 {
			if _, known := types[x.kind]; !known && x.kind != stringType && x.widths == nil {
				return nil, fmt.Errorf("values of type %#x are not read, and their size is unknown", uint32(x.kind))
			}
			if x.rows < 0 || x.rows > maxClaim || x.size < 0 || x.size > maxClaim || x.kind == stringType && x.size < 4*x.rows {
				return nil, source.Damaged("a channel claims %d values", uint64(x.rows))
			}
			channels = append(channels, o)
		}
	}
	arrange := oneAfterAnother
	switch {
	case slices.ContainsFunc(channels, func(o *object) bool { return o.index.widths != nil }):
		arrange = inBuffers
	case flags&interleaved != 0 && len(channels) > 1:
		arrange = sideBySide
	}
	blocks, err := arrange(channels, flags&bigEndian != 0)
	l := &layout{blocks: blocks}
	for i := range blocks {
		b := &blocks[i]
		if b.width > 0 && b.rows > maxClaim/b.width {
			return nil, source.Damaged("a chunk claims %d rows of %d bytes", b.rows, b.width)
		}
		b.size = max(b.size, b.rows*b.width)
		l.size += b.size
	}
	return l, err
}

func oneAfterAnother(channels []*object, bigEndian bool) ([]block, error) {
	blocks := make([]block, len(channels))
	for i, o := range channels {
		x := &o.index
		blocks[i] = block{rows: x.rows, size: x.size, width: int64(types[x.kind].size), cells: []cell{{o, x.kind, x.kind.field(0, bigEndian), nil}}}
	}
	return blocks, nil
}

func sideBySide(channels []*object, bigEndian bool) ([]block, error) {
	b := block{rows: channels[0].index.rows}
	for _, o := range channels {
		x := &o.index
		if x.kind == stringType || x.rows != b.rows {
			return nil, source.Damaged("it interleaves strings, or channels of different lengths")
		}
		b.cells = append(b.cells, cell{o, x.kind, x.kind.field(int(b.width), bigEndian), nil})
		b.width += int64(types[x.kind].size)
	}
	return []block{b}, nil
}

// inBuffers lays out the raw data of DAQmx: a block for each device's buffer.
func inBuffers(channels []*object, bigEndian bool) ([]block, error) {
	widths, buffers := channels[0].index.widths, map[int64]*block{}
	var used []int64
	for _, o := range channels {
		x := &o.index
		var fields []source.Field
		for _, in := range x.inputs {
			field := in.kind.field(int(in.bit/8), bigEndian)
			if x.line {
				field = source.Field{Offset: field.Offset, Shift: int(in.bit % 8), Bits: 1}
			}
			if len(x.widths) != len(widths) || in.buffer >= int64(len(widths)) || int64(field.End()) > widths[in.buffer] || widths[in.buffer] == 0 {
				return nil, source.Damaged("a channel lies outside the DAQmx buffers")
			}
			if buffers[in.buffer] == nil {
				buffers[in.buffer], used = &block{width: widths[in.buffer]}, append(used, in.buffer)
			}
			buffers[in.buffer].rows, fields = max(buffers[in.buffer].rows, x.rows), append(fields, field)
		}
		b := buffers[x.inputs[0].buffer]
		b.cells = append(b.cells, cell{o, x.kind, fields[0], fields[1:]})
	}
	slices.Sort(used)
	blocks := make([]block, len(used))
	for i, buffer := range used {
		blocks[i] = *buffers[buffer]
	}
	return blocks, nil
}
