package requirement

import (
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// forever is later than any moment, also after a few times have been added to it or taken from it.
const forever = 4 * signal.MaxTime

// later is t + d, where a time that is for ever stays so.
func later(t, d signal.Time) signal.Time {
	if t == forever || d == forever {
		return forever
	}
	return min(t+d, forever)
}

// operator says what a formula claims at a moment t. Its window is [t + from, t + to], or
// for the operators that look back [t − to, t − from].
type operator uint8

const (
	holds        operator = iota // the leaf's condition holds
	matches                      // a match of the automaton starts
	not                          // its argument does not hold
	all                          // of its arguments hold
	either                       // one of them does
	sometime                     // its argument holds at some moment of the window
	throughout                   // at every moment of it
	until                        // the second holds at some moment of the window, and the first up to then
	once                         // sometime, looking back
	historically                 // throughout, looking back
	since                        // until, looking back
	always                       // its argument holds from t + from to the end of the turn
	eventually                   // it surely holds at some moment from t + from to the end of the stretch
	unless                       // the first holds up to when the second does, or else to the end of the stretch
)

func (op operator) looksBack() bool { return op == once || op == historically || op == since }

// formula is a claim, or a part of one. It is the one form of both spellings.
type formula struct {
	op   operator
	args []*formula
	// from and to bound the window, and are included. To may be forever.
	from, to signal.Time
	// halfOpen says that the window was written with the end to + 1, which is left out.
	halfOpen bool
	// isLine says that it stands for several steps of a line.
	isLine bool
	// inStretch says that the second argument of an until has to come before the stretch ends.
	inStretch bool

	leaf      *leaf
	automaton *automaton
	// words say it in full. A formula that only helps another has none.
	words string

	// perTurn says that its streams cannot be shared between the turns of a stretch.
	perTurn bool
	// summed says that it reads a summary of the turn, and so has to wait for the turn's end.
	summed bool
	// ahead and back are how far from a moment it may read, and memory and lead how much
	// further back and ahead its terms may.
	ahead, back, memory, lead signal.Time
	// near is ahead without the windows that have no bound.
	near signal.Time
	// unit is that of all its margins, or empty.
	unit string
	// ceasing is the opposite of the first argument of an until.
	ceasing *formula
}

// newFormula completes f by what follows from its arguments.
func newFormula(f formula) *formula {
	for _, arg := range f.args {
		f.perTurn, f.ahead, f.back = f.perTurn || arg.perTurn, max(f.ahead, arg.ahead), max(f.back, arg.back)
		f.summed, f.memory, f.near = f.summed || arg.summed, max(f.memory, arg.memory), max(f.near, arg.near)
		f.lead = max(f.lead, arg.lead)
	}
	if f.op == until {
		f.ceasing = negation(f.args[0])
	}
	switch {
	case f.op == holds && f.leaf.condition != nil:
		n := f.leaf.condition
		f.perTurn, f.unit = n.Summed, marginUnit(n)
		f.summed = len(lang.Find(func(n *lang.Node) bool { return n.Summed && !n.Varies }, n)) > 0 // elapsed() varies
		f.memory, f.lead = n.Window, n.Lead
		if len(lang.Find(func(n *lang.Node) bool { return n.Calls("rises") || n.Calls("falls") || n.Calls("changes") }, n)) > 0 {
			f.memory++
		}
	case f.op == matches:
		f.ahead, f.unit = f.automaton.longest, marginUnit(f.conditions()...)
		f.near = f.ahead % forever
	case f.op.looksBack():
		f.back = later(f.back, f.to)
	default:
		f.perTurn, f.ahead = f.perTurn || f.op == always, later(f.ahead, f.to)
		f.near += max(f.from, f.to%forever)
	}
	return &f
}

// marginUnit is the unit that all margins of some conditions have, or empty.
func marginUnit(conditions ...*lang.Node) string {
	var units []string
	for len(conditions) > 0 {
		n := conditions[0]
		conditions = conditions[1:]
		if n.HasMargin() && (n.Op == syntax.And || n.Op == syntax.Or || n.Op == syntax.Not) {
			conditions = append(conditions, n.Args...)
		} else if n.HasMargin() {
			units = append(units, n.Unit)
		}
	}
	if len(slices.Compact(units)) != 1 {
		return ""
	}
	return units[0]
}

func negation(f *formula) *formula {
	return newFormula(formula{op: not, args: []*formula{f}, words: "not " + bracketed(f.words)})
}

func window(op operator, from, to signal.Time, args ...*formula) *formula {
	return newFormula(formula{op: op, from: from, to: to, args: args})
}

// walk visits f and all below it, parents first.
func (f *formula) walk(visit func(*formula)) {
	visit(f)
	for _, arg := range f.args {
		arg.walk(visit)
	}
}

// conditions lists those that f reads.
func (f *formula) conditions() (nodes []*lang.Node) {
	f.walk(func(part *formula) {
		if part.op == holds && part.leaf.condition != nil {
			nodes = append(nodes, part.leaf.condition)
		}
	})
	return nodes
}

// pathTo lists the formulas from f down to the one that a witness names, or nil if it is not below f.
func (f *formula) pathTo(w witness) []*formula {
	if f == w.source && !w.negated {
		return []*formula{f}
	}
	w.negated = w.negated != (f.op == not)
	for _, arg := range f.args {
		if path := arg.pathTo(w); path != nil {
			return slices.Insert(path, 0, f)
		}
	}
	return nil
}
