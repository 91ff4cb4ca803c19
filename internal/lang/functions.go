package lang

import (
	"slices"
	"strings"

	"zonescope/internal/lang/term"
)

// Function is one way to call a built-in function.
type Function struct {
	Name string
	// Usage is the call with its arguments, such as "mean(x, time)".
	Usage   string
	Summary string
	// Group is the heading under which it is listed.
	Group string
	// Condition says that the call holds or fails, and is no value.
	Condition bool

	op       term.Op
	takes    []argument
	variadic bool
	optional int  // how many of the last arguments of a variadic one may be left out
	texts    bool // its values may be texts too
	unit     unitRule
	// slopes says for each argument how the result follows it: + the same way, - the
	// opposite way, and ? either way. The last sign also stands for any further arguments.
	slopes string
}

// argument is the name of an argument in a usage, which says what it may be. Any other
// name than these stands for a value.
type argument string

const (
	aCondition  argument = "condition"
	aWindow     argument = "time" // a length of time that is known beforehand
	aStart      argument = "from" // a moment that is known beforehand, as is the next
	anEnd       argument = "to"
	aPercentage argument = "percent"
	aLead       argument = "lead" // a length of time that looks ahead
	aFrequency  argument = "frequency"
	anOrder     argument = "order"
	aState      argument = "state"
	aPoint      argument = "point" // the key or the value of one, known beforehand
	aText       argument = "text"  // known beforehand
)

func (a argument) isTime() bool { return a == aWindow || a == aLead || a == aStart || a == anEnd }

func (a argument) isValue() bool {
	return !a.isTime() && !slices.Contains([]argument{aCondition, aState, aPercentage, aPoint, aText, aFrequency, anOrder}, a)
}

