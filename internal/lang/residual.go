package lang

import (
	"math"
	"math/big"

	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// A float holds whole numbers exactly only up to 2⁵³, and status words and counters have
// 64 bits. So a value that comes from a channel unchanged has a second term, its residual,
// which is what the rounding took away. Whatever tells such numbers apart reads both.

// residual is that term, or [term.None] for a value that has none.
func (b *Builder) residual(n *Node) term.ID {
	id, built := b.residuals[n]
	if !built {
		id = b.newResidual(n)
		b.residuals[n] = id
	}
	return id
}

func (b *Builder) newResidual(n *Node) term.ID {
	switch {
	case n.Kind != Number || b.Value(n) == term.None:
	case n.Op == syntax.Number || n.Op == syntax.Name && n.Definition.Role == Parameter:
		k, _ := evaluate(n) // it cannot fail
		if rounded := k.float(); k.number.IsInt() && math.Abs(rounded) >= 1<<53 && math.Abs(rounded) <= 1<<64 {
			rest := new(big.Rat).SetFloat64(rounded)
			return b.Graph.Constant(constant{number: rest.Sub(k.number, rest)}.float())
		}
	case n.unconverted != nil:
	case n.Op == syntax.Channel:
		return b.apply(term.Residual, b.Value(n), term.None)
	case n.Op == syntax.Name:
		return b.residual(n.Definition.Value)
	case n.Calls("if") && len(n.Args) == 2:
		return b.residual(n.Args[1])
	case n.Calls("if") && (b.residual(n.Args[1]) != term.None || b.residual(n.Args[2]) != term.None):
		return b.branch(n.Args[0], b.residualOrZero(n.Args[1]), b.residualOrZero(n.Args[2]))
	case (n.Calls("delay") || n.Calls("latest") || n.Calls("previous")) && b.residual(n.Args[0]) != term.None:
		t := b.termOf(n)
		if t.Op == term.Previous {
			t.B = t.A
		}
		t.A = b.residual(n.Args[0])
		return b.helper(t, n)
	}
	return term.None
}

func (b *Builder) residualOrZero(n *Node) term.ID {
	if id := b.residual(n); id != term.None {
		return id
	}
	return b.Graph.Constant(0)
}

// residualGap is the difference of two values' residuals, or [term.None] unless both have one.
func (b *Builder) residualGap(x, y *Node) term.ID {
	if b.residual(y) == term.None || b.residual(x) == term.None {
		return term.None
	}
	return b.apply(term.Subtract, b.residual(x), b.residual(y))
}

// difference is x − y, which is exact for whole numbers that lie close together.
func (b *Builder) difference(x, y *Node) term.ID {
	rounded := b.apply(term.Subtract, b.Value(x), b.Value(y))
	if gap := b.residualGap(x, y); gap != term.None {
		return b.apply(term.Add, rounded, gap)
	}
	return rounded
}
