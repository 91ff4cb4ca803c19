package mat

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"

	"zonescope/io/logfile/internal/source"
)

const (
	headerSizeV4 = 20
	maxName      = 255
	// maxArrays bounds the variables, fields and cells of a file, each of which costs memory.
	maxArrays = 2_000_000

	complexNumbers = "complex numbers are not read"
	sparseMatrices = "sparse matrices are not read"
)

var errTooManyArrays = fmt.Errorf("the file has more than the limit of %d variables, fields and cells", maxArrays)

// headerV4 is what stands before the elements of a matrix.
type headerV4 struct {
	array
	size  int64 // of the header and the name
	parts int64 // 2 for complex numbers
}

// elementsV4 are the types of element by their digit in the header.
var elementsV4 = []source.Field{
	{Bits: 64, Coding: source.Float}, {Bits: 32, Coding: source.Float}, {Bits: 32, Coding: source.Signed},
	{Bits: 16, Coding: source.Signed}, {Bits: 16}, {Bits: 8},
}

// parseHeaderV4 is strict, since version 4 has no other mark. The first number's decimal
// digits give the byte order, a zero, the type of element, and numbers, text or sparse.
func parseHeaderV4(head []byte) (h headerV4, ok bool) {
	if len(head) < headerSizeV4 {
		return h, false
	}
	var order binary.ByteOrder = binary.LittleEndian
	code := order.Uint32(head)
	bigEndian := code >= 1000
	if bigEndian {
		order = binary.BigEndian
		code = order.Uint32(head) - 1000
	}
	word := func(i int) int64 { return int64(order.Uint32(head[4*i:])) }
	h.size, h.parts, h.dims = headerSizeV4+word(4), 1+word(3), []int64{word(1), word(2)}
	if int(code/10) >= len(elementsV4) || code%10 > 2 || h.parts > 2 || word(4) < 2 || word(4) > maxName || h.size > int64(len(head)) {
		return h, false
	}
	name, _, ended := bytes.Cut(head[headerSizeV4:h.size], []byte{0})
	h.name, h.element = source.Name(name), elementsV4[code/10]
	h.element.BigEndian = bigEndian
	switch {
	case code%10 == 2:
		h.kind, h.obstacle = unread, sparseMatrices
	case h.parts == 2:
		h.kind, h.obstacle = unread, complexNumbers
	case code%10 == 1:
		h.kind = characters
	}
	return h, ended && len(name) > 0 && !bytes.ContainsFunc(name, func(r rune) bool { return r < ' ' })
}

func parseV4(ctx context.Context, data *io.SectionReader, recording *source.Recording) (variables []*array, err error) {
	in := source.NewReader(ctx, data)
	for at := int64(0); at < data.Size(); {
		head, err := in.Bytes(at, max(min(data.Size()-at, headerSizeV4+maxName), headerSizeV4))
		if err != nil {
			return nil, err
		}
		h, ok := parseHeaderV4(head)
		switch {
		case !ok || h.count() > maxElements:
			return nil, source.Damaged("there is no variable at byte %d", at)
		case len(variables) == maxArrays:
			return nil, errTooManyArrays
		}
		at += h.size
		width := int64(h.element.End())
		size, left := h.count()*width*h.parts, data.Size()-at
		// A simulation adds a column at each step, and writes their number only when it ends.
		if column := h.dims[0] * width; h.name == "data_2" && column > 0 && left >= column && (size > left || size == 0) {
			recording.Warn("the simulation did not end properly; its result is read as far as it is whole")
			h.dims[1], size = left/column, left
		}
		if err := in.Check(at, size); err != nil {
			return nil, err
		}
		h.data = io.NewSectionReader(data, at, size)
		variables, at = append(variables, &h.array), at+size
	}
	return variables, nil
}
