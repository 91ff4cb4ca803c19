package pattern

import (
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/term"
)

const (
	// minBlockRows is how many rows make it worth setting up a block.
	minBlockRows = 2 * term.BlockRows
	// maxPartRows bounds how many stamps are compared at once, since a caller may stop
	// after a few pieces, and how many rows go by after a cancellation.
	maxPartRows = 4096
)

// blockCutter cuts a log into the pieces that its [Cutter] would. It takes the log a part
// at a time, and a part lies within one chunk of each channel. In most parts the channels
// have equal stamps. The costs can then be calculated a column at a time, which is about
// three times as quick as a row at a time.
type blockCutter struct {
	*Cutter  // of a program with no memory
	log      *signal.Log
	channels []int

	places  []int           // of the channels that the costs are calculated from
	columns []signal.Column // of those channels
	parts   []signal.Series // for each of them, the samples that hold in the present part
	inputs  [][]float64     // for each place, the values from the present block on
	block   *term.Block     // nil until it is needed
}

// newBlockCutter is for a log over which p has no memory.
func (p *Program) newBlockCutter(ctx context.Context, log *signal.Log, s lang.Scoring) (*blockCutter, error) {
	c := &blockCutter{Cutter: p.newCutter(s), log: log, channels: p.stage.Channels}
	if c.code.Vectorises() {
		c.places = c.code.Places()
	}
	for _, place := range c.places {
		column, err := log.Column(ctx, c.channels[place])
		if err != nil {
			return nil, err
		}
		c.columns = append(c.columns, column)
	}
	c.parts, c.inputs = make([]signal.Series, len(c.places)), make([][]float64, len(c.channels))
	return c, nil
}

// walk goes through a span of the log until a call returns false. It hands takePart each part that
// suits a block, and yields the pieces of the others.
func (c *blockCutter) walk(ctx context.Context, span signal.Span, takePart func(signal.Span) bool, yield func(*Piece) bool) error {
	span = span.Clip(c.log.Span)
	for more := true; more && span.From < span.To && ctx.Err() == nil; {
		part, err := c.nextPart(span)
		if err != nil {
			return err
		}
		if c.suitsBlock() {
			more = takePart(part)
		} else {
			more, err = eachRow(ctx, c.log, c.channels, part, func(row *signal.Row) bool { return yield(c.price(row)) })
		}
		if err != nil {
			return err
		}
		span.From = part.To
	}
	return ctx.Err()
}

// nextPart reads the first part of a span into c.parts, and gives the time that it covers.
func (c *blockCutter) nextPart(span signal.Span) (_ signal.Span, err error) {
	for i, column := range c.columns {
		k := column.ChunkAt(span.From)
		if k+1 < len(column.Chunks) {
			span.To = min(span.To, column.Chunks[k+1].First)
		}
		var chunk signal.Series // empty before the channel's first sample
		if k >= 0 {
			chunk, err = column.Chunks[k].Read()
			if err != nil {
				return span, err
			}
			chunk = chunk.Slice(chunk.Index(span.From), len(chunk.Stamps))
		}
		if len(chunk.Stamps) > maxPartRows {
			span.To = min(span.To, chunk.Stamps[maxPartRows])
		}
		c.parts[i] = chunk
	}
	for i, part := range c.parts {
		c.parts[i] = part.Slice(0, part.Index(span.To-1)+1)
	}
	return span, nil
}

// suitsBlock reports whether the present part has many rows, in each of which every
// channel has a sample. A block knows nothing of residuals.
func (c *blockCutter) suitsBlock() bool {
	if len(c.parts) == 0 || len(c.parts[0].Stamps) < minBlockRows {
		return false
	}
	later := c.parts[0].Stamps[1:] // the first samples all hold at the part's start
	return !slices.ContainsFunc(c.parts, func(part signal.Series) bool {
		if len(part.Stamps) != len(later)+1 || part.Residuals != nil {
			return true
		}
		return &part.Stamps[1] != &later[0] && !slices.Equal(part.Stamps[1:], later)
	})
}

// runBlock calculates the costs of some rows of the present part, from start on. It gives the row after them.
func (c *blockCutter) runBlock(start int) (end int) {
	if c.block == nil {
		c.block = c.code.NewBlock(c.code.labels)
	}
	for i, column := range c.parts {
		c.inputs[c.places[i]] = column.Values[start:]
	}
	end = min(start+term.BlockRows, len(c.parts[0].Stamps))
	c.block.Run(c.inputs, end-start)
	return end
}

// endOf is where a row of the present part ends.
func (c *blockCutter) endOf(row int, part signal.Span) signal.Time {
	if stamps := c.parts[0].Stamps; row+1 < len(stamps) {
		return stamps[row+1]
	}
	return part.To
}

// cutPart yields the pieces of a part that suits a block, and reports whether yield wants more.
func (c *blockCutter) cutPart(part signal.Span, yield func(*Piece) bool) bool {
	piece := &Piece{Costs: make([]float64, len(c.code.labels))}
	// The cutter sees the first row and the last, so that it can tell whether a part
	// continues the one before it, however each is cut.
	continues := c.priceAt(0).Continues
	last, reached := 0, part.From // the row of the latest piece, and its end
	for start := 0; start < len(c.parts[0].Stamps); start += term.BlockRows {
		for row, end := start, c.runBlock(start); row < end; row++ {
			to := c.endOf(row, part)
			if to == reached { // of rows with one stamp, the last holds
				continue
			}
			if row > 0 {
				continues = c.sameValues(last, row)
			}
			piece.From, piece.To, piece.Continues = reached, to, continues
			for i, id := range c.code.labels {
				piece.Costs[i] = c.block.Columns[id][row-start]
			}
			last, reached = row, to
			if !yield(piece) {
				return false
			}
		}
	}
	c.priceAt(last)
	return true
}

// priceAt hands the cutter one row of the present part.
func (c *blockCutter) priceAt(index int) *Piece {
	row := signal.Row{Values: make([]float64, len(c.channels))}
	for i, place := range c.places {
		row.Values[place] = c.parts[i].Values[index]
	}
	return c.price(&row)
}

func (c *blockCutter) sameValues(a, b int) bool {
	for i := range c.parts {
		if values := c.parts[i].Values; term.Differ(values[a], values[b]) {
			return false
		}
	}
	return true
}
