package lang

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
)

// Limits on one constant, far beyond what a float64 or a time can hold.
const (
	maxNumberLength = 200
	maxExponent     = 400
	maxConstantBits = 1 << 13
)

// constant is the value of an expression that reads no channel. It is a fraction, so that
// a time such as "3 * 0.1 s" stays exact.
type constant struct {
	number *big.Rat // in seconds if it is a time; nil for a text
	text   string
}

func (k constant) float() float64 {
	if k.number == nil {
		return math.NaN()
	}
	f, _ := k.number.Float64()
	return f
}

func (c *checker) literal(e *syntax.Expr) *Node {
	n := c.node(e, Number)
	switch e.Op {
	case syntax.Words:
		n.Kind, n.Name = Text, e.Text
		return n
	case syntax.Truth:
		return wholeNumber(n, flagWords[e.Text])
	}
	exponent := 0
	if i := strings.IndexAny(e.Text, "eE"); i >= 0 && !strings.ContainsAny(e.Text, "xX") {
		exponent, _ = strconv.Atoi(e.Text[i+1:]) // out of range gives the largest int
	}
	if len(e.Text) > maxNumberLength || exponent > maxExponent || exponent < -maxExponent {
		return c.failf(n, "a number has at most %d characters, and an exponent within ±%d", maxNumberLength, maxExponent)
	}
	n.Number, _ = new(big.Rat).SetString(e.Text)
	n.setSuffix(e.Unit)
	if err := checkSize(n, n.Number); err != nil {
		return c.fail(n, err)
	}
	return n
}

// wholeNumber is a literal in the place of a node.
func wholeNumber(place *Node, value int64) *Node {
	return &Node{Range: place.Range, Written: place.Written, Op: syntax.Number, Kind: Number, Number: big.NewRat(value, 1), quantity: quantity{plain: true}}
}

func checkSize(n *Node, number *big.Rat) *syntax.Error {
	if f, _ := number.Float64(); number.Num().BitLen()+number.Denom().BitLen() > maxConstantBits || math.IsInf(f, 0) {
		return n.Errorf("this number is too large, or has too many digits")
	}
	return nil
}

// exact checks an expression of numbers and parameters, and gives its value.
func (c *checker) exact(e *syntax.Expr) (*Node, constant) {
	outer := c.level
	c.level = beforehand
	n := c.value(e)
	c.level = outer
	if c.failed {
		return n, constant{}
	}
	k, err := evaluate(n)
	if err != nil {
		return c.fail(n, err), constant{}
	}
	return n, k
}

// exactNumber is exact for the places where a text will not do.
func (c *checker) exactNumber(e *syntax.Expr) (*Node, *big.Rat) {
	n, k := c.exact(e)
	if k.number == nil {
		return c.failf(n, "expected a number or a time, not a text"), nil
	}
	return n, k.number
}

// exactIn is exactNumber for a place that wants a unit, which a bare number is taken to have.
func (c *checker) exactIn(e *syntax.Expr, wanted, what string) (*Node, *big.Rat) {
	n, number := c.exactNumber(e)
	if number == nil {
		return n, nil
	}
	if n.stated == byTime && wanted != "s" {
		return c.failf(n, "expected %s, and %s is a time", what, n.Written), nil
	}
	n = c.inUnit(n, wanted, what)
	k, _ := evaluate(n) // it fails only if the unit did
	return n, k.number
}

// time checks e as a length of time, and rounds it to the nearest tick.
func (c *checker) time(e *syntax.Expr) *Node {
	n, seconds := c.exactIn(e, "s", "a time")
	if seconds == nil {
		return n
	}
	var err error
	n.Time, err = c.Tick.Parse(seconds.FloatString(c.Tick.Digits()))
	if err != nil {
		c.Overflowed = true
		return c.failf(n, "this time is too long to count exactly in steps of 1 %s: the limit is %.0f s",
			c.Tick, math.Floor(c.Tick.Seconds(signal.MaxTime)))
	}
	return n
}

// evaluate gives the value of a node that is made of literals and parameters with + - * /.
func evaluate(n *Node) (constant, *syntax.Error) {
	switch {
	case n.Kind == Invalid:
	case n.unconverted != nil:
		k, err := evaluate(n.unconverted)
		if err != nil {
			return k, err
		}
		return constant{number: n.conversion.Exact(k.number)}, nil
	case n.Op == syntax.Number:
		return constant{number: n.Number}, nil
	case n.Op == syntax.Words:
		return constant{text: n.Name}, nil
	case n.Definition != nil && n.Definition.Role == Parameter:
		return n.Definition.constant, nil
	case n.Op >= syntax.Negate && n.Op <= syntax.Divide:
		number, err := calculate(n)
		return constant{number: number}, err
	}
	return constant{}, n.Errorf("only numbers, times and parameters, with + - * /, can stand here")
}

func calculate(n *Node) (*big.Rat, *syntax.Error) {
	var operands [2]*big.Rat
	for i, arg := range n.Args {
		k, err := evaluate(arg)
		if err != nil {
			return nil, err
		}
		operands[i] = k.number
	}
	left, right, result := operands[0], operands[1], new(big.Rat)
	switch {
	case n.Op == syntax.Negate:
		result.Neg(left)
	case n.Op == syntax.Add:
		result.Add(left, right)
	case n.Op == syntax.Subtract:
		result.Sub(left, right)
	case n.Op == syntax.Multiply:
		result.Mul(left, right)
	case right.Sign() == 0:
		return nil, n.Errorf("this divides by zero")
	default:
		result.Quo(left, right)
	}
	if err := checkSize(n, result); err != nil {
		return nil, err
	}
	return result, nil
}
