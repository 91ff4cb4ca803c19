package mdf

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/source/sourcetest"
)

func le(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }
func be(values ...any) []byte { return sourcetest.Pack(binary.BigEndian, values...) }

// writer4 writes version 4. Each method adds a block, and returns its position.
type writer4 struct{ bytes []byte }

const start4 = 1_700_000_000_500_000_000

func newWriter4() *writer4 {
	w := &writer4{le(finishedMark, "4.10    ", "test    ", uint32(0), uint16(410), make([]byte, 34))}
	w.block("HD", make([]int64, 6), uint64(start4), int16(60), int16(60), uint8(2), make([]byte, 19))
	return w
}

func (w *writer4) block(kind string, links []int64, fields ...any) int64 {
	w.bytes = append(w.bytes, make([]byte, -len(w.bytes)&7)...)
	at, body := len(w.bytes), le(fields...)
	w.bytes = append(w.bytes, le("##"+kind, uint32(0), int64(24+8*len(links)+len(body)), int64(len(links)), links, body)...)
	return int64(at)
}

func (w *writer4) patch(at int64, values ...any) { copy(w.bytes[at:], le(values...)) }

func (w *writer4) setLink(block int64, link int, to int64) { w.patch(block+24+8*int64(link), to) }

// list links blocks to each other, and returns the first.
func (w *writer4) list(blocks ...int64) int64 {
	for i := 1; i < len(blocks); i++ {
		w.setLink(blocks[i-1], 0, blocks[i])
	}
	return append(blocks, 0)[0]
}

func (w *writer4) text(text string) int64 {
	if text == "" {
		return 0
	}
	return w.block("TX", nil, text+"\x00")
}

// The data types of version 4.
const (
	uintLE, uintBE, intLE, intBE, floatLE, floatBE = 0, 1, 2, 3, 4, 5
	latin1, utf8Text, utf16LE, byteArray           = 6, 7, 8, 10
)

type channel4 struct {
	name, unit                  string
	kind, sync, dataType, shift uint8
	offset, bits                uint32
	flags, invalidBit           uint32
	conversion, parts, data     int64
}

var time4 = channel4{name: "t", unit: "s", kind: masterChannel, sync: 1, dataType: floatLE, bits: 64}

func (w *writer4) channels(channels ...channel4) int64 {
	var blocks []int64
	for _, c := range channels {
		links := []int64{0, c.parts, w.text(c.name), 0, c.conversion, c.data, w.text(c.unit), 0}
		blocks = append(blocks, w.block("CN", links, c.kind, c.sync, c.dataType, c.shift, c.offset, c.bits, c.flags, c.invalidBit, make([]byte, 52)))
	}
	return w.list(blocks...)
}

func (w *writer4) conversion(kind uint8, references []int64, values ...float64) int64 {
	return w.block("CC", append(make([]int64, 4), references...), kind, [3]byte{}, uint16(len(references)), uint16(len(values)), [2]float64{}, values)
}

type group4 struct {
	name                    string
	id, rows                uint64
	flags                   uint16
	size, invalidationBytes uint32
	master                  int64
}

func (w *writer4) group(g group4, channels ...channel4) int64 {
	links := []int64{0, w.channels(channels...), w.text(g.name), 0, 0, 0}
	if g.master != 0 {
		links, g.flags = append(links, g.master), g.flags|remoteMaster
	}
	return w.block("CG", links, g.id, g.rows, g.flags, [6]byte{}, g.size, g.invalidationBytes)
}

func (w *writer4) dataGroup(idSize uint8, data int64, groups ...int64) int64 {
	return w.block("DG", []int64{0, w.list(groups...), data, 0}, idSize, [7]byte{})
}

func (w *writer4) data(records ...any) int64 { return w.block("DT", nil, records...) }

func (w *writer4) dataList(blocks ...int64) int64 {
	return w.block("DL", append([]int64{0}, blocks...), uint32(1), uint32(len(blocks)), uint64(0))
}

