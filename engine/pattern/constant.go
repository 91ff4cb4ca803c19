package pattern

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/signal"
)

// Limits on one constant, far beyond what a float64 or a time can hold.
const (
	maxNumberLength = 200
	maxExponent     = 400
	maxConstantBits = 1 << 13
)

// constant is the value of an expression that reads no channel. It is a
// fraction, so that a time such as "3 * 0.1 s" stays exact.
type constant struct {
	number *big.Rat // in seconds if it is a time; nil for words
	words  string
}

func (k constant) float() float64 {
	if k.number == nil {
		return math.NaN()
	}
	f, _ := k.number.Float64()
	return f
}

// parameters are the values of a pattern's parameters. They note which are used.
type parameters struct {
	values map[string]constant
	used   map[string]bool
}

func (ps parameters) has(name string) bool {
	_, found := ps.values[name]
	return found
}

// evaluate gives the value of an expression made of numbers and parameters.
func (ps parameters) evaluate(e *syntax.Expr) (constant, *syntax.Error) {
	switch e = e.Bare(); e.Op {
	case syntax.Words:
		return constant{words: e.Text}, nil
	case syntax.Name:
		if !ps.has(e.Text) {
			return constant{}, unknown("parameter", e.Range, e.Text, slices.Sorted(maps.Keys(ps.values)))
		}
		ps.used[e.Text] = true
		return ps.values[e.Text], nil
	}
	number, err := ps.calculate(e)
	if err != nil {
		return constant{}, err
	}
	k := constant{number: number}
	if number.Num().BitLen()+number.Denom().BitLen() > maxConstantBits || math.IsInf(k.float(), 0) {
		return constant{}, e.Errorf("this number is too large, or has too many digits")
	}
	return k, nil
}

// number is evaluate for the places where words will not do.
func (ps parameters) number(e *syntax.Expr) (*big.Rat, *syntax.Error) {
	k, err := ps.evaluate(e)
	if err == nil && k.number == nil {
		return nil, e.Errorf("expected a number or a time, not a text")
	}
	return k.number, err
}

func (ps parameters) calculate(e *syntax.Expr) (*big.Rat, *syntax.Error) {
	switch {
	case e.Op == syntax.Number:
		return literal(e)
	case e.Op == syntax.Truth && e.Text == "true":
		return big.NewRat(1, 1), nil
	case e.Op == syntax.Truth:
		return new(big.Rat), nil
	case e.Op < syntax.Negate || e.Op > syntax.Divide:
		return nil, e.Errorf("only numbers, times and parameters, with + - * /, can stand here")
	}
	left, err := ps.number(e.Args[0])
	if err != nil {
		return nil, err
	}
	if e.Op == syntax.Negate {
		return new(big.Rat).Neg(left), nil
	}
	right, err := ps.number(e.Args[1])
	switch {
	case err != nil:
		return nil, err
	case e.Op == syntax.Add:
		return new(big.Rat).Add(left, right), nil
	case e.Op == syntax.Subtract:
		return new(big.Rat).Sub(left, right), nil
	case e.Op == syntax.Multiply:
		return new(big.Rat).Mul(left, right), nil
	case right.Sign() == 0:
		return nil, e.Errorf("this divides by zero")
	}
	return new(big.Rat).Quo(left, right), nil
}

func literal(e *syntax.Expr) (*big.Rat, *syntax.Error) {
	exponent := 0
	if i := strings.IndexAny(e.Text, "eE"); i >= 0 {
		exponent, _ = strconv.Atoi(e.Text[i+1:]) // out of range gives the largest int
	}
	if len(e.Text) > maxNumberLength || exponent > maxExponent || exponent < -maxExponent {
		return nil, e.Errorf("a number has at most %d characters, and an exponent within ±%d", maxNumberLength, maxExponent)
	}
	number, _ := new(big.Rat).SetString(e.Text)
	return number.Mul(number, unitSeconds(e.Unit)), nil
}

// unitSeconds is the length of one of [syntax.Units]; no unit is a second.
func unitSeconds(unit string) *big.Rat {
	if unit == "" {
		return big.NewRat(1, 1)
	}
	tick := signal.Femtosecond
	if unit == "h" { // more femtoseconds than a Time holds
		tick = signal.Nanosecond
	}
	length, _ := tick.Parse("1 " + unit)
	return big.NewRat(int64(length), int64(tick.PerSecond()))
}

// time evaluates e as a length of time, to the nearest tick.
func (c *compiler) time(e *syntax.Expr) (signal.Time, *syntax.Error) {
	seconds, err := c.params.number(e)
	if err != nil {
		return 0, err
	}
	t, rangeErr := c.Tick.Parse(seconds.FloatString(c.Tick.Digits()))
	if rangeErr != nil {
		c.overflowed = true
		return 0, e.Errorf("this time is too long to count exactly in steps of 1 %s: the limit is %.0f s",
			c.Tick, math.Floor(c.Tick.Seconds(signal.MaxTime)))
	}
	return t, nil
}
