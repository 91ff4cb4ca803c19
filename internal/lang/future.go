package lang

import (
	"fmt"
	"math/big"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
	"zonescope/internal/lang/unit"
)

// This file checks and builds the calls that read samples, or look ahead.

// maxOrder is the highest order of a filter, far above what a standard prescribes.
const maxOrder = 20

// The places of the arguments of near, tube_low and tube_high. Further references follow them.
const (
	tubeSubject = iota
	tubeReference
	tubeAbsolute
	tubeRelative
	tubeTime
)

// references lists those among the arguments of a call about a tube.
func references(args []*Node) []*Node {
	return append([]*Node{args[tubeReference]}, args[tubeTime+1:]...)
}

// Tube is a call of near, tube_low or tube_high.
type Tube struct {
	// Subject is what is held against the references, as it was written.
	Subject string
	// References are the log's channels that those read.
	References []int
	// Time is the tolerance of time.
	Time signal.Time
}

// Tubes lists those below a node.
func Tubes(root *Node) (tubes []Tube) {
	for _, n := range Find(func(n *Node) bool { return n.Calls("near") || n.Calls("tube_low") || n.Calls("tube_high") }, root) {
		tube := Tube{Subject: n.Args[tubeSubject].Written, Time: n.Args[tubeTime].Time}
		for _, channel := range Find(func(n *Node) bool { return n.Op == syntax.Channel }, references(n.Args)...) {
			tube.References = append(tube.References, channel.Index)
		}
		tubes = append(tubes, tube)
	}
	return tubes
}

// References words those of a call of near, tube_low or tube_high.
func (n *Node) References() string {
	var written []string
	for _, reference := range references(n.Args) {
		written = append(written, reference.Written)
	}
	return strings.Join(written, " or ")
}

// needSamples makes sure that some arguments of a call are known from the log alone.
func (c *checker) needSamples(call *Node, operands ...*Node) {
	for _, operand := range operands {
		switch {
		case operand.Summed:
			c.fail(call, operand.Errorf("%s cannot take what depends on an event or a turn", call.Function.Name))
		case call.Function.op != term.Ahead && len(ChannelNames(operand)) == 0:
			c.fail(call, operand.Errorf("%s needs samples here: write a channel, or a calculation from channels", call.Function.Name))
		}
	}
}

func (c *checker) frequency(e *syntax.Expr) *Node {
	n, hertz := c.exactIn(e, "Hz", "a frequency")
	if hertz != nil && hertz.Sign() <= 0 {
		return c.failf(n, "a frequency must be more than 0 Hz")
	}
	return n
}

func (c *checker) order(e *syntax.Expr) *Node {
	n, order := c.exactNumber(e)
	if order != nil && (!order.IsInt() || order.Sign() <= 0 || order.Cmp(big.NewRat(maxOrder, 1)) > 0 || n.stated != notStated) {
		return c.failf(n, "the order of a filter is a whole number from 1 to %d", maxOrder)
	}
	return n
}

// tube finishes the arguments of near, tube_low or tube_high.
func (c *checker) tube(n *Node) {
	signals := append([]*Node{n.Args[tubeSubject]}, references(n.Args)...)
	if n.Function.Condition {
		spellTogether(signals)
	}
	x := signals[0]
	c.needSamples(n, signals...)
	for _, reference := range signals[1:] {
		if (x.Kind == Text) != (reference.Kind == Text) && c.Header != nil {
			c.fail(n, reference.Errorf("%s and %s must both hold numbers, or both text", x.Written, reference.Written))
		}
	}
	for _, tolerance := range n.Args[tubeAbsolute:tubeTime] {
		if k, _ := evaluate(tolerance); tolerance.Kind == Text || k.float() < 0 {
			c.fail(n, tolerance.Errorf("a tolerance is a number that is not negative"))
		}
	}
	if relative := n.Args[tubeRelative]; relative.stated != notStated && relative.hasUnit() {
		c.fail(n, relative.Errorf("the relative tolerance is a share, such as 2 %% or 0.02"))
	}
	if c.failed {
		return
	}
	if x.Kind != Text {
		for _, reference := range signals[1:] {
			c.needOneUnit(n, x, reference)
		}
		c.unify(&Node{}, signals, true)
	}
	n.Args[tubeSubject], n.Args[tubeReference], n.quantity = signals[0], signals[1], signals[0].quantity
	copy(n.Args[tubeTime+1:], signals[2:])
	if absolute := n.Args[tubeAbsolute]; absolute.stated != notStated && x.Kind != Text {
		n.Args[tubeAbsolute] = c.adapt(absolute, signals[0], false)
	}
}

