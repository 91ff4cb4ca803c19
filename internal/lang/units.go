package lang

import (
	"math/big"
	"slices"

	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
	"zonescope/internal/lang/unit"
)

// This file works out the unit of each value. Where values meet, those whose unit the text
// states are converted to the unit of the others. A channel is never converted unasked.

// quantity is what is known of a value's unit.
type quantity struct {
	// in is the unit. [Node.Unit] is the same, unless the value is scaled.
	in     string
	stated statement
	// plain says that a value with no unit is known to be a plain number, as a count is.
	// Otherwise its unit is unknown.
	plain bool
	// scaled says that a bare number has multiplied it, perhaps to convert it by hand.
	scaled bool
	// difference says that, if it is a temperature, it converts without an offset.
	difference bool
}

// statement says where a value's unit is stated. Of two, the later one here counts.
type statement uint8

const (
	notStated statement = iota // it comes from the log, or there is none
	byFile                     // in the heading of a curve, which also serves a log without units
	byTime                     // by times alone, which are seconds wherever they cannot be converted
	byUnit                     // by a number with any other unit
)

// literalUnit is the unit in which a number with a suffix is kept: seconds for a time, none
// for a ratio such as %, and otherwise the suffix itself.
func literalUnit(suffix string) (kept string, size *big.Rat) {
	for _, kept := range []string{"", "s"} {
		if c, ok := unit.Convert(suffix, kept); ok {
			return kept, c.Scale
		}
	}
	return suffix, big.NewRat(1, 1)
}

// InSuffix is the number that stands for a value when it is written with a suffix: 0.2 is
// 200 in ms, and 20 in %.
func InSuffix(value float64, suffix string) float64 {
	_, size := literalUnit(suffix)
	divisor, _ := size.Float64()
	return value / divisor
}

// setSuffix gives a literal the unit that it is written with.
func (n *Node) setSuffix(suffix string) {
	n.Suffix, n.plain = suffix, true
	if suffix == "" {
		return
	}
	kept, size := literalUnit(suffix)
	n.Number.Mul(n.Number, size)
	n.in, n.plain, n.stated = kept, kept == "", byUnit
	if kept == "s" {
		n.stated = byTime
	}
}

// showUnit sets the unit that people see. That of speed / 3.6 would mislead them.
func (n *Node) showUnit() {
	if !n.scaled {
		n.Unit = n.in
	}
}

func (n *Node) hasUnit() bool { return n.in != "" && n.in != "-" }

// isBare reports whether n is a constant that takes the unit of whatever it meets.
func (n *Node) isBare() bool { return n.Constant() && n.stated == notStated }

// converted is n in another unit.
func (n *Node) converted(to string, c unit.Conversion) *Node {
	next := *n
	next.Unit, next.in, next.plain = to, to, to == ""
	if to != n.in {
		next.unconverted, next.conversion, next.Names = n, c, ""
	}
	return &next
}

// Unconverted is n as it is written, before it was converted to the unit of what it meets,
// and the factor of that conversion.
func (n *Node) Unconverted() (*Node, float64) {
	if n.unconverted == nil {
		return n, 1
	}
	factor, _ := n.conversion.Scale.Float64()
	return n.unconverted, factor
}

// adapt converts a value whose unit is stated to the unit of a target.
func (c *checker) adapt(n, target *Node, offset bool) *Node {
	ratioOrTime := n.stated == byTime || n.in == ""
	if ratioOrTime && target.scaled || (ratioOrTime || n.stated == byFile) && !target.hasUnit() {
		return n
	}
	conversion, ok := unit.Convert(n.in, target.in)
	switch {
	case ok && (!offset || n.difference || target.difference):
		return n.converted(target.in, conversion.OfDifference())
	case ok:
		return n.converted(target.in, conversion)
	case c.Header == nil && (!n.Constant() || !target.Constant()): // only a log can tell
	case n.stated == byTime:
		c.warn(n.Errorf("%s is a time and counts in seconds here, but %s is in %s", n.Written, target.Written, target.in))
	default:
		return c.fail(c.wrapNode(n), unitMismatch(n, target))
	}
	return n
}

func unitMismatch(n, target *Node) *syntax.Error {
	has := "has no unit"
	if target.hasUnit() {
		has = "is in " + target.in
	}
	return n.Errorf("%s does not fit %s, which %s%s", n.Written, target.Written, has, unitCure(target, n))
}

