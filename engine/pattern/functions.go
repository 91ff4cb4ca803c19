package pattern

import (
	"slices"
	"strings"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
)

// Function is one way to call a built-in function.
type Function struct {
	Name string
	// Usage is the call with its arguments, such as "mean(x, time)".
	Usage   string
	Summary string
	Group   FunctionGroup
	// Condition says that the call holds or fails, and is no value.
	Condition bool
}

// FunctionGroup is the heading under which a function is listed.
type FunctionGroup string

// The groups of functions. Only a measure can call those of [MeasureFunctions].
const (
	ArithmeticFunctions FunctionGroup = "Arithmetic"
	ConditionFunctions  FunctionGroup = "Conditions"
	MemoryFunctions     FunctionGroup = "Values that remember"
	SlidingFunctions    FunctionGroup = "Values that slide"
	MeasureFunctions    FunctionGroup = "Measures"
)

// Functions lists every built-in function, group by group.
func Functions() []Function {
	list := make([]Function, len(functions))
	for i, f := range functions {
		list[i] = f.Function
	}
	return list
}

// function is a row of the one table that the compiler, completion and help read.
type function struct {
	Function
	op term.Op
	// takes has the names of the arguments in Usage, which say what each may be:
	// x, y and n a value; condition; time, a length that is known beforehand; from
	// and to, such moments; and state.
	takes    []string
	variadic bool
	texts    bool // its values may be texts too
	unit     unitRule
}

// unitRule says what unit a function's result has.
type unitRule uint8

const (
	noUnit      unitRule = iota
	sameUnit             // that of its values, if they agree
	seconds              // s
	unitPerTime          // that of its value, divided by s
	unitByTime           // that of its value, times s
)

var functions = slices.Concat(
	group(ArithmeticFunctions,
		number("abs(x)", term.Abs, sameUnit, "x without its sign"),
		number("sqrt(x)", term.Sqrt, noUnit, "the square root"),
		number("min(x, y, …)", term.Min, sameUnit, "the smallest"),
		number("max(x, y, …)", term.Max, sameUnit, "the largest"),
		number("floor(x)", term.Floor, sameUnit, "x rounded down to a whole number"),
		number("round(x)", term.Round, sameUnit, "the nearest whole number; a half goes away from 0"),
		number("sign(x)", term.Sign, noUnit, "-1, 0 or 1"),
		number("mod(x, y)", term.Mod, sameUnit, "the remainder of x / y, with the sign of y"),
		number("pow(x, y)", term.Pow, noUnit, "x to the power of y"),
		number("exp(x)", term.Exp, noUnit, "e to the power of x"),
		number("log(x)", term.Log, noUnit, "the natural logarithm"),
		number("sin(x)", term.Sin, noUnit, "the sine of x radians"),
		number("cos(x)", term.Cos, noUnit, "the cosine of x radians"),
		number("bit(x, n)", term.Bit, noUnit, "bit n of a status word, as 0 or 1; the lowest is bit 0"),
		orText(number("if(condition, x, y)", term.If, sameUnit, "x where the condition holds, and y elsewhere")),
		orText(number("if(condition, x)", term.If, sameUnit, "x where the condition holds, and no value elsewhere")),
	),
	group(ConditionFunctions,
		condition("when(condition, …)", term.Holds, "must hold, and leaves the margin alone"),
		orText(condition("missing(x)", term.Missing, "x has no value")),
		condition("rises(condition)", term.Rises, "the instant at which the condition starts to hold"),
		condition("falls(condition)", term.Falls, "the instant at which the condition stops holding"),
		orText(condition("changes(x)", term.Changes, "the instant at which x takes another value")),
		condition("during(from, to)", term.During, "the log's time is at least from, and less than to"),
		condition("once(condition, time)", term.Highest, "the condition held at some moment of a window of that length"),
		condition("always(condition, time)", term.Lowest, "the condition held throughout a window of that length"),
	),
	group(MemoryFunctions,
		orText(number("delay(x, time)", term.Delay, sameUnit, "x as it was that long ago; until then, its first value")),
		number("rate(x, time)", term.Delay, unitPerTime, "the change of x a second, over a window of that length"),
		number("highest(x, time)", term.Highest, sameUnit, "the highest x in a window of that length"),
		number("lowest(x, time)", term.Lowest, sameUnit, "the lowest x in a window of that length"),
		orText(number("previous(x)", term.Previous, sameUnit, "x before its last change")),
		orText(number("latest(x, condition)", term.Latest, sameUnit, "x at the last moment at which the condition held")),
		number("count(condition)", term.Count, noUnit, "how often the condition has started to hold"),
		number("count(condition, time)", term.CountWithin, noUnit, "how often it started to hold in a window of that length"),
	),
	group(SlidingFunctions,
		number("mean(x, time)", term.Mean, sameUnit, "the mean of x over a window of that length"),
		number("rms(x, time)", term.RMS, sameUnit, "the root mean square of x over a window of that length"),
		number("std(x, time)", term.Std, sameUnit, "the standard deviation of x over a window of that length"),
		number("lowpass(x, time)", term.Lowpass, sameUnit, "x through a first-order filter with that time constant"),
		number("integral(x)", term.Integral, unitByTime, "x times seconds, summed from the log's start"),
		number("integral(x, condition)", term.Integral, unitByTime, "x times seconds, summed since the condition last held"),
		number("since(condition)", term.Since, seconds, "the seconds since the condition last held"),
		number("time()", term.Time, seconds, "the log's time in seconds"),
	),
	group(MeasureFunctions,
		number("max(x)", term.EventMax, sameUnit, "the highest x of the event"),
		number("min(x)", term.EventMin, sameUnit, "the lowest x of the event"),
		number("first(x)", term.EventFirst, sameUnit, "the first x of the event"),
		number("last(x)", term.EventLast, sameUnit, "the last x of the event"),
		number("mean(x)", term.EventMean, sameUnit, "the mean of x over the event"),
		number("rms(x)", term.EventRMS, sameUnit, "the root mean square of x over the event"),
		number("std(x)", term.EventStd, sameUnit, "the standard deviation of x over the event"),
		number("integral(x)", term.EventIntegral, unitByTime, "x times seconds, summed over the event"),
		number("duration()", term.EventIntegral, seconds, "the seconds that the event lasts"),
		number("duration(condition)", term.EventIntegral, seconds, "the seconds of the event in which the condition holds"),
		number("time_of_max(x)", term.EventTimeOfMax, seconds, "the log's time at which x is first at its highest"),
		number("time_of_min(x)", term.EventTimeOfMin, seconds, "the log's time at which x is first at its lowest"),
		condition("in(state)", term.Phase, "some match of the event is in that state"),
	),
)

