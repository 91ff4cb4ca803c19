package pattern

import (
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang/term"
)

// CheckOptions say what a pattern is going to be used with.
type CheckOptions struct {
	Options
	// Header is that of the log. Without it, any channel is taken to exist.
	Header *signal.Header
	// Semiring matters for loops that make a total infinite.
	Semiring Semiring
}

// Check lists all that is wrong with p, errors first and at most 100 of each kind.
// With a header, [Compile] fails exactly if there is an error.
func Check(p *Pattern, o CheckOptions) Problems {
	c, whole := compileForCheck(p, o)
	if whole {
		c.checkGraph(o.Semiring)
		c.checkDeciding()
		c.checkSampling()
	}
	if c.errors == 0 { // a text with an error may hide a use
		c.checkUnusedParameters()
	}
	return falseFirst(c.problems, func(p Problem) bool { return p.Warning })
}

// falseFirst moves the items for which last is true to the end, in their order.
func falseFirst[T any](items []T, last func(T) bool) []T {
	rank := map[bool]int{true: 1}
	slices.SortStableFunc(items, func(a, b T) int { return rank[last(a)] - rank[last(b)] })
	return items
}

// compileForCheck counts, if no log says otherwise, in the finest tick that
// holds all of the pattern's times.
func compileForCheck(p *Pattern, o CheckOptions) (c *compiler, whole bool) {
	ticks := []signal.Tick{signal.Femtosecond, signal.Picosecond, signal.Nanosecond}
	if o.Header != nil {
		ticks = []signal.Tick{o.Header.Tick}
	}
	for _, tick := range ticks {
		c = newCompiler(p, o.Header, tick, o.Options)
		whole = c.compile()
		if !c.scope.Overflowed {
			break
		}
	}
	return c, whole
}

func (c *compiler) checkUnusedParameters() {
	for _, d := range c.scope.Parameters {
		if !d.Used {
			c.warnf(UnusedParameter, placeOf(Params, 0, d.Place), "the parameter %s is never used", d.Name)
		}
	}
}

func (c *compiler) checkDeciding() {
	name := c.pattern.Deciding
	if name != "" && !slices.ContainsFunc(c.Locations, func(l Location) bool { return l.Name == name }) {
		c.warnf(MissingDeciding, Place{}, "the deciding state %s does not exist", name)
	}
}

// checkSampling warns of a sliding term that no channel gives stamps to be read at.
func (c *compiler) checkSampling() {
	compared := c.labelTerms()
	if sliding := c.graph.Below(compared, term.Op.Slides); c.errors == 0 && len(sliding) > 0 && len(c.builder.ChannelsBelow(compared...)) == 0 {
		c.warnf(OtherProblem, Place{}, "%s is read at the rows of the channels in the conditions, and they name none: "+
			"for a stretch of the log's time, write during(from, to)", c.builder.Memories[sliding[0]].Name)
	}
}

func (c *compiler) checkGraph(s Semiring) {
	var starts, ends []int
	for i, l := range c.Locations {
		if l.Initial {
			starts = append(starts, i)
		}
		if l.Accepting {
			ends = append(ends, i)
		}
	}
	everyEdge := func(int) bool { return true }
	next, previous := c.neighbours(everyEdge)
	reached, leadsOn := reach(next, starts), reach(previous, ends)
	for i, l := range c.Locations {
		state, final := Place{Part: StateItself, Index: i}, len(next[i]) == 0
		switch label := c.pattern.States[i].Label; {
		case len(starts) > 0 && !reached[i]:
			c.warnf(Unreachable, state, "the state %s is unreachable: no path leads to it from a start state", l.Name)
		case len(ends) > 0 && !leadsOn[i]:
			c.warnf(DeadEnd, state, "the state %s is a dead end: no path leads from it to an accepting state", l.Name)
		case l.Accepting && final && len(previous[i]) == 0:
			c.warnf(NoWayIn, state, "the state %s is a dead end: a match must end with a transition into an accepting state", l.Name)
		case l.Accepting && final && strings.TrimSpace(label) != "":
			c.warnf(UncheckedCondition, Place{StateLabel, i, 0, len(label)},
				"the condition of the final state %s is never checked, as a match ends on entering it: put it on a state before", l.Name)
		}
	}
	blocked := c.checkGuards()
	if s.Totals() {
		c.checkLoops(func(edge int) bool { return !blocked[edge] && reached[c.Edges[edge].From] && leadsOn[c.Edges[edge].To] })
	}
}

// checkLoops warns of each group of states that a run can circle in no time,
// paying a margin on every round.
func (c *compiler) checkLoops(usable func(edge int) bool) {
	group := c.components(usable)
	resetWithin := map[[2]int]bool{} // by group and clock
	for _, e := range c.Edges {
		for _, clock := range e.Reset {
			if group[e.From] == group[e.To] {
				resetWithin[[2]int{group[e.From], clock}] = true
			}
		}
	}
	// A loop that resets a clock and then waits for it takes time.
	instant := func(edge int) bool {
		e := c.Edges[edge]
		return usable(edge) && !slices.ContainsFunc(e.Guard, func(b ClockBound) bool {
			return !b.Upper && b.Limit > 0 && resetWithin[[2]int{group[e.From], b.Clock}]
		})
	}
	loop, warned := c.components(instant), map[int]bool{}
	for i, e := range c.Edges {
		if instant(i) && loop[e.From] == loop[e.To] && !warned[loop[e.To]] && c.labels[e.To].HasMargin() {
			warned[loop[e.To]] = true
			c.warnf(OtherProblem, Place{Part: TransitionItself, Index: i},
				"the loop through %s can repeat without limit, which can make a total infinite: give one of its states a shortest stay", c.Locations[e.To].Name)
		}
	}
}
