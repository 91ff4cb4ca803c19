package pattern

import (
	"regexp"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// Line is a one-line pattern, such as "speed > 88 for 2 s", and the automaton that it
// stands for.
type Line struct {
	Text string
	// Pattern has no positions yet. A caller may give it named values and measures.
	Pattern *Pattern
	// Warnings are about the line itself; [Line.Check] includes them.
	Warnings Problems

	stays   []syntax.Range // where each state comes from
	lengths []syntax.Range // and each transition's guard
}

var fileEnding = regexp.MustCompile(`(?i)\.(dot|gv)$|^[^<>]*[^=\s]\.(csv|txt|toml)$`)

// IsLine reports whether text is meant as a one-line pattern, right or wrong, and
// not as the name of a file or a template.
func IsLine(text string) bool {
	return !fileEnding.MatchString(text) && syntax.LooksLikeLine(text, lang.IsConditionFunction)
}

// ParseLine compiles a one-line pattern, whose times, counts and conditions may use
// the parameters in params, a list as in [Pattern.Params]. The error is a [Problems],
// placed in the part [OneLine]. What the conditions say is left to [Line.Check].
func ParseLine(text, params string) (*Line, error) {
	line := &Line{Text: text, Pattern: &Pattern{Description: strings.Join(strings.Fields(text), " "), Params: params}}
	t := newTree(line.Pattern, nil, signal.Nanosecond, Options{})
	t.checkParameters()
	root, err := syntax.ParseLine(text)
	if err == nil && t.errors == 0 {
		err = newLineBuilder(line, t.scope).finish(root)
	}
	t.report(OneLine, 0, err)
	if t.errors > 0 {
		return nil, t.problems.Errors()
	}
	return line, nil
}

// LineParameters writes, as a list for [ParseLine], those of the values in set that
// the line uses. A word that names no other parameter is taken for a text.
func LineParameters(line string, set map[string]string) string { return lang.ParametersFor(line, set) }

// Check is [Check] of the line's pattern, with the problems placed in the line.
func (l *Line) Check(o CheckOptions) Problems {
	var problems Problems
	for _, p := range append(Check(l.Pattern, o), l.Warnings...) {
		// A step that is repeated has a state for each time.
		p.Place = l.Place(p.Place)
		if !slices.Contains(problems, p) {
			problems = append(problems, p)
		}
	}
	return problems
}

// Place is the part of the line that a place in a state or a transition of its pattern
// comes from. Other places stay as they are.
func (l *Line) Place(p Place) Place {
	switch {
	case p.Part == StateLabel && p.Index < len(l.stays):
		return Place{Part: OneLine, Offset: l.stays[p.Index].Start + p.Offset, Length: p.Length}
	case p.Part == StateItself && p.Index < len(l.stays):
		return placeOf(OneLine, 0, l.stays[p.Index])
	case (p.Part == Guard || p.Part == Reset || p.Part == TransitionItself) && p.Index < len(l.lengths):
		return placeOf(OneLine, 0, l.lengths[p.Index])
	}
	return p
}
