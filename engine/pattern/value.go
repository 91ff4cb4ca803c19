package pattern

import (
	"math"
	"slices"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

// anyKind is the kind of a channel when there is no log to say.
const anyKind signal.Kind = math.MaxUint8

// value is a compiled expression that is not a condition.
type value struct {
	term term.ID
	kind signal.Kind
	unit string
}

// level says over what time an expression has a value.
type level uint8

const (
	atMoment      level = iota // in a label or a named value
	overEvent                  // in a measure
	withinSummary              // in a measure, as the argument of a summary such as max(v)
)

// scope compiles the expressions of one text.
type scope struct {
	*compiler
	text  string
	level level
	gated bool // the margins of comparisons do not count here

	// faults are the errors of conditions, after each of which the compiler went on.
	faults []*syntax.Error
	lines  []Threshold
}

var operators = map[syntax.Op]term.Op{
	syntax.Negate: term.Negate, syntax.Add: term.Add, syntax.Subtract: term.Subtract, syntax.Multiply: term.Multiply, syntax.Divide: term.Divide,
}

func (s *scope) value(e *syntax.Expr) (value, *syntax.Error) {
	e = e.Bare()
	switch op, isOperator := operators[e.Op]; {
	case s.graph.Len() > maxTerms:
		return value{}, e.Errorf("the conditions have more than %d terms in all", maxTerms)
	case e.Op == syntax.Channel || e.Op == syntax.Name && !s.params.has(e.Text):
		return s.variable(e)
	case e.Op < syntax.Call:
		k, err := s.params.evaluate(e)
		if k.number == nil {
			return value{term: s.graph.ConstantText(k.words), kind: signal.Text}, err
		}
		return s.constant(k.float()), err
	case isOperator:
		return s.operation(op, e.Args)
	case e.Op == syntax.Call:
		f, err := s.resolve(e)
		if err != nil {
			return value{}, err
		}
		if !f.Condition {
			return s.call(f, e)
		}
	}
	return value{}, e.Errorf("a condition cannot be used as a number: write if(%s, 1, 0)", e.Of(s.text))
}

// number is value for the places where a text will not do.
func (s *scope) number(e *syntax.Expr) (value, *syntax.Error) {
	v, err := s.value(e)
	if err == nil && v.kind == signal.Text {
		return v, e.Errorf("this is a text, which can only be compared with == or !=, as in gear == 'D'")
	}
	return v, err
}

func (c *compiler) constant(x float64) value { return value{term: c.graph.Constant(x)} }

func (p *Program) isConstant(v value) bool { return p.graph.IsConstant(v.term) }

// variable is the earlier measure, the named value or the channel that e names.
func (s *scope) variable(e *syntax.Expr) (value, *syntax.Error) {
	if earlier, found := s.measured[e.Text]; found && s.level == overEvent {
		return s.use(earlier, e)
	}
	var v value
	var err *syntax.Error
	if named := s.namedValue(e.Text); named != nil {
		v, err = s.use(named, e)
	} else {
		v, err = s.channel(e)
	}
	if err == nil && s.level == overEvent && !s.isConstant(v) {
		return v, s.notSummedUp(e, false)
	}
	return v, err
}

// namedValue is the one that name stands for, if any. A binding leads to one only if
// the log has no such channel.
func (c *compiler) namedValue(name string) *definition {
	target, bound := c.options.Bind[name]
	if !bound || c.named[name] != nil || c.header == nil {
		return c.named[name]
	}
	if _, err := FindChannel(*c.header, target); err == nil {
		return nil
	}
	return c.named[target]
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
	id := c.graph.Add(term.Term{Op: term.Channel, Index: index, Text: channel.Kind == signal.Text})
	c.inputs[e.Text] = value{id, channel.Kind, channel.Unit}
	return c.inputs[e.Text], nil
}

// unknownChannel also thinks of a misspelt parameter or named value.
func (c *compiler) unknownChannel(e *syntax.Expr, err error) *syntax.Error {
	fault := e.Errorf("%v", err)
	if _, bound := c.options.Bind[e.Text]; bound || c.errors > maxErrors {
		return fault
	}
	channels := channelNames(*c.header)
	names := slices.Clone(channels)
	for _, p := range c.pattern.Parameters() {
		names = append(names, p.Name)
	}
	for _, d := range c.pattern.NamedValues() {
		names = append(names, d.Name)
	}
	best, near := nearest(e.Text, names)
	switch {
	case !near || positional.MatchString(e.Text):
		return fault
	case c.params.has(best) && e.Op == syntax.Name:
		fault = e.Errorf("unknown channel or parameter %s; did you mean %s?", e.Text, best)
	case c.named[best] != nil:
		fault = e.Errorf("unknown channel or named value %s; did you mean %s?", QuoteName(e.Text), QuoteName(best))
	case best == e.Text && !c.params.has(best):
		return e.Errorf("a named value can only use those before it, and %s is not yet defined here", QuoteName(best))
	case !slices.Contains(channels, best):
		return fault
	}
	fault.Suggestion = QuoteName(best)
	return fault
}

// operation compiles a sign or an operator with two sides.
func (s *scope) operation(op term.Op, args []*syntax.Expr) (value, *syntax.Error) {
	var operands [2]value
	for i, arg := range args {
		var err *syntax.Error
		if operands[i], err = s.number(arg); err != nil {
			return value{}, err
		}
	}
	result := s.apply(op, operands[0], operands[1])
	if op != term.Multiply && op != term.Divide {
		result.unit = s.commonUnit(operands[:])
	}
	return result, nil
}

func (c *compiler) apply(op term.Op, a, b value) value {
	return value{term: c.graph.Add(term.Term{Op: op, A: a.term, B: b.term})}
}

// commonUnit is the unit of all the values that vary, or empty if that is in doubt.
func (c *compiler) commonUnit(values []value) string {
	varying := slices.DeleteFunc(slices.Clone(values), c.isConstant)
	if len(varying) == 0 || slices.ContainsFunc(varying, func(v value) bool { return v.unit != varying[0].unit }) {
		return ""
	}
	return varying[0].unit
}
