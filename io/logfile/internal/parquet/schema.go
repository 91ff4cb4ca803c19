package parquet

import (
	"encoding/json"
	"strings"

	"github.com/parquet-go/parquet-go/format"

	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// leaf is a column of the schema.
type leaf struct {
	source.Column
	physical format.Type
	width    int // of a value in bytes; 0 where it varies
	// present is the definition level of a cell that has a value. A lower one
	// says that the column, or a structure around it, is null.
	present  int
	send     func(value []byte, sink source.Sink)
	obstacle string // why it cannot be read
}

// node is what a part of the schema inherits from the structures around it.
type node struct {
	name     string
	depth    int
	present  int
	repeated bool
}

// maxName bounds a column's name, which repeats those of the structures around it.
const maxName = 512

// readSchema lists the leaves of the schema, a tree that is stored in preorder.
func (f *file) readSchema() error {
	rest, durations := f.metadata.Schema, f.pandasDurations()
	var read func(n node) error
	read = func(n node) error {
		if len(rest) == 0 || n.depth > maxNesting {
			return source.Damaged("its schema is incomplete, or nested more than %d deep", maxNesting)
		}
		element := &rest[0]
		rest = rest[1:]
		if n.depth > 0 {
			n = n.child(element)
		}
		if element.Type.Valid && element.NumChildren.V == 0 {
			f.leaves = append(f.leaves, newLeaf(len(f.leaves), element, n, durations[n.name]))
		}
		n.depth++
		for range element.NumChildren.V {
			if err := read(n); err != nil {
				return err
			}
		}
		return nil
	}
	return read(node{})
}

func (n node) child(element *format.SchemaElement) node {
	if !n.repeated { // the parts of a list have names such as "list" and "element"
		if n.depth > 1 {
			n.name += "."
		}
		n.name += source.Name([]byte(element.Name[:min(len(element.Name), max(maxName-len(n.name), 0))]))
	}
	switch element.RepetitionType.V {
	case format.Optional:
		n.present++
	case format.Repeated:
		n.repeated = true
	}
	return n
}

func newLeaf(id int, element *format.SchemaElement, n node, durationUnit string) *leaf {
	l := &leaf{physical: element.Type.V, present: n.present}
	l.ID = id
	l.Name, l.Unit = naming.Split(n.name)
	if durationUnit != "" {
		l.Unit = durationUnit
		if strings.HasPrefix(l.Name, "__index_level_") {
			l.Name = "time"
		}
	}
	l.interpret(element)
	if n.repeated {
		l.Name, l.obstacle = strings.TrimSuffix(l.Name, ".list"), "lists and maps are not read"
	}
	return l
}

// pandasDurations gives the units of the columns that pandas had as lengths of
// time. Parquet has no such type, and stores them as bare integers.
func (f *file) pandasDurations() map[string]string {
	var frame struct {
		Columns []struct {
			Name string `json:"field_name"`
			Type string `json:"numpy_type"`
		}
	}
	for _, pair := range f.metadata.KeyValues {
		if pair.Key == "pandas" {
			_ = json.Unmarshal([]byte(pair.Value), &frame) // without it, --time-unit gives the unit
		}
	}
	units := map[string]string{}
	for _, column := range frame.Columns {
		if unit, ok := strings.CutPrefix(column.Type, "timedelta64["); ok {
			units[column.Name] = strings.TrimSuffix(unit, "]")
		}
	}
	return units
}
