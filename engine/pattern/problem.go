package pattern

import (
	"slices"
	"strings"
)

// Part says which part of a pattern a [Place] lies in.
type Part uint8

// The parts of a pattern.
const (
	Whole Part = iota
	Params
	StateLabel
	StateItself
	Guard
	Reset
	TransitionItself
	NamedValues   // [Pattern.Let]
	Measures      // [Pattern.Measure]
	Events        // [Pattern.Events]
	OneLine       // the text of a one-line pattern
	AddedMeasures // [Options.Measures], which lie in no text of the pattern
)

// Place is where in a pattern a problem lies.
type Place struct {
	Part Part
	// Index is that of the state or transition, for the parts of one.
	Index int
	// Offset and Length are bytes of the part's text, for the parts that are texts.
	Offset, Length int
}

// Problem is something wrong with a pattern.
type Problem struct {
	// Warning says that the pattern runs all the same.
	Warning bool
	Place   Place
	Message string
	// Kind tells apart the problems that an editor can offer to cure.
	Kind Kind
	// Suggestion is what the message proposes to write for the bytes of Place. It
	// is empty if it proposes nothing.
	Suggestion string
}

// Kind says which check found a [Problem].
type Kind uint8

// The kinds of problem.
const (
	OtherProblem       Kind = iota
	NoStart                 // no state is a start state
	NoAccepting             // no state is accepting
	Unreachable             // no path leads to the state
	DeadEnd                 // no path leads from the state to an accepting one
	NoWayIn                 // an accepting state has no transition at all
	UncheckedCondition      // a final state has a condition
	UnusedParameter         // Place covers the parameter's name
	MissingDeciding         // [Pattern.Deciding] names no state
	ImpossibleGuard         // the guard never holds
	UnreadTimer             // Place covers the timer's name in a reset
	DoubtfulUnit            // values meet whose units differ
)

// Problems is the error of a pattern that cannot run.
type Problems []Problem

// Error gives the messages, one a line.
func (ps Problems) Error() string {
	messages := make([]string, len(ps))
	for i, p := range ps {
		messages[i] = p.Message
	}
	return strings.Join(messages, "\n")
}

// Errors is ps without its warnings.
func (ps Problems) Errors() Problems {
	return slices.DeleteFunc(slices.Clone(ps), func(p Problem) bool { return p.Warning })
}
