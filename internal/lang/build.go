package lang

import (
	"maps"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// Limits on what one builder calculates, well above what anyone writes or generates.
const (
	maxTerms       = 20000 // distinct values
	maxMemories    = 200
	maxWindowDepth = 8 // each level can double the pieces of a row
)

// Builder turns nodes into the terms of one graph. Asking it again for what it has built
// changes nothing, so goroutines may do that at once.
type Builder struct {
	Graph *term.Graph
	Tick  signal.Tick
	// Kleene gives conditions a third truth, as requirements need: what rests on a missing
	// value, or on a window that is not yet full, is unknown and not false.
	Kleene bool
	// Memories describes each term that remembers as a channel.
	Memories map[term.ID]signal.Channel

	values, residuals map[*Node]term.ID
	crossings         map[*Node]term.ID
	costs             map[costKey]term.ID
	spellings         map[signal.Names]*term.Points
	calls             map[term.ID]bool // the memories that a text has asked for
	fault             *syntax.Error
}

// NewBuilder has an empty graph.
func NewBuilder(tick signal.Tick) *Builder {
	return &Builder{
		Graph: term.NewGraph(), Tick: tick, Memories: map[term.ID]signal.Channel{},
		values: map[*Node]term.ID{}, residuals: map[*Node]term.ID{}, crossings: map[*Node]term.ID{},
		costs: map[costKey]term.ID{}, spellings: map[signal.Names]*term.Points{}, calls: map[term.ID]bool{},
	}
}

// Clone is a copy of b that can grow on its own.
func (b *Builder) Clone() *Builder {
	return &Builder{
		Graph: b.Graph.Clone(), Tick: b.Tick, Kleene: b.Kleene, Memories: maps.Clone(b.Memories),
		values: maps.Clone(b.values), residuals: maps.Clone(b.residuals), crossings: maps.Clone(b.crossings),
		costs: maps.Clone(b.costs), spellings: maps.Clone(b.spellings), calls: maps.Clone(b.calls),
	}
}

// TakeFault gives the first limit that was passed since the last call, or nil.
func (b *Builder) TakeFault() *syntax.Error {
	fault := b.fault
	b.fault = nil
	return fault
}

func (b *Builder) fail(err *syntax.Error) {
	if b.fault == nil {
		b.fault = err
	}
}

func (b *Builder) apply(op term.Op, x, y term.ID) term.ID {
	return b.Graph.Add(term.Term{Op: op, A: x, B: y})
}

func (b *Builder) choose(truth, yes, no term.ID) term.ID {
	return b.Graph.Add(term.Term{Op: term.If, A: truth, B: yes, C: no})
}

var operators = map[syntax.Op]term.Op{
	syntax.Negate: term.Negate, syntax.Add: term.Add, syntax.Multiply: term.Multiply, syntax.Divide: term.Divide,
}

// Value is the term for a number or a text. An invalid node has no value.
func (b *Builder) Value(n *Node) term.ID {
	id, built := b.values[n]
	if !built {
		id = b.newValue(n)
		b.values[n] = id
	}
	return id
}

func (b *Builder) newValue(n *Node) term.ID {
	switch {
	case n.Kind == Invalid:
		return term.None
	case b.Graph.Len() > maxTerms:
		b.fail(n.Errorf("the conditions have more than %d terms in all", maxTerms))
		return term.None
	case n.unspelled != nil:
		return b.spelledValue(n.unspelled)
	case n.unconverted != nil:
		return b.convertedValue(n)
	case n.Op == syntax.Channel:
		return b.Graph.Add(term.Term{Op: term.Channel, Index: n.Index, Text: n.Kind == Text})
	case n.Op == syntax.Name && n.Definition.Role != Parameter:
		return b.Value(n.Definition.Value)
	case n.Op == syntax.Call:
		return b.call(n)
	case n.Op == syntax.Subtract:
		return b.difference(n.Args[0], n.Args[1])
	case len(n.Args) == 1:
		return b.apply(operators[n.Op], b.Value(n.Args[0]), term.None)
	case len(n.Args) == 2:
		return b.apply(operators[n.Op], b.Value(n.Args[0]), b.Value(n.Args[1]))
	}
	k, _ := evaluate(n) // a literal or a parameter, which cannot fail
	if k.number == nil {
		return b.Graph.ConstantText(k.text)
	}
	return b.Graph.Constant(k.float())
}

// call builds a function of the table. For a condition, it gives 1 or 0.
func (b *Builder) call(n *Node) term.ID {
	if n.Function.looksAhead() {
		return b.lookAhead(n)
	}
	f, t := n.Function, b.termOf(n)
	switch {
	case f.Name == "convert":
		return t.A
	case f.op == term.Table:
		t.Points = n.curve
	case f.variadic:
		result := t.A
		for _, arg := range n.Args[1:] {
			result = b.apply(f.op, result, b.Value(arg))
		}
		return result
	case f.op == term.If:
		return b.branch(n.Args[0], t.B, t.C)
	case f.op == term.Bit || f.op == term.Mod:
		t.C = b.residual(n.Args[0])
	case f.op == term.Previous || f.op == term.Changes:
		t.B = b.residual(n.Args[0])
	case f.op == term.EventCount:
		t.A = b.edge(term.Term{Op: term.Rises, A: t.A}, n)
	case f.Name == "duration" && len(n.Args) == 0:
		t.A = b.Graph.Constant(1)
	case f.Name == "duration" || f.Name == "share":
		t.A = b.branch(n.Args[0], b.Graph.Constant(1), b.Graph.Constant(0))
	case f.op == term.EventPercentile && len(n.Args) == 1:
		t.B = b.Graph.Constant(50)
	case b.Kleene && f.op.PicksOneValue():
		t.A = b.withClosingValues(t.A, n)
	}
	if f.op == term.Rises || f.op == term.Falls || f.op == term.Changes {
		return b.edge(t, n)
	}

	id := b.remember(t, n)
	if f.Name == "rate" {
		id = b.apply(term.Divide, b.apply(term.Subtract, t.A, id), b.Graph.Constant(b.Tick.Seconds(t.Time)))
	}
	if n.Window > 0 && n.window() != nil {
		id = b.onceFull(n, n.Window, id, term.None)
	}
	return id
}

// termOf is a call with its arguments in the places that its operation has for them.
func (b *Builder) termOf(n *Node) term.Term {
	t := term.Term{Op: n.Function.op, Text: n.Kind == Text}
	operands := []*term.ID{&t.A, &t.B, &t.C}
	for i, arg := range n.Args[:min(len(n.Args), len(operands))] {
		switch n.Function.argument(i) {
		case aWindow, aStart:
			t.Time = arg.Time
		case anEnd:
			t.Until = arg.Time
		case aState:
			t.Index = arg.Index
		case aPoint, aText:
		case aCondition:
			*operands[i] = b.holds(arg, LowerGrades)
		default:
			*operands[i] = b.Value(arg)
		}
	}
	return t
}

// remember adds the term of a call, within the limits on those that have a memory.
func (b *Builder) remember(t term.Term, call *Node) term.ID {
	id := b.helper(t, call)
	if id != t.A && t.Op.Remembers() {
		b.calls[id] = true
		if len(b.calls) > maxMemories || b.Graph.Depth(id) > maxWindowDepth {
			b.fail(call.Errorf("a pattern has at most %d terms that remember, and those with a time nest at most %d deep", maxMemories, maxWindowDepth))
		}
	}
	return id
}

// helper is remember for a term that a call needs beside its own.
func (b *Builder) helper(t term.Term, call *Node) term.ID {
	selects := t.Op == term.Delay || t.Op == term.Highest || t.Op == term.Lowest
	if selects && (t.Time == 0 || b.Graph.IsConstant(t.A)) {
		return t.A
	}
	id := b.Graph.Add(t)
	if _, known := b.Memories[id]; !known && t.Op.Remembers() {
		channel := call.Channel()
		if !t.Text && channel.Kind == signal.Text {
			channel.Kind = signal.Number
		}
		b.Memories[id] = channel
	}
	return id
}

// branch is yes where a condition holds, no where it fails, and no value where it is unknown.
func (b *Builder) branch(condition *Node, yes, no term.ID) term.ID {
	if b.Kleene {
		no = b.choose(b.holds(condition, UpperGrades), term.None, no)
	}
	return b.choose(b.holds(condition, LowerGrades), yes, no)
}

// edge builds rises, falls or changes. Under Kleene's truths none of them can be told
// unless its operand is known now and was a tick ago.
func (b *Builder) edge(t term.Term, call *Node) term.ID {
	id := b.remember(t, call)
	if !b.Kleene {
		return id
	}
	operand := t.A
	if t.Op != term.Changes {
		operand = b.branch(call.Args[0], b.Graph.Constant(1), b.Graph.Constant(0))
	}
	unknown := b.Graph.Add(term.Term{Op: term.Missing, A: operand, Yes: 1})
	before := b.helper(term.Term{Op: term.Delay, A: unknown, Time: 1}, call)
	return b.choose(b.apply(term.Max, unknown, before), term.None, id)
}

// onceFull is id from when the log has run for a window's length on. Before that it is
// early, if truths are Kleene's.
func (b *Builder) onceFull(call *Node, window signal.Time, id, early term.ID) term.ID {
	if !b.Kleene || window == 0 {
		return id
	}
	return b.choose(b.helper(term.Term{Op: term.Filled, Until: window}, call), id, early)
}
