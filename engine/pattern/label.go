package pattern

import (
	"slices"
	"strings"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/signal"
)

type clauseKind uint8

const (
	all     clauseKind = iota // of no parts, it always holds
	either                    // of no parts, it never does
	crisp                     // when(…), of one part
	compare                   // subject op against
	absent                    // subject has no value, or with op Unequal has one
)

// clause is a compiled condition, with every "not" pushed down into its comparisons.
type clause struct {
	kind  clauseKind
	parts []*clause

	op syntax.Op
	// subject is the side that varies, if only one does.
	subject, against value
	// The texts are as written.
	text, subjectText, againstText string
}

// hasMargin reports whether the clause can cost something other than one and zero.
func (cl *clause) hasMargin() bool {
	if cl.kind == compare {
		return cl.op != syntax.Equal && cl.op != syntax.Unequal
	}
	return cl.kind != crisp && slices.ContainsFunc(cl.parts, (*clause).hasMargin)
}

// labelCompiler compiles the label of one state.
type labelCompiler struct {
	*compiler
	state int
	text  string
	gated bool // within a when(…)
}

func (c *compiler) label(state int) *clause {
	l := labelCompiler{compiler: c, state: state, text: c.pattern.States[state].Label}
	e, err := syntax.Parse(l.text)
	if c.report(StateLabel, state, err) || e == nil {
		return &clause{}
	}
	return l.condition(e, false)
}

// condition reports a faulty comparison and carries on with the next.
func (l labelCompiler) condition(e *syntax.Expr, negated bool) *clause {
	switch e = e.Bare(); {
	case l.errors > maxErrors:
		return &clause{}
	case e.Op == syntax.Not:
		return l.condition(e.Args[0], !negated)
	case e.Op == syntax.And || e.Op == syntax.Or:
		return l.junction(e.Args, e.Op == syntax.And, negated)
	case e.Op == syntax.Truth:
		return l.junction(nil, e.Text == "true", negated)
	}
	cl, err := l.atom(e, negated)
	if l.report(StateLabel, l.state, err) {
		return &clause{}
	}
	return cl
}

func (l labelCompiler) junction(args []*syntax.Expr, and, negated bool) *clause {
	cl := &clause{kind: all}
	if and == negated {
		cl.kind = either
	}
	for _, arg := range args {
		cl.parts = append(cl.parts, l.condition(arg, negated))
	}
	return cl
}

func (l labelCompiler) atom(e *syntax.Expr, negated bool) (*clause, *syntax.Error) {
	if e.Op.Compares() {
		return l.comparison(e, negated)
	}
	if e.Op == syntax.Call {
		if err := checkCall(e); err != nil {
			return nil, err
		}
		switch e.Text {
		case "when":
			l.gated = true
			return &clause{kind: crisp, parts: []*clause{l.junction(e.Args, true, negated)}}, nil
		case "missing":
			return l.missing(e, negated)
		}
	}
	return nil, e.Errorf("this is a value, not a condition: compare it with something, as in %s > 0", e.Of(l.text))
}

func (l labelCompiler) missing(e *syntax.Expr, negated bool) (*clause, *syntax.Error) {
	subject, err := l.value(e.Args[0])
	cl := &clause{kind: absent, op: syntax.Equal, subject: subject, against: subject,
		text: e.Of(l.text), subjectText: e.Args[0].Of(l.text)}
	if negated {
		cl.op, cl.text = syntax.Unequal, "not "+cl.text
	}
	return cl, err
}

func (l labelCompiler) comparison(e *syntax.Expr, negated bool) (*clause, *syntax.Error) {
	left, right := e.Args[0], e.Args[1]
	cl := &clause{kind: compare, op: e.Op, text: e.Of(l.text)}
	if negated {
		cl.op = e.Op.Opposite()
		cl.text = left.Of(l.text) + " " + cl.op.String() + " " + right.Of(l.text)
	}
	side := l.value
	if cl.hasMargin() {
		side = l.number
	}
	var err *syntax.Error
	if cl.subject, err = side(left); err != nil {
		return nil, err
	}
	if cl.against, err = side(right); err != nil {
		return nil, err
	}
	if cl.subject.constant && !cl.against.constant {
		cl.subject, cl.op, cl.against = cl.against, cl.op.Mirror(), cl.subject
		left, right = right, left
	}
	cl.subjectText, cl.againstText = left.Bare().Of(l.text), right.Bare().Of(l.text)
	l.noteThreshold(cl, right)
	return cl, l.reconcile(cl, right)
}

var flagWords = map[string]float64{"on": 1, "true": 1, "yes": 1, "off": 0, "false": 0, "no": 0}

// reconcile makes sure that both sides are texts or neither is. A flag may be
// compared with a word for its states.
func (l labelCompiler) reconcile(cl *clause, against *syntax.Expr) *syntax.Error {
	a, b := cl.subject.kind, cl.against.kind
	switch {
	case a == anyKind || b == anyKind || (a == signal.Text) == (b == signal.Text):
		return nil
	case a == signal.Text:
		return against.Errorf("%s holds text: compare it with a text in quotes, as in '%s'", cl.subjectText, cl.againstText)
	case a != signal.Flag || !cl.against.constant:
		return against.Errorf("%s holds numbers, and cannot be compared with a text", cl.subjectText)
	}
	state, ok := flagWords[strings.ToLower(l.words.list[int(l.known(cl.against))])]
	if !ok {
		return against.Errorf("%s is a flag: compare it with 1, 0, 'on' or 'off'", cl.subjectText)
	}
	cl.against = l.constant(state, signal.Number)
	return nil
}
