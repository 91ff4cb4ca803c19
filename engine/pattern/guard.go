package pattern

import (
	"slices"
	"strconv"

	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// bound is a checked comparison of a timer with a time.
type bound struct {
	timer *syntax.Expr
	op    syntax.Op
	limit *lang.Node
}

// checkTransitions checks the guards and the resets.
func (t *tree) checkTransitions() {
	var clocks numbering[string]
	likeness := func(name string) int { return clockLikeness(t.isParameter(name), clocks.has(name)) }
	t.guards = make([][]bound, len(t.source.Transitions))
	for i, transition := range t.source.Transitions {
		e, err := syntax.Parse(transition.Guard)
		if e != nil {
			err = eachBound(e, likeness, func(timer *syntax.Expr, op syntax.Op, other *syntax.Expr) *syntax.Error {
				t.timers.number(timer.Text)
				limit, faults := t.scope.Time(transition.Guard, other)
				if len(faults) > 0 {
					return faults[0]
				}
				if !clocks.has(timer.Text) && len(clocks.list) == maxClocks {
					return timer.Errorf("a pattern has at most %d timers: use one again after resetting it", maxClocks)
				}
				clocks.number(timer.Text)
				t.guards[i] = append(t.guards[i], bound{timer, op, limit})
				return nil
			})
		}
		t.report(Guard, i, err)
		t.faultyGuard = t.faultyGuard || err != nil
	}
	for i, transition := range t.source.Transitions {
		t.checkReset(i, transition.Reset)
	}
}

func (t *tree) isParameter(name string) bool { return t.scope.Lookup(lang.Parameter, name) != nil }

func (t *tree) checkReset(transition int, text string) {
	list, err := syntax.ParseList(text)
	t.report(Reset, transition, err)
	var timers []*syntax.Expr
	for _, e := range list {
		switch name, ok := resetClock(e); {
		case !ok:
			t.report(Reset, transition, e.Errorf("a reset is a list of timers, such as c, d"))
		case t.isParameter(name):
			t.report(Reset, transition, e.Errorf("%s is a parameter, and only a timer can be reset", name))
		default:
			t.timers.number(name)
			timers = append(timers, &syntax.Expr{Range: e.Range, Op: syntax.Name, Text: name})
		}
	}
	t.resets = append(t.resets, timers)
}

// compileEdges does the guards before the resets, because a clock exists only if a guard reads it.
func (c *compiler) compileEdges() {
	var clocks numbering[string]
	for i, t := range c.pattern.Transitions {
		edge := Edge{From: t.From, To: t.To}
		for _, b := range c.guards[i] {
			lower := ClockBound{Clock: clocks.number(b.timer.Text), Limit: b.limit.Time, Strict: b.op.Strict()}
			upper := lower
			upper.Upper = true
			if b.op != syntax.Less && b.op != syntax.AtMost {
				edge.Guard = append(edge.Guard, lower)
			}
			if b.op != syntax.Greater && b.op != syntax.AtLeast {
				edge.Guard = append(edge.Guard, upper)
			}
		}
		c.Edges = append(c.Edges, edge)
	}
	c.Clocks = clocks.list
	for i, timers := range c.resets {
		for _, timer := range timers {
			switch clock, read := clocks.index[timer.Text]; {
			case !read && !c.faultyGuard:
				c.warnf(UnreadTimer, placeOf(Reset, i, timer.Range), "the timer %s is reset and never read by a guard", timer.Text)
			case read && !slices.Contains(c.Edges[i].Reset, clock):
				c.Edges[i].Reset = append(c.Edges[i].Reset, clock)
			}
		}
	}
}

// resetClock is the clock that an item of a reset names. As in qtpm, 0 is x0.
func resetClock(e *syntax.Expr) (name string, ok bool) {
	if e.Op == syntax.Number && e.Unit == "" {
		n, err := strconv.ParseUint(e.Text, 10, 31)
		return "x" + strconv.FormatUint(n, 10), err == nil
	}
	return e.Text, e.Op == syntax.Name
}

// clockLikeness ranks the sides of a bound. Of two names that are no parameters,
// the one that is already a clock is not the mistake.
func clockLikeness(parameter, knownClock bool) int {
	switch {
	case parameter:
		return 0
	case knownClock:
		return 2
	}
	return 1
}

// eachBound visits the comparisons of a guard, each turned so that the side most
// like a clock comes first.
func eachBound(e *syntax.Expr, likeness func(name string) int, visit func(timer *syntax.Expr, op syntax.Op, limit *syntax.Expr) *syntax.Error) *syntax.Error {
	e = e.Bare()
	switch {
	case e.Op == syntax.And:
		for _, arg := range e.Args {
			if err := eachBound(arg, likeness, visit); err != nil {
				return err
			}
		}
		return nil
	case e.Op == syntax.Or || e.Op == syntax.Unequal:
		return e.Errorf("a guard cannot offer a choice: draw a transition for each case")
	case !e.Op.Compares():
		return e.Errorf("a guard compares timers with times, as in c < 2 s, 20 ms <= d")
	}
	var rank [2]int
	for i, side := range e.Args {
		if side.Bare().Op == syntax.Name {
			rank[i] = likeness(side.Bare().Text)
		}
	}
	switch {
	case rank[1] > rank[0]:
		return visit(e.Args[1].Bare(), e.Op.Mirror(), e.Args[0])
	case rank[0] > 0:
		return visit(e.Args[0].Bare(), e.Op, e.Args[1])
	}
	return e.Errorf("one side must be a timer on its own, as in c < 2 s")
}

// Bound is one comparison of a guard as it was written, turned so that the
// clock comes first.
type Bound struct {
	Clock string
	Op    string // <, <=, ==, >= or >
	Limit string // such as "20 ms" or "within"
}

// String writes the bound as part of a guard.
func (b Bound) String() string { return b.Clock + " " + b.Op + " " + b.Limit }

// Bounds takes a guard apart, for rewriting it. It fails if that is no guard.
func (p *Pattern) Bounds(guard string) (bounds []Bound, ok bool) {
	e, err := syntax.Parse(guard)
	if e == nil {
		return nil, err == nil
	}
	params := p.parameterScope()
	err = eachBound(e, func(name string) int { return clockLikeness(params.Lookup(lang.Parameter, name) != nil, false) },
		func(timer *syntax.Expr, op syntax.Op, limit *syntax.Expr) *syntax.Error {
			bounds = append(bounds, Bound{timer.Text, op.String(), limit.Of(guard)})
			return nil
		})
	return bounds, err == nil
}
