package pattern

import (
	"context"

	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

// table is the rows of a span, in a log whose channels share their stamps. Most logs
// are such, and their costs can be calculated a column at a time, which is about three
// times as quick as a row at a time.
type table struct {
	stamps  []signal.Time
	columns [][]float64 // one for each of the code's places
	span    signal.Span
}

// minTableRows is how many rows make it worth setting up a block.
const minTableRows = 2 * term.BlockRows

// tableOf gives nil where the rows have to be joined, or are too few.
func (p *Program) tableOf(ctx context.Context, log *signal.Log, span signal.Span, code *costCode) (*table, error) {
	if p.Remembers() || !code.Vectorises() {
		return nil, nil
	}
	span = signal.Span{From: max(span.From, log.Span.From), To: min(span.To, log.Span.To)}
	var t *table
	var stamps []signal.Time
	var first, end int
	for _, place := range code.Places() {
		series, err := log.Series(ctx, p.channels[place])
		if err != nil {
			return nil, err
		}
		if t == nil {
			stamps, first, end = series.Stamps, series.Index(span.From), series.Index(span.To-1)+1
			if first < 0 || end-first < minTableRows {
				return nil, nil
			}
			t = &table{stamps: stamps[first:end], span: span}
		} else if len(series.Stamps) != len(stamps) || &series.Stamps[0] != &stamps[0] {
			return nil, nil
		}
		t.columns = append(t.columns, series.Values[first:end])
	}
	return t, nil
}

// cut yields the pieces that a [Cutter] would.
func (t *table) cut(ctx context.Context, code *costCode, yield func(*Piece) bool) error {
	block, inputs := code.NewBlock(code.labels), make([][]float64, len(t.columns))
	piece := &Piece{Costs: make([]float64, len(code.labels))}
	last, reached := -1, t.span.From // the row of the latest piece, and its end
	for start := 0; start < len(t.stamps); start += term.BlockRows {
		if start%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for i, column := range t.columns {
			inputs[i] = column[start:]
		}
		end := min(start+term.BlockRows, len(t.stamps))
		block.Run(inputs, end-start)
		for row := start; row < end; row++ {
			to := t.span.To
			if row+1 < len(t.stamps) {
				to = t.stamps[row+1]
			}
			if to == reached { // of rows with one stamp, the last holds
				continue
			}
			piece.From, piece.To, piece.Continues = reached, to, last >= 0 && t.same(last, row)
			for i, id := range code.labels {
				piece.Costs[i] = block.Columns[id][row-start]
			}
			if last, reached = row, to; !yield(piece) {
				return nil
			}
		}
	}
	return nil
}

func (t *table) same(a, b int) bool {
	for _, column := range t.columns {
		if term.Differ(column[a], column[b]) {
			return false
		}
	}
	return true
}
