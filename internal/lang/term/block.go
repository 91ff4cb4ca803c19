package term

import (
	"math"
	"slices"
)

// BlockRows is how many rows a [Block] takes at once. Its columns stay in the
// processor's first cache.
const BlockRows = 128

// Block runs code on many rows at once, one instruction after the other. Choosing what
// an instruction does costs more than doing it, and here it is chosen once for all.
type Block struct {
	// Columns has the values of each term that the code calculates or loads.
	Columns [][]float64
	code    *Code
}

// Vectorises reports whether a [Block] can run the code: it has no memory and no text.
func (c *Code) Vectorises() bool { return len(c.steps) == 0 && len(c.texts) == 0 }

// Places lists those of a row that the code loads numbers from.
func (c *Code) Places() (places []int) {
	for _, in := range c.numbers {
		places = append(places, in.place)
	}
	return places
}

// NewBlock has a column for each of the outputs, and for all that they need.
func (c *Code) NewBlock(outputs []ID) *Block {
	b := &Block{Columns: make([][]float64, len(c.registers)), code: c}
	used := slices.Clone(outputs)
	for _, in := range c.last {
		used = append(used, in.result, in.a, in.b, in.c)
	}
	for _, id := range used {
		if b.Columns[id] == nil && (c.graph.terms[id].Op.instant() || c.graph.IsConstant(id) || c.graph.terms[id].Op == Residual) {
			b.Columns[id] = slices.Repeat([]float64{c.registers[id]}, BlockRows)
		}
	}
	return b
}

// Run calculates n rows, whose residuals must all be 0. Inputs has their values, a column at each of [Code.Places].
func (b *Block) Run(inputs [][]float64, n int) {
	for _, in := range b.code.numbers {
		b.Columns[in.register] = inputs[in.place]
	}
	for i := range b.code.last {
		in := &b.code.last[i]
		runOnColumns(in, b.Columns[in.result][:n], b.Columns[in.a], b.Columns[in.b], b.Columns[in.c])
	}
}

// runOnColumns has a loop for each instruction that most conditions consist of, and
// leaves the others to [run].
func runOnColumns(in *instruction, result, a, b, c []float64) {
	a, b = a[:len(result)], b[:len(result)]
	switch in.op {
	case Add:
		for i := range result {
			result[i] = a[i] + b[i]
		}
	case If:
		for i := range result {
			result[i] = b[i]
			if a[i] == 0 {
				result[i] = c[i]
			}
		}
	case Equal:
		for i := range result {
			result[i] = in.choose(a[i] == b[i])
		}
	case Subtract:
		for i := range result {
			result[i] = a[i] - b[i]
		}
	case Multiply:
		for i := range result {
			result[i] = a[i] * b[i]
		}
	case Abs:
		for i := range result {
			result[i] = math.Abs(a[i])
		}
	case Min:
		for i := range result {
			result[i] = min(a[i], b[i])
		}
	case Max:
		for i := range result {
			result[i] = max(a[i], b[i])
		}
	case Margin:
		for i := range result {
			result[i] = in.margin(a[i], b[i])
		}
	case Holds:
		for i := range result {
			result[i] = in.choose(a[i] >= 0)
		}
	default:
		one := []instruction{{op: in.op, a: 0, b: 1, c: 2, yes: in.yes, no: in.no, points: in.points}}
		for i := range result {
			registers := [3]float64{a[i], b[i], c[i]}
			run(one, registers[:])
			result[i] = registers[0]
		}
	}
}