// zipped deflates records, after transposing them if recordSize is not 0.
func (w *writer4) zipped(records []byte, recordSize int) int64 {
	var method uint8
	if recordSize > 0 {
		rows, original := len(records)/recordSize, records
		method, records = 1, slices.Clone(records)
		for i, b := range original[:rows*recordSize] {
			records[i%recordSize*rows+i/recordSize] = b
		}
	}
	var packed bytes.Buffer
	z := zlib.NewWriter(&packed)
	_, _ = z.Write(records)
	_ = z.Close()
	return w.packed(method, recordSize, len(records), packed.Bytes())
}

func (w *writer4) packed(method uint8, recordSize, size int, packed []byte) int64 {
	return w.block("DZ", nil, "DT", method, uint8(0), uint32(recordSize), int64(size), int64(len(packed)), packed)
}

func (w *writer4) finish(dataGroups ...int64) []byte {
	w.setLink(headerAt, 0, w.list(dataGroups...))
	return w.bytes
}

// only finishes a file with one group.
func (w *writer4) only(data int64, g group4, channels ...channel4) []byte {
	return w.finish(w.dataGroup(0, data, w.group(g, channels...)))
}

// writer3 writes version 3.
type writer3 struct {
	bytes []byte
	pack  func(...any) []byte
}

func padded(text string, size int) string {
	return text + string(make([]byte, size-len(text)))
}

func newWriter3(bigEndian bool) *writer3 {
	w, order := &writer3{pack: le}, uint16(0)
	if bigEndian {
		w.pack, order = be, 1
	}
	w.bytes = w.pack(finishedMark, "3.10    ", "test    ", order, uint16(0), uint16(310), make([]byte, 34))
	w.block("HD", [3]uint32{}, uint16(1), "24:12:2023", "18:30:00", make([]byte, 128))
	return w
}

func (w *writer3) raw(data []byte) uint32 {
	w.bytes = append(w.bytes, data...)
	return uint32(len(w.bytes) - len(data))
}

func (w *writer3) block(kind string, fields ...any) uint32 {
	body := w.pack(fields...)
	return w.raw(w.pack(kind, uint16(4+len(body)), body))
}

func (w *writer3) list(blocks ...uint32) uint32 {
	for i := 1; i < len(blocks); i++ {
		copy(w.bytes[blocks[i-1]+4:], w.pack(blocks[i]))
	}
	return blocks[0]
}

func (w *writer3) text(text string) uint32 { return w.block("TX", text+"\x00") }

type channel3 struct {
	name                             string
	master, firstBit, bits, dataType uint16
	conversion                       uint32
	interval                         float64
}

func (w *writer3) conversion(unit string, kind, count uint16, parameters ...any) uint32 {
	return w.block("CC", uint16(0), [2]float64{}, padded(unit, 20), kind, count, w.pack(parameters...))
}

func (w *writer3) group(id, size uint16, rows uint32, channels ...channel3) uint32 {
	var blocks []uint32
	for _, c := range channels {
		var longName uint32
		if len(c.name) > 31 {
			longName = w.text(c.name)
		}
		blocks = append(blocks, w.block("CN", uint32(0), c.conversion, [3]uint32{}, c.master, padded(fmt.Sprintf("%.31s", c.name), 160),
			c.firstBit, c.bits, c.dataType, uint16(0), [2]float64{}, c.interval, longName, uint32(0), uint16(0)))
	}
	return w.block("CG", uint32(0), w.list(blocks...), uint32(0), id, uint16(len(channels)), size, rows)
}

func (w *writer3) finish(ids uint16, records []byte, groups ...uint32) []byte {
	dataGroup := w.block("DG", uint32(0), w.list(groups...), uint32(0), uint32(0), uint16(len(groups)), ids, uint32(0))
	data := w.raw(records)
	copy(w.bytes[dataGroup+16:], w.pack(data))
	copy(w.bytes[headerAt+4:], w.pack(dataGroup))
	return w.bytes
}
