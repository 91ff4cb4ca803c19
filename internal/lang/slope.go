package lang

import (
	"slices"

	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/unit"
)

// Slope is the ways in which a value may move when a parameter rises. A condition rises
// when it comes to hold.
type Slope uint8

// The slopes. A value that does not depend on the parameter has neither.
const (
	Rising Slope = 1 << iota
	Falling
)

// Flipped is the slope of the opposite value.
func (s Slope) Flipped() Slope { return s&Rising<<1 | s&Falling>>1 }

// Unknown is the slope of a value that depends, in some way, on one with the slope s.
func (s Slope) Unknown() Slope { return s | s.Flipped() }

// Slopes tells how nodes follow one parameter, and notes how those that it was asked about use it.
type Slopes struct {
	// Time says that the parameter is a length of time.
	Time bool
	// Size says that it is compared with a difference or an absolute value, as a tolerance is.
	Size bool
	// Strict says that every comparison that reads it fails on equal sides.
	Strict bool

	parameter *Definition
	known     map[*Node]Slope
}

// NewSlopes is for the parameter of a scope with this name.
func (s *Scope) NewSlopes(parameter string) *Slopes {
	d := s.Lookup(Parameter, parameter)
	return &Slopes{Time: d != nil && (unit.IsTime(d.Value.Suffix) || d.timed), Strict: true, parameter: d, known: map[*Node]Slope{}}
}

// Of is the slope of a node, which may be nil.
func (f *Slopes) Of(n *Node) Slope {
	s, known := f.known[n]
	if !known && n != nil {
		s = f.find(n)
		f.known[n] = s
	}
	return s
}

// OfTime is the slope of a length of time.
func (f *Slopes) OfTime(n *Node) Slope {
	s := f.Of(n)
	f.Time = f.Time || s != 0
	return s
}

// OfBound is the slope of a comparison of a clock with a length of time.
func (f *Slopes) OfBound(op syntax.Op, limit *Node) Slope { return f.compare(0, op, f.OfTime(limit)) }

func (f *Slopes) find(n *Node) (total Slope) {
	switch {
	case n.Definition != nil && n.Definition == f.parameter:
		return Rising
	case n.Definition != nil:
		return f.Of(n.Definition.Value)
	case n.curve != nil:
		return f.ofCurve(n)
	case n.Function != nil:
		return f.call(n)
	case n.Op == syntax.Negate || n.Op == syntax.Not:
		return f.Of(n.Args[0]).Flipped()
	case n.Op == syntax.Subtract:
		return f.Of(n.Args[0]) | f.Of(n.Args[1]).Flipped()
	case n.Op == syntax.Multiply:
		return f.scaled(n.Args[0], n.Args[1]) | f.scaled(n.Args[1], n.Args[0])
	case n.Op == syntax.Divide:
		return f.scaled(n.Args[0], n.Args[1]) | f.Of(n.Args[1]).Unknown()
	case n.Op.Compares():
		total = f.compare(f.Of(n.Args[0]), n.Op, f.Of(n.Args[1]))
		f.Size = f.Size || total != 0 && slices.ContainsFunc(n.Args, f.isSize)
		return total
	}
	for _, arg := range n.Args { // a sum, "and" or "or"
		total |= f.Of(arg)
	}
	return total
}

// scaled is the slope that n gives to its product with a factor.
func (f *Slopes) scaled(n, factor *Node) Slope {
	s := f.Of(n)
	if s == 0 {
		return 0
	}
	switch k, _ := evaluate(factor); {
	case k.number == nil || f.Of(factor) != 0:
		return s.Unknown()
	case k.number.Sign() < 0:
		return s.Flipped()
	}
	return s
}

func (f *Slopes) compare(left Slope, op syntax.Op, right Slope) Slope {
	if left|right == 0 {
		return 0
	}
	f.Strict = f.Strict && op.Strict()
	switch op {
	case syntax.Greater, syntax.AtLeast:
		return left | right.Flipped()
	case syntax.Less, syntax.AtMost:
		return left.Flipped() | right
	}
	return Rising | Falling
}

// isSize reports whether n is a difference of two signals or an absolute value, whatever the parameter.
func (f *Slopes) isSize(n *Node) bool {
	n = n.Resolved()
	difference := n.Op == syntax.Subtract && !slices.ContainsFunc(n.Args, (*Node).Constant)
	return (difference || n.Calls("abs")) && f.Of(n) == 0
}

func (f *Slopes) call(n *Node) (total Slope) {
	for i, arg := range n.Args {
		s := f.Of(arg)
		if n.Function.argument(i).isTime() {
			s = f.OfTime(arg)
		}
		switch slopes := n.Function.slopes; slopes[min(i, len(slopes)-1)] {
		case '+':
			total |= s
		case '-':
			total |= s.Flipped()
		default:
			total |= s.Unknown()
		}
	}
	return total
}
