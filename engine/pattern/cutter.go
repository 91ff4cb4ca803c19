package pattern

import (
	"context"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/term"
)

// Barely is the grade of a strict comparison whose sides are equal: the margin
// is 0, and yet it does not hold.
const Barely = term.Tie

// Piece is a stretch over which every channel in the labels, and every term of
// theirs that remembers, keeps its value. Whoever hands one out reuses it for the next.
type Piece struct {
	signal.Span
	// Costs has the cost of each location's label. Callers must not change it.
	Costs []float64
	// Continues says that this is more of the piece that was yielded last.
	Continues bool
}

// Cutter turns rows into pieces as they arrive. It keeps only what [Terms] does, and
// like that it sees no later row.
type Cutter struct {
	terms   *Terms // nil if nothing remembers
	code    *costCode
	machine *term.Machine
	piece   Piece
}

// NewCutter makes a cutter whose costs are in s.
func (p *Program) NewCutter(s Semiring) *Cutter { return p.newCutter(s.scoring()) }

func (p *Program) newCutter(s lang.Scoring) *Cutter {
	code := p.plain.costCodes[s]()
	c := &Cutter{code: code, machine: code.NewMachine(), piece: Piece{Costs: make([]float64, len(code.labels))}}
	if p.Remembers() {
		c.terms = p.NewTerms()
	}
	return c
}

// Feed yields the pieces that cover row: one, or several if terms change within it.
// It returns false as soon as yield does. The row's values are those of
// [Program.Channels], and each row starts where the last one ended.
func (c *Cutter) Feed(row *signal.Row, yield func(*Piece) bool) bool {
	if c.terms == nil {
		return yield(c.price(row))
	}
	return c.terms.Feed(row, func(plain *signal.Row) bool { return yield(c.price(plain)) })
}

// price is the piece for a row of the plain program.
func (c *Cutter) price(row *signal.Row) *Piece {
	piece := &c.piece
	piece.Span, piece.Continues = row.Span, !c.machine.Enter(row)
	if !piece.Continues {
		for i, id := range c.code.labels {
			piece.Costs[i] = c.machine.Registers[id]
		}
	}
	return piece
}

// Pieces yields the pieces of log within span, until yield returns false. They
// are those of the whole log, clipped to span; the first never continues.
func (p *Program) Pieces(ctx context.Context, log *signal.Log, span signal.Span, s Semiring, yield func(*Piece) bool) error {
	return p.pieces(ctx, log, span, s.scoring(), yield)
}

// Grades is [Program.Pieces] in [SupInf], except that a strict comparison whose
// sides are equal costs [Barely]. So a cost is at least 0 exactly where the
// [Boolean] cost is true. No cost is −0.
func (p *Program) Grades(ctx context.Context, log *signal.Log, span signal.Span, yield func(*Piece) bool) error {
	return p.pieces(ctx, log, span, lang.LowerGrades, yield)
}

func (p *Program) pieces(ctx context.Context, log *signal.Log, span signal.Span, s lang.Scoring, yield func(*Piece) bool) error {
	plain, log, err := p.PlainOver(ctx, log, span.To)
	if err != nil {
		return err
	}
	c, err := plain.newBlockCutter(ctx, log, s)
	if err != nil {
		return err
	}
	return c.walk(ctx, span, func(part signal.Span) bool { return c.cutPart(part, yield) }, yield)
}
