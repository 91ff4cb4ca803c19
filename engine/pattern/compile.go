package pattern

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
)

// Limits on a pattern, well above what anyone draws or generates.
const (
	maxStates      = 2000
	maxTransitions = 20000
	maxTextBytes   = 1 << 20 // of all labels, guards and resets together
	maxClocks      = 32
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
	// Curves reads the file that table(x, 'curve.csv') names. Its error names the file.
	// Without it such a call is an error, as the engine reads no files.
	Curves func(path string) (Curve, error)
	// Derived adds channels that are calculated from the log's.
	Derived Derived
}

// Derived is a list of such channels, written as [Pattern.Let] is.
type Derived = lang.Derived

// Curve is the points of a file, in its order, with the units that its heading states.
type Curve = lang.Curve

// Compile prepares p for logs with this header. Its error is a [Problems].
func Compile(p *Pattern, header signal.Header, o Options) (*Program, error) {
	o.Set, o.Bind = maps.Clone(o.Set), maps.Clone(o.Bind)
	c := newCompiler(p.Clone(), &header, header.Tick, o)
	c.compile()
	if errs := c.problems.Errors(); len(errs) > 0 {
		return nil, errs
	}
	c.unitWarnings = slices.DeleteFunc(c.problems, func(p Problem) bool { return p.Kind != DoubtfulUnit })
	c.link()
	return c.Program, nil
}

// compiler builds a Program from the tree of a pattern, and goes on after an error to
// find the others.
type compiler struct {
	*Program
	*tree
}

func newCompiler(p *Pattern, header *signal.Header, tick signal.Tick, o Options) *compiler {
	builder := lang.NewBuilder(tick)
	program := &Program{Tick: tick, pattern: p, options: o, builder: builder, graph: builder.Graph}
	return &compiler{program, newTree(p, header, tick, o)}
}

// compile reports whether it got as far as a whole automaton, errors or not.
func (c *compiler) compile() bool {
	if !c.checkShape() || !c.checkTexts() {
		return false
	}
	for _, d := range c.scope.Values {
		c.builder.Value(d.Value)
		c.report(NamedValues, 0, c.builder.TakeFault())
	}
	c.labels = c.conditions
	for i, state := range c.pattern.States {
		c.Locations = append(c.Locations, Location{state.Name, state.Initial, state.Accepting, c.labels[i] == nil})
		c.builder.Cost(c.labels[i], lang.LowerGrades)
		c.report(StateLabel, i, c.builder.TakeFault())
		c.findThresholds(i)
	}
	c.compileEdges()
	c.chooseGrouping()
	c.buildMeasures()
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
		if names.has(state.Name) {
			c.errorf(Place{Part: StateItself, Index: i}, "two states are called %s: rename one", state.Name)
		}
		names.number(state.Name)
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