// unitCure ends a message about some values with the flag that sets a channel's unit.
func unitCure(values ...*Node) string {
	channels := Find(func(n *Node) bool { return n.Op == syntax.Channel }, values...)
	if len(channels) == 0 {
		return ""
	}
	if i := slices.IndexFunc(channels, func(n *Node) bool { return !n.hasUnit() }); i >= 0 {
		return ": give the unit of " + channels[i].Written + " with --unit CHANNEL=UNIT, or write a bare number"
	}
	return ": if the log has the wrong unit for " + channels[0].Written + ", correct it with --unit CHANNEL=UNIT"
}

// leading is the value to whose unit the others are converted: best one that comes from
// the log, and then one that varies.
func leading(values []*Node) *Node {
	rank := func(n *Node) int {
		switch {
		case n.isBare():
			return 0
		case n.Constant():
			return 1
		case n.stated != notStated:
			return 2
		case n.plain: // it may stand for any unit, as if(p, 0, 5) does
			return 3
		}
		return 4
	}
	return slices.MaxFunc(values, func(a, b *Node) int { return rank(a) - rank(b) })
}

// unify brings values that meet to one unit, in place, and gives that unit to n. Offset
// says whether temperatures among them are levels, and not steps.
func (c *checker) unify(n *Node, values []*Node, offset bool) {
	target := leading(values)
	n.quantity = target.quantity
	for i, v := range values {
		switch {
		case c.failed:
			return
		case v == target || v.isBare():
		case v.stated != notStated:
			values[i] = c.adapt(v, target, offset)
		default:
			n.scaled, n.plain, n.difference = n.scaled || v.scaled, n.plain && v.plain, n.difference && v.difference
			if !c.agree(v, target) {
				n.in = ""
			}
		}
	}
}

// agree reports whether two values from the log have one unit, and warns if they have two of one kind.
func (c *checker) agree(v, target *Node) bool {
	if v.in == target.in || !v.hasUnit() || !target.hasUnit() {
		return v.in == target.in
	}
	conversion, ok := unit.Convert(v.in, target.in)
	if v.difference || target.difference {
		conversion = conversion.OfDifference()
	}
	if ok && conversion.Changes() && !v.scaled && !target.scaled {
		cure := "convert(" + v.Written + ", " + QuoteText(target.in) + ")"
		warning := v.Errorf("%s is in %s and %s is in %s, and a channel is never converted unasked: write %s", target.Written, target.in, v.Written, v.in, cure)
		warning.Suggestion = cure
		c.warn(warning)
	}
	return ok && !conversion.Changes()
}

// sum gives a sum or a difference its unit. A temperature that is added or taken away is a step.
func (c *checker) sum(n *Node) {
	a, b := n.Args[0], n.Args[1]
	isLevel := func(v *Node) bool { return !v.difference && !v.isBare() }
	fromLevel := n.Op == syntax.Subtract && isLevel(a) && isLevel(b) && leading(n.Args) == b
	c.unify(n, n.Args, fromLevel)
	if n.Op == syntax.Subtract && (fromLevel || isLevel(a) && isLevel(b) && b.stated == notStated) {
		n.difference = true
	}
}

// distance is the argument of abs(…). In abs(temp - 25 °C) the number is a level after all.
func (c *checker) distance(n *Node) *Node {
	if n.Op != syntax.Subtract || c.failed || n.Args[0].difference || n.Args[1].stated == notStated {
		return n
	}
	level, _ := n.Args[1].Unconverted()
	conversion, ok := unit.Convert(level.in, n.in)
	next := *n
	next.difference = true
	if ok && conversion.Offset.Sign() != 0 && !level.difference {
		next.Args = []*Node{n.Args[0], level.converted(n.in, conversion)}
	}
	return &next
}

// product gives a product or a quotient its unit.
func (n *Node) product() {
	a, b := n.Args[0], n.Args[1]
	stated := max(a.statedAsFactor(b), b.statedAsFactor(a))
	for _, factor := range n.Args {
		// In adc * 5 mV, the channel can only be a plain number.
		if !factor.hasUnit() && !factor.plain && stated != byUnit {
			return
		}
	}
	combine := unit.Times
	if n.Op == syntax.Divide {
		combine = unit.Per
	}
	name, ok := combine(a.unitOrNone(), b.unitOrNone())
	if !ok {
		return
	}
	if stated == byTime && name != "s" {
		stated = notStated
	}
	n.in, n.plain, n.stated = name, name == "", stated
	n.scaled = stated == notStated && (a.scaled || b.scaled || a.Constant() && a.plain || b.Constant() && b.plain)
	n.difference = a.difference || b.difference || a.hasUnit() && b.hasUnit()
}

