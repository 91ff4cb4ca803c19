package signal

import (
	"context"
	"math"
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
}

// Rows walks through the rows of a [Log].
type Rows struct {
	row    Row
	end    Time
	series []Series
	next   []int // for each series, its first sample not yet in row
}

// Rows joins channels, each holding its value until its next sample, into rows
// that cover the part of span that lies within the log.
func (l *Log) Rows(ctx context.Context, channels []int, span Span) (*Rows, error) {
	from := max(span.From, l.Span.From)
	rows := &Rows{row: Row{Span: Span{from, from}}, end: min(span.To, l.Span.To)}
	rows.row.Held = make([]bool, len(channels))
	for _, channel := range channels {
		series, err := l.Series(ctx, channel)
		if err != nil {
			return nil, err
		}
		rows.series = append(rows.series, series)
		rows.next = append(rows.next, max(series.Index(from), 0))
		rows.row.Values = append(rows.row.Values, math.NaN())
		rows.row.Words = append(rows.row.Words, series.Words)
	}
	return rows, nil
}

// Next is the next row, or nil after the last.
func (r *Rows) Next() *Row {
	from, to := r.row.To, r.end
	if from >= to {
		return nil
	}
	for k := range r.series {
		series, i := &r.series[k], r.next[k]
		for ; i < len(series.Stamps) && series.Stamps[i] <= from; i++ {
			r.row.Values[k] = series.Values[i]
		}
		if i < len(series.Stamps) {
			to = min(to, series.Stamps[i])
		}
		r.next[k], r.row.Held[k] = i, i == 0 || series.Stamps[i-1] != from
	}
	r.row.Span = Span{from, to}
	return &r.row
}