// needOneUnit refuses a reference in another unit than its subject. Elsewhere that is a warning, but
// the command compare writes these calls unseen, and its user could not heed one.
func (c *checker) needOneUnit(call, x, reference *Node) {
	for _, n := range []*Node{x, reference} {
		if !n.hasUnit() || n.scaled || n.stated != notStated {
			return
		}
	}
	conversion, sameKind := unit.Convert(reference.in, x.in)
	differ := fmt.Sprintf("%s is in %s and %s is in %s", x.Written, x.in, reference.Written, reference.in)
	switch {
	case x.in == reference.in || sameKind && !conversion.Changes():
	case sameKind:
		c.fail(call, reference.Errorf("%s: put convert(…, %s) round the reference's channel, in the requirement or in an export of the reference%s",
			differ, QuoteText(x.in), strings.Replace(unitCure(reference), ":", ";", 1)))
	default:
		c.warn(reference.Errorf("%s, so their bare numbers are compared%s", differ, unitCure(reference)))
	}
}

// withinTube is a call of near on numbers, as the two comparisons that it stands for. They
// are explained and drawn as any others are.
func withinTube(near *Node) *Node {
	both := *near
	both.showUnit()
	both.Op, both.Function, both.Args = syntax.And, nil, nil
	compare := func(op syntax.Op, function string) *Node {
		bound, comparison, x := *near, both, near.Args[tubeSubject]
		bound.Function, bound.Kind, bound.Unit = functionsCalled[function][0], Number, both.Unit
		bound.Written = function + near.Written[strings.Index(near.Written, "("):]
		comparison.Op, comparison.Args = op, []*Node{x, &bound}
		comparison.Written = x.Written + " " + op.String() + " " + bound.Written
		return &comparison
	}
	both.Args = []*Node{compare(syntax.AtLeast, "tube_low"), compare(syntax.AtMost, "tube_high")}
	return &both
}

// samples is the term for a value as a column, with a sample at each sample of its channels.
func (b *Builder) samples(n *Node) term.ID {
	value := b.Value(n)
	if b.Graph.At(value).Op == term.Channel {
		return value
	}
	return b.Graph.Add(term.Term{Op: term.Samples, A: value, Text: n.Kind == Text})
}

func (b *Builder) following(samples term.ID) term.ID {
	return b.apply(term.Following, samples, term.None)
}

// lookAhead builds a call that looks ahead.
func (b *Builder) lookAhead(n *Node) term.ID {
	t := term.Term{Op: n.Function.op, Text: n.Kind == Text}
	switch t.Op {
	case term.Ahead:
		t.A, t.Time = b.Graph.Add(term.Term{Op: term.Trace, A: b.Value(n.Args[0]), Text: t.Text}), n.Args[1].Time
	case term.Linear:
		t.A = b.samples(n.Args[0])
		t.B = b.following(t.A)
	case term.Butterworth:
		number := func(i int) float64 { return b.Graph.Value(b.Value(n.Args[i])) }
		t.A, t.Yes, t.Index = b.samples(n.Args[0]), number(1), int(number(2))
	default:
		return b.tubeBound(n)
	}
	return b.remember(t, n)
}

// tubeBound builds tube_low, tube_high, or near for texts.
func (b *Builder) tubeBound(n *Node) term.ID {
	op, better, outward := n.Function.op, term.Max, term.Add
	if op == term.WindowLow {
		better, outward = term.Min, term.Subtract
	}
	missing := func(id term.ID) term.ID { return b.test(term.Missing, id, term.None, 1, 0) }
	extreme := term.None
	for _, reference := range references(n.Args) {
		t := term.Term{Op: op, A: b.samples(n.Args[tubeSubject]), Time: n.Args[tubeTime].Time}
		if line := reference.Resolved(); line.Calls("linear") && reference.unconverted == nil {
			t.B = b.samples(line.Args[0])
			t.C = b.following(t.B)
		} else {
			t.B = b.samples(reference)
		}
		own := b.remember(t, n)
		if extreme != term.None { // a reference that has no value there leaves it to the others
			own = b.choose(missing(own), extreme, b.choose(missing(extreme), own, b.apply(better, extreme, own)))
		}
		extreme = own
	}
	if op == term.WindowHas {
		return extreme
	}
	relative := b.apply(term.Multiply, b.Value(n.Args[tubeRelative]), b.apply(term.Abs, extreme, term.None))
	return b.apply(outward, extreme, b.apply(term.Max, b.Value(n.Args[tubeAbsolute]), relative))
}
