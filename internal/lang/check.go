package lang

import (
	"slices"
	"strings"

	"zonescope/internal/lang/syntax"
)

// checker checks the expressions of one text. It always gives a whole tree, so that an
// editor can tell what an unfinished text reads.
type checker struct {
	*Scope
	text   string
	level  Level
	faults Faults
	// failed says that the comparison in hand has a fault. Further ones in it may only
	// follow from that, and are not reported.
	failed bool
	// values has those that are checked already, since a < b < c has b twice.
	values map[*syntax.Expr]*Node
}

func (s *Scope) newChecker(text string, level Level) *checker {
	return &checker{Scope: s, text: text, level: level, values: map[*syntax.Expr]*Node{}}
}

func (c *checker) quiet() bool { return c.failed || c.Scope.faults > MaxFaults }

// fail marks n as invalid, and gives it back.
func (c *checker) fail(n *Node, err *syntax.Error) *Node {
	if !c.quiet() {
		c.faults = append(c.faults, err)
		if !err.Repeats {
			c.Scope.faults++
		}
	}
	c.failed, n.Kind = true, Invalid
	return n
}

func (c *checker) failf(n *Node, format string, args ...any) *Node {
	return c.fail(n, n.Errorf(format, args...))
}

// node makes the node for e, which depends on all that its arguments do.
func (c *checker) node(e *syntax.Expr, kind Kind, args ...*Node) *Node {
	n := &Node{Range: e.Range, Written: e.Of(c.text), Op: e.Op, Kind: kind, Args: args}
	for _, arg := range args {
		n.Varies, n.Summed, n.Window = n.Varies || arg.Varies, n.Summed || arg.Summed, max(n.Window, arg.Window)
		n.Lead = max(n.Lead, arg.Lead)
	}
	return n
}

// condition notes a faulty comparison and carries on with the next.
func (c *checker) condition(e *syntax.Expr) *Node {
	e = e.Bare()
	if e.Op == syntax.Not || e.Op == syntax.And || e.Op == syntax.Or || e.Op == syntax.Truth {
		args := make([]*Node, len(e.Args))
		for i, arg := range e.Args {
			args[i] = c.condition(arg)
		}
		n := c.node(e, Condition, args...)
		n.Name = e.Text
		if e.Op == syntax.Not {
			n.Unit = args[0].Unit
		}
		return n
	}

	outer := c.failed
	defer func() { c.failed = outer }()
	if e.Op.Compares() {
		return c.comparison(e)
	}
	if e.Op == syntax.Call {
		if f, err := c.resolve(e); err != nil || f.Condition {
			return c.call(e)
		}
	}
	return c.notACondition(e)
}

func (c *checker) notACondition(e *syntax.Expr) *Node {
	before, counted, failed := len(c.faults), c.Scope.faults, c.failed
	v := c.value(e)
	c.faults, c.Scope.faults, c.failed = c.faults[:before], counted, failed // the fault to mend first is this one
	err := e.Errorf("this is a value, not a condition: compare it with something, as in %s > 0", v.Written)
	if v.Kind == Flag {
		err = e.Errorf("this is a flag, not a condition: write %s == 1", v.Written)
		err.Suggestion = v.Written + " == 1"
	}
	return c.fail(c.wrap(e, v), err)
}

// wrap is an invalid node for e that still shows what is inside it.
func (c *checker) wrap(e *syntax.Expr, inside ...*Node) *Node {
	n := c.node(e, Invalid, inside...)
	n.Op = syntax.Group
	return n
}

// wrapNode is an invalid node in the place of one that is sound, and may be shared.
func (c *checker) wrapNode(n *Node) *Node { return c.wrap(&syntax.Expr{Range: n.Range}, n) }

// misplaced checks the parts of an expression that cannot stand where it does.
func (c *checker) misplaced(e *syntax.Expr, err *syntax.Error, parts ...*syntax.Expr) *Node {
	c.fail(&Node{}, err)
	var inside []*Node
	for _, part := range parts {
		if isCondition(part) {
			inside = append(inside, c.condition(part))
		} else {
			inside = append(inside, c.value(part))
		}
	}
	return c.wrap(e, inside...)
}

