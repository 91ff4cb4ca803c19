package hdf5

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// maxWidth is the most channels that one dataset's matrix or array makes. A wider one is a picture or a spectrum.
const maxWidth = 1024

var tooWide = fmt.Sprintf("matrices of over %d columns are not read", maxWidth)

// series is a dataset whose samples run along one axis.
type series struct {
	*Object
	name  string
	group *group
	axis  int
	// scale is the dataset that labels the axis, or 0.
	scale uint64
	rank  naming.Rank // of its name as that of a time
	// time has its stamps, or is nil. It is the series itself if that has the stamps of others.
	time *series
}

func (s *series) rows() int64 { return s.Dataset.Dims[s.axis] }

// column is one value of the elements of a lane.
type column struct {
	source.Column
	dataset *Dataset
	axis    int
	lane    int64
	offset  int
	kind    *Type
	packing *packing // or nil
}

// columnsOf names the values of a series: y, or y_1, y_2 and so on for a matrix, and the members of a compound.
func (f *finder) columnsOf(s *series) (columns []column) {
	d := s.Dataset
	width := d.Count() / s.rows()
	if width > maxWidth {
		f.Omit(s.name, tooWide)
		return nil
	}
	names, units, packing := f.columnNames(s), f.unitsOf(s), f.packingOf(s)
	for lane := range width {
		c := column{dataset: d, axis: s.axis, lane: lane, kind: d.Type, packing: packing}
		c.Name, c.Origin = s.name, s.group.path
		if len(units) == 0 {
			c.Name, c.Unit = naming.Split(s.name)
		}
		switch own := strings.TrimPrefix(s.group.path+"."+s.name, "."); {
		case len(names) == int(width) && d.Type.Class != compoundClass:
			c.Name, c.Unit = naming.Split(names[lane])
			c.Origin = own
		case width > 1:
			c.Name = fmt.Sprint(c.Name, "_", lane+1)
		case d.Type.Class == compoundClass:
			c.Name, c.Origin = "", own
		}
		columns = f.spread(columns, c)
	}
	for i := range columns {
		c := &columns[i]
		if d.Type.Class == compoundClass {
			c.Unit = cmp.Or(f.Text(s.Attribute(c.Name+"_units", c.Name+"_unit", fmt.Sprintf("FIELD_%d_UNIT", i))), c.Unit)
			f.nameBlockColumn(s, c)
		}
		if len(units) == len(columns) || len(units) == 1 && d.Type.Class != compoundClass {
			c.Unit = cmp.Or(units[i%len(units)], c.Unit)
		}
		if c.Unit == "1" {
			c.Unit = ""
		}
	}
	return columns
}

// columnNames gives the names of a matrix's columns from an attribute, or from where pandas keeps them.
func (f *finder) columnNames(s *series) []string {
	if block, ok := strings.CutSuffix(s.name, "_values"); ok && s.group.lists[block+"_items"] != nil {
		return f.Texts(f.asAttribute("", s.group.lists[block+"_items"]))
	}
	names := f.Texts(s.Attribute("columns", "column_names", "channel_names", "channels", "labels", "names"))
	if len(names) == 1 && s.Dataset.Count() > s.rows() {
		return strings.Split(strings.ReplaceAll(names[0], ", ", ","), ",")
	}
	return names
}

// spread adds a column, or those of its members or elements.
func (f *finder) spread(columns []column, c column) []column {
	f.spreads++
	if f.spreads > 2*source.MaxChannels {
		f.fail(source.ErrTooManyChannels)
	}
	switch t, part := c.kind, c; {
	case f.Err != nil:
	case t.Class == compoundClass:
		for _, m := range t.members {
			part.Name, part.Unit = naming.Split(m.name)
			part.Name, part.offset, part.kind = strings.TrimPrefix(c.Name+"."+part.Name, "."), c.offset+m.offset, m.Type
			columns = f.spread(columns, part)
		}
	case t.Class == arrayClass && t.Size/t.Base.Size > maxWidth:
		f.Omit(c.Name, tooWide)
	case t.Class == arrayClass:
		for i := range t.Size / t.Base.Size {
			part.Name, part.offset, part.kind = fmt.Sprintf("%s[%d]", c.Name, i), c.offset+i*t.Base.Size, t.Base
			columns = f.spread(columns, part)
		}
	case t.Class == Complex:
		f.Omit(c.Name, "complex numbers are not read")
	case t.Class == Number:
		c.Single = t.Field.Coding == source.Float && t.Field.Bits == 32 && c.packing == nil
		if t.isFlag {
			c.Kind = signal.Flag
		} else if c.packing == nil || c.packing.factor == 1 && c.packing.offset == 0 {
			c.Names = t.names
		}
		return append(columns, c)
	case t.isText():
		c.Kind = signal.Text
		return append(columns, c)
	default:
		f.Omit(c.Name, "references, sequences, opaque values and floats of unusual sizes are not read")
	}
	return columns
}

// sender gives the function that sends a column's value in an element.
func (c *column) sender(r *Reader, sink source.Sink) func(element []byte) {
	field := c.kind.Field
	field.Offset += c.offset
	switch p := c.packing; {
	case c.kind.Class != Number:
		return func(element []byte) { sink.Text(r.text(c.kind, element[c.offset:])) }
	case p != nil:
		return func(element []byte) {
			switch stored := field.Number(element); {
			case stored == p.missing:
				sink.Float(math.NaN())
			case p.factor == 1 && p.offset == 0:
				field.Send(element, sink)
			default:
				sink.Float(float64(stored*p.factor) + p.offset)
			}
		}
	}
	return func(element []byte) { field.Send(element, sink) }
}

// columns are a file's columns by their IDs. Those of a dataset follow each other.
type columns []column

func (all columns) decode(ctx context.Context, sinks map[int]source.Sink) error {
	for ids := slices.Sorted(maps.Keys(sinks)); len(ids) > 0; {
		first := &all[ids[0]]
		r := first.dataset.newReader(ctx)
		texts := first.dataset.newReader(ctx) // its reads must not overwrite the elements
		var lanes []Lane
		for ; len(ids) > 0 && all[ids[0]].dataset == first.dataset; ids = ids[1:] {
			c, sink := &all[ids[0]], sinks[ids[0]]
			lanes = append(lanes, Lane{Index: c.lane, Limit: sink.Limit(), Take: c.sender(texts, sink)})
		}
		if err := cmp.Or(r.scan(first.dataset, first.axis, lanes), texts.Err); err != nil {
			return err
		}
	}
	return nil
}
