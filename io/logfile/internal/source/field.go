package source

import (
	"encoding/binary"
	"math"
	"sort"
)

// Coding is how bits make a number.
type Coding uint8

// The codings.
const (
	Unsigned Coding = iota
	Signed
	Float
)

// Field is the place of a number in a record.
type Field struct {
	Offset    int // in bytes
	Shift     int // in bits, from the least significant
	Bits      int
	Coding    Coding
	BigEndian bool
}

// End is the offset of the first byte after the field.
func (f *Field) End() int { return f.Offset + (f.Shift+f.Bits+7)/8 }

// Readable reports whether the field has a size that [Field.Number] can read.
func (f *Field) Readable() bool {
	if f.Coding == Float && f.Bits != 16 && f.Bits != 32 && f.Bits != 64 {
		return false
	}
	return f.Bits > 0 && f.Shift+f.Bits <= 64
}

// Raw is the field's bits, with the sign extended if it has one.
func (f *Field) Raw(record []byte) uint64 {
	bytes := record[f.Offset:f.End()]
	var word uint64
	switch {
	case f.BigEndian:
		for _, b := range bytes {
			word = word<<8 | uint64(b)
		}
	case cap(bytes) >= 8: // the bytes too many are shifted out below
		word = binary.LittleEndian.Uint64(bytes[:8])
	default:
		for i, b := range bytes {
			word |= uint64(b) << (8 * i)
		}
	}
	word <<= 64 - f.Shift - f.Bits
	if f.Coding == Signed {
		return uint64(int64(word) >> (64 - f.Bits))
	}
	return word >> (64 - f.Bits)
}

// isDouble tells the usual kind of field, which needs no shifting.
func (f *Field) isDouble() bool {
	return f.Coding == Float && f.Bits == 64 && f.Shift == 0 && !f.BigEndian
}

func (f *Field) double(record []byte) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(record[f.Offset:]))
}

// Number is the field's value.
func (f *Field) Number(record []byte) float64 {
	if f.isDouble() {
		return f.double(record)
	}
	raw := f.Raw(record)
	switch {
	case f.Coding == Unsigned:
		return float64(raw)
	case f.Coding == Signed:
		return float64(int64(raw))
	case f.Bits == 64:
		return math.Float64frombits(raw)
	case f.Bits == 32:
		return float64(math.Float32frombits(uint32(raw)))
	}
	return half(raw)
}

// Send gives sink the field's value, an integer with all its digits.
func (f *Field) Send(record []byte, sink Sink) {
	switch {
	case f.Coding != Float:
		SendInteger(f.Raw(record), f.Coding == Signed, sink)
	case f.isDouble():
		sink.Float(f.double(record))
	default:
		sink.Float(f.Number(record))
	}
}

// SendInteger gives sink the number that has 64 bits.
func SendInteger(bits uint64, signed bool, sink Sink) {
	if signed || bits <= math.MaxInt64 {
		sink.Int(int64(bits))
	} else {
		sink.Uint(bits)
	}
}

// half reads an IEEE 754 float of 16 bits.
func half(raw uint64) float64 {
	exponent, fraction := int(raw>>10&31), float64(raw&1023)
	size := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		size = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		size = math.Inf(1)
	case exponent == 31:
		size = math.NaN()
	}
	if raw>>15 != 0 {
		return -size
	}
	return size
}

// Interpolate is the polyline through the points (xs[i], ys[i]) at x, and level
// beyond its ends. There is at least one point, and xs rise.
func Interpolate(xs, ys []float64, x float64) float64 {
	switch i := sort.SearchFloat64s(xs, x); {
	case math.IsNaN(x):
		return x
	case i == len(xs):
		return ys[i-1]
	case i == 0 || xs[i] == x:
		return ys[i]
	default:
		return ys[i-1] + (ys[i]-ys[i-1])*(x-xs[i-1])/(xs[i]-xs[i-1])
	}
}