func (c *checker) comparison(e *syntax.Expr) *Node {
	side := c.number
	if e.Op == syntax.Equal || e.Op == syntax.Unequal {
		side = c.value
	}
	left := side(e.Args[0])
	right := side(e.Args[1])
	n := c.node(e, Condition, left, right)
	if left.Constant() && !right.Constant() {
		n.Args, n.Op, n.Mirrored = []*Node{right, left}, e.Op.Mirror(), true
	}
	if subject, against := n.Args[0], n.Args[1]; subject.Names != "" && against.Kind == Text && !c.failed {
		n.Args[1] = c.checkWord(subject, against)
	}
	if e.Op == syntax.Equal || e.Op == syntax.Unequal {
		spellTogether(n.Args)
	}
	if n.Args[0].Kind != Text && n.Args[1].Kind != Text {
		c.unify(&Node{}, n.Args, true)
	}
	n.Unit = n.Args[0].Unit
	if c.failed {
		n.Kind = Invalid
		return n
	}
	return c.reconcile(n)
}

var flagWords = map[string]int64{"on": 1, "true": 1, "yes": 1, "off": 0, "false": 0, "no": 0}

// reconcile makes sure that both sides of a comparison are texts or neither is. A flag may
// be compared with a word for its states.
func (c *checker) reconcile(n *Node) *Node {
	subject, against := n.Args[0], n.Args[1]
	switch a, b := subject.Kind, against.Kind; {
	case a == NumberOrText || b == NumberOrText || (a == Text) == (b == Text):
		return n
	case a == Text:
		return c.fail(n, against.Errorf("%s holds text: compare it with a text in quotes, as in '%s'", subject.Written, against.Written))
	case a != Flag || against.Resolved().Op != syntax.Words:
		return c.fail(n, against.Errorf("%s holds numbers, and cannot be compared with a text", subject.Written))
	}
	state, ok := flagWords[strings.ToLower(against.Resolved().Name)]
	if !ok {
		return c.fail(n, against.Errorf("%s is a flag: compare it with 1, 0, 'on' or 'off'", subject.Written))
	}
	n.Args[1] = wholeNumber(against, state)
	return n
}

func (c *checker) value(e *syntax.Expr) *Node {
	e = e.Bare()
	n, checked := c.values[e]
	if !checked {
		n = c.newValue(e)
		n.showUnit()
		c.values[e] = n
	}
	c.failed = c.failed || n.Kind == Invalid
	return n
}

func (c *checker) newValue(e *syntax.Expr) *Node {
	switch {
	case e.Op == syntax.Number || e.Op == syntax.Truth || e.Op == syntax.Words:
		return c.literal(e)
	case e.Op >= syntax.Negate && e.Op <= syntax.Divide:
		return c.arithmetic(e)
	case e.Op == syntax.Name && c.Lookup(Parameter, e.Text) != nil:
		return c.use(c.Lookup(Parameter, e.Text), e)
	case c.level == beforehand && e.Op == syntax.Name:
		return c.fail(c.wrap(e), unknown("parameter", e.Range, e.Text, c.parameterNames()))
	case c.level == beforehand:
		return c.failf(c.wrap(e), "only numbers, times and parameters, with + - * /, can stand here")
	case e.Op == syntax.Name || e.Op == syntax.Channel:
		return c.variable(e)
	case e.Op == syntax.Temporal:
		return c.failf(c.wrap(e), "%s cannot stand within a value or a call", e.Text)
	case e.Op == syntax.Call:
		if f, err := c.resolve(e); err != nil || !f.Condition {
			return c.call(e)
		}
	}
	return c.misplaced(e, e.Errorf("a condition cannot be used as a number: write if(%s, 1, 0)", e.Of(c.text)), e)
}

// number is value for the places where a text will not do.
func (c *checker) number(e *syntax.Expr) *Node {
	n := c.value(e)
	switch {
	case n.Kind != Text:
		return n
	case c.level == beforehand:
		return c.fail(c.wrap(e, n), e.Errorf("expected a number or a time, not a text"))
	}
	return c.fail(c.wrap(e, n), e.Errorf("this is a text, which can only be compared with == or !=, as in gear == 'D'"))
}

