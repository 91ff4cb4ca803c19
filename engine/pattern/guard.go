package pattern

import (
	"slices"
	"strconv"

	"zonescope/engine/pattern/internal/syntax"
)

// compileEdges does the guards before the resets, because a clock exists only
// if a guard reads it.
func (c *compiler) compileEdges() {
	guardsRead := true
	for i, t := range c.pattern.Transitions {
		edge := Edge{From: t.From, To: t.To}
		e, err := syntax.Parse(t.Guard)
		if e != nil && c.errors <= maxErrors {
			edge.Guard, err = c.guard(e)
		}
		if c.report(Guard, i, err) {
			guardsRead = false
		}
		c.Edges = append(c.Edges, edge)
	}
	c.Clocks = c.clocks.list
	for i, t := range c.pattern.Transitions {
		list, err := syntax.ParseList(t.Reset)
		c.report(Reset, i, err)
		for _, e := range list {
			name, ok := resetClock(e)
			clock, read := c.clocks.index[name]
			switch {
			case !ok:
				c.report(Reset, i, e.Errorf("a reset is a list of timers, such as c, d"))
			case c.params.has(name):
				c.report(Reset, i, e.Errorf("%s is a parameter, and only a timer can be reset", name))
			case !read && guardsRead:
				c.warnf(UnreadTimer, placeOf(Reset, i, e.Range), "the timer %s is reset and never read by a guard", name)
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
	switch e = e.Bare(); {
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

func (c *compiler) guard(e *syntax.Expr) (bounds []ClockBound, err *syntax.Error) {
	likeness := func(name string) int {
		_, known := c.clocks.index[name]
		return clockLikeness(c.params.has(name), known)
	}
	err = eachBound(e, likeness, func(timer *syntax.Expr, op syntax.Op, other *syntax.Expr) *syntax.Error {
		limit, err := c.time(other)
		if err != nil {
			return err
		}
		if _, known := c.clocks.index[timer.Text]; !known && len(c.clocks.list) == maxClocks {
			return timer.Errorf("a pattern has at most %d timers: use one again after resetting it", maxClocks)
		}
		bound := ClockBound{Clock: c.clocks.number(timer.Text), Limit: limit, Strict: op.Strict()}
		if op != syntax.Less && op != syntax.AtMost {
			bounds = append(bounds, bound)
		}
		if bound.Upper = true; op != syntax.Greater && op != syntax.AtLeast {
			bounds = append(bounds, bound)
		}
		return nil
	})
	return bounds, err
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
	params := p.parameterNames()
	err = eachBound(e, func(name string) int { return clockLikeness(params[name], false) },
		func(timer *syntax.Expr, op syntax.Op, limit *syntax.Expr) *syntax.Error {
			bounds = append(bounds, Bound{timer.Text, op.String(), limit.Of(guard)})
			return nil
		})
	return bounds, err == nil
}