// Functions is the one table of functions, which the checker, the builder, fit, completion and
// help read. Its columns are the usage, the operation, the unit, the slopes and the summary.
var Functions = slices.Concat(
	group("Arithmetic",
		number("abs(x)", term.Abs, sameUnit, "?", "x without its sign"),
		number("sqrt(x)", term.Sqrt, unitRaised, "?", "the square root"),
		number("min(x, y, …)", term.Min, sameUnit, "+", "the smallest"),
		number("max(x, y, …)", term.Max, sameUnit, "+", "the largest"),
		number("floor(x)", term.Floor, sameUnit, "+", "x rounded down to a whole number"),
		number("round(x)", term.Round, sameUnit, "+", "the nearest whole number; a half goes away from 0"),
		number("sign(x)", term.Sign, plainNumber, "+", "-1, 0 or 1"),
		number("mod(x, y)", term.Mod, sameUnit, "?", "the remainder of x / y, with the sign of y"),
		number("pow(x, y)", term.Pow, unitRaised, "?", "x to the power of y"),
		number("exp(x)", term.Exp, plainNumber, "?", "e to the power of x"),
		number("log(x)", term.Log, plainNumber, "?", "the natural logarithm"),
		number("sin(x)", term.Sin, plainNumber, "?", "the sine of x radians"),
		number("cos(x)", term.Cos, plainNumber, "?", "the cosine of x radians"),
		number("bit(x, n)", term.Bit, plainNumber, "?", "bit n of a status word, as 0 or 1; the lowest is bit 0"),
		orText(number("if(condition, x, y)", term.If, sameUnit, "?+", "x where the condition holds, and y elsewhere")),
		orText(number("if(condition, x)", term.If, sameUnit, "?+", "x where the condition holds, and no value elsewhere")),
		number("table(x, 0: 1, 10: 2, …)", term.Table, noUnit, "?", "straight lines through the points, and level outside them").taking("x", aPoint, aPoint),
		number("table(x, 'curve.csv')", term.Table, noUnit, "?", "the same, with the points in the two columns of a file").taking("x", aText),
		number("steps(x, 0: 1, 10: 2, …)", term.Table, noUnit, "?", "the value of the last key that is at most x, or else the first").taking("x", aPoint, aPoint),
		number("convert(x, 'V')", term.Multiply, noUnit, "+", "x in another unit").taking("x", aText),
	),
	group("Conditions",
		condition("when(condition, …)", term.Holds, "+", "must hold, and leaves the margin alone"),
		orText(condition("missing(x)", term.Missing, "?", "x has no value")),
		condition("rises(condition)", term.Rises, "?", "the instant at which the condition starts to hold"),
		condition("falls(condition)", term.Falls, "?", "the instant at which the condition stops holding"),
		orText(condition("changes(x)", term.Changes, "?", "the instant at which x takes another value")),
		orText(condition("sampled(x)", term.Sampled, "?", "the instant of each sample of x, also one that repeats the value")),
		condition("during(from, to)", term.During, "-+", "the log's time is at least from, and less than to"),
		condition("once(condition, time)", term.Highest, "++", "the condition held at some moment of a window of that length"),
		condition("always(condition, time)", term.Lowest, "+-", "the condition held throughout a window of that length"),
	),
	group("Values that remember",
		orText(number("delay(x, time)", term.Delay, sameUnit, "+?", "x as it was that long ago; until then, its first value")),
		number("rate(x, time)", term.Delay, unitPerTime, "?", "the change of x a second, over a window of that length"),
		number("highest(x, time)", term.Highest, sameUnit, "++", "the highest x in a window of that length"),
		number("lowest(x, time)", term.Lowest, sameUnit, "+-", "the lowest x in a window of that length"),
		orText(number("previous(x)", term.Previous, sameUnit, "?", "x before its last change")),
		orText(number("latest(x, condition)", term.Latest, sameUnit, "+?", "x at the last moment at which the condition held")),
		number("count(condition)", term.Count, plainNumber, "?+", "how often the condition has started to hold"),
		number("count(condition, time)", term.CountWithin, plainNumber, "?+", "how often it started to hold in a window of that length"),
		number("count(condition, condition)", term.CountSince, plainNumber, "?", "how often the first has started to hold since the second last held"),
	),
	group("Values that slide",
		number("mean(x, time)", term.Mean, sameUnit, "+?", "the mean of x over a window of that length"),
		number("rms(x, time)", term.RMS, sameUnit, "?", "the root mean square of x over a window of that length"),
		number("std(x, time)", term.Std, stepOfUnit, "?", "the standard deviation of x over a window of that length"),
		number("median(x, time)", term.Median, sameUnit, "+?", "the median of x over a window of that length"),
		number("lowpass(x, time)", term.Lowpass, sameUnit, "+?", "x through a first-order filter with that time constant"),
		number("integral(x)", term.Integral, unitByTime, "+?", "x times seconds, summed from the log's start"),
		number("integral(x, condition)", term.Integral, unitByTime, "+?", "x times seconds, summed since the condition last held"),
		number("since(condition)", term.Since, seconds, "?", "the seconds since the condition last held"),
		number("time()", term.Time, seconds, "?", "the log's time in seconds"),
	),
	group("Looking ahead",
		orText(number("ahead(x, time)", term.Ahead, sameUnit, "+?", "x as it will be that much later; no value past the log's end")).taking("x", aLead),
		number("linear(x)", term.Linear, sameUnit, "+", "x on the straight line between its samples"),
		number("butterworth(x, 10 Hz, 4)", term.Butterworth, sameUnit, "?", "x through a low-pass of that frequency and order, forward and then backward").
			taking("x", aFrequency, anOrder),
		tube(orText(condition("near(x, reference, abs, rel, time, …)", term.WindowHas, "??+++?", "each sample of x lies in the tube round the reference"))),
		tube(number("tube_low(x, reference, abs, rel, time, …)", term.WindowLow, noUnit, "??---?", "the lower bound of that tube, at each sample of x")),
		tube(number("tube_high(x, reference, abs, rel, time, …)", term.WindowHigh, noUnit, "??+++?", "its upper bound")),
	),
	group("Measures",
		number("max(x)", term.EventMax, sameUnit, "+", "the highest x of the event"),
		number("min(x)", term.EventMin, sameUnit, "+", "the lowest x of the event"),
		number("first(x)", term.EventFirst, sameUnit, "+", "the first x of the event"),
		number("last(x)", term.EventLast, sameUnit, "+", "the last x of the event"),
		number("mean(x)", term.EventMean, sameUnit, "+?", "the mean of x over the event"),
		number("rms(x)", term.EventRMS, sameUnit, "?", "the root mean square of x over the event"),
		number("std(x)", term.EventStd, stepOfUnit, "?", "the standard deviation of x over the event"),
		number("integral(x)", term.EventIntegral, unitByTime, "+?", "x times seconds, summed over the event"),
		number("duration()", term.EventIntegral, seconds, "+", "the seconds that the event lasts"),
		number("duration(condition)", term.EventIntegral, seconds, "+", "the seconds of the event in which the condition holds"),
		number("time_of_max(x)", term.EventTimeOfMax, seconds, "?", "the log's time at which x is first at its highest"),
		number("time_of_min(x)", term.EventTimeOfMin, seconds, "?", "the log's time at which x is first at its lowest"),
		number("count(condition)", term.EventCount, plainNumber, "?", "how often the condition starts to hold in the event"),
		number("share(condition)", term.EventMean, plainNumber, "+", "the part of the event in which the condition holds, from 0 to 1"),
		number("median(x)", term.EventPercentile, sameUnit, "+", "the median of x over the event, weighted by time"),
		number("percentile(x, percent)", term.EventPercentile, sameUnit, "+", "the least value that x does not exceed for that part of the event"),
		number("elapsed()", term.Elapsed, seconds, "?", "in a requirement, the seconds since the turn began"),
		condition("in(state)", term.Phase, "?", "some match of the event is in that state"),
	),
)