// arithmetic checks a sign or an operator with two sides.
func (c *checker) arithmetic(e *syntax.Expr) *Node {
	args := make([]*Node, len(e.Args))
	for i, arg := range e.Args {
		args[i] = c.number(arg)
	}
	n := c.node(e, Number, args...)
	switch {
	case c.failed:
	case e.Op == syntax.Negate:
		n.quantity = args[0].quantity
	case e.Op == syntax.Add || e.Op == syntax.Subtract:
		c.sum(n)
	default:
		n.product()
	}
	return n
}

// variable is the earlier measure, the named value or the channel that e names.
func (c *checker) variable(e *syntax.Expr) *Node {
	if earlier := c.Lookup(Measure, e.Text); earlier != nil && c.level == OverEvent {
		return c.use(earlier, e)
	}
	var n *Node
	if named := c.namedValue(e.Text); named != nil {
		n = c.use(named, e)
	} else if derived := c.derivedChannel(e); derived != nil {
		n = derived
	} else {
		n = c.channel(e)
	}
	if c.level == OverEvent && n.Varies {
		return c.fail(n, c.notSummedUp(e, false))
	}
	return n
}

// use is the node for a name that stands for a definition.
func (c *checker) use(d *Definition, e *syntax.Expr) *Node {
	d.Used = true
	n := c.node(e, d.Value.Kind, d.Value)
	n.Op, n.Args, n.Definition = syntax.Name, nil, d
	n.Unit, n.quantity, n.Names = d.Value.Unit, d.Value.quantity, d.Value.Names
	switch {
	case d.fault == nil:
	case d.Role == Parameter:
		n.Kind = Number
	default:
		err := e.Errorf("%s", d.fault.Message)
		err.Repeats = true
		return c.fail(n, err)
	}
	return n
}

// namedValue is the one that name stands for, if any. A binding leads to one only if the
// log has no such channel.
func (s *Scope) namedValue(name string) *Definition {
	target, bound := s.Bind[name]
	if own := s.Lookup(NamedValue, name); !bound || own != nil || s.Header == nil {
		return own
	}
	if _, err := FindChannel(*s.Header, target); err == nil {
		return nil
	}
	return s.Lookup(NamedValue, target)
}

func (c *checker) channel(e *syntax.Expr) *Node {
	n := c.node(e, NumberOrText)
	n.Op, n.Name, n.Varies = syntax.Channel, e.Text, true
	index, known := c.channels[e.Text]
	switch {
	case known:
	case c.Header == nil:
		index = len(c.channels)
	case c.quiet():
		n.Kind = Invalid
		return n
	default:
		var err error
		index, err = FindBound(*c.Header, c.Bind, e.Text)
		if err != nil {
			return c.fail(n, c.unknownChannel(e, err))
		}
	}
	if c.channels == nil {
		c.channels = map[string]int{}
	}
	c.channels[e.Text], n.Index = index, index
	if c.Header != nil {
		channel := c.Header.Channels[index]
		n.Kind, n.in, n.Names = kindOfChannel[channel.Kind], channel.Unit, channel.Names
	}
	return n
}

// unknownChannel also thinks of a misspelt parameter or named value.
func (c *checker) unknownChannel(e *syntax.Expr, err error) *syntax.Error {
	fault := e.Errorf("%v", err)
	if _, bound := c.Bind[e.Text]; bound {
		return fault
	}
	channels := namesOf(*c.Header)
	best, near := Nearest(e.Text, slices.Concat(channels, c.parameterNames(), c.later))
	isParameter := c.Lookup(Parameter, best) != nil
	switch {
	case !near || positional.MatchString(e.Text):
		return fault
	case e.Text == "ref."+best: // to compare a channel with itself would always pass
		return fault
	case isParameter && e.Op == syntax.Name:
		fault = e.Errorf("unknown channel or parameter %s; did you mean %s?", e.Text, best)
	case c.Lookup(NamedValue, best) != nil:
		fault = e.Errorf("unknown channel or named value %s; did you mean %s?", QuoteName(e.Text), QuoteName(best))
	case best == e.Text && !isParameter:
		return e.Errorf("a named value can only use those before it, and %s is not yet defined here", QuoteName(best))
	case !slices.Contains(channels, best):
		return fault
	}
	fault.Suggestion = QuoteName(best)
	return fault
}
