// Package term calculates the values that the language's texts describe.
//
// A [Graph] holds every value once, operands first. [Graph.Compile] picks what
// some outputs need and makes straight-line [Code] of it, over one float register
// a term. A [Machine] runs that code on the rows of a log. No value is NaN, and a
// truth is 1 or 0.
package term

import (
	"maps"
	"math"
	"slices"

	"zonescope/engine/signal"
)

// Op says what a [Term] calculates from its operands A, B and C.
type Op uint8

// The terms that depend on the present alone.
const (
	Add Op = iota
	Subtract
	Multiply
	Divide
	Negate
	Abs
	Sqrt
	Min
	Max
	Floor
	Round
	Sign
	Mod // C is the residual of A, if it has one; so too for Bit
	Pow
	Exp
	Log
	Sin
	Cos
	Bit
	If    // B where A is true, else C
	Table // A through Points

	// The costs of conditions. None is ever NaN.
	Margin  // A − B; Yes if that is 0, No if it is undefined
	Total   // A + B; No if that is undefined
	Equal   // Yes or No, as are the next three
	Unequal // both have a value, and they differ
	Missing
	Holds   // A ≥ 0
	Regrade // the grade A as a margin: Yes for +∞, No for −∞, and 0 for a tie

	Constant
	Channel  // the log's channel Index
	Residual // the entry of [signal.Row.Residuals] for the channel A

	// Columns that only the terms which look ahead read.
	Trace     // A, with a sample wherever it changes
	Samples   // A, with a sample at each sample of its channels
	Following // at each sample of the column A the next one's value, unless a hole lies between

	Phase // whether a match of the event is in the location Index
)

// The terms that remember, and change at exact moments. Most look back by Time.
const (
	Delay Op = Phase + 1 + iota
	Highest
	Lowest
	Previous // a change of B counts as one of A; so too for Changes
	Latest
	Count
	CountWithin
	CountSince // B last held
	Rises
	Falls
	Changes
	Sampled // a channel that A is calculated from has a sample, and A has a value
	Filled  // the log has run for Until
	During  // from Time to Until
)

// The terms that look ahead. Their operands are columns, and a machine must be given them.
const (
	Ahead       Op = During + 1 + iota
	Butterworth    // at Yes hertz, of the order Index
	WindowLow      // at each sample of A, the lowest B within Time; C is B's [Following], if lines join them
	WindowHigh
	WindowHas // whether B has A's text there
)

// The terms that follow the sliding terms in A between their readings.
const (
	Crossing Op = WindowHas + 1 + iota // strict if Yes is 1; B is the [Trace] of its truth, in a pattern
	Closing
	Slope // a tick, up to the next reading
	ReadAt
	Extend // B and C are A's Slope and ReadAt
)

// The terms that slide: they change all the time, and so are read and then held.
const (
	Mean Op = Extend + 1 + iota
	RMS
	Std
	Median
	Lowpass
	Integral
	Since
	Linear  // A is a column, and B its [Following]
	Elapsed // the seconds since [Machine.Origin]
	Time
)

// The summaries of A over an event, which a [Summary] calculates.
const (
	EventMax Op = Time + 1 + iota
	EventMin
	EventFirst
	EventLast
	EventMean
	EventRMS
	EventStd
	EventIntegral
	EventTimeOfMax
	EventTimeOfMin
	EventCount      // the ticks at which A is 1
	EventPercentile // B is the percentage
)

func (op Op) instant() bool { return op < Constant }

// Remembers reports whether the value depends on the past, or on the time.
func (op Op) Remembers() bool { return op >= Delay && op <= Time }

// Slides reports whether the value is read at the stamps of the pattern's channels.
func (op Op) Slides() bool { return op >= Mean && op <= Time }

// LooksAhead reports whether the term is calculated into a column from later rows.
func (op Op) LooksAhead() bool {
	return op >= Trace && op <= Following || op >= Ahead && op <= WindowHas
}

// Foresees reports whether the value depends on when the next reading comes.
func (op Op) Foresees() bool { return op >= Crossing && op <= ReadAt }

// SumsUp reports whether the value is one number for a whole event.
func (op Op) SumsUp() bool { return op >= EventMax }

// PicksOneValue reports whether the term is a summary that a single tick can change.
func (op Op) PicksOneValue() bool {
	return slices.Contains([]Op{EventMax, EventMin, EventLast, EventTimeOfMax, EventTimeOfMin}, op)
}

// NeedsEvent reports whether the value can only be calculated for a given event or turn.
func (op Op) NeedsEvent() bool { return op == Phase || op == Elapsed || op == Extend || op.SumsUp() }

// ID is a term's place in its graph, and its register.
type ID int32

// None is the constant that has no value. Unused operands are None.
const None ID = 0

// Term is one step of a calculation.
type Term struct {
	Op      Op
	A, B, C ID
	// Text says that the value is the number of a word.
	Text        bool
	Yes, No     float64
	Time, Until signal.Time
	Index       int
	Points      *Points
	bits        uint64 // of a constant; as a float, NaN would not equal itself
}

// Graph is a set of terms. Equal terms are one, so that what several conditions
// share is calculated once.
type Graph struct {
	terms  []Term
	depths []int
	ids    map[Term]ID
	words  words
}

