package mat

import (
	"context"
	"maps"
	"math"
	"slices"
	"unicode/utf16"

	"zonescope/io/logfile/internal/source"
)

// column is a run of elements of an array, a stride apart.
type column struct {
	series
	first   int64
	negated bool
	texts   []string // in the place of an array
}

// series is what the columns that can be read in one pass have in common.
type series struct {
	array        *array
	rows, stride int64
}

// columns are a file's columns by their IDs.
type columns []column

func (all columns) decode(ctx context.Context, sinks map[int]source.Sink) error {
	passes := map[series][]int{}
	var order []series
	for _, id := range slices.Sorted(maps.Keys(sinks)) {
		switch c := all[id]; {
		case c.array == nil:
			for _, text := range c.texts {
				sinks[id].Text([]byte(text))
			}
		case c.stride > 1 || c.array.dataset != nil: // the columns lie side by side, or share their chunks
			if passes[c.series] == nil {
				order = append(order, c.series)
			}
			passes[c.series] = append(passes[c.series], id)
		default:
			if err := all.pass(ctx, c.series, c.first, []int{id}, sinks); err != nil {
				return err
			}
		}
	}
	for _, s := range order {
		if err := all.pass(ctx, s, 0, passes[s], sinks); err != nil {
			return err
		}
	}
	return nil
}

// pass reads the rows of a series from one element on, and sends the columns with the given IDs.
func (all columns) pass(ctx context.Context, s series, from int64, ids []int, sinks map[int]source.Sink) error {
	if s.array.dataset != nil {
		return all.scan(ctx, s, ids, sinks)
	}
	in, width := source.NewReader(ctx, s.array.data), int64(s.array.element.End())
	rowSize := s.stride * width
	step := max(source.ChunkSize/rowSize, 1)
	var rows int64
	for _, id := range ids {
		rows = max(rows, min(sinks[id].Limit(), s.rows))
	}
	for row := int64(0); row < rows; row += step {
		raw, err := in.Bytes(from*width+row*rowSize, min(step, rows-row)*rowSize)
		if err != nil {
			return err
		}
		for _, id := range ids {
			c, field, sink := &all[id], s.array.element, sinks[id]
			field.Offset = int((c.first - from) * width)
			for rest := raw; len(rest) > 0; rest = rest[rowSize:] {
				c.send(&field, rest, sink)
			}
		}
	}
	return nil
}

func (c *column) send(field *source.Field, row []byte, sink source.Sink) {
	if c.negated {
		sink.Float(0 - field.Number(row)) // which makes no negative zero
	} else {
		field.Send(row, sink)
	}
}

// bytes are up to count elements of an array that is read at once: a name, a number, or a list of them.
func (r *recorder) bytes(a *array, count int64) []byte {
	if a.count() == 0 || a.data == nil && a.dataset == nil || r.err != nil {
		return nil
	}
	if a.dataset != nil {
		raw := r.hdf5.Elements(a.dataset, count)
		r.err = r.hdf5.Err
		return raw[:min(int64(len(raw)), count*int64(a.element.End()))]
	}
	size := min(count*int64(a.element.End()), a.data.Size())
	raw, err := source.NewReader(r.ctx, a.data).Bytes(0, size)
	r.err = err
	return raw
}

// numbers are the first count elements, or fewer.
func (r *recorder) numbers(a *array, count int64) (values []float64) {
	for raw := r.bytes(a, min(count, a.count())); len(raw) > 0; raw = raw[a.element.End():] {
		values = append(values, a.element.Number(raw))
	}
	return values
}

// scalar is NaN unless the array is one number.
func (r *recorder) scalar(a *array) float64 {
	if !a.isNumeric() || a.count() != 1 {
		return math.NaN()
	}
	return append(r.numbers(a, 1), math.NaN())[0]
}

// text is "" unless the array is one line of characters.
func (r *recorder) text(a *array) string {
	switch {
	case !a.isVector() || a.kind != characters:
		return ""
	case a.element.Bits == 8:
		return source.Name(r.bytes(a, source.MaxText))
	}
	var units []uint16
	for _, unit := range r.numbers(a, source.MaxText) {
		units = append(units, uint16(unit))
	}
	return source.Name([]byte(string(utf16.Decode(units))))
}

// lines are the rows of a matrix of characters or, if it is transposed, its columns.
func (r *recorder) lines(a *array, transposed bool) (lines []string) {
	raw := r.bytes(a, a.count())
	if len(raw) == 0 {
		return nil
	}
	m, width := orient(a, transposed), int64(a.element.End())
	if m.rows > source.MaxChannels {
		r.err = source.ErrTooManyChannels
		return nil
	}
	line := make([]byte, m.width)
	for row := range m.rows {
		for i := range m.width {
			line[i] = byte(a.element.Number(raw[(m.column(i).first+row*m.stride)*width:]))
		}
		lines = append(lines, source.Name(line))
	}
	return lines
}

// matrix is an array seen as rows of samples.
type matrix struct {
	series
	width      int64
	transposed bool
}

// orient takes the first dimension as the rows or, if transposed, the last. The array is not empty.
func orient(a *array, transposed bool) matrix {
	if rows := a.dims[len(a.dims)-1]; transposed {
		return matrix{series{a, rows, a.count() / rows}, a.count() / rows, true}
	}
	return matrix{series{a, a.dims[0], 1}, a.count() / a.dims[0], false}
}

func (m matrix) column(i int64) column {
	if m.transposed {
		return column{series: m.series, first: i}
	}
	return column{series: m.series, first: i * m.rows}
}
