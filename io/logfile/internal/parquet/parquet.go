// Package parquet reads Apache Parquet files.
//
// parquet-go parses the metadata. The pages are unpacked and decoded here, since
// its decoders allocate whatever a page claims: one damaged LZ4 page makes it
// double a buffer until memory runs out, and that cannot be recovered from.
package parquet

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"zonescope/io/logfile/internal/source"
)

// Format is the Parquet format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "Parquet" }

const mark, encryptedMark = "PAR1", "PARE"

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool {
	// A text log may start with PAR1 or PARENT too, but has no control characters.
	marked := bytes.HasPrefix(head, []byte(mark)) || bytes.HasPrefix(head, []byte(encryptedMark))
	return marked && bytes.ContainsFunc(head[:min(len(head), 64)], func(r rune) bool { return r < '\t' || '\r' < r && r < ' ' })
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, _ source.Options) (*source.Recording, error) {
	f := &file{data: data}
	if err := f.readFooter(source.NewReader(ctx, data)); err != nil {
		return nil, err
	}
	recording := &source.Recording{Format: "Parquet", Size: data.Size(), Decode: f.decode}
	if err := f.readSchema(); err != nil {
		return nil, err
	}
	var table source.Table
	for _, group := range f.metadata.RowGroups {
		if len(group.Columns) != len(f.leaves) || group.NumRows < 0 {
			return nil, source.Damaged("a row group does not fit the schema")
		}
		table.Rows += min(group.NumRows, source.MaxRows(data.Size())+1)
		for i := range group.Columns {
			f.leaves[i].obstacle = cmp.Or(f.leaves[i].obstacle, group.Columns[i].obstacle())
		}
	}
	for _, leaf := range f.leaves {
		if leaf.obstacle != "" {
			recording.Omit(leaf.Name, leaf.obstacle)
		} else {
			table.Columns = append(table.Columns, leaf.Column)
		}
	}
	recording.Tables = []source.Table{table}
	return recording, nil
}

// file is what decoding needs to know.
type file struct {
	data     *io.SectionReader
	metadata metadata
	leaves   []*leaf // by the ID of their column
}

// metadata is the part of [format.FileMetaData] that is needed. The rest is large,
// and some writers leave out fields of it that the format calls required.
type metadata struct {
	Schema    []format.SchemaElement `thrift:"2,required"`
	RowGroups []struct {
		Columns []chunk `thrift:"1,required"`
		NumRows int64   `thrift:"3,required"`
	} `thrift:"4,required"`
	KeyValues []struct {
		Key   string `thrift:"1,optional"`
		Value string `thrift:"2,optional"`
	} `thrift:"5,optional"`
	Encryption *struct{} `thrift:"8,optional"`
}

// chunk is a column's part of a row group.
type chunk struct {
	FilePath string `thrift:"1,optional"`
	Pages    struct {
		Encodings    []format.Encoding       `thrift:"2,optional"`
		Codec        format.CompressionCodec `thrift:"4,optional"`
		DataAt       int64                   `thrift:"9,optional"`
		DictionaryAt int64                   `thrift:"11,optional"`
	} `thrift:"3,optional"`
}

// obstacle is why the chunk cannot be read, or "".
func (c *chunk) obstacle() string {
	switch {
	case c.FilePath != "":
		return "columns that are kept in other files are not read"
	case c.Pages.Codec == format.LZO || c.Pages.Codec > format.Lz4Raw:
		return fmt.Sprintf("compression method %d is not read", c.Pages.Codec)
	case slices.ContainsFunc(c.Pages.Encodings, func(e format.Encoding) bool { return e > format.ByteStreamSplit }):
		return fmt.Sprintf("encoding %d is not read", slices.Max(c.Pages.Encodings))
	}
	return ""
}

var errEncrypted = errors.New("encrypted Parquet files are not read")

func (f *file) readFooter(in *source.Reader) error {
	const tailSize = 8
	tail, err := in.Bytes(max(in.Size()-tailSize, 0), tailSize)
	switch {
	case err != nil:
		return err
	case string(tail[4:]) == encryptedMark:
		return errEncrypted
	case string(tail[4:]) != mark:
		return fmt.Errorf("%w: a Parquet file ends with its table of contents, and this one does not", source.ErrCutShort)
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	if size > in.Size()-tailSize {
		return source.Damaged("its table of contents claims %d bytes", size)
	}
	footer, err := in.Bytes(in.Size()-tailSize-size, size)
	if err != nil {
		return err
	}
	if _, err := unmarshal(bytes.Clone(footer), &f.metadata); err != nil {
		return source.Damaged("its table of contents cannot be read: %w", err)
	}
	if f.metadata.Encryption != nil {
		return errEncrypted
	}
	return nil
}

func (f *file) decode(ctx context.Context, sinks map[int]source.Sink) error {
	pages := &pageReader{in: source.NewReader(ctx, f.data), budget: source.MaxUnpacked(f.data.Size())}
	for _, group := range f.metadata.RowGroups {
		for id, leaf := range f.leaves {
			if sink := sinks[id]; sink != nil {
				if err := pages.decodeChunk(&group.Columns[id], group.NumRows, leaf, sink); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
