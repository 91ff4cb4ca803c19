package pattern

import (
	"context"
	"maps"
	"math"

	"zonescope/engine/signal"
)

// Barely is the grade of a strict comparison whose sides are equal: the margin
// is 0, and yet it does not hold.
const Barely = -math.SmallestNonzeroFloat64

// Piece is a stretch over which every channel and every delay in the labels
// keeps its value. Whoever hands one out reuses it for the next.
type Piece struct {
	signal.Span
	// Costs has the cost of each location's label. Callers must not change it.
	Costs []float64
	// Continues says that this is more of the piece that was yielded last.
	Continues bool
}

// Cutter turns rows into pieces as they arrive. It keeps only the changes that
// its delays have yet to pass on.
type Cutter struct {
	machine
	inputs  []input
	texts   []textInput
	words   numbering[string] // the program's texts, and then those met in the rows
	delays  []delayLine
	due     signal.Time // when a delay next changes
	outputs []int       // the register of each location's cost
	piece   Piece
	started bool
}

// input leads from a place in a row to a register.
type input struct{ place, register int }

// textInput remembers its last text, which spares most rows a look-up.
type textInput struct {
	input
	text   string
	number float64
}

// NewCutter makes a cutter whose costs are in s.
func (p *Program) NewCutter(s Semiring) *Cutter { return p.newCutter(scoring{Semiring: s}) }

func (p *Program) newCutter(s scoring) *Cutter {
	c := &Cutter{machine: p.newMachine(), due: never}
	c.words = numbering[string]{append([]string(nil), p.words.list...), maps.Clone(p.words.index)}
	for i, t := range p.terms.list {
		switch t.op {
		case opInput:
			c.inputs = append(c.inputs, input{t.a, i})
		case opTextInput:
			c.texts = append(c.texts, textInput{input{t.a, i}, "", float64(c.words.number(""))})
		case opDelay:
			c.delays = append(c.delays, delayLine{from: t.a, to: i, lag: signal.Time(t.detail)})
		}
	}
	for _, label := range p.labels {
		c.outputs = append(c.outputs, c.assemble(label, s))
	}
	c.piece.Costs = make([]float64, len(c.outputs))
	return c
}

// Feed yields the pieces that cover row: one, or several if delays change
// within it. It returns false as soon as yield does. The row's values are those
// of [Program.Channels], and each row starts where the last one ended.
func (c *Cutter) Feed(row *signal.Row, yield func(*Piece) bool) bool {
	changed := c.load(row)
	if !c.started {
		c.start()
		changed = true
	}
	piece := &c.piece
	for now := row.From; now < row.To; now, changed = piece.To, false {
		changed = changed || c.due <= now
		if changed {
			c.update(now)
		}
		piece.From, piece.To, piece.Continues = now, min(row.To, c.due), !changed
		if !yield(piece) {
			return false
		}
	}
	return true
}

// differ is != with no value equal to no value.
func differ(a, b float64) bool { return a != b && (!math.IsNaN(a) || !math.IsNaN(b)) }

// load puts the row's values into their registers, and reports whether any changed.
func (c *Cutter) load(row *signal.Row) (changed bool) {
	registers := c.registers
	for _, in := range c.inputs {
		v := row.Values[in.place]
		changed = changed || differ(v, registers[in.register])
		registers[in.register] = v
	}
	for i := range c.texts {
		in := &c.texts[i]
		v := row.Values[in.place]
		if !math.IsNaN(v) {
			if text := row.Words[in.place][int(v)]; text != in.text {
				in.text, in.number = text, float64(c.words.number(text))
			}
			v = in.number
		}
		changed = changed || differ(v, registers[in.register])
		registers[in.register] = v
	}
	return changed
}

// start gives each delay the first value of its operand, inner delays first.
func (c *Cutter) start() {
	for i := range c.delays {
		line := &c.delays[i]
		run(c.code, c.registers)
		line.last = c.registers[line.from]
		c.registers[line.to] = line.last
	}
	c.started = true
}

// update works out the costs from now on.
func (c *Cutter) update(now signal.Time) {
	registers := c.registers
	for i := range c.delays {
		c.delays[i].release(now, registers)
	}
	run(c.code, registers)
	c.due = never
	for i := range c.delays {
		c.due = min(c.due, c.delays[i].record(now, registers))
	}
	for i, register := range c.outputs {
		c.piece.Costs[i] = registers[register]
	}
}

// Pieces yields the pieces of log within span, until yield returns false. They
// are those of the whole log, clipped to span; the first never continues.
func (p *Program) Pieces(ctx context.Context, log *signal.Log, span signal.Span, s Semiring, yield func(*Piece) bool) error {
	return p.cut(ctx, log, span, p.NewCutter(s), yield)
}

// Grades is [Program.Pieces] in [SupInf], except that a strict comparison whose
// sides are equal costs [Barely]. So a cost is at least 0 exactly where the
// [Boolean] cost is true. No cost is −0.
func (p *Program) Grades(ctx context.Context, log *signal.Log, span signal.Span, yield func(*Piece) bool) error {
	return p.cut(ctx, log, span, p.newCutter(grades), yield)
}

const rowsBetweenChecks = 1024

func (p *Program) cut(ctx context.Context, log *signal.Log, span signal.Span, c *Cutter, yield func(*Piece) bool) error {
	from := max(span.From, log.Span.From)
	if from >= span.To {
		return ctx.Err()
	}
	rows, err := log.Rows(ctx, p.Channels(), signal.Span{From: from - p.lookback, To: span.To})
	if err != nil {
		return err
	}
	// Rows before the span only fill the delays. Once they are past, pieces go
	// straight to the caller.
	var sink func(*Piece) bool
	leadIn := func(piece *Piece) bool {
		if piece.To <= from {
			return true
		}
		if piece.From <= from {
			piece.From, piece.Continues, sink = from, false, yield
		}
		return yield(piece)
	}
	sink = leadIn
	for n := 0; ; n++ {
		if n%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if row := rows.Next(); row == nil || !c.Feed(row, sink) {
			return nil
		}
	}
}
