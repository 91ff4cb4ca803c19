package hdf5

import (
	"cmp"
	"fmt"
	"strings"

	"zonescope/io/logfile/internal/naming"
)

// pandas stores the columns of one type as a block, and their names apart. In its "fixed" format
// block0_items names the columns of block0_values, axis0 names them all, and axis1 is the index.
// In its "table" format a block is a member of a compound, and an attribute has the names, pickled.

// isColumnList reports whether a dataset only has the names of a frame's columns.
func (f *finder) isColumnList(name string, parent *Object) bool {
	return (name == "axis0" || strings.HasSuffix(name, "_items")) && f.Text(parent.Attribute("pandas_type")) == "frame"
}

// nameIndex gives the index of a frame or a series its name, and to one of dates or durations its unit.
func (f *finder) nameIndex(s *series, parent *Object) {
	if s.name != "axis1" && s.name != "index" || parent.Attribute("pandas_type") == nil {
		return
	}
	const none = "N."
	s.name = cmp.Or(strings.TrimSuffix(f.Text(s.Attribute("name")), none), "index")
	if unit := unitOfKind(f.Text(s.Attribute("kind"))); unit != "" {
		s.name, s.Attributes = "time", []*Attribute{{Name: "units", Type: &Type{Class: stringClass, Size: len(unit)}, data: []byte(unit)}}
	}
}

// unitOfKind is the unit of a type such as datetime64[us], or "" if that is no time.
func unitOfKind(kind string) string {
	if !strings.HasPrefix(kind, "datetime64") && !strings.HasPrefix(kind, "timedelta64") {
		return ""
	}
	_, unit := naming.Split(kind)
	return cmp.Or(unit, "ns")
}

// nameBlockColumn renames a member of a table such as values_block_0[2], and an index that is a time.
func (f *finder) nameBlockColumn(s *series, c *column) {
	if unit := unitOfKind(f.Text(s.Attribute(c.Name + "_kind"))); unit != "" && c.Name == "index" {
		c.Name, c.Unit = "time", unit
	}
	var block, index int
	if n, _ := fmt.Sscanf(c.Name, "values_block_%d[%d]", &block, &index); n < 2 {
		return
	}
	var names []string
	for line := range strings.Lines(f.Text(s.Attribute(fmt.Sprintf("values_block_%d_kind", block)))) {
		if name, ok := strings.CutPrefix(strings.TrimPrefix(line, "a"), "V"); ok && strings.HasSuffix(name, "\n") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	if 0 <= index && index < len(names) {
		c.Name, c.Unit = naming.Split(names[index])
	}
}
