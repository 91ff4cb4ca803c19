package mdf

import (
	"math"

	"zonescope/io/logfile/internal/source"
)

// fields is the bytes of a block. What lies past its end reads as 0, as the
// format asks: blocks have grown from version to version.
type fields struct {
	bytes     []byte
	bigEndian bool
}

// uint reads a number of size bytes. One of 8 bytes may come out negative.
func (f fields) uint(at, size int) int64 {
	field := source.Field{Offset: at, Bits: 8 * size, BigEndian: f.bigEndian}
	if field.End() > len(f.bytes) {
		return 0
	}
	return int64(field.Raw(f.bytes))
}

func (f fields) u8(at int) int        { return int(f.uint(at, 1)) }
func (f fields) u16(at int) int       { return int(f.uint(at, 2)) }
func (f fields) u32(at int) int64     { return f.uint(at, 4) }
func (f fields) u64(at int) int64     { return f.uint(at, 8) }
func (f fields) float(at int) float64 { return math.Float64frombits(uint64(f.u64(at))) }

// floats reads up to n floats, as far as the block has them.
func (f fields) floats(at, n int) []float64 {
	values := make([]float64, max(min(n, (len(f.bytes)-at)/8), 0))
	for i := range values {
		values[i] = f.float(at + 8*i)
	}
	return values
}

// clip bounds a text, which all channels may share as their name. A formula that it cuts is still too long.
func clip(text string) string { return text[:min(len(text), maxFormula+1)] }

func (f fields) text(at, size int) string {
	return source.Name(f.bytes[min(at, len(f.bytes)):min(at+size, len(f.bytes))])
}
