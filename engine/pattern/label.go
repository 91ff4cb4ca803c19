package pattern

import (
	"slices"
	"strings"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

type clauseKind uint8

const (
	all     clauseKind = iota // of no parts, it always holds
	either                    // of no parts, it never does
	crisp                     // when(…), of one part
	compare                   // subject op against
	absent                    // subject has no value, or with op Unequal has one
	graded                    // once(…) or always(…), whose grade is the subject
)

// clause is a compiled condition, with every "not" pushed down into its comparisons.
type clause struct {
	kind  clauseKind
	parts []*clause

	op syntax.Op
	// subject is the side that varies, if only one does.
	subject, against value
	// whole says that the clause is a call such as rises(…), and has no two sides.
	whole bool
	// The texts are as written.
	text, subjectText, againstText string
}

// hasMargin reports whether the clause can cost something other than one and zero.
func (cl *clause) hasMargin() bool {
	if cl.kind == compare {
		return cl.op != syntax.Equal && cl.op != syntax.Unequal
	}
	return cl.kind == graded || cl.kind != crisp && slices.ContainsFunc(cl.parts, (*clause).hasMargin)
}

func (c *compiler) label(state int) *clause {
	s := &scope{compiler: c, text: c.pattern.States[state].Label}
	e, err := syntax.Parse(s.text)
	if c.report(StateLabel, state, err) || e == nil {
		return &clause{}
	}
	cl := s.condition(e, false)
	for _, fault := range s.faults {
		c.report(StateLabel, state, fault)
	}
	for _, t := range s.lines {
		t.State = state
		c.thresholds = append(c.thresholds, t)
	}
	return cl
}

// condition notes a faulty comparison and carries on with the next.
func (s *scope) condition(e *syntax.Expr, negated bool) *clause {
	switch e = e.Bare(); {
	case s.errors+len(s.faults) > maxErrors:
		return &clause{}
	case e.Op == syntax.Not:
		return s.condition(e.Args[0], !negated)
	case e.Op == syntax.And || e.Op == syntax.Or:
		return s.junction(e.Args, e.Op == syntax.And, negated)
	case e.Op == syntax.Truth:
		return s.junction(nil, e.Text == "true", negated)
	}
	cl, err := s.atom(e, negated)
	if err != nil {
		s.faults = append(s.faults, err)
		return &clause{}
	}
	return cl
}

func (s *scope) junction(args []*syntax.Expr, and, negated bool) *clause {
	cl := &clause{kind: all}
	if and == negated {
		cl.kind = either
	}
	for _, arg := range args {
		cl.parts = append(cl.parts, s.condition(arg, negated))
	}
	return cl
}

// gate is the conjunction of args, whose margins do not count.
func (s *scope) gate(args []*syntax.Expr, negated bool) *clause {
	outer := s.gated
	s.gated = true
	defer func() { s.gated = outer }()
	return s.junction(args, true, negated)
}

// truth is the term that is 1 where a condition holds, and 0 elsewhere.
func (s *scope) truth(e *syntax.Expr) term.ID {
	return s.graph.Add(term.Term{Op: term.Holds, A: s.grade(s.gate([]*syntax.Expr{e}, false)), Yes: 1})
}

func (s *scope) grade(cl *clause) term.ID { return assembler{graph: s.graph}.cost(cl, grades) }

func (s *scope) atom(e *syntax.Expr, negated bool) (*clause, *syntax.Error) {
	if e.Op.Compares() {
		return s.comparison(e, negated)
	}
	if e.Op == syntax.Call {
		f, err := s.resolve(e)
		if err != nil {
			return nil, err
		}
		if f.Condition {
			return s.conditionCall(f, e, negated)
		}
	}
	err := e.Errorf("this is a value, not a condition: compare it with something, as in %s > 0", e.Of(s.text))
	if v, _ := s.value(e); v.kind == signal.Flag {
		err = e.Errorf("this is a flag, not a condition: write %s == 1", e.Of(s.text))
		err.Suggestion = e.Of(s.text) + " == 1"
	}
	return nil, err
}

func (s *scope) conditionCall(f *function, e *syntax.Expr, negated bool) (cl *clause, err *syntax.Error) {
	cl = &clause{kind: compare, op: syntax.Equal, against: s.constant(1), whole: true, text: e.Of(s.text)}
	if negated {
		cl.text, cl.against = "not "+cl.text, s.constant(0)
	}
	cl.subjectText = cl.text
	switch f.op {
	case term.Holds:
		return &clause{kind: crisp, parts: []*clause{s.gate(e.Args, negated)}}, nil
	case term.Missing:
		return s.missing(e, negated)
	case term.Highest, term.Lowest:
		cl.kind = graded
		cl.subject, err = s.bestOrWorst(f, e, negated)
	case term.Phase:
		cl.subject, err = s.phase(e.Args[0])
	default:
		cl.subject, err = s.call(f, e)
	}
	return cl, err
}

// bestOrWorst compiles once and always, as the extreme of their condition's grade.
func (s *scope) bestOrWorst(f *function, e *syntax.Expr, negated bool) (value, *syntax.Error) {
	inner, op := s.condition(e.Args[0], negated), term.Lowest
	if (f.op == term.Highest) != negated {
		op = term.Highest
	}
	window, err := s.window(f, e.Args[1])
	if err != nil {
		return value{}, err
	}
	grade := value{unit: inner.subject.unit}
	grade.term, err = s.remember(term.Term{Op: op, A: s.grade(inner), Time: window}, e, grade)
	return grade, err
}

func (s *scope) missing(e *syntax.Expr, negated bool) (*clause, *syntax.Error) {
	subject, err := s.value(e.Args[0])
	cl := &clause{kind: absent, op: syntax.Equal, subject: subject, against: subject,
		text: e.Of(s.text), subjectText: e.Args[0].Of(s.text)}
	if negated {
		cl.op, cl.text = syntax.Unequal, "not "+cl.text
	}
	return cl, err
}

func (s *scope) comparison(e *syntax.Expr, negated bool) (*clause, *syntax.Error) {
	left, right := e.Args[0], e.Args[1]
	cl := &clause{kind: compare, op: e.Op, text: e.Of(s.text)}
	if negated {
		cl.op = e.Op.Opposite()
		cl.text = left.Of(s.text) + " " + cl.op.String() + " " + right.Of(s.text)
	}
	side := s.value
	if cl.hasMargin() {
		side = s.number
	}
	var err *syntax.Error
	if cl.subject, err = side(left); err != nil {
		return nil, err
	}
	if cl.against, err = side(right); err != nil {
		return nil, err
	}
	if s.isConstant(cl.subject) && !s.isConstant(cl.against) {
		cl.subject, cl.op, cl.against = cl.against, cl.op.Mirror(), cl.subject
		left, right = right, left
	}
	cl.subjectText, cl.againstText = left.Bare().Of(s.text), right.Bare().Of(s.text)
	s.noteThreshold(cl, right)
	return cl, s.reconcile(cl, right)
}

var flagWords = map[string]float64{"on": 1, "true": 1, "yes": 1, "off": 0, "false": 0, "no": 0}

// reconcile makes sure that both sides are texts or neither is. A flag may be
// compared with a word for its states.
func (s *scope) reconcile(cl *clause, against *syntax.Expr) *syntax.Error {
	a, b := cl.subject.kind, cl.against.kind
	switch {
	case a == anyKind || b == anyKind || (a == signal.Text) == (b == signal.Text):
		return nil
	case a == signal.Text:
		return against.Errorf("%s holds text: compare it with a text in quotes, as in '%s'", cl.subjectText, cl.againstText)
	case a != signal.Flag || !s.isConstant(cl.against):
		return against.Errorf("%s holds numbers, and cannot be compared with a text", cl.subjectText)
	}
	state, ok := flagWords[strings.ToLower(s.graph.Word(cl.against.term))]
	if !ok {
		return against.Errorf("%s is a flag: compare it with 1, 0, 'on' or 'off'", cl.subjectText)
	}
	cl.against = s.constant(state)
	return nil
}
