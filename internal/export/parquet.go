package export

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"time"

	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
)

// parquet-go encodes the metadata, as it decodes it for the importer. Its own writer would add
// protobuf, an HTTP client and a geometry library to both programs, for pages as plain as these.

const (
	parquetMagic = "PAR1"
	// A row group ends at so many rows or bytes, which bounds the memory of writers and readers.
	maxGroupRows, maxGroupBytes = 1 << 17, 32 << 20
)

type parquetWriter struct {
	Table
	out     io.Writer
	written int64
	columns []*parquetColumn // the time first
	rows    int              // of the open group
	file    format.FileMetaData
	packed  []byte
}

// parquetColumn gathers the one page that a column has in a row group.
type parquetColumn struct {
	format.SchemaElement
	present []byte // a bit for each row
	values  []byte
	flags   int // the bits in values, if the column is one of flags
}

func (t Table) newParquetWriter(ctx context.Context, w io.Writer) (*parquetWriter, error) {
	p := &parquetWriter{Table: t, out: w, file: format.FileMetaData{Version: 1, CreatedBy: "Zonescope"}}
	p.file.Schema = append(p.file.Schema, format.SchemaElement{Name: "log", NumChildren: thrift.New(int32(len(t.Columns) + 1))})
	add := func(element format.SchemaElement) {
		element.RepetitionType = thrift.New(format.Optional)
		p.file.Schema, p.columns = append(p.file.Schema, element), append(p.columns, &parquetColumn{SchemaElement: element})
	}
	axis := format.SchemaElement{Name: charts.WithUnit(t.timeName(), t.Log.Tick.String()), Type: thrift.New(format.Int64)}
	if t.Dates {
		first, last := t.Log.Origin.Add(t.Log.Tick.Duration(t.Span.From)), t.Log.Origin.Add(t.Log.Tick.Duration(t.Span.To))
		if !time.Unix(0, first.UnixNano()).Equal(first) || !time.Unix(0, last.UnixNano()).Equal(last) {
			return nil, errors.New("this log has no dates that Parquet can hold: export its times as seconds, or choose CSV")
		}
		axis.Name = t.timeName()
		axis.LogicalType.Value = &format.TimestampType{IsAdjustedToUTC: t.Log.Origin.Location() != time.UTC, Unit: format.TimeUnit{Value: &format.NanoSeconds{}}}
	}
	add(axis)
	for _, c := range t.Columns {
		element, err := c.schema(ctx, t.Span)
		if err != nil {
			return nil, err
		}
		add(element)
	}
	return p, p.write([]byte(parquetMagic))
}

// schema is a double for numbers, unless they are whole and a double would round some.
func (c Column) schema(ctx context.Context, span signal.Span) (format.SchemaElement, error) {
	element := format.SchemaElement{Name: charts.WithUnit(c.Name, c.Unit), Type: thrift.New(format.Double)}
	switch c.Kind {
	case signal.Flag:
		element.Type.V = format.Boolean
		return element, nil
	case signal.Text:
		element.Type.V, element.ConvertedType, element.LogicalType.Value = format.ByteArray, thrift.New(deprecated.UTF8), &format.StringType{}
		return element, nil
	}
	rounded, signed, unsigned := false, true, true
	for part, err := range c.Samples.Parts(ctx, span) {
		if err != nil {
			return element, err
		}
		for i, value := range part.Values {
			if math.IsNaN(value) {
				continue
			}
			if value != math.Trunc(value) {
				return element, nil
			}
			residual := part.Residual(i)
			below := func(limit float64) bool { return value < limit || value == limit && residual < 0 }
			rounded, signed, unsigned = rounded || residual != 0, signed && !below(-0x1p63) && below(0x1p63), unsigned && !below(0) && below(0x1p64)
		}
	}
	if rounded && (signed || unsigned) {
		element.Type.V, element.LogicalType.Value = format.Int64, &format.IntType{BitWidth: 64, IsSigned: signed}
		element.ConvertedType = thrift.New(deprecated.Int64)
		if !signed { // DuckDB goes by this older mark alone
			element.ConvertedType.V = deprecated.Uint64
		}
	}
	return element, nil
}

