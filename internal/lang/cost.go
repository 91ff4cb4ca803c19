package lang

import (
	"math"
	"slices"

	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// Scoring says what conditions cost.
type Scoring struct {
	// One and Zero are the costs of a crisp condition that holds, and of one that does not.
	One, Zero float64
	// Tie is the cost of a strict comparison whose sides are equal.
	Tie float64
	// And and Or combine costs.
	And, Or term.Op
	// Crisp makes every condition crisp.
	Crisp bool
	// Hopeful takes a comparison that reads no value to hold. Otherwise it does not.
	Hopeful bool
}

// A grade is a worst margin in which a strict comparison of equal sides is [term.Tie]. So
// a condition holds just where its grade is at least 0. The lower grade is the one that
// it has if all that is unknown goes against it, and the upper one if all goes for it.
var (
	LowerGrades = Scoring{One: math.Inf(1), Zero: math.Inf(-1), Tie: term.Tie, And: term.Min, Or: term.Max}
	UpperGrades = Scoring{One: math.Inf(1), Zero: math.Inf(-1), Tie: term.Tie, And: term.Min, Or: term.Max, Hopeful: true}
)

func (s Scoring) grades() Scoring {
	if s.Hopeful {
		return UpperGrades
	}
	return LowerGrades
}

func (s Scoring) unknown() float64 {
	if s.Hopeful {
		return s.One
	}
	return s.Zero
}

type costKey struct {
	Literal
	scoring Scoring
}

// Literal is a condition or its opposite.
type Literal struct {
	*Node
	Negated bool
}

// Parts are the literals that a literal is the "and" or the "or" of, with every "not"
// pushed down to them. Comparisons and calls other than when(…) have none.
func (l Literal) Parts() (parts []Literal) {
	if l.Op != syntax.Not && l.Op != syntax.And && l.Op != syntax.Or && !l.Calls("when") {
		return nil
	}
	for _, arg := range l.Args {
		parts = append(parts, Literal{arg, l.Negated != (l.Op == syntax.Not)})
	}
	return parts
}

// Comparator is how the first side of a comparison must compare with the second.
func (l Literal) Comparator() syntax.Op {
	if l.Negated {
		return l.Op.Opposite()
	}
	return l.Op
}

// String is the literal as it was written, or else its opposite spelt out.
func (l Literal) String() string {
	switch {
	case !l.Negated:
		return l.Written
	case l.Op == syntax.Not:
		return l.Args[0].Written
	case l.Op == syntax.And || l.Op == syntax.Or:
		return "not (" + l.Written + ")"
	case !l.Op.Compares():
		return "not " + l.Written
	case l.Mirrored:
		return l.Args[1].Written + " " + l.Comparator().Mirror().String() + " " + l.Args[0].Written
	}
	return l.Args[0].Written + " " + l.Comparator().String() + " " + l.Args[1].Written
}

// HasMargin reports whether a condition can cost something other than one and zero. Nil has none.
func (n *Node) HasMargin() bool {
	switch {
	case n == nil || n.Kind != Condition:
		return false
	case n.Op.Compares():
		return n.Op != syntax.Equal && n.Op != syntax.Unequal
	case n.Function != nil:
		return n.Function.graded()
	}
	return slices.ContainsFunc(n.Args, (*Node).HasMargin)
}

// Cost is the term for what a condition costs. Nil stands for no condition.
func (b *Builder) Cost(n *Node, s Scoring) term.ID {
	if n == nil {
		return b.Graph.Constant(s.One)
	}
	return b.cost(Literal{Node: n}, s)
}

// holds is the term that is 1 where a condition's grade is at least 0, and 0 elsewhere.
func (b *Builder) holds(n *Node, grades Scoring) term.ID {
	return b.test(term.Holds, b.Cost(n, grades), term.None, 1, 0)
}

func (b *Builder) test(op term.Op, x, y term.ID, yes, no float64) term.ID {
	return b.Graph.Add(term.Term{Op: op, A: x, B: y, Yes: yes, No: no})
}

func (b *Builder) cost(l Literal, s Scoring) term.ID {
	id, built := b.costs[costKey{l, s}]
	if !built {
		id = b.newCost(l, s)
		b.costs[costKey{l, s}] = id
	}
	return id
}

func (b *Builder) newCost(l Literal, s Scoring) term.ID {
	switch {
	case l.Kind == Invalid:
		return b.Graph.Constant(s.One)
	case s.Crisp:
		return b.test(term.Holds, b.cost(l, s.grades()), term.None, s.One, s.Zero)
	case l.Calls("when"):
		return b.test(term.Holds, b.junction(l, s.grades()), term.None, s.One, s.Zero)
	case l.Op.Compares():
		return b.comparison(l, s)
	case l.Function == nil:
		return b.junction(l, s)
	case l.Calls("missing") && l.Negated:
		return b.test(term.Missing, b.Value(l.Args[0]), term.None, s.Zero, s.One)
	case l.Calls("missing"):
		return b.test(term.Missing, b.Value(l.Args[0]), term.None, s.One, s.Zero)
	case l.Function.graded() && s == s.grades():
		return b.extremeGrade(l, s)
	case l.Function.graded():
		return b.test(term.Regrade, b.cost(l, s.grades()), term.None, s.One, s.Zero)
	}
	return b.equality(b.Value(l.Node), b.Graph.Constant(l.wantedTruth()), true, s)
}

// wantedTruth is the value that a call such as rises(…) has where the literal holds.
func (l Literal) wantedTruth() float64 {
	if l.Negated {
		return 0
	}
	return 1
}

func (b *Builder) junction(l Literal, s Scoring) term.ID {
	all := l.Op != syntax.Or && l.Name != "false"
	op, empty := s.And, s.One
	if all == l.Negated {
		op, empty = s.Or, s.Zero
	}
	parts := l.Parts()
	if len(parts) == 0 {
		return b.Graph.Constant(empty)
	}
	cost := b.cost(parts[0], s)
	for _, part := range parts[1:] {
		cost = b.test(op, cost, b.cost(part, s), 0, s.Zero)
	}
	return cost
}

func (b *Builder) comparison(l Literal, s Scoring) term.ID {
	op := l.Comparator()
	greater, lesser := sidesOf(l)
	x, y := b.Value(greater), b.Value(lesser)
	if greater.unspelled != nil || lesser.unspelled != nil {
		x, y = b.wordsOrNumbers(greater, lesser)
	} else if crossing := b.crossing(l.Node); crossing != term.None {
		x, y = crossing, b.Graph.Constant(0)
		if l.Negated {
			x, y = y, x
		}
	} else if gap := b.residualGap(greater, lesser); gap != term.None {
		// Where the rounded values are equal, the residuals decide. That also keeps two
		// infinities equal, whose difference is no value.
		x, y = b.choose(b.test(term.Equal, x, y, 1, 0), gap, b.difference(greater, lesser)), b.Graph.Constant(0)
	}
	switch {
	case !l.HasMargin():
		return b.equality(x, y, op == syntax.Equal, s)
	case op.Strict():
		return b.test(term.Margin, x, y, s.Tie, s.unknown())
	}
	return b.test(term.Margin, x, y, 0, s.unknown())
}

// equality is the cost of x == y, or else of x != y. Neither test holds on a missing value,
// so a hopeful scoring asks that the opposite one does not hold.
func (b *Builder) equality(x, y term.ID, equal bool, s Scoring) term.ID {
	op, yes, no := term.Unequal, s.One, s.Zero
	if equal != s.Hopeful {
		op = term.Equal
	}
	if s.Hopeful {
		yes, no = no, yes
	}
	return b.test(op, x, y, yes, no)
}

// extremeGrade builds once and always, as the extreme of their condition's grade.
func (b *Builder) extremeGrade(l Literal, grades Scoring) term.ID {
	t := term.Term{Op: term.Lowest, A: b.cost(Literal{l.Args[0], l.Negated}, grades), Time: l.Args[1].Time}
	if (l.Function.op == term.Highest) != l.Negated {
		t.Op = term.Highest
	}
	id := b.remember(t, l.Node)
	if grades.Hopeful == (t.Op == term.Highest) { // then the time before the log would have set it
		id = b.onceFull(l.Node, t.Time, id, b.Graph.Constant(grades.unknown()))
	}
	return id
}
