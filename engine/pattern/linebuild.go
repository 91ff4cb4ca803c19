package pattern

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// A line becomes an automaton by Glushkov's construction: each stay is a state, and a
// transition leads from each stay that can end a step to each that can begin the next.
// A length has a timer, which is reset on the way into its step and tested on the way
// out. Only lengths that lie within one another need different timers.

// port is a state by which a run enters or leaves a step, with the timers to reset or
// the bounds to keep as it does.
type port struct {
	state  int
	timers []string
	length syntax.Range // of the innermost bound, or else of the stay
}

// fragment is the automaton of a step.
type fragment struct {
	entries, exits []port
	optional       bool // it may be left out altogether
	timers         int  // that it uses
}

type lineBuilder struct {
	*Line
	params      *lang.Scope
	names       map[string]int // how many states have each name
	transitions map[Transition]bool
	numbers     map[*syntax.Expr]*big.Rat // a repeat comes to each bound many times
	bytes       int                       // of all the texts so far
	work        int
	err         *syntax.Error
}

// maxLineWork bounds the steps and transitions that are tried, some of which, as in
// "repeated 0", add nothing to the automaton.
const maxLineWork = 10 * maxTransitions

func newLineBuilder(l *Line, params *lang.Scope) *lineBuilder {
	return &lineBuilder{Line: l, params: params, names: map[string]int{"done": 1}, transitions: map[Transition]bool{},
		numbers: map[*syntax.Expr]*big.Rat{}}
}

func (b *lineBuilder) finish(root *syntax.Step) *syntax.Error {
	whole := b.build(root)
	if len(whole.entries) == 0 {
		b.fail(root.Errorf("this leaves nothing to match"))
	}
	for _, entry := range whole.entries { // every timer starts at 0
		b.Pattern.States[entry.state].Initial = true
	}
	b.Pattern.States = append(b.Pattern.States, State{Name: "done", Accepting: true})
	b.stays = append(b.stays, syntax.Range{Start: len(b.Text), End: len(b.Text)})
	b.connect(whole.exits, []port{{state: len(b.Pattern.States) - 1}}, root)
	return b.err
}

func (b *lineBuilder) fail(err *syntax.Error) {
	if b.err == nil {
		b.err = err
	}
}

// warn says a thing once, however often its step is repeated.
func (b *lineBuilder) warn(p Problem) {
	if len(b.Warnings) < maxWarnings && !slices.Contains(b.Warnings, p) {
		b.Warnings = append(b.Warnings, p)
	}
}

// withinLimits counts one piece of work for step, and reports whether to go on.
func (b *lineBuilder) withinLimits(step *syntax.Step) bool {
	p := b.Pattern
	b.work++
	if len(p.States) > maxStates || len(p.Transitions) >= maxTransitions || b.bytes > maxTextBytes || b.work > maxLineWork {
		b.fail(step.Errorf("drawn out, this has more than %d states, %d transitions or %d MB of text: "+
			"to count many occurrences, write count(condition, time)", maxStates, maxTransitions, maxTextBytes>>20))
	}
	return b.err == nil
}

func (b *lineBuilder) build(step *syntax.Step) fragment {
	if !b.withinLimits(step) {
		return fragment{}
	}
	switch step.Kind {
	case syntax.Stay:
		return b.stay(step)
	case syntax.Length:
		return b.length(step)
	case syntax.Repeat:
		return b.repeat(step)
	}
	f := b.build(step.Parts[0])
	for _, part := range step.Parts[1:] {
		next := b.build(part)
		if step.Kind == syntax.Sequence {
			f = b.then(f, next, part)
		} else {
			f = fragment{append(f.entries, next.entries...), append(f.exits, next.exits...), f.optional || next.optional, max(f.timers, next.timers)}
		}
	}
	return f
}

func (b *lineBuilder) stay(step *syntax.Step) fragment {
	state := State{Name: "wait"}
	if step.Condition != nil {
		state = State{Name: stateName(step.Condition), Label: step.Of(b.Text)}
	}
	for base := state.Name; b.names[state.Name] > 0; {
		b.names[base]++
		state.Name = fmt.Sprint(base, "_", b.names[base])
	}
	b.names[state.Name] = 1
	self := port{state: len(b.Pattern.States), length: step.Range}
	b.Pattern.States, b.stays, b.bytes = append(b.Pattern.States, state), append(b.stays, step.Range), b.bytes+len(state.Label)
	return fragment{entries: []port{self}, exits: []port{self}}
}

func (b *lineBuilder) then(first, second fragment, at *syntax.Step) fragment {
	b.connect(first.exits, second.entries, at)
	f := fragment{first.entries, second.exits, first.optional && second.optional, max(first.timers, second.timers)}
	if first.optional {
		f.entries = append(f.entries, second.entries...)
	}
	if second.optional {
		f.exits = append(first.exits, second.exits...)
	}
	return f
}

