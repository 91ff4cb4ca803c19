package pattern

import (
	"math"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/signal"
)

// term is one step of the labels' arithmetic. Equal terms are one, so what
// several labels share is calculated once. A term's number is its register.
type term struct {
	op   opcode
	a, b int // the operands' terms; for an input, a is its place in a row
	// detail is the bits of a constant, or the ticks of a delay.
	detail int64
}

// anyKind is the kind of a channel when there is no log to say.
const anyKind signal.Kind = math.MaxUint8

// value is a compiled expression that is not a condition.
type value struct {
	term     int
	kind     signal.Kind
	unit     string
	constant bool
	reach    signal.Time // how far back its delays read
	depth    int         // how deep they nest
}

// function describes a built-in function.
type function struct {
	usage, summary string
	least, most    int // arguments
}

var functions = map[string]function{
	"abs":     {"abs(x)", "x without its sign", 1, 1},
	"sqrt":    {"sqrt(x)", "the square root", 1, 1},
	"min":     {"min(x, y, …)", "the smallest", 2, math.MaxInt},
	"max":     {"max(x, y, …)", "the largest", 2, math.MaxInt},
	"delay":   {"delay(x, time)", "x as it was that long ago", 2, 2},
	"rate":    {"rate(x, time)", "the change of x a second, over that time", 2, 2},
	"when":    {"when(condition)", "must hold, and leaves the margin alone", 1, math.MaxInt},
	"missing": {"missing(channel)", "the channel has no value", 1, 1},
}

func checkCall(e *syntax.Expr) *syntax.Error {
	f, known := functions[e.Text]
	if !known {
		return e.Errorf("unknown function %s%s", e.Text, suggestKey(e.Text, functions))
	}
	if len(e.Args) < f.least || len(e.Args) > f.most {
		return e.Errorf("wrong number of arguments: write %s", f.usage)
	}
	return nil
}

var (
	operators  = map[syntax.Op]opcode{syntax.Negate: opNegate, syntax.Add: opAdd, syntax.Subtract: opSubtract, syntax.Multiply: opMultiply, syntax.Divide: opDivide}
	calculated = map[string]opcode{"abs": opAbs, "sqrt": opSqrt, "min": opMin, "max": opMax}
)

func (c *compiler) value(e *syntax.Expr) (value, *syntax.Error) {
	e = e.Bare()
	if len(c.terms.list) > maxTerms {
		return value{}, e.Errorf("the conditions have more than %d terms in all", maxTerms)
	}
	if e.Op == syntax.Channel || e.Op == syntax.Name && !c.params.has(e.Text) {
		return c.channel(e)
	}
	if e.Op < syntax.Call {
		k, err := c.params.evaluate(e)
		if k.number == nil {
			return c.constant(float64(c.words.number(k.words)), signal.Text), err
		}
		return c.constant(k.float(), signal.Number), err
	}
	if op, ok := operators[e.Op]; ok {
		return c.calculation(op, e.Args)
	}
	if e.Op == syntax.Call {
		if err := checkCall(e); err != nil {
			return value{}, err
		}
		if op, ok := calculated[e.Text]; ok {
			return c.calculation(op, e.Args)
		}
		if e.Text == "delay" || e.Text == "rate" {
			return c.delay(e)
		}
	}
	return value{}, e.Errorf("a condition cannot be used as a number")
}

// number is value for the places where a text will not do.
func (c *compiler) number(e *syntax.Expr) (value, *syntax.Error) {
	v, err := c.value(e)
	if err == nil && v.kind == signal.Text {
		return v, e.Errorf("this is a text, which can only be compared with == or !=, as in gear == 'D'")
	}
	return v, err
}

func (c *compiler) constant(x float64, kind signal.Kind) value {
	return value{term: c.terms.number(term{op: opConstant, detail: int64(math.Float64bits(x))}), kind: kind, constant: true}
}

// known is the number that a constant value stands for.
func (p *Program) known(v value) float64 {
	return math.Float64frombits(uint64(p.terms.list[v.term].detail))
}

