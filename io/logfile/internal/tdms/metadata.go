package tdms

import (
	"fmt"
	"math"
	"strings"

	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// cursor reads metadata. Past their end it fails, and gives zeros from then on.
type cursor struct {
	rest      []byte
	bigEndian bool
	err       error
}

func (c *cursor) fail(err error) {
	c.rest = nil
	if c.err == nil {
		c.err = err
	}
}

func (c *cursor) take(n int64) []byte {
	if n > int64(len(c.rest)) {
		c.fail(source.Damaged("its metadata are longer than their segment says"))
		return make([]byte, min(n, 16))
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) uint(size int) int64 {
	field := source.Field{Bits: 8 * size, BigEndian: c.bigEndian}
	return int64(field.Raw(c.take(int64(size))))
}

func (c *cursor) u32() int64     { return c.uint(4) }
func (c *cursor) u64() int64     { return c.uint(8) }
func (c *cursor) string() []byte { return c.take(c.u32()) }

// repeat reads a count, and calls read as often, or until a failure.
func (c *cursor) repeat(read func()) {
	for n := c.u32(); n > 0 && c.err == nil; n-- {
		read()
	}
}

// property is a text, a number or a date.
type property struct {
	text   string
	number float64 // NaN unless it is one
	date   stamp.Instant
}

func (c *cursor) property() property {
	kind, value := dataType(c.u32()), property{number: math.NaN()}
	switch info, known := types[kind]; {
	case kind == stringType:
		value.text = source.Name(c.string())
	case kind == timestampType:
		value.date = timestamp(c.take(16), c.bigEndian)
	case info.obstacle != "":
		c.take(int64(info.size))
	case known:
		field := kind.field(0, c.bigEndian)
		value.number = number(&field, c.take(int64(info.size)))
	case kind != 0:
		c.fail(fmt.Errorf("properties of type %#x are not read", uint32(kind)))
	}
	return value
}

// index says what a channel has in each chunk.
type index struct {
	kind dataType
	rows int64
	size int64 // of strings
	// DAQmx keeps its raw samples in buffers that channels share.
	widths []int64
	inputs []input
	line   bool // a sample is one bit
}

// input is one of a DAQmx channel's raw samples. A thermocouple has a second for its cold junction.
type input struct {
	kind   dataType
	buffer int64
	bit    int64 // where the sample starts in a row of that buffer
	id     int64 // the number under which scales know it
}

// What may stand in the place of an index's length.
const (
	sameIndex   = 0
	noData      = 0xFFFF_FFFF
	daqmxScaler = 0x1269
	daqmxLine   = 0x126A
	daqmxLine2  = 0x1369
)

func (c *cursor) index(o *object) {
	mark := c.u32()
	o.active = mark != noData
	if mark == noData || mark == sameIndex {
		return
	}
	x := index{kind: dataType(c.u32())}
	c.u32() // the dimension, always 1
	x.rows = c.u64()
	switch {
	case mark == daqmxScaler || mark == daqmxLine || mark == daqmxLine2:
		c.daqmxIndex(o, &x, mark != daqmxScaler)
	case x.kind == stringType:
		x.size = c.u64()
	}
	if o.rows > 0 && x.rows > 0 && (o.index.kind != x.kind || len(o.index.inputs) != len(x.inputs)) {
		o.obstacle = "channels that change their type are not read"
	}
	if x.rows == 0 && o.rows > 0 {
		x.kind, x.inputs = o.index.kind, o.index.inputs
	}
	o.index = x
}

func (c *cursor) daqmxIndex(o *object, x *index, line bool) {
	x.line, x.widths = line, []int64{}
	readable := true
	c.repeat(func() {
		in := input{kind: daqmxTypes[uint32(c.u32())], buffer: c.u32(), bit: c.u32()}
		if line {
			c.take(1)
		} else {
			c.take(4)
			in.bit *= 8
		}
		in.id = c.u32()
		if len(x.inputs) == maxInputs {
			readable = false
			return
		}
		x.inputs = append(x.inputs, in)
		readable = readable && in.kind != 0 && in.buffer == x.inputs[0].buffer
	})
	c.repeat(func() { x.widths = append(x.widths, c.u32()) })
	if len(x.inputs) == 0 {
		x.inputs, readable = []input{{}}, false
	}
	x.kind = x.inputs[0].kind
	if !readable {
		o.obstacle = "DAQmx channels of an unknown type, or with raw inputs in several buffers, are not read"
	}
}

// readMetadata applies a segment's changes to the list of objects.
func (p *parser) readMetadata(c *cursor) error {
	c.repeat(func() {
		o := p.object(c.string())
		if len(p.objects) > source.MaxChannels {
			c.fail(source.ErrTooManyChannels)
		}
		if !o.listed {
			o.listed, p.list = true, append(p.list, o)
		}
		c.index(o)
		c.properties(o)
	})
	return c.err
}

// readCutMetadata takes the properties that are whole. DAQmx writes the timing of its channels last.
func (p *parser) readCutMetadata(c *cursor) {
	p.cut = true
	c.repeat(func() {
		o := p.byPath[string(c.string())]
		c.index(&object{})
		if o == nil {
			o = &object{properties: map[string]property{}}
		}
		c.properties(o)
	})
}

func (c *cursor) properties(o *object) {
	c.repeat(func() {
		if name, value := c.string(), c.property(); c.err == nil && matters(name) {
			o.properties[string(name)] = value
		}
	})
}

// matters picks the properties that bear on times, units and scales.
func matters(name []byte) bool {
	start := string(name[:min(len(name), 3)])
	return start == "wf_" || start == "NI_" || start == "uni"
}

func (p *parser) object(path []byte) *object {
	o := p.byPath[string(path)]
	if o == nil {
		o = &object{id: len(p.objects), path: splitPath(string(source.UTF8(path))), properties: map[string]property{}}
		p.objects, p.byPath[string(path)] = append(p.objects, o), o
	}
	return o
}

// splitPath reads /'group'/'channel', in which a quote within a name is doubled.
func splitPath(path string) (names []string) {
	for strings.HasPrefix(path, "/'") {
		end := 2
		for end < len(path) && (path[end] != '\'' || strings.HasPrefix(path[end:], "''")) {
			end++
			if path[end-1] == '\'' {
				end++
			}
		}
		names = append(names, strings.ReplaceAll(path[2:end], "''", "'"))
		path = path[min(end+1, len(path)):]
	}
	return names
}
