package requirement

import (
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// temporalSentence compiles a formula of STL. The cases of always(φ) are the runs of φ.
func (c *compiler) temporalSentence(e *syntax.Expr) *Sentence {
	c.level, c.slope = lang.AtMoment, lang.Rising
	s := &Sentence{claim: c.temporal(e)}
	s.Reading = s.read(s.claim)
	if s.claim.op == always && e.Bare().Bounds == nil {
		s.runs, s.claim = true, s.claim.args[0]
	}
	return s
}

func (c *compiler) temporal(e *syntax.Expr) *formula {
	e = e.Bare()
	if !e.IsTemporal() {
		return c.condition(e)
	}
	if e.Op == syntax.Not {
		return negation(c.under(lang.Falling, func() *formula { return c.temporal(e.Args[0]) }))
	}
	f := formula{op: all}
	for _, arg := range e.Args {
		f.args = append(f.args, c.temporal(arg))
	}
	switch e.Op {
	case syntax.Or:
		f.op = either
	case syntax.Temporal:
		c.bound(&f, e)
	}
	f.words = c.readTemporal(e, &f)
	return newFormula(f)
}

var temporalOperators = map[string]operator{
	"always": throughout, "eventually": sometime, "until": until, "historically": historically, "once": once, "since": since,
}

// bound gives f the operator and the window of e. Without an upper bound, it ranges over the log.
func (c *compiler) bound(f *formula, e *syntax.Expr) {
	f.op, f.to = temporalOperators[e.Text], forever
	longer := lang.Rising
	if f.op == throughout || f.op == historically {
		longer = lang.Falling
	}
	if len(e.Bounds) > 0 {
		f.from = c.time(e.Bounds[0], longer.Flipped())
	}
	if len(e.Bounds) > 1 {
		to := c.time(e.Bounds[1], longer)
		c.checkOrder(e.Bounds[0], e.Bounds[1], f.from <= to)
		f.to = max(to, f.from)
		return
	}
	switch f.op {
	case throughout:
		f.op = always
	case sometime:
		f.op = eventually
	case until:
		f.inStretch = true
	}
}
