package edit

import (
	"slices"

	"zonescope/engine/pattern"
)

// SameAutomaton reports whether two patterns have the same states and transitions, however they are drawn.
func SameAutomaton(p, q *pattern.Pattern) bool {
	return Extract(p, All(p)).SameMeaning(Extract(q, All(q)))
}

// Inherit copies the named values of before to the pattern of a typed line that replaces it.
// If refining, the line is an edit of an earlier line, and also gets its measures and its
// grouping of events. Unused parameters and definitions with errors are then removed.
func Inherit(line, before *pattern.Pattern, refining bool, o pattern.CheckOptions) *pattern.Pattern {
	next := line.Clone()
	next.Let = before.Let
	if refining {
		next.Measure, next.Events = before.Measure, before.Events
	}
	// Leaving one definition out can make others useless, or wrong.
	for {
		lighter := withoutUseless(next, pattern.Check(next, o))
		if lighter.SameMeaning(next) {
			return next
		}
		next = lighter
	}
}

// withoutUseless removes the parameters that are unused, and the definitions that have errors.
func withoutUseless(p *pattern.Pattern, problems pattern.Problems) *pattern.Pattern {
	next := p
	for _, problem := range problems {
		switch at := problem.Place; {
		case problem.Kind == pattern.UnusedParameter:
			next = next.WithoutParameter(p.Params[at.Offset:][:at.Length])
		case !problem.Warning && (at.Part == pattern.NamedValues || at.Part == pattern.Measures):
			list := Definitions(p, at.Part)
			if i := slices.IndexFunc(list, func(d pattern.Definition) bool { return at.Offset <= d.Offset+len(d.Text) }); i >= 0 {
				next = Undefine(next, at.Part, list[i].Name)
			}
		}
	}
	return next
}