// NewGraph holds only [None].
func NewGraph() *Graph {
	g := &Graph{ids: map[Term]ID{}}
	g.Constant(math.NaN())
	return g
}

// Clone is a copy of g that can grow on its own.
func (g *Graph) Clone() *Graph {
	return &Graph{slices.Clone(g.terms), slices.Clone(g.depths), maps.Clone(g.ids), g.words.clone()}
}

// Len is the number of terms.
func (g *Graph) Len() int { return len(g.terms) }

// At is the term with this ID.
func (g *Graph) At(id ID) Term { return g.terms[id] }

// Add gives the ID of t. Arithmetic on constants gives a constant.
func (g *Graph) Add(t Term) ID {
	if t.Op.instant() && g.IsConstant(t.A) && g.IsConstant(t.B) && g.IsConstant(t.C) {
		registers := []float64{g.Value(t.A), g.Value(t.B), g.Value(t.C)}
		run([]instruction{{op: t.Op, a: 0, b: 1, c: 2, yes: t.Yes, no: t.No, points: t.Points}}, registers)
		return g.Constant(registers[0])
	}
	id, known := g.ids[t]
	if !known {
		id = ID(len(g.terms))
		g.terms, g.ids[t] = append(g.terms, t), id
		g.depths = append(g.depths, 0)
		g.depths[id] = max(g.depths[t.A], g.depths[t.B], g.depths[t.C])
		if t.Time > 0 && t.Op != During && t.Op != Lowpass {
			g.depths[id]++
		}
	}
	return id
}

// Depth is how deep the delays and windows of a term nest.
func (g *Graph) Depth(id ID) int { return g.depths[id] }

// Constant gives the ID of a number.
func (g *Graph) Constant(x float64) ID { return g.Add(Term{Op: Constant, bits: math.Float64bits(x)}) }

// ConstantText gives the ID of a text.
func (g *Graph) ConstantText(text string) ID { return g.Constant(g.words.number(text)) }

// IsConstant reports whether a term is a number or a text that never changes.
func (g *Graph) IsConstant(id ID) bool { return g.terms[id].Op == Constant }

// Value is the number that a constant stands for.
func (g *Graph) Value(id ID) float64 { return math.Float64frombits(g.terms[id].bits) }

// Word is the text that a constant stands for.
func (g *Graph) Word(id ID) string { return g.words.list[int(g.Value(id))] }

// Below lists those of the roots, and of all that they are calculated from, whose
// operation is of the wanted kind. Operands come first.
func (g *Graph) Below(roots []ID, wanted func(Op) bool) (found []ID) {
	for id, needed := range g.needs(roots, nil) {
		if needed && wanted(g.terms[id].Op) {
			found = append(found, ID(id))
		}
	}
	return found
}

// Formula takes some terms apart into the arithmetic that they consist of, operands first,
// and the other terms that it reads.
func (g *Graph) Formula(roots ...ID) (instants, leaves []ID) {
	seen := map[ID]bool{}
	var visit func(id ID)
	visit = func(id ID) {
		t := g.terms[id]
		switch {
		case seen[id]:
		case t.Op.instant():
			visit(t.A)
			visit(t.B)
			visit(t.C)
			instants = append(instants, id)
		default:
			leaves = append(leaves, id)
		}
		seen[id] = true
	}
	for _, root := range roots {
		visit(root)
	}
	return instants, leaves
}

// needs marks the roots and their operands, but not the operands of what is given.
func (g *Graph) needs(roots []ID, given map[ID]int) []bool {
	needed := make([]bool, len(g.terms))
	for _, id := range roots {
		needed[id] = true
	}
	for id, t := range slices.Backward(g.terms) {
		if _, isGiven := given[ID(id)]; needed[id] && !isGiven {
			needed[t.A], needed[t.B], needed[t.C] = true, true, true
		}
	}
	return needed
}

// Forever is a reach that no log is longer than.
const Forever = 2 * signal.MaxTime

// Reach is how far before a moment the roots read, at most.
func (g *Graph) Reach(roots []ID) (longest signal.Time) {
	reach := make([]signal.Time, len(g.terms))
	for id, t := range g.terms {
		own := signal.Time(0)
		switch t.Op {
		case Delay, Highest, Lowest, CountWithin, WindowLow, WindowHigh, WindowHas:
			own = t.Time
		case Rises, Falls, Changes, Sampled:
			own = 1
		case Mean, RMS, Std, Median:
			own = 2 * t.Time // the reading that is held may be a window old
		case Previous, Latest, Count, CountSince, Filled, Lowpass, Butterworth, Integral, Since, Elapsed, Time:
			own = Forever
		}
		reach[id] = min(max(reach[t.A], reach[t.B], reach[t.C])+own, Forever)
	}
	for _, id := range roots {
		longest = max(longest, reach[id])
	}
	return longest
}

// words gives texts consecutive numbers, so that they fit in registers.
type words struct {
	list    []string
	numbers map[string]float64
}

func (w *words) number(text string) float64 {
	n, known := w.numbers[text]
	if !known {
		if w.numbers == nil {
			w.numbers = map[string]float64{}
		}
		n = float64(len(w.list))
		w.list, w.numbers[text] = append(w.list, text), n
	}
	return n
}

func (w *words) clone() words { return words{slices.Clone(w.list), maps.Clone(w.numbers)} }
