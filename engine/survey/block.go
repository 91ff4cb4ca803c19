package survey

import (
	"cmp"
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// blockPieces is how many pieces the methods of a map take at a time: enough to be
// worth spreading over the cores, and few enough to stay in their caches. Tests make it small.
var blockPieces = 1 << 14

// block is consecutive pieces with their costs. They are grades, unless the map is of a total.
type block struct {
	from              signal.Time
	continues         bool // the first piece is more of the last one of the block before
	locations         int
	columns, distinct []int // as in the [subject]
	ends              []signal.Time
	costs             []float64 // for each piece, one for each location
}

func (b *block) span() signal.Span { return signal.Span{From: b.from, To: b.ends[len(b.ends)-1]} }

func (b *block) costsOf(i int) []float64 { return b.costs[i*b.locations : (i+1)*b.locations] }

func (b *block) startOf(i int) signal.Time {
	if i == 0 {
		return b.from
	}
	return b.ends[i-1]
}

func (b *block) piece(i int) pattern.Piece {
	return pattern.Piece{Span: signal.Span{From: b.startOf(i), To: b.ends[i]}, Costs: b.costsOf(i), Continues: i == 0 && b.continues}
}

// readAll fills the block with the pieces of a span, again and again, and calls take each time.
// If the span resumes an earlier one, its first piece may continue that one's last.
func (b *block) readAll(ctx context.Context, s *subject, semiring pattern.Semiring, span signal.Span, resumes bool, take func() error) error {
	*b = block{from: span.From, locations: len(s.program.Locations), columns: s.columns, distinct: s.distinct, ends: b.ends[:0], costs: b.costs[:0]}
	read, size := span, blockPieces
	if semiring.Totals() { // a column takes the block in which it starts piece by piece, and may take the later ones at once
		size = (blockPieces + 3) / 4
	}
	if resumes {
		read.From-- // only a piece that is seen to begin earlier is known to continue
	}
	var err error
	yield := func(piece *pattern.Piece) bool {
		switch {
		case piece.To <= span.From:
			return true
		case len(b.ends) == 0:
			b.continues = piece.Continues || piece.From < span.From
		case piece.Continues:
			b.ends[len(b.ends)-1] = piece.To
			return true
		case len(b.ends) == size:
			err = take()
			b.from, b.continues, b.ends, b.costs = piece.From, false, b.ends[:0], b.costs[:0]
		}
		b.ends, b.costs = append(b.ends, piece.To), append(b.costs, piece.Costs...)
		return err == nil
	}
	var readErr error
	if semiring.Totals() {
		readErr = s.program.Pieces(ctx, s.log, read, semiring, yield)
	} else {
		readErr = s.program.Grades(ctx, s.log, read, yield)
	}
	if err = cmp.Or(err, readErr); err != nil {
		return err
	}
	return take()
}
