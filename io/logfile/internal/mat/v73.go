package mat

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/hdf5"
	"zonescope/io/logfile/internal/source"
)

// Version 7.3 is an HDF5 file behind the header of version 5. An array is a dataset with its
// dimensions reversed, so its elements lie in the usual order, and an attribute has its class.
// A structure is a group. A cell array, and each field of an array of structures, holds references.

func isV73(head []byte) bool {
	return isV5(head) && (head[125] == 2 && head[126] == 'I' || head[124] == 2 && head[126] == 'M')
}

type parserV73 struct {
	*hdf5.Reader
	arrays int // in the whole file so far
}

func parseV73(ctx context.Context, data *io.SectionReader) (*hdf5.Reader, []*array, error) {
	r, err := hdf5.NewReader(ctx, data)
	if err != nil {
		return nil, nil, err
	}
	p := &parserV73{Reader: r}
	var variables []*array
	for _, link := range r.Object(r.Root).Links {
		if !link.Soft && !strings.HasPrefix(link.Name, "#") { // those hold what references point to
			variables = append(variables, p.array(r.Object(link.Address), 0))
			variables[len(variables)-1].name = link.Name
		}
	}
	return r, variables, r.Err
}

func (p *parserV73) array(o *hdf5.Object, depth int) *array {
	a, d, class := &array{dims: []int64{1, 1}, kind: unread}, o.Dataset, p.Text(o.Attribute("MATLAB_class"))
	p.arrays++
	if d != nil {
		a.dims = dimsOf(d)
	}
	switch {
	case p.Err != nil || o.Attribute("MATLAB_empty") != nil && slices.Max(append(o.Attribute("MATLAB_empty").Numbers(), 0)) > 0:
		return &array{dims: []int64{0, 0}}
	case depth > maxDepth:
		p.Err = errTooDeep
	case p.arrays > maxArrays:
		p.Err = errTooManyArrays
	case o.Attribute("MATLAB_sparse") != nil:
		a.obstacle = sparseMatrices
	case class == "function_handle" || o.Attribute("MATLAB_object_decode") != nil && d != nil:
		a.dims, a.obstacle = []int64{1, 1}, objects
	case d == nil:
		p.structure(a, o, depth)
	case d.Obstacle != "":
		a.obstacle = d.Obstacle
	case d.Type.Class == hdf5.Reference:
		a.kind, a.parts = cells, p.referenced(d, depth)
	case d.Type.Class == hdf5.Complex:
		a.obstacle = complexNumbers
	case d.Type.Class != hdf5.Number || d.Type.Field.End() != d.Type.Size:
		a.obstacle = objects
	default:
		a.kind, a.dataset, a.element = map[string]kind{"logical": flags, "char": characters}[class], d, d.Type.Field
	}
	return a
}

func dimsOf(d *hdf5.Dataset) []int64 {
	dims := slices.Clone(d.Dims)
	slices.Reverse(dims)
	for len(dims) < 2 {
		dims = append(dims, 1)
	}
	return dims
}

func (p *parserV73) referenced(d *hdf5.Dataset, depth int) (parts []*array) {
	if d.Count() > maxArrays {
		p.Err = errTooManyArrays
	}
	for _, address := range p.References(d) {
		parts = append(parts, p.array(p.Object(address), depth+1))
	}
	return parts
}

func (p *parserV73) structure(a *array, o *hdf5.Object, depth int) {
	order := map[string]int{}
	for i, name := range p.Texts(o.Attribute("MATLAB_fields")) {
		order[name] = i
	}
	links := slices.DeleteFunc(o.Links, func(l hdf5.Link) bool { return l.Soft })
	slices.SortStableFunc(links, func(a, b hdf5.Link) int { return order[a.Name] - order[b.Name] })
	var fields [][]*array
	for _, link := range links {
		field := p.Object(link.Address)
		if d := field.Dataset; d != nil && d.Type.Class == hdf5.Reference && field.Attribute("MATLAB_class") == nil {
			a.dims, fields = dimsOf(d), append(fields, p.referenced(d, depth))
		} else {
			fields = append(fields, []*array{p.array(field, depth+1)})
		}
		a.fields = append(a.fields, link.Name)
	}
	if p.Err == nil && slices.ContainsFunc(fields, func(parts []*array) bool { return int64(len(parts)) != a.count() }) {
		p.Err = source.Damaged("the fields of a structure differ in their number of elements")
	}
	a.kind = structure
	for i := int64(0); i < a.count() && p.Err == nil; i++ {
		for _, parts := range fields {
			a.parts = append(a.parts, parts[i])
		}
	}
}

// scan is [columns.pass] for an array of version 7.3, which is stored in chunks.
func (all columns) scan(ctx context.Context, s series, ids []int, sinks map[int]source.Sink) error {
	// Samples that follow each other in memory run along the last axis that has more than one.
	d, axis, perLane := s.array.dataset, 0, int64(1)
	for i, size := range d.Dims {
		if s.stride == 1 && size > 1 && s.rows > 1 {
			axis, perLane = i, size
		}
	}
	if len(d.Dims) > 0 && d.Dims[axis] != s.rows && s.rows > 1 {
		return fmt.Errorf("an array of the size %v is no vector", s.array.dims)
	}
	var lanes []hdf5.Lane
	for _, id := range ids {
		c, sink, field := all[id], sinks[id], s.array.element
		lanes = append(lanes, hdf5.Lane{Index: c.first / perLane, Limit: min(sink.Limit(), s.rows), Take: func(element []byte) { c.send(&field, element, sink) }})
	}
	if s.rows == 1 && len(d.Dims) > 0 { // each lane is one element, so the shortest axis serves
		axis = slices.Index(d.Dims, slices.Min(d.Dims))
	}
	return d.Scan(ctx, axis, lanes)
}