func (p *parquetWriter) row(row *signal.Row) error {
	stamp, size := int64(row.From), 0
	if p.Dates {
		stamp += p.Log.Origin.UnixNano()
	}
	for i, c := range p.columns {
		// Only a double has a way to say "no value" that differs from "no sample".
		present := i == 0 || !row.Held[i-1] && (c.Type.V == format.Double || !math.IsNaN(row.Values[i-1]))
		c.present = appendBit(c.present, p.rows, present)
		if i == 0 {
			c.values = binary.LittleEndian.AppendUint64(c.values, uint64(stamp))
		} else if present {
			c.add(row, i-1)
		}
		size += len(c.values)
	}
	p.rows++
	if p.rows == maxGroupRows || size >= maxGroupBytes {
		return p.endGroup()
	}
	return nil
}

func appendBit(bits []byte, count int, set bool) []byte {
	if count%8 == 0 {
		bits = append(bits, 0)
	}
	if set {
		bits[count/8] |= 1 << (count % 8)
	}
	return bits
}

func (c *parquetColumn) add(row *signal.Row, place int) {
	switch value := row.Values[place]; c.Type.V {
	case format.Boolean:
		c.values, c.flags = appendBit(c.values, c.flags, value != 0), c.flags+1
	case format.ByteArray:
		word := row.Words[place][int(value)]
		c.values = append(binary.LittleEndian.AppendUint32(c.values, uint32(len(word))), word...)
	case format.Int64:
		residual := 0.0
		if row.Residuals != nil {
			residual = row.Residuals[place]
		}
		n := whole(value, residual)
		bits := n.Uint64()
		if n.Sign() < 0 {
			bits = uint64(n.Int64())
		}
		c.values = binary.LittleEndian.AppendUint64(c.values, bits)
	default:
		if math.IsNaN(value) {
			value = math.NaN() // without the marks that the store keeps in its bits
		}
		c.values = binary.LittleEndian.AppendUint64(c.values, math.Float64bits(value))
	}
}

func (p *parquetWriter) endGroup() error {
	if p.rows == 0 {
		return nil
	}
	group := format.RowGroup{NumRows: int64(p.rows), Ordinal: int16(len(p.file.RowGroups))}
	for _, c := range p.columns {
		// The definition levels are one bit-packed run, with its length before it.
		levels := append(binary.AppendUvarint(nil, uint64(len(c.present))<<1|1), c.present...)
		page := append(append(binary.LittleEndian.AppendUint32(nil, uint32(len(levels))), levels...), c.values...)
		p.packed = snappy.Encode(p.packed[:cap(p.packed)], page)
		header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
			Type: format.DataPage, UncompressedPageSize: int32(len(page)), CompressedPageSize: int32(len(p.packed)),
			DataPageHeader: thrift.New(format.DataPageHeader{
				NumValues: int32(p.rows), Encoding: format.Plain, DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
			}),
		})
		if err != nil {
			return err
		}
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: format.ColumnMetaData{
			Type: c.Type.V, Encoding: []format.Encoding{format.Plain, format.RLE}, PathInSchema: []string{c.Name}, Codec: format.Snappy,
			NumValues: int64(p.rows), DataPageOffset: p.written,
			TotalUncompressedSize: int64(len(header) + len(page)), TotalCompressedSize: int64(len(header) + len(p.packed)),
		}})
		group.TotalByteSize += int64(len(header) + len(page))
		if err := p.write(header, p.packed); err != nil {
			return err
		}
		c.present, c.values, c.flags = c.present[:0], c.values[:0], 0
	}
	p.file.RowGroups, p.file.NumRows, p.rows = append(p.file.RowGroups, group), p.file.NumRows+group.NumRows, 0
	return nil
}

func (p *parquetWriter) finish() error {
	if err := p.endGroup(); err != nil {
		return err
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &p.file)
	if err != nil {
		return err
	}
	return p.write(footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte(parquetMagic))
}

func (p *parquetWriter) write(pieces ...[]byte) error {
	for _, piece := range pieces {
		n, err := p.out.Write(piece)
		p.written += int64(n)
		if err != nil {
			return err
		}
	}
	return nil
}