func number(usage string, op term.Op, unit unitRule, summary string) function {
	name, arguments, _ := strings.Cut(strings.TrimSuffix(usage, ")"), "(")
	arguments, variadic := strings.CutSuffix(arguments, ", …")
	takes := strings.Fields(strings.ReplaceAll(arguments, ",", ""))
	return function{Function{Name: name, Usage: usage, Summary: summary}, op, takes, variadic, false, unit}
}

func condition(usage string, op term.Op, summary string) function {
	f := number(usage, op, noUnit, summary)
	f.Condition = true
	return f
}

func orText(f function) function {
	f.texts = true
	return f
}

func group(heading FunctionGroup, members ...function) []function {
	for i := range members {
		members[i].Group = heading
	}
	return members
}

func (f *function) accepts(arguments int) bool {
	return arguments == len(f.takes) || f.variadic && arguments > len(f.takes)
}

// usableAt reports whether the function can be called at a level of a text.
func (f *function) usableAt(l level) bool {
	switch {
	case f.op == term.Phase:
		return l == withinSummary
	case f.op.SumsUp():
		return l == overEvent
	}
	return l != overEvent || !f.op.Remembers()
}

// resolve finds the function that a call means.
func (s *scope) resolve(call *syntax.Expr) (*function, *syntax.Error) {
	var usages []string
	var misplaced *function
	for i := range functions {
		f := &functions[i]
		switch usable := f.usableAt(s.level); {
		case f.Name != call.Text:
		case usable && f.accepts(len(call.Args)):
			return f, nil
		case usable:
			usages = append(usages, f.Usage)
		case misplaced == nil || f.accepts(len(call.Args)):
			misplaced = f
		}
	}
	switch {
	case misplaced == nil && len(usages) == 0:
		return nil, s.unknownFunction(call)
	case misplaced != nil && s.level == overEvent && (len(usages) == 0 || misplaced.accepts(len(call.Args))):
		return nil, s.notSummedUp(call, misplaced.Condition)
	case len(usages) > 0:
		return nil, call.Errorf("wrong number of arguments: write %s%s", strings.Join(usages, " or "), overTime[call.Text])
	case s.level == withinSummary:
		return nil, call.Errorf("%s sums up the whole event, and cannot stand within another call that does", misplaced.Usage)
	}
	return nil, call.Errorf("%s is about an event, and so can only stand in a measure", misplaced.Usage)
}

// synonyms are what other tools call our functions.
var synonyms = map[string]string{
	"avg": "mean", "average": "mean", "stdev": "std", "stddev": "std", "ln": "log", "sum": "integral", "integrate": "integral",
	"diff": "rate", "derivative": "rate", "prev": "previous", "isnan": "missing", "historically": "always",
}

func (s *scope) unknownFunction(call *syntax.Expr) *syntax.Error {
	var names numbering[string]
	for _, f := range functions {
		if f.usableAt(s.level) {
			names.number(f.Name)
		}
	}
	if meant := synonyms[call.Text]; slices.Contains(names.list, meant) {
		err := call.Errorf("unknown function %s; did you mean %s?", call.Text, meant)
		err.Suggestion = meant + s.bracketsOf(call)
		return err
	}
	err := unknown("function", call.Range, call.Text, names.list)
	if err.Suggestion != "" {
		err.Suggestion += s.bracketsOf(call)
	}
	return err
}

// bracketsOf is a call as it was written, without its name.
func (s *scope) bracketsOf(call *syntax.Expr) string {
	written := call.Of(s.text)
	return written[strings.Index(written, "("):]
}

// overTime ends the message for those who expect min and max to look back.
var overTime = map[string]string{"min": "; over time, write lowest(x, time)", "max": "; over time, write highest(x, time)"}

// notSummedUp is the error for a part of a measure that varies within the event.
func (s *scope) notSummedUp(e *syntax.Expr, isCondition bool) *syntax.Error {
	text := e.Of(s.text)
	if isCondition {
		return e.Errorf("%s varies within the event: sum it up, as in duration(%s)", text, text)
	}
	return e.Errorf("%s varies within the event: sum it up, as in max(%s) or mean(%s)", text, text, text)
}
