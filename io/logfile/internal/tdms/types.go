package tdms

import (
	"math"
	"math/bits"

	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// dataType is the code of a value's type.
type dataType uint32

const (
	stringType    dataType = 0x20
	booleanType   dataType = 0x21
	timestampType dataType = 0x44
)

// typeInfo says how the values of a fixed size are stored.
type typeInfo struct {
	size     int
	coding   source.Coding
	obstacle string
}

const complexNumbers = "complex numbers are not read"

// extendedSize is the size of a float of extended precision.
const extendedSize = 10

var types = map[dataType]typeInfo{
	1: {1, source.Signed, ""}, 2: {2, source.Signed, ""}, 3: {4, source.Signed, ""}, 4: {8, source.Signed, ""},
	5: {1, source.Unsigned, ""}, 6: {2, source.Unsigned, ""}, 7: {4, source.Unsigned, ""}, 8: {8, source.Unsigned, ""},
	9: {4, source.Float, ""}, 10: {8, source.Float, ""}, 11: {extendedSize, source.Float, ""},
	0x19: {4, source.Float, ""}, 0x1A: {8, source.Float, ""}, 0x1B: {extendedSize, source.Float, ""}, // with a unit
	booleanType: {1, source.Unsigned, ""}, timestampType: {16, source.Unsigned, ""},
	0x08000C: {8, source.Float, complexNumbers}, 0x10000D: {16, source.Float, complexNumbers},
}

// daqmxTypes translates the codes that DAQmx has of its own.
var daqmxTypes = map[uint32]dataType{0: 5, 1: 1, 2: 6, 3: 2, 4: 7, 5: 3, 6: 8, 7: 4, 8: 9, 9: 10, 0xFFFF_FFFF: timestampType}

func (t dataType) field(offset int, bigEndian bool) source.Field {
	return source.Field{Offset: offset, Bits: 8 * types[t].size, Coding: types[t].coding, BigEndian: bigEndian}
}

// number reads a field that [dataType.field] has made.
func number(field *source.Field, row []byte) float64 {
	if field.Bits != 8*extendedSize {
		return field.Number(row)
	}
	digits := source.Field{Offset: field.Offset, Bits: 64, BigEndian: field.BigEndian}
	head := source.Field{Offset: field.Offset + 8, Bits: 16, BigEndian: field.BigEndian}
	if field.BigEndian {
		head.Offset, digits.Offset = field.Offset, field.Offset+2
	}
	const sign, bias = 1 << 15, 16383 + 63
	exponent := int(head.Raw(row) &^ sign)
	size := math.Ldexp(digits.Number(row), exponent-bias)
	switch {
	case exponent == sign-1 && digits.Raw(row)<<1 != 0:
		return math.NaN()
	case head.Raw(row)&sign != 0:
		return -size
	}
	return size
}

// labviewEpoch is the start of 1904, in Unix time.
const labviewEpoch = -2_082_844_800

// timestamp reads a number of 128 bits, whose upper half counts seconds.
func timestamp(raw []byte, bigEndian bool) stamp.Instant {
	seconds, fraction := source.Field{Offset: 8, Bits: 64, BigEndian: bigEndian}, source.Field{Bits: 64, BigEndian: bigEndian}
	if bigEndian {
		seconds, fraction = fraction, seconds
	}
	attos, _ := bits.Mul64(fraction.Raw(raw), 1e18)
	whole := min(max(int64(seconds.Raw(raw)), -1<<50), 1<<50)
	// LabVIEW makes most of them from floats, whose step today is half a microsecond.
	places := 12
	if fraction.Raw(raw)<<22 == 0 {
		places = 6
	}
	return stamp.Instant{Sec: whole + labviewEpoch, Atto: int64(attos)}.Round(places)
}
