package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/parquet-go/parquet-go/format"

	"zonescope/io/logfile/internal/source"
)

// pageReader decodes column chunks, each of which is a run of pages.
type pageReader struct {
	in     *source.Reader
	budget int64 // bytes yet to be unpacked
	buffer []byte
}

// page is a data page, unpacked.
type page struct {
	cells    int
	levels   []byte
	values   []byte
	encoding format.Encoding
}

func (r *pageReader) decodeChunk(c *chunk, rows int64, l *leaf, sink source.Sink) error {
	at := c.Pages.DataAt
	if first := c.Pages.DictionaryAt; first > 0 && (first < at || at == 0) {
		at = first
	}
	var dictionary [][]byte
	for rows > 0 {
		header, body, next, err := r.next(at)
		if err != nil {
			return err
		}
		var p page
		switch header.Type {
		case format.DictionaryPage:
			dictionary, err = r.dictionary(header, body, c.Pages.Codec, l)
		case format.DataPage:
			p, err = r.pageV1(header, body, c.Pages.Codec, l)
		case format.DataPageV2:
			p, err = r.pageV2(header, body, c.Pages.Codec)
		}
		rows -= int64(p.cells)
		if err == nil && (rows < 0 || p.cells < 0) {
			err = errors.New("it has more cells than its row group has rows")
		}
		if err == nil && p.cells > 0 {
			err = p.decode(l, dictionary, sink)
		}
		if err != nil {
			return source.Damaged("the page of %s at byte %d cannot be read: %w", l.Name, at, err)
		}
		at = next
	}
	return nil
}

// next reads the page at a position, and returns that of the one after it.
func (r *pageReader) next(at int64) (header *format.PageHeader, body []byte, next int64, err error) {
	const maxHeader = 16 << 20 // it may hold the least and the greatest string
	header = new(format.PageHeader)
	size := 0
	for window := int64(256); size == 0; window *= 16 {
		raw, err := r.in.Bytes(at, max(min(window, r.in.Size()-at), 1))
		if err != nil {
			return nil, nil, 0, err
		}
		size, err = unmarshal(raw, header)
		if err != nil && (size > 0 || !errors.Is(err, io.ErrUnexpectedEOF) || window >= maxHeader) {
			return nil, nil, 0, source.Damaged("there is no page at byte %d", at)
		}
	}
	packed, unpacked := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
	r.budget -= int64(size) + max(packed, unpacked)
	if r.budget < 0 || unpacked < 0 || unpacked > source.MaxRead {
		return nil, nil, 0, fmt.Errorf("the page at byte %d claims to unpack to more than the limit for a file of this size", at)
	}
	body, err = r.in.Bytes(at+int64(size), packed)
	if err != nil {
		return nil, nil, 0, err
	}
	if header.CRC != 0 && crc32.ChecksumIEEE(body) != uint32(header.CRC) {
		return nil, nil, 0, source.Damaged("the page at byte %d fails its checksum", at)
	}
	return header, body, at + int64(size) + packed, nil
}

// maxEntries bounds a dictionary. Writers give one up at about a megabyte.
const maxEntries = 1 << 24

func (r *pageReader) dictionary(header *format.PageHeader, body []byte, codec format.CompressionCodec, l *leaf) ([][]byte, error) {
	data, err := r.unpack(body, codec, int64(header.UncompressedPageSize))
	if err != nil {
		return nil, err
	}
	var entries [][]byte
	w := &walker{rest: bytes.Clone(data)}
	next := plain(w, l)
	for range min(header.DictionaryPageHeader.V.NumValues, maxEntries) {
		entries = append(entries, next())
		if w.err != nil {
			return nil, w.err
		}
	}
	return entries, nil
}

func (r *pageReader) pageV1(header *format.PageHeader, body []byte, codec format.CompressionCodec, l *leaf) (page, error) {
	data, err := r.unpack(body, codec, int64(header.UncompressedPageSize))
	if err != nil {
		return page{}, err
	}
	h, w := &header.DataPageHeader.V, walker{rest: data}
	p := page{cells: int(h.NumValues), encoding: h.Encoding}
	if l.present > 0 {
		if h.DefinitionLevelEncoding != format.RLE {
			return page{}, fmt.Errorf("its nulls are in the encoding %s", h.DefinitionLevelEncoding)
		}
		p.levels = w.sized()
	}
	p.values = w.rest
	return p, w.err
}

// pageV2 reads a page whose levels are not compressed.
func (r *pageReader) pageV2(header *format.PageHeader, body []byte, codec format.CompressionCodec) (p page, err error) {
	h, w := &header.DataPageHeaderV2.V, walker{rest: body}
	w.take(uint64(h.RepetitionLevelsByteLength))
	p = page{cells: int(h.NumValues), encoding: h.Encoding, levels: w.take(uint64(h.DefinitionLevelsByteLength))}
	p.values = w.rest
	if len(w.rest) == 0 || h.IsCompressed.Valid && !h.IsCompressed.V {
		return p, w.err
	}
	p.values, err = r.unpack(w.rest, codec, int64(header.UncompressedPageSize)-int64(len(body)-len(w.rest)))
	return p, err
}

func (p *page) decode(l *leaf, dictionary [][]byte, sink source.Sink) error {
	levels, values := &walker{rest: p.levels}, &walker{rest: p.values}
	level := hybrid(levels, bits.Len(uint(l.present)))
	var next func() []byte // made on demand, since a page of nulls may have no values at all
	for range p.cells {
		if l.present > 0 && level() != uint64(l.present) {
			if levels.err != nil {
				return levels.err
			}
			sink.Empty()
			continue
		}
		if next == nil {
			next = p.decoder(values, l, dictionary)
		}
		value := next()
		if values.err != nil {
			return values.err
		}
		l.send(value, sink)
	}
	return levels.err
}