func (n *Node) unitOrNone() string {
	if n.hasUnit() {
		return n.in
	}
	return ""
}

// statedAsFactor is how n states the unit of its product with another value. In 5 % * ref
// and in speed * 2 s, the unit still comes from the log.
func (n *Node) statedAsFactor(other *Node) statement {
	if n.in == "" && !other.isBare() || n.stated == byTime && !other.plain {
		return notStated
	}
	return n.stated
}

// unitRule says what unit a function's result has.
type unitRule uint8

const (
	noUnit      unitRule = iota
	plainNumber          // none, and none is missing
	sameUnit             // that of its values, which meet
	stepOfUnit           // the same, for a difference of values
	seconds              // s
	unitPerTime          // that of its value, divided by s
	unitByTime           // that of its value, times s
	unitRaised           // that of its value, to a power
)

// result gives a call its unit. It may convert the values among its arguments, in place.
func (c *checker) result(n *Node, values []*Node) {
	switch f := n.Function; f.unit {
	case plainNumber:
		n.plain = true
		if f.op == term.Sin || f.op == term.Cos {
			values[0] = c.inUnit(values[0], "rad", "an angle")
		}
	case sameUnit, stepOfUnit:
		c.unify(n, values, f.op != term.Mod)
		n.difference = n.difference || f.unit == stepOfUnit
	case seconds:
		n.in = "s"
	case unitPerTime:
		n.derive(values[0], func(name string) (string, bool) { return unit.Per(name, "s") })
	case unitByTime:
		n.derive(values[0], func(name string) (string, bool) { return unit.Times(name, "s") })
	case unitRaised:
		exponent := big.NewRat(1, 2)
		if f.op == term.Pow {
			k, _ := evaluate(values[1])
			exponent = k.number
		}
		if exponent != nil && exponent.Num().BitLen() < 8 && exponent.Denom().BitLen() < 8 {
			n.derive(values[0], func(name string) (string, bool) {
				return unit.Power(name, int(exponent.Num().Int64()), int(exponent.Denom().Int64()))
			})
		}
	}
}

// derive gives n a unit that follows from that of one value, if that is known.
func (n *Node) derive(from *Node, change func(string) (string, bool)) {
	if name, ok := change(from.unitOrNone()); ok && (from.hasUnit() || from.plain) {
		n.in, n.plain, n.scaled, n.difference = name, name == "", from.scaled, true
		if from.stated == byUnit && from.hasUnit() {
			n.stated = byUnit
		}
	}
}

// inUnit converts a value whose unit is stated to the one that its place wants.
func (c *checker) inUnit(n *Node, wanted, what string) *Node {
	conversion, ok := unit.Convert(n.in, wanted)
	switch {
	case n.stated != byUnit || c.failed || wanted == "rad" && !ok: // a phase may be in any unit
		return n
	case !ok:
		return c.fail(c.wrapNode(n), n.Errorf("expected %s, and %s is none", what, n.Written))
	}
	return n.converted(wanted, conversion)
}

// convert finishes a call of convert(x, 'V').
func (c *checker) convert(n *Node) {
	x, to := n.Args[0], n.Args[1].Resolved().Name
	conversion, ok := unit.Convert(x.unitOrNone(), to)
	n.in, n.difference = to, x.difference
	switch {
	case c.Header == nil && !x.Constant():
	case !x.hasUnit() && !x.plain:
		c.failf(n, "%s has no unit to convert from%s", x.Written, unitCure(x))
	case !ok && !unit.Known(to):
		c.fail(n, n.Args[1].Errorf("%s is not a known unit, such as V, km/h or degC", QuoteText(to)))
	case !ok:
		c.failf(n, "%s cannot be converted to %s, which is of another kind%s", x.Written, to, unitCure(x))
	case x.difference:
		n.Args[0] = x.converted(to, conversion.OfDifference())
	default:
		n.Args[0] = x.converted(to, conversion)
	}
}

// convertedValue is the term for a node that is converted: exactly, if it is a constant.
func (b *Builder) convertedValue(n *Node) term.ID {
	if k, err := evaluate(n); err == nil {
		return b.Graph.Constant(k.float())
	}
	if !n.conversion.Changes() {
		return b.Value(n.unconverted)
	}
	times, plus, over := n.conversion.Floats()
	id := b.apply(term.Multiply, b.Value(n.unconverted), b.Graph.Constant(times))
	return b.apply(term.Divide, b.apply(term.Add, id, b.Graph.Constant(plus)), b.Graph.Constant(over))
}