func (c *compiler) channel(e *syntax.Expr) (value, *syntax.Error) {
	if v, seen := c.inputs[e.Text]; seen {
		return v, nil
	}
	index, channel := c.assumed.number(e.Text), signal.Channel{Kind: anyKind}
	if c.header != nil {
		var err error
		if index, err = findBound(*c.header, c.options.Bind, e.Text); err != nil {
			return value{}, c.unknownChannel(e, err)
		}
		channel = c.header.Channels[index]
	}
	input := term{op: opInput, a: c.channels.number(index)}
	if channel.Kind == signal.Text {
		input.op = opTextInput
	}
	c.inputs[e.Text] = value{term: c.terms.number(input), kind: channel.Kind, unit: channel.Unit}
	return c.inputs[e.Text], nil
}

// unknownChannel also thinks of a misspelt parameter.
func (c *compiler) unknownChannel(e *syntax.Expr, err error) *syntax.Error {
	names := channelNames(*c.header)
	for _, p := range c.pattern.Parameters() {
		names = append(names, p.Name)
	}
	_, bound := c.options.Bind[e.Text]
	if best, near := nearest(e.Text, names); near && !bound && e.Op == syntax.Name && c.params.has(best) {
		return e.Errorf("unknown channel or parameter %s; did you mean %s?", e.Text, best)
	}
	return e.Errorf("%v", err)
}

// calculation applies op to one argument, or folds several with it from the left.
func (c *compiler) calculation(op opcode, args []*syntax.Expr) (value, *syntax.Error) {
	result, err := c.number(args[0])
	if err != nil {
		return result, err
	}
	if len(args) == 1 {
		return c.apply(op, result, result), nil
	}
	for _, arg := range args[1:] {
		next, err := c.number(arg)
		if err != nil {
			return next, err
		}
		result = c.apply(op, result, next)
	}
	return result, nil
}

func (c *compiler) apply(op opcode, a, b value) value {
	if a.constant && b.constant {
		registers := []float64{c.known(a), c.known(b), 0}
		run([]instruction{{op: op, a: 0, b: 1, result: 2}}, registers)
		return c.constant(registers[2], signal.Number)
	}
	result := value{term: c.terms.number(term{op: op, a: a.term, b: b.term}), reach: max(a.reach, b.reach), depth: max(a.depth, b.depth)}
	if op != opMultiply && op != opDivide && op != opSqrt {
		result.unit = commonUnit(a, b)
	}
	return result
}

// commonUnit is the unit of a sum or a difference, or empty if that is in doubt.
func commonUnit(a, b value) string {
	switch {
	case a.constant:
		return b.unit
	case b.constant || a.unit == b.unit:
		return a.unit
	}
	return ""
}

// delay compiles a call of delay or rate.
func (c *compiler) delay(e *syntax.Expr) (value, *syntax.Error) {
	operand := c.value
	if e.Text == "rate" {
		operand = c.number
	}
	now, err := operand(e.Args[0])
	if err != nil {
		return now, err
	}
	lag, err := c.time(e.Args[1])
	if err != nil {
		return now, err
	}
	if lag < 0 || lag == 0 && e.Text == "rate" {
		return now, e.Args[1].Errorf("%s looks back, so this time must be at least 1 %s", e.Text, c.Tick)
	}
	then := c.delayed(now, lag)
	if c.delays > maxDelays || then.depth > maxDelayDepth {
		return now, e.Errorf("a pattern has at most %d delays and rates, nested at most %d deep", maxDelays, maxDelayDepth)
	}
	if e.Text == "delay" {
		return then, nil
	}
	rate := c.apply(opDivide, c.apply(opSubtract, now, then), c.constant(c.Tick.Seconds(lag), signal.Number))
	if now.unit != "" {
		rate.unit = now.unit + "/s"
	}
	return rate, nil
}

func (c *compiler) delayed(v value, lag signal.Time) value {
	if v.constant || lag == 0 {
		return v
	}
	known := len(c.terms.list)
	if v.term = c.terms.number(term{op: opDelay, a: v.term, detail: int64(lag)}); v.term == known {
		c.delays++
	}
	v.reach = min(v.reach+lag, 2*signal.MaxTime) // no log is longer
	v.depth++
	c.lookback = max(c.lookback, v.reach)
	return v
}
