package pattern

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

// Limits on a pattern, well above what anyone draws or generates.
const (
	maxStates      = 2000
	maxTransitions = 20000
	maxTextBytes   = 1 << 20 // of all labels, guards and resets together
	maxClocks      = 32
	maxTerms       = 20000 // distinct values that the labels calculate
	maxMemories    = 200
	maxWindowDepth = 8   // each level can double the pieces of a row
	maxErrors      = 100 // that are listed
	maxWarnings    = 100
)

// Options adapt a pattern to a log without changing it.
type Options struct {
	// Set gives parameters other values, written as in [Pattern.Params]. A name
	// that is no parameter is an error.
	Set map[string]string
	// Bind maps names in the labels to channels of the log. A name that no label
	// uses is ignored.
	Bind map[string]string
	// Measures adds measures, each written as "peak = max(v)". One with the name
	// of a measure of the pattern takes its place.
	Measures []string
	// Events overrides [Pattern.Events], unless it is empty.
	Events string
}

// Compile prepares p for logs with this header. Its error is a [Problems].
func Compile(p *Pattern, header signal.Header, o Options) (*Program, error) {
	o.Set, o.Bind = maps.Clone(o.Set), maps.Clone(o.Bind)
	c := newCompiler(p.Clone(), &header, header.Tick, o)
	c.compile()
	if errs := c.problems.Errors(); len(errs) > 0 {
		return nil, errs
	}
	c.link(c.labelTerms(), c.measureTerms())
	return c.Program, nil
}

// compiler builds a Program, and goes on after an error to find the others.
type compiler struct {
	*Program
	header *signal.Header // nil when there is no log to check names against

	params           parameters
	clocks           numbering[string]
	inputs           map[string]value           // the channels looked up so far, by their name in the labels
	assumed          numbering[string]          // stands in for the channels of an absent header
	named, measured  map[string]*definition     // the named values and the measures so far
	remembered       map[term.ID]signal.Channel // each term with a memory, as a channel
	overflowed       bool                       // a time did not fit the tick
	problems         Problems
	errors, warnings int // also those past the limits
}

func newCompiler(p *Pattern, header *signal.Header, tick signal.Tick, o Options) *compiler {
	return &compiler{
		Program: &Program{Tick: tick, pattern: p, options: o, graph: term.NewGraph()},
		header:  header,
		params:  parameters{map[string]constant{}, map[string]bool{}},
		inputs:  map[string]value{}, named: map[string]*definition{}, measured: map[string]*definition{},
		remembered: map[term.ID]signal.Channel{},
	}
}

// compile reports whether it got as far as a whole automaton, errors or not.
func (c *compiler) compile() bool {
	if !c.checkShape() || !c.defineParameters() || !c.defineNamedValues() {
		return false
	}
	for i, state := range c.pattern.States {
		c.Locations = append(c.Locations, Location{state.Name, state.Initial, state.Accepting})
		c.labels = append(c.labels, c.label(i))
	}
	c.compileEdges()
	c.chooseGrouping()
	c.defineMeasures()
	return true
}

func (c *compiler) chooseGrouping() {
	grouping := strings.TrimSpace(cmp.Or(c.options.Events, c.pattern.Events, Linked))
	c.Shortest = strings.EqualFold(grouping, Shortest)
	if !c.Shortest && !strings.EqualFold(grouping, Linked) {
		c.errorf(Place{Part: Events, Length: len(c.pattern.Events)}, "events are %s or %s, not %.40q", Linked, Shortest, grouping)
	}
}

// checkShape reports whether the states and transitions are fit to be compiled.
func (c *compiler) checkShape() bool {
	states, transitions := c.pattern.States, c.pattern.Transitions
	if len(states) > maxStates || len(transitions) > maxTransitions {
		c.errorf(Place{}, "a pattern has at most %d states and %d transitions; this one has %d and %d",
			maxStates, maxTransitions, len(states), len(transitions))
		return false
	}
	if size := c.pattern.textBytes(); size > maxTextBytes {
		c.errorf(Place{}, "the conditions, guards and resets have %d bytes in all, and the limit is %d", size, maxTextBytes)
		return false
	}
	for i, t := range transitions {
		if min(t.From, t.To) < 0 || max(t.From, t.To) >= len(states) {
			c.errorf(Place{Part: TransitionItself, Index: i}, "this transition joins a state that does not exist")
			return false
		}
	}
	var names numbering[string]
	var initial, accepting bool
	for i, state := range states {
		if known := len(names.list); names.number(state.Name) < known {
			c.errorf(Place{Part: StateItself, Index: i}, "two states are called %s: rename one", state.Name)
		}
		initial, accepting = initial || state.Initial, accepting || state.Accepting
	}
	if !initial {
		c.add(Problem{Kind: NoStart, Message: "there is no start state: mark the state in which a match begins (init=1)"})
	}
	if !accepting {
		c.add(Problem{Kind: NoAccepting, Message: "there is no accepting state: mark the state that ends a match (match=1)"})
	}
	return true
}

func (p *Pattern) textBytes() (size int) {
	for _, state := range p.States {
		size += len(state.Label)
	}
	for _, t := range p.Transitions {
		size += len(t.Guard) + len(t.Reset)
	}
	return size
}

// add lists a problem, unless there are too many of its like already.
func (c *compiler) add(p Problem) {
	count, limit := &c.errors, maxErrors
	if p.Warning {
		count, limit = &c.warnings, maxWarnings
	}
	if *count++; *count <= limit {
		c.problems = append(c.problems, p)
	}
}

func (c *compiler) errorf(place Place, format string, args ...any) {
	c.add(Problem{Place: place, Message: fmt.Sprintf(format, args...)})
}

func (c *compiler) warnf(kind Kind, place Place, format string, args ...any) {
	c.add(Problem{Warning: true, Kind: kind, Place: place, Message: fmt.Sprintf(format, args...)})
}

// report records err, if there is one, against a text of the pattern.
func (c *compiler) report(part Part, index int, err *syntax.Error) (failed bool) {
	if err != nil && !err.Repeats {
		c.add(Problem{Place: placeOf(part, index, err.Range), Message: err.Message, Suggestion: err.Suggestion})
	}
	return err != nil
}

func placeOf(part Part, index int, r syntax.Range) Place {
	return Place{part, index, r.Start, r.End - r.Start}
}
