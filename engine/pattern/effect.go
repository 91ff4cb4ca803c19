package pattern

import (
	"slices"

	"zonescope/engine/pattern/internal/syntax"
)

// Effect is what the text of a pattern tells about raising one of its parameters.
// With Loosens alone, every match stays a match; with Tightens alone, no new match
// appears. With both, the text does not tell, and with neither, nothing reads the parameter.
type Effect struct {
	Loosens, Tightens bool
	// Time says that the parameter is a length of time.
	Time bool
	// Size says that it is compared with a difference or an absolute value, as a
	// tolerance is.
	Size bool
	// Strict says that every comparison that reads it fails on equal sides.
	Strict bool
}

// A slope is the ways in which a value may move when the parameter rises. A
// condition rises when it comes to hold.
type slope uint8

const (
	rising slope = 1 << iota
	falling
	anySlope = rising | falling
)

func (s slope) flipped() slope { return s&rising<<1 | s&falling>>1 }

// unknown is the slope of a value that depends, in some way, on one with the slope s.
func (s slope) unknown() slope { return s | s.flipped() }

// An argument says how a function's result follows one of its arguments.
type argument struct {
	slope slope
	time  bool
}

var (
	sameWay     = argument{slope: rising}
	anyWay      = argument{slope: anySlope}
	longerMore  = argument{rising, true}
	longerLess  = argument{falling, true}
	longerOther = argument{anySlope, true}
)

// monotony lists the functions of which something is known. The last argument of
// an entry also stands for any further ones.
var monotony = map[string][]argument{
	"when": {sameWay}, "min": {sameWay}, "max": {sameWay},
	"floor": {sameWay}, "round": {sameWay}, "sign": {sameWay},
	"delay": {sameWay, longerOther}, "rate": {anyWay, longerOther},
	"mean": {sameWay, longerOther}, "lowpass": {sameWay, longerOther},
	"rms": {anyWay, longerOther}, "std": {anyWay, longerOther},
	"highest": {sameWay, longerMore}, "lowest": {sameWay, longerLess},
	"once": {sameWay, longerMore}, "always": {sameWay, longerLess},
	"count": {anyWay, longerMore}, "during": {longerLess, longerMore},
	"integral": {sameWay, anyWay}, "latest": {sameWay, anyWay}, "if": {anyWay, sameWay},
}

// Effect says how the parameter acts, given the values that o sets for the others.
func (p *Pattern) Effect(parameter string, o Options) Effect {
	f := effectFinder{
		Effect: Effect{Strict: true}, slopes: map[string]slope{}, named: map[string]*syntax.Expr{},
		constants: parameters{map[string]constant{}, map[string]bool{}},
	}
	for _, d := range p.Parameters() {
		text, set := o.Set[d.Name]
		if !set {
			text = d.Text
		}
		e, _ := syntax.Parse(text)
		if d.Name == parameter {
			f.slopes[d.Name], f.Time = rising, d.Unit != "" || e != nil && e.Unit != ""
		} else if f.slopes[d.Name] = f.slope(e); e != nil && f.slopes[d.Name] == 0 {
			f.constants.values[d.Name], _ = f.constants.evaluate(e) // an error leaves its sign unknown
		}
	}
	for _, d := range p.NamedValues() {
		e, _ := syntax.Parse(d.Text)
		f.slopes[d.Name], f.named[d.Name] = f.slope(e), e
	}
	var total slope
	for _, state := range p.States {
		e, _ := syntax.Parse(state.Label)
		total |= f.slope(e)
	}
	for _, t := range p.Transitions {
		e, _ := syntax.Parse(t.Guard)
		s := f.slope(e)
		total, f.Time = total|s, f.Time || s != 0
	}
	f.Loosens, f.Tightens = total&rising != 0, total&falling != 0
	return f.Effect
}

type effectFinder struct {
	Effect
	slopes    map[string]slope        // of parameters and named values
	named     map[string]*syntax.Expr // the named values
	constants parameters              // those that do not depend on the parameter
}

func (f *effectFinder) slope(e *syntax.Expr) (total slope) {
	if e == nil {
		return 0
	}
	switch e.Op {
	case syntax.Name, syntax.Channel:
		return f.slopes[e.Text]
	case syntax.Call:
		return f.call(e)
	case syntax.Negate, syntax.Not:
		return f.slope(e.Args[0]).flipped()
	case syntax.Subtract:
		return f.slope(e.Args[0]) | f.slope(e.Args[1]).flipped()
	case syntax.Multiply:
		return f.scaled(e.Args[0], e.Args[1]) | f.scaled(e.Args[1], e.Args[0])
	case syntax.Divide:
		return f.scaled(e.Args[0], e.Args[1]) | f.slope(e.Args[1]).unknown()
	}
	if e.Op.Compares() {
		return f.comparison(e)
	}
	for _, arg := range e.Args { // a sum, brackets, "and" or "or"
		total |= f.slope(arg)
	}
	return total
}

// scaled is the slope that e gives to its product with a factor.
func (f *effectFinder) scaled(e, factor *syntax.Expr) slope {
	s := f.slope(e)
	if s == 0 {
		return 0
	}
	switch number, err := f.constants.number(factor); {
	case err != nil:
		return s.unknown()
	case number.Sign() < 0:
		return s.flipped()
	}
	return s
}

func (f *effectFinder) comparison(e *syntax.Expr) slope {
	left, right := f.slope(e.Args[0]), f.slope(e.Args[1])
	if left|right == 0 {
		return 0
	}
	f.Strict = f.Strict && e.Op.Strict()
	f.Size = f.Size || slices.ContainsFunc(e.Args, f.isSize)
	switch e.Op {
	case syntax.Greater, syntax.AtLeast:
		return left | right.flipped()
	case syntax.Less, syntax.AtMost:
		return left.flipped() | right
	}
	return anySlope
}

// isSize reports whether e is a difference of two signals or an absolute value, whatever the parameter.
func (f *effectFinder) isSize(e *syntax.Expr) bool {
	if e = e.Bare(); e.Op == syntax.Name && f.named[e.Text] != nil {
		e = f.named[e.Text].Bare()
	}
	difference := e.Op == syntax.Subtract && !slices.ContainsFunc(e.Args, f.isConstant)
	return (difference || e.Op == syntax.Call && e.Text == "abs") && f.slope(e) == 0
}

func (f *effectFinder) isConstant(e *syntax.Expr) bool {
	_, err := f.constants.evaluate(e)
	return err == nil
}

func (f *effectFinder) call(e *syntax.Expr) (total slope) {
	for i, arg := range e.Args {
		how := anyWay
		if known := monotony[e.Text]; known != nil {
			how = known[min(i, len(known)-1)]
		}
		s := f.slope(arg)
		f.Time = f.Time || how.time && s != 0
		if how.slope&rising != 0 {
			total |= s
		}
		if how.slope&falling != 0 {
			total |= s.flipped()
		}
	}
	return total
}
