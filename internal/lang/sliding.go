package lang

import (
	"slices"

	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// A sliding term is read and then held, and may pass a limit and fall back between two
// readings. This file builds what makes comparisons and summaries see that.

// crossing is the difference of a comparison's sides, which is positive where the comparison
// holds as it is written. It is [term.None] if the comparison changes only at readings.
func (b *Builder) crossing(n *Node) term.ID {
	id, built := b.crossings[n]
	if !built {
		id = b.newCrossing(n)
		b.crossings[n] = id
	}
	return id
}

func (b *Builder) newCrossing(n *Node) term.ID {
	if !n.HasMargin() || !slices.ContainsFunc(n.Args, b.slides) {
		return term.None
	}
	greater, lesser := sidesOf(Literal{Node: n})
	g := b.Graph
	_, leaves := g.Formula(b.Value(greater), b.Value(lesser))
	reads := func(test func(term.Term) bool) bool {
		return slices.ContainsFunc(leaves, func(id term.ID) bool { return test(g.At(id)) })
	}
	always := b.Kleene || reads(func(t term.Term) bool { return t.Op == term.Linear })
	// A pattern is corrected only where the truth jumps at a reading, and so where a value can.
	if !always && (n.Summed || !reads(jumps)) {
		return term.None
	}

	t := term.Term{Op: term.Crossing, A: b.difference(greater, lesser)}
	tie := 0.0
	if n.Op.Strict() {
		t.Yes, tie = 1, term.Tie
	}
	switch {
	case !always:
		truth := b.test(term.Holds, b.test(term.Margin, t.A, g.Constant(0), tie, 0), term.None, 1, 0)
		t.B = b.apply(term.Trace, b.choose(b.test(term.Missing, t.A, term.None, 1, 0), term.None, truth), term.None)
	case b.needsEvent(t.A):
		t.A = b.replaceSliding(t.A, func(id term.ID) term.ID {
			if b.needsEvent(id) {
				return id
			}
			slope, readAt := b.helper(term.Term{Op: term.Slope, A: id}, n), b.helper(term.Term{Op: term.ReadAt, A: id}, n)
			return b.helper(term.Term{Op: term.Extend, A: id, B: slope, C: readAt}, n)
		})
	}
	return b.helper(t, n)
}

// slides reports whether a value is arithmetic on a sliding term.
func (b *Builder) slides(n *Node) bool {
	_, leaves := b.Graph.Formula(b.Value(n))
	return slices.ContainsFunc(leaves, func(id term.ID) bool { return b.Graph.At(id).Op.Slides() })
}

// jumps reports whether a term can differ at a reading from what it was just before.
func jumps(t term.Term) bool {
	return t.Op != term.Constant && !t.Op.Slides() || t.Op == term.Since || t.Op == term.Integral && t.B != term.None
}

// sidesOf orders the sides of a comparison so that the first must be the greater.
func sidesOf(l Literal) (greater, lesser *Node) {
	if op := l.Comparator(); op == syntax.Less || op == syntax.AtMost {
		return l.Args[1], l.Args[0]
	}
	return l.Args[0], l.Args[1]
}

func (b *Builder) needsEvent(id term.ID) bool {
	return len(b.Graph.Below([]term.ID{id}, term.Op.NeedsEvent)) > 0
}

// withClosingValues is a summary's operand, in which each sliding term also shows the value
// that it has just before each reading.
func (b *Builder) withClosingValues(operand term.ID, call *Node) term.ID {
	return b.replaceSliding(operand, func(id term.ID) term.ID { return b.helper(term.Term{Op: term.Closing, A: id}, call) })
}

// replaceSliding is the same arithmetic as root, with other terms in place of the sliding ones that it reads.
func (b *Builder) replaceSliding(root term.ID, replacement func(term.ID) term.ID) term.ID {
	instants, leaves := b.Graph.Formula(root)
	replaced := map[term.ID]term.ID{}
	for _, id := range leaves {
		replaced[id] = id
		if b.Graph.At(id).Op.Slides() {
			replaced[id] = replacement(id)
		}
	}
	for _, id := range instants {
		t := b.Graph.At(id)
		t.A, t.B, t.C = replaced[t.A], replaced[t.B], replaced[t.C]
		replaced[id] = b.Graph.Add(t)
	}
	return replaced[root]
}