var functionsCalled = func() map[string][]*Function {
	byName := map[string][]*Function{}
	for _, f := range Functions {
		byName[f.Name] = append(byName[f.Name], f)
	}
	return byName
}()

func number(usage string, op term.Op, unit unitRule, slopes, summary string) *Function {
	name, arguments, _ := strings.Cut(strings.TrimSuffix(usage, ")"), "(")
	arguments, variadic := strings.CutSuffix(arguments, ", …")
	f := &Function{Name: name, Usage: usage, Summary: summary, op: op, variadic: variadic, unit: unit, slopes: slopes}
	for word := range strings.FieldsSeq(strings.ReplaceAll(arguments, ",", "")) {
		f.takes = append(f.takes, argument(word))
	}
	return f
}

func condition(usage string, op term.Op, slopes, summary string) *Function {
	f := number(usage, op, noUnit, slopes, summary)
	f.Condition = true
	return f
}

// taking is for a usage that shows examples in place of its arguments' names.
func (f *Function) taking(arguments ...argument) *Function {
	f.takes = arguments
	return f
}

// tube is for the functions that take further references after their tolerances.
func tube(f *Function) *Function {
	f.optional = 1
	return f.taking("x", "reference", "abs", "rel", aLead, "reference")
}

func orText(f *Function) *Function {
	f.texts = true
	return f
}

func group(heading string, members ...*Function) []*Function {
	for _, f := range members {
		f.Group = heading
	}
	return members
}

// IsConditionFunction reports whether a call of the function with this name is a condition.
func IsConditionFunction(name string) bool {
	return slices.ContainsFunc(functionsCalled[name], func(f *Function) bool { return f.Condition })
}

func (f *Function) argument(i int) argument { return f.takes[min(i, len(f.takes)-1)] }

func (f *Function) accepts(arguments int) bool {
	return arguments == len(f.takes) || f.variadic && arguments >= len(f.takes)-f.optional
}

// SumsUp reports whether a call is one number for a whole event or turn.
func (f *Function) SumsUp() bool { return f.op.SumsUp() }

// IsMoment reports whether a call gives a time on the log's axis.
func (f *Function) IsMoment() bool { return f.op == term.EventTimeOfMax || f.op == term.EventTimeOfMin }

// selects reports whether the function gives one of the values in its window. Of a constant,
// or with a window of no length, that is the operand itself.
func (f *Function) selects() bool {
	return f.Name != "rate" && (f.op == term.Delay || f.op == term.Highest || f.op == term.Lowest)
}

func (f *Function) looksAhead() bool { return f.op.LooksAhead() || f.op == term.Linear }

// graded reports whether the function is once or always, the conditions that have a margin.
func (f *Function) graded() bool { return f.Condition && f.selects() }

// UsableAt reports whether the function can be called at a level of a text.
func (f *Function) UsableAt(level Level) bool {
	switch {
	case f.op == term.Phase:
		return level == withinEventSummary
	case f.op == term.Elapsed:
		return level == InClaim || level == withinTurnSummary
	case f.op.SumsUp() && level == withinTurnSummary:
		return f.Name != "integral" && f.Name != "count" // those run on there
	case f.op.SumsUp():
		return level == OverEvent || level == InClaim
	}
	return level != OverEvent || !f.op.Remembers()
}
