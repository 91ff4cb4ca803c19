package signal

import (
	"context"
	"math"
	"slices"
)

// Row is the values of some channels over a span of positive length. Each row
// of a log starts where the one before it ends. Whoever hands a row out may
// reuse it for the next.
type Row struct {
	Span
	// Values has an entry for each channel that was asked for, in that order.
	// NaN is no value.
	Values []float64
	// Words has, at the place of each [Text] channel, the texts that its value indexes.
	Words [][]string
	// Held is true at the place of each channel that has no sample at From, and
	// so keeps its earlier value. Nil says that every channel has one.
	Held []bool
	// Residuals has each value's entry of [Series.Residuals]. Nil says that all are 0.
	Residuals []float64
}

// Rows walks through the rows of a [Log]. It holds one chunk of each channel.
type Rows struct {
	row     Row
	end     Time
	bounds  Span // of the log
	cursors []cursor
	err     error
}

// cursor is a place in a column.
type cursor struct {
	column Column
	part   Series
	next   int     // the first sample of part that is not yet in the row
	later  []Chunk // those after part
	latest Time    // the stamp of the sample that is in the row
}

// Rows joins channels, each holding its value until its next sample, into rows
// that cover the part of span that lies within the log.
func (l *Log) Rows(ctx context.Context, channels []int, span Span) (*Rows, error) {
	n := len(channels)
	rows := &Rows{row: Row{Values: make([]float64, n), Words: make([][]string, n), Held: make([]bool, n)}, bounds: l.Span, cursors: make([]cursor, n)}
	for k, channel := range channels {
		column, err := l.Column(ctx, channel)
		if err != nil {
			return nil, err
		}
		rows.cursors[k].column, rows.row.Words[k] = column, column.Words
	}
	rows.Reset(span)
	if rows.err != nil {
		return nil, rows.err
	}
	return rows, nil
}

// Reset starts anew with another span. One that begins near the present row costs next to nothing.
func (r *Rows) Reset(span Span) {
	span = span.Clip(r.bounds)
	r.row.Span, r.end = Span{span.From, span.From}, span.To
	clear(r.row.Residuals)
	for k := 0; k < len(r.cursors) && r.err == nil; k++ {
		c := &r.cursors[k]
		r.row.Values[k], c.latest = math.NaN(), Always.From
		if stamps := c.part.Stamps; len(stamps) == 0 || span.From < stamps[0] || span.From >= stamps[len(stamps)-1] {
			c.later = c.column.Chunks[max(c.column.ChunkAt(span.From), 0):]
			if len(c.later) > 0 {
				r.load(c, len(r.cursors))
			}
		}
		c.seek(span.From)
	}
}

// seek makes the sample of the part that holds at t the next, or else the first.
func (c *cursor) seek(t Time) {
	const near = 8 // samples
	stamps := c.part.Stamps
	from, to := max(c.next-near, 0), min(c.next+near, len(stamps))
	if from == to || t < stamps[from] || t >= stamps[to-1] {
		from, to = 0, len(stamps)
	}
	after, _ := slices.BinarySearch(stamps[from:to], t+1)
	c.next = max(from+after-1, 0)
}

// load moves a cursor on to its next chunk, and reports whether that could be read.
func (r *Rows) load(c *cursor, channels int) bool {
	c.part, r.err = c.later[0].Read()
	c.next, c.later = 0, c.later[1:]
	if c.part.Residuals != nil && r.row.Residuals == nil {
		r.row.Residuals = make([]float64, channels)
	}
	return r.err == nil
}

// Next is the next row. It is nil after the last, and if [Rows.Err] has an error.
func (r *Rows) Next() *Row {
	from, to := r.row.To, r.end
	if from >= to || r.err != nil {
		return nil
	}
	for k := range r.cursors {
		c := &r.cursors[k]
		for {
			if c.next == len(c.part.Stamps) {
				if len(c.later) == 0 {
					break
				}
				if !r.load(c, len(r.cursors)) {
					return nil
				}
			}
			stamp := c.part.Stamps[c.next]
			if stamp > from {
				to = min(to, stamp)
				break
			}
			c.latest, r.row.Values[k] = stamp, c.part.Values[c.next]
			if r.row.Residuals != nil {
				r.row.Residuals[k] = c.part.Residual(c.next)
			}
			c.next++
		}
		r.row.Held[k] = c.latest != from
	}
	r.row.Span = Span{from, to}
	return &r.row
}

// NextBlock gives several of the next rows at once: as many as begin and end with a sample of every
// channel and have no residuals, up to most. It gives none if those are fewer than least, which is 1 or more.
// Row i lasts from bounds[i] to bounds[i+1], which may be no time, and a channel's value is values[place][i].
func (r *Rows) NextBlock(least, most int, values [][]float64) (bounds []Time) {
	for k := range r.cursors {
		c := &r.cursors[k]
		own := c.part.Stamps[c.next:]
		if len(own) <= least || own[0] != r.row.To || c.part.Residuals != nil {
			return nil
		}
		if k == 0 {
			inSpan, _ := slices.BinarySearch(own[:min(len(own), most+1)], r.end+1)
			bounds = own[:inSpan]
		}
		bounds, values[k] = commonStart(bounds, own), c.part.Values[c.next:]
	}
	if len(bounds) <= least {
		return nil
	}
	for k := range r.cursors {
		r.cursors[k].next += len(bounds) - 1
	}
	r.row.To = bounds[len(bounds)-1]
	return bounds
}

func commonStart(a, b []Time) []Time {
	a = a[:min(len(a), len(b))]
	if len(a) == 0 || &a[0] == &b[0] {
		return a
	}
	for i := range a {
		if a[i] != b[i] {
			return a[:i]
		}
	}
	return a
}

// Around runs from the sample that holds in the present row, for the channel at a place, to
// that channel's next sample, also outside the span. Where there is none it ends as [Always] does.
func (r *Rows) Around(place int) Span {
	c := &r.cursors[place]
	if c.next == len(c.part.Stamps) {
		return Span{c.latest, Always.To}
	}
	return Span{c.latest, c.part.Stamps[c.next]}
}

// Err says why the rows ended early, as they do if a temporary file cannot be read.
func (r *Rows) Err() error { return r.err }