func (b *lineBuilder) connect(exits, entries []port, at *syntax.Step) {
	for _, from := range exits {
		for _, to := range entries {
			if !b.withinLimits(at) {
				return
			}
			t := Transition{From: from.state, To: to.state, Guard: strings.Join(from.timers, ", "), Reset: strings.Join(to.timers, ", ")}
			if !b.transitions[t] {
				b.transitions[t], b.bytes = true, b.bytes+len(t.Guard)+len(t.Reset)
				b.Pattern.Transitions, b.lengths = append(b.Pattern.Transitions, t), append(b.lengths, from.length)
			}
		}
	}
}

func (b *lineBuilder) length(step *syntax.Step) fragment {
	f := b.build(step.Parts[0])
	least, most := b.number(step.Least), b.number(step.Most)
	switch {
	case b.err != nil:
		return f
	case f.timers == maxClocks:
		b.fail(step.Errorf("at most %d lengths can lie within one another", maxClocks))
	case least != nil && most != nil && least.Cmp(most) > 0:
		b.fail(step.Errorf("the first time is longer than the second; a time without a unit is in seconds"))
	case least != nil && most != nil && least.Sign() > 0 && step.Least.Op == syntax.Number && step.Least.Unit == "" && step.Most.Unit != "" && step.Most.Unit != "s":
		b.warn(Problem{Warning: true, Place: placeOf(OneLine, 0, step.Least.Range),
			Message:    fmt.Sprintf("%s has no unit, so it is in seconds; did you mean %[1]s %s?", step.Least.Text, step.Most.Unit),
			Suggestion: step.Least.Text + " " + step.Most.Unit})
	}
	timer := b.timer(f.timers)
	var bounds []string
	above, below := " >= ", " <= "
	if step.Strict {
		above, below = " > ", " < "
	}
	if least != nil {
		bounds = append(bounds, timer+above+step.Least.Of(b.Text))
	}
	if most != nil {
		bounds = append(bounds, timer+below+step.Most.Of(b.Text))
	}
	for i, entry := range f.entries {
		f.entries[i].timers = append(slices.Clip(entry.timers), timer)
	}
	for i, exit := range f.exits {
		if len(exit.timers) == 0 {
			f.exits[i].length = step.Range
		}
		f.exits[i].timers = slices.Concat(exit.timers, bounds)
	}
	if f.optional && least != nil {
		f.optional = least.Sign() == 0 && !step.Strict
		b.fix(step.Least)
	}
	f.timers++
	return f
}

// timer names the timer of the lengths that have so many levels of others within them.
func (b *lineBuilder) timer(level int) string {
	name := "c"
	if level > 0 {
		name = fmt.Sprint("c", level+1)
	}
	for b.params.Lookup(lang.Parameter, name) != nil {
		name += "_"
	}
	return name
}

func (b *lineBuilder) repeat(step *syntax.Step) fragment {
	least, most := 1, 1
	if step.Least != nil {
		least = b.count(step.Least)
		most = max(least, 1)
	}
	if step.Most != nil {
		most = b.count(step.Most)
		if most < least {
			b.fail(step.Errorf("the first count is larger than the second"))
		}
	}
	// The copies form a chain, which a run may leave after any from the least on.
	f := fragment{optional: least == 0}
	var last fragment
	for n := 1; n <= most && b.err == nil; n++ {
		next := b.build(step.Parts[0])
		if n == 1 {
			f.entries, f.timers = next.entries, next.timers
		}
		if next.optional { // rounds that are left out make up any shortfall
			least, f.optional = 0, true
		}
		b.connect(last.exits, next.entries, step)
		if n >= least {
			f.exits = append(f.exits, next.exits...)
		}
		last = next
	}
	if step.Most == nil {
		b.connect(last.exits, last.entries, step)
	}
	return f
}

// number is the value of a bound, or nil if there is none.
func (b *lineBuilder) number(e *syntax.Expr) *big.Rat {
	if n, known := b.numbers[e]; known || e == nil {
		return n
	}
	_, n, faults := b.params.Number(b.Text, e)
	if n != nil && n.Sign() < 0 {
		faults = lang.Faults{e.Errorf("this cannot be negative")}
	}
	if len(faults) > 0 {
		b.fail(faults[0])
		return nil
	}
	b.numbers[e] = n
	return n
}

func (b *lineBuilder) count(e *syntax.Expr) int {
	switch n := b.number(e); {
	case n == nil:
	case !n.IsInt() || e.Unit != "":
		b.fail(e.Errorf("a count is a whole number"))
	case n.Cmp(big.NewRat(maxStates, 1)) >= 0:
		b.fail(e.Errorf("a count must be under %d: to count many occurrences, write count(condition, time)", maxStates))
	default:
		b.fix(e)
		return int(n.Num().Int64())
	}
	return 0
}

// fix notes that the automaton's shape depends on the parameters in e.
func (b *lineBuilder) fix(e *syntax.Expr) {
	e.Walk(func(part *syntax.Expr) {
		if part.Op == syntax.Name {
			if b.Pattern.Fixed == nil {
				b.Pattern.Fixed = map[string]float64{}
			}
			b.Pattern.Fixed[part.Text] = b.params.Lookup(lang.Parameter, part.Text).Float()
		}
	})
}
