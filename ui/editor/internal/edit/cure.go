package edit

import (
	"slices"
	"strings"

	"zonescope/engine/pattern"
)

// Cure is the obvious way to mend a problem.
type Cure struct {
	// Label says what it does, for a button. It is empty if there is no obvious way.
	Label string
	// Apply gives the mended pattern, in which a new state has no position.
	Apply func() *pattern.Pattern
}

// CureFor finds the cure for a problem that [pattern.Check] has found in p.
func CureFor(p *pattern.Pattern, problem pattern.Problem) Cure {
	at := problem.Place
	if !Owner(at.Part, at.Index).In(p) {
		return Cure{}
	}
	written := Text(p, at.Part, at.Index)
	if at.Offset < 0 || at.Offset+at.Length > len(written) {
		return Cure{} // the problem is that of another version of the pattern
	}
	before, marked, after := written[:at.Offset], written[at.Offset:at.Offset+at.Length], written[at.Offset+at.Length:]
	rewrite := func(label, with string) Cure {
		return Cure{label, func() *pattern.Pattern {
			next := p.Clone()
			*text(next, at.Part, at.Index) = with
			return next
		}}
	}
	switch {
	case problem.Suggestion != "":
		return rewrite("Write "+problem.Suggestion, before+problem.Suggestion+after)
	case problem.Kind == pattern.UnreadTimer:
		return rewrite("Remove the reset", strings.Join(items(before+after), ", "))
	case problem.Kind == pattern.UnusedParameter:
		return Cure{"Remove it", func() *pattern.Pattern { return p.WithoutParameter(marked) }}
	case problem.Kind == pattern.MissingDeciding:
		return Cure{"Do without one", func() *pattern.Pattern {
			next := p.Clone()
			next.Deciding = ""
			return next
		}}
	}
	return graphCure(p, problem.Kind, at.Index)
}

// graphCure finds the cure for a problem with the start states, the accepting states or the transitions.
func graphCure(p *pattern.Pattern, kind pattern.Kind, state int) Cure {
	name := func(i int) string { return p.States[i].Name }
	connect := func(from, to int) Cure {
		return Cure{"Connect " + name(from) + " to " + name(to), func() *pattern.Pattern { return Connect(p, from, to) }}
	}
	endAfter := func(i int) Cure {
		return Cure{"End after " + name(i), func() *pattern.Pattern { return EndAfter(p, i) }}
	}
	leaves, entered := make([]bool, len(p.States)), make([]bool, len(p.States))
	for _, t := range p.Transitions {
		if t.From != t.To {
			leaves[t.From], entered[t.To] = true, true
		}
	}
	switch kind {
	case pattern.UncheckedCondition, pattern.NoWayIn:
		return endAfter(state)
	case pattern.NoStart:
		if first, ok := onlyState(p, func(i int) bool { return !entered[i] && !p.States[i].Accepting }); ok {
			return Cure{"Start in " + name(first), func() *pattern.Pattern { return Mark(Start).Toggle(p, first) }}
		}
	case pattern.NoAccepting:
		switch last, ok := onlyState(p, func(i int) bool { return !leaves[i] }); {
		case ok && entered[last] && strings.TrimSpace(p.States[last].Label) == "":
			return Cure{"End in " + name(last), func() *pattern.Pattern { return Mark(Accepting).Toggle(p, last) }}
		case ok:
			return endAfter(last)
		}
	case pattern.DeadEnd:
		if end, ok := onlyState(p, func(i int) bool { return p.States[i].Accepting }); ok && !leaves[state] {
			return connect(state, end)
		}
	case pattern.Unreachable:
		looseEnd := func(i int) bool {
			return i != state && !leaves[i] && !p.States[i].Accepting && (entered[i] || p.States[i].Initial)
		}
		if from, ok := onlyState(p, looseEnd); ok && !entered[state] {
			return connect(from, state)
		}
		if !entered[state] && !leaves[state] && !p.States[state].Accepting {
			return Cure{"Delete " + name(state), func() *pattern.Pattern { return Delete(p, State(state)) }}
		}
	}
	return Cure{}
}

// onlyState is the state that passes a test, if just one does.
func onlyState(p *pattern.Pattern, passes func(state int) bool) (int, bool) {
	found := slices.DeleteFunc(All(p).States, func(i int) bool { return !passes(i) })
	if len(found) != 1 {
		return 0, false
	}
	return found[0], true
}
