package pattern

import (
	"slices"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
)

// scoring is a semiring, or the grades of [Program.Grades].
type scoring struct {
	Semiring
	tie float64 // the cost of a strict comparison whose sides are equal
}

var grades = scoring{SupInf, Barely}

// costCode calculates the labels' costs in one scoring, from the rows of [Terms].
type costCode struct {
	*term.Code
	labels []term.ID
	costs  map[*clause]term.ID
}

func (p *Program) compileCosts(s scoring) *costCode {
	a := assembler{p.graph.Clone(), map[*clause]term.ID{}}
	c := &costCode{costs: a.costs}
	for _, label := range p.labels {
		c.labels = append(c.labels, a.cost(label, s))
	}
	c.Code = a.graph.Compile(p.Tick, slices.Concat(c.labels, p.cutting), p.columns, nil)
	return c
}

// assembler adds the terms for the costs of clauses to a graph.
type assembler struct {
	graph *term.Graph
	costs map[*clause]term.ID // filled in unless nil
}

func (a assembler) emit(op term.Op, x, y term.ID, yes, no float64) term.ID {
	return a.graph.Add(term.Term{Op: op, A: x, B: y, Yes: yes, No: no})
}

func (a assembler) cost(cl *clause, s scoring) (cost term.ID) {
	switch {
	case s.Semiring == Boolean:
		return a.holds(cl, s)
	case cl.kind == crisp:
		cost = a.holds(cl.parts[0], s)
	case cl.kind == absent && cl.op == syntax.Equal:
		cost = a.emit(term.Missing, cl.subject.term, term.None, s.One(), s.Zero())
	case cl.kind == absent:
		cost = a.emit(term.Missing, cl.subject.term, term.None, s.Zero(), s.One())
	case cl.kind == graded && s == grades:
		cost = cl.subject.term
	case cl.kind == graded:
		cost = a.emit(term.Regrade, cl.subject.term, term.None, s.One(), s.Zero())
	case cl.kind == compare:
		cost = a.comparison(cl, s)
	default:
		cost = a.junction(cl, s)
	}
	if a.costs != nil {
		a.costs[cl] = cost
	}
	return cost
}

// holds costs one where the clause is true, and zero elsewhere.
func (a assembler) holds(cl *clause, s scoring) term.ID {
	return a.emit(term.Holds, a.cost(cl, grades), term.None, s.One(), s.Zero())
}

func (a assembler) comparison(cl *clause, s scoring) term.ID {
	x, y := cl.subject.term, cl.against.term
	switch cl.op {
	case syntax.Equal:
		return a.emit(term.Equal, x, y, s.One(), s.Zero())
	case syntax.Unequal:
		return a.emit(term.Unequal, x, y, s.One(), s.Zero())
	case syntax.Less, syntax.AtMost:
		x, y = y, x
	}
	if cl.op.Strict() {
		return a.emit(term.Margin, x, y, s.tie, s.Zero())
	}
	return a.emit(term.Margin, x, y, 0, s.Zero())
}

func (a assembler) junction(cl *clause, s scoring) term.ID {
	op, empty := term.Min, s.One()
	switch {
	case cl.kind == either && s.Semiring == Tropical:
		empty = s.Zero()
	case cl.kind == either:
		op, empty = term.Max, s.Zero()
	case s.Totals():
		op = term.Total
	}
	if len(cl.parts) == 0 {
		return a.graph.Constant(empty)
	}
	cost := a.cost(cl.parts[0], s)
	for _, part := range cl.parts[1:] {
		cost = a.emit(op, cost, a.cost(part, s), 0, s.Zero())
	}
	return cost
}
