package mat

import (
	"context"
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/hdf5"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// maxWidth is the most columns of a matrix that become channels. A wider one is a picture or a spectrum.
const maxWidth = 1024

// recorder makes the tables of a recording. After a failure it does nothing more.
type recorder struct {
	*source.Recording
	ctx     context.Context
	hdf5    *hdf5.Reader // of version 7.3
	columns columns
	err     error
}

func (r *recorder) newColumn(c column, name, unit string) source.Column {
	if len(r.columns) >= source.MaxChannels {
		r.err = source.ErrTooManyChannels
	}
	result := source.Column{ID: len(r.columns), Channel: signal.Channel{Name: name, Unit: unit}}
	r.columns = append(r.columns, c)
	switch {
	case c.array == nil:
		result.Kind = signal.Text
	case c.array.kind == flags:
		result.Kind = signal.Flag
	default:
		result.Single = c.array.element.Coding == source.Float && c.array.element.Bits == 32
	}
	return result
}

// newTable returns the index of a new table. Its time may be nil, and is else in seconds unless a unit says otherwise.
func (r *recorder) newTable(name string, rows int64, time *column, unit string) int {
	table := source.Table{Name: name, Rows: rows}
	if time != nil {
		if naming.TimeUnit(unit) == "" {
			unit = "s"
		}
		table.Time = new(r.newColumn(*time, "time", unit))
	}
	r.Tables = append(r.Tables, table)
	return len(r.Tables) - 1
}

// addMatrix gives a table a channel for each column: y, or y_1, y_2 and so on.
func (r *recorder) addMatrix(table int, m matrix, like source.Column) {
	if m.width > maxWidth {
		r.Omit(like.Name, fmt.Sprintf("matrices of over %d columns are not read", maxWidth))
		return
	}
	for i := int64(0); i < m.width && r.err == nil; i++ {
		c := r.newColumn(m.column(i), like.Name, like.Unit)
		c.Origin = like.Origin
		if m.width > 1 {
			c.Name = fmt.Sprint(like.Name, "_", i+1)
		}
		r.Tables[table].Columns = append(r.Tables[table].Columns, c)
	}
}

// addVariable adds the channels in any array. Single numbers and texts are settings, and are passed over.
func (r *recorder) addVariable(a *array, name string, s *scope) {
	numbered := func(i int64) string {
		if a.count() == 1 {
			return name
		}
		return fmt.Sprint(name, "_", i+1)
	}
	switch {
	case r.err != nil || a.count() == 0:
	case a.kind == unread:
		r.Omit(name, a.obstacle)
	case a.isNumeric() && a.count() > 1:
		m := fit(a, s)
		r.addMatrix(r.tableIn(s, m.rows), m, source.Column{Channel: signal.Channel{Name: name}})
	case a.kind == cells && !slices.ContainsFunc(a.parts, func(part *array) bool { return part.kind != characters && part.count() > 0 }):
		r.addTexts(a, name, s)
	case a.kind == cells:
		for i, part := range a.parts {
			r.addVariable(part, numbered(int64(i)), s)
		}
	case a.kind == structure && len(a.fields) > 0:
		for i := int64(0); i < a.count() && r.err == nil; i++ {
			if !r.addSimulink(a, i, numbered(i), s) && !r.addControlDesk(a, i, numbered(i)) {
				r.addStructure(a, i, numbered(i), s)
			}
		}
	}
}

// fit lets the samples run along the dimension that is as long as a time, or else along the longer.
func fit(a *array, s *scope) matrix {
	first, last := a.dims[0], a.dims[len(a.dims)-1]
	_, firstIsTimed := s.timedTable(first)
	_, lastIsTimed := s.timedTable(last)
	if len(a.dims) > 2 && (lastIsTimed || last == first) { // MATLAB stacks samples that are matrices along the last
		return orient(a, true)
	}
	return orient(a, !firstIsTimed && (lastIsTimed || last > first))
}

// addTexts makes a channel of a list of texts, if there is one for each stamp of a time.
func (r *recorder) addTexts(a *array, name string, s *scope) {
	table, ok := s.timedTable(a.count())
	if !ok || !a.isVector() {
		return
	}
	var c column
	for _, part := range a.parts {
		c.texts = append(c.texts, r.text(part))
	}
	r.Tables[table].Columns = append(r.Tables[table].Columns, r.newColumn(c, name, ""))
}
