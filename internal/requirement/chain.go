package requirement

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// Most lines in a claim are a chain of conditions, each with its length. A match of
// "A for c to d then B" starts just where "A until[c, d] B" holds, and has the same margin.
// So such a line needs no matcher, which takes some ten times as long.

// maxLinks is the longest chain that is not left to the matcher.
const maxLinks = 32

// link is a step of a chain.
type link struct {
	step      *syntax.Step
	condition *syntax.Expr // nil is anything
	// The step lasts from shortest to longest. It must last more than the shortest if that
	// is 0, or if the step is strict; so too it must then last less than the longest.
	shortest, longest signal.Time
}

func (l link) exceedsShortest() bool { return l.shortest == 0 || l.step.Strict }

// line is the claim that a match of a line starts.
func (c *compiler) line(step *syntax.Step) *formula {
	links, isChain := c.links(step)
	if !isChain || len(links) > maxLinks || !fitsTicks(links) {
		return c.matches(step, true)
	}
	return c.chain(links)
}

// links lists the steps of a line in which each is a stay, with or without one length.
func (c *compiler) links(step *syntax.Step) (links []link, ok bool) {
	switch {
	case step.Kind == syntax.Stay:
		return []link{{step, step.Condition, 0, forever}}, true
	case step.Kind == syntax.Length && step.Parts[0].Kind == syntax.Stay:
		shortest, longest := c.length(step)
		return []link{{step, step.Parts[0].Condition, shortest, longest}}, true
	case step.Kind != syntax.Sequence:
		return nil, false
	}
	for _, part := range step.Parts {
		more, ok := c.links(part)
		if !ok {
			return nil, false
		}
		links = append(links, more...)
	}
	return links, true
}

// length gives the bounds of a step's length.
func (c *compiler) length(step *syntax.Step) (shortest, longest signal.Time) {
	longest = forever
	if step.Least != nil {
		shortest = c.time(step.Least, lang.Falling)
	}
	if step.Most != nil {
		longest = c.positiveTime(step.Most, lang.Rising)
	}
	if step.Least != nil && step.Most != nil {
		c.checkOrder(step.Least, step.Most, shortest <= longest)
	}
	return shortest, max(longest, shortest)
}

// mustCease reports whether a claim that ends in this step asks that its condition then ceases.
func mustCease(step *syntax.Step) bool {
	return step.Kind == syntax.Length && step.Most != nil && step.Parts[0].Kind == syntax.Stay && step.Parts[0].Condition != nil
}

// A match may pass from one step to the next between two ticks, and a formula cannot. That
// gains it nothing, unless a step has to exceed its shortest length and would do so by less
// than a tick. The next step then starts just after a tick.

// isUntimed reports whether some links match from just after a tick as they do from the tick itself.
func isUntimed(links []link) bool {
	return !slices.ContainsFunc(links, func(l link) bool { return l.shortest > 0 || l.step.Strict })
}

// fitsTicks reports whether [compiler.chain] is exact for some links.
func fitsTicks(links []link) bool {
	for i, l := range links {
		rest := links[i+1:]
		// A last step that only has to last long enough may as well start at the next tick.
		onlyLasts := len(rest) == 1 && !mustCease(rest[0].step)
		if l.exceedsShortest() && !isUntimed(rest) && !onlyLasts || l.step.Strict && len(links) > 1 {
			return false
		}
	}
	return true
}

func (c *compiler) chain(links []link) *formula {
	l, rest := links[0], links[1:]
	var condition, next *formula
	switch {
	case len(rest) > 0:
		condition, next = c.condition(l.condition), c.chain(rest)
	case mustCease(l.step):
		condition = c.under(lang.Rising|lang.Falling, func() *formula { return c.condition(l.condition) })
		next = negation(condition)
	case l.step.Kind == syntax.Stay:
		return c.condition(l.condition)
	default:
		condition = c.condition(l.condition)
	}

	steps := &syntax.Step{Kind: syntax.Sequence}
	for _, l := range links {
		steps.Parts = append(steps.Parts, l.step)
	}
	words := c.readLine(steps, true)
	longest := l.longest
	if l.step.Strict {
		longest = later(longest, -1)
	}
	var f *formula
	switch {
	case next == nil && l.exceedsShortest():
		f = window(throughout, 0, l.shortest, condition)
	case next == nil:
		f = window(throughout, 0, l.shortest-1, condition)
		f.halfOpen = true
	case !l.exceedsShortest():
		f = window(until, l.shortest, longest, condition, next)
	case isUntimed(rest):
		goesOn := window(until, l.shortest, longest, condition, next)
		goesOn.words = words
		f = newFormula(formula{op: all, args: []*formula{window(throughout, 0, l.shortest, condition), goesOn}})
	default:
		f = window(until, l.shortest+1, longest, condition, next)
	}
	f.words, f.isLine = words, next != nil
	return f
}
