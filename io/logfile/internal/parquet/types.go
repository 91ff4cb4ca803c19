package parquet

import (
	"encoding/binary"
	"math"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

var widths = map[format.Type]int{format.Boolean: 1, format.Int32: 4, format.Int64: 8, format.Int96: 12, format.Float: 4, format.Double: 8}

const secondsPerDay = 86400

// interpret works out what the leaf's values mean.
func (l *leaf) interpret(element *format.SchemaElement) {
	l.width = widths[l.physical]
	if l.physical == format.FixedLenByteArray {
		l.width = int(element.TypeLength.V)
	}
	switch logical := logicalType(element); l.physical {
	case format.Boolean:
		l.Kind, l.send = signal.Flag, number(source.Unsigned, 1)
	case format.Float, format.Double:
		l.Single, l.send = l.physical == format.Float, number(source.Float, l.width)
	case format.Int32, format.Int64:
		l.interpretInteger(logical)
	case format.Int96:
		l.Dated, l.Unit, l.send = true, "s", sendInt96
	case format.ByteArray:
		l.interpretBytes(logical)
	case format.FixedLenByteArray:
		if l.width > 0 {
			l.interpretBytes(logical)
		}
	}
	if l.send == nil {
		l.obstacle = "binary values, such as UUIDs and geometries, are not read"
	}
}

// logicalType translates the annotations of old files.
func logicalType(element *format.SchemaElement) format.LogicalTypeValue {
	if element.LogicalType.Value != nil || !element.ConvertedType.Valid {
		return element.LogicalType.Value
	}
	millis, micros := format.TimeUnit{Value: &format.MilliSeconds{}}, format.TimeUnit{Value: &format.MicroSeconds{}}
	switch element.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum, deprecated.Json:
		return &format.StringType{}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: element.Scale.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimeMillis:
		return &format.TimeType{Unit: millis}
	case deprecated.TimeMicros:
		return &format.TimeType{Unit: micros}
	case deprecated.TimestampMillis:
		return &format.TimestampType{Unit: millis}
	case deprecated.TimestampMicros:
		return &format.TimestampType{Unit: micros}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{IsSigned: false}
	case deprecated.Bson:
		return &format.BsonType{}
	}
	return nil
}

func number(coding source.Coding, width int) func([]byte, source.Sink) {
	return (&source.Field{Bits: 8 * width, Coding: coding}).Send
}

func (l *leaf) interpretInteger(logical format.LogicalTypeValue) {
	field := &source.Field{Bits: 8 * l.width, Coding: source.Signed}
	seconds := func(factor int64, places int) {
		l.Dated, l.Unit = true, "s"
		l.send = func(value []byte, sink source.Sink) {
			sink.Exact(source.Decimal(factor*int64(field.Raw(value)), places))
		}
	}
	l.send = field.Send
	switch logical := logical.(type) {
	case *format.IntType:
		if !logical.IsSigned {
			field.Coding = source.Unsigned
		}
	case *format.DecimalType:
		divisor := math.Pow10(int(logical.Scale))
		if divisor != 1 {
			l.send = func(value []byte, sink source.Sink) { sink.Float(field.Number(value) / divisor) }
		}
	case *format.DateType:
		seconds(secondsPerDay, 0)
	case *format.TimeType:
		seconds(1, places(logical.Unit))
		l.Dated, l.OfDay = false, true
	case *format.TimestampType:
		seconds(1, places(logical.Unit))
	}
}

func places(unit format.TimeUnit) int {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return 3
	case *format.MicroSeconds:
		return 6
	}
	return 9
}

func (l *leaf) interpretBytes(logical format.LogicalTypeValue) {
	switch logical := logical.(type) {
	case *format.DecimalType:
		divisor := math.Pow10(int(logical.Scale))
		l.send = func(value []byte, sink source.Sink) { sink.Float(bigEndianInteger(value) / divisor) }
	case *format.Float16Type:
		if l.width == 2 {
			l.send = number(source.Float, 2)
		}
	case *format.StringType, *format.EnumType, *format.JsonType, nil: // old writers do not mark their strings
		if l.physical == format.ByteArray {
			l.Kind = signal.Text
			l.send = func(value []byte, sink source.Sink) { sink.Text(source.UTF8(value[:min(len(value), source.MaxText)])) }
		}
	}
}

func bigEndianInteger(value []byte) float64 {
	const longest = 32 // 76 digits
	if len(value) == 0 || len(value) > longest {
		return math.NaN()
	}
	sum := float64(int8(value[0]))
	for _, b := range value[1:] {
		sum = 256*sum + float64(b)
	}
	return sum
}

// sendInt96 reads the stamps of Spark and Impala: the nanoseconds of a day, and its Julian number.
func sendInt96(value []byte, sink source.Sink) {
	const julianDayOf1970 = 2_440_588
	day := int64(int32(binary.LittleEndian.Uint32(value[8:]))) - julianDayOf1970
	sink.Exact(source.Decimal(int64(binary.LittleEndian.Uint64(value)), 9).Add(stamp.Instant{Sec: day * secondsPerDay}))
}
