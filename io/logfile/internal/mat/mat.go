// Package mat reads MATLAB's files of every version.
//
// A file is a list of variables. Version 4 (v4.go) has only matrices; versions 5
// to 7 (v5.go) add structures, cells and compression; version 7.3 (v73.go) is HDF5. All are parsed
// into a tree of arrays, in which the channels are then looked for: in the layouts of known
// tools (modelica.go, tools.go), or else in any vector or matrix (variables.go), which goes
// with a time or a rate (scope.go, times.go).
package mat

import (
	"bytes"
	"context"
	"io"
	"slices"

	"zonescope/io/logfile/internal/hdf5"
	"zonescope/io/logfile/internal/source"
)

// Format is the MAT format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "MAT" }

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool {
	_, isV4 := parseHeaderV4(head)
	return isV4 || isV5(head) || len(head) < headerSizeV5 && bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file"))
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	r := &recorder{ctx: ctx, Recording: &source.Recording{Size: data.Size(), Joiner: "."}}
	head, err := source.NewReader(ctx, data).Bytes(0, min(data.Size(), source.HeadSize))
	if err != nil {
		return nil, err
	}
	var variables []*array
	if _, isV4 := parseHeaderV4(head); isV4 {
		r.Format = "MAT 4"
		variables, err = parseV4(ctx, data, r.Recording)
	} else if isV73(head) {
		r.Format = "MAT 7.3"
		r.hdf5, variables, err = parseV73(ctx, data)
	} else {
		r.Format = "MAT 5"
		variables, err = parseV5(ctx, data, r.Recording, o.Progress)
	}
	if err != nil {
		return nil, err
	}
	workspace := &array{kind: structure, dims: []int64{1, 1}, parts: variables}
	for _, v := range variables {
		workspace.fields = append(workspace.fields, v.name)
	}
	if r.isModelica(workspace) {
		r.addModelica(workspace)
	} else {
		r.addStructure(workspace, 0, "", &scope{})
	}
	r.Decode = r.columns.decode
	return r.Recording, r.err
}

// kind is what an array holds.
type kind uint8

const (
	numbers kind = iota
	flags
	characters
	cells
	structure
	unread
)

// array is a variable, or a part of one. Its elements are stored column by column.
type array struct {
	name     string
	kind     kind
	dims     []int64 // at least two
	obstacle string  // why it is unread

	// Numbers, flags and characters stay in the file, or in its unpacked bytes. Version 7.3 has a dataset instead.
	data    *io.SectionReader
	dataset *hdf5.Dataset
	element source.Field

	fields []string
	parts  []*array // the cells, or all fields of each element of a structure in turn
}

// maxElements bounds the elements of an array, so that products cannot overflow.
const maxElements = 1 << 40

// count is the number of elements, or more than maxElements.
func (a *array) count() int64 {
	if a == nil || slices.Contains(a.dims, 0) {
		return 0
	}
	n := int64(1)
	for _, size := range a.dims {
		if size > maxElements/n {
			return maxElements + 1
		}
		n *= size
	}
	return n
}

func (a *array) isNumeric() bool { return a != nil && (a.kind == numbers || a.kind == flags) }

func (a *array) isVector() bool { return a != nil && a.count() == slices.Max(a.dims) }

// field is a field of one element of a structure, or nil.
func (a *array) field(element int64, name string) *array {
	if a == nil || a.kind != structure || element >= a.count() {
		return nil
	}
	if i := slices.Index(a.fields, name); i >= 0 {
		return a.parts[element*int64(len(a.fields))+int64(i)]
	}
	return nil
}
