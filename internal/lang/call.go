package lang

import (
	"math/big"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// call checks a call of a function of the table.
func (c *checker) call(e *syntax.Expr) *Node {
	f, err := c.resolve(e)
	if err != nil && e.Text == "in" && len(e.Args) == 1 { // its argument names no channel
		return c.wrap(e, c.fail(c.wrap(e), err), c.state(e.Args[0]))
	} else if err != nil {
		return c.misplaced(e, err, e.Args...)
	}
	if err := checkPoints(f, e); err != nil {
		return c.misplaced(e, err, e.Args...)
	}
	outer := c.level
	defer func() { c.level = outer }()
	if f.op.SumsUp() && outer == OverEvent {
		c.level = withinEventSummary
	} else if f.op.SumsUp() {
		c.level = withinTurnSummary
	}

	args := make([]*Node, len(e.Args))
	var values []*Node
	for i, arg := range e.Args {
		args[i] = c.argument(f, f.argument(i), arg)
		if f.argument(i).isValue() {
			values = append(values, args[i])
		}
	}
	n := c.node(e, Number, args...)
	n.Function = f
	if !c.failed {
		c.finishValues(n, values)
	}
	switch {
	case c.failed:
		n.Kind = Invalid
	case f.op == term.During && args[1].Time <= args[0].Time:
		c.failf(n, "this is never so: the second time must be later than the first")
	case f.Condition:
		n.Kind = Condition
	case f.texts:
		c.chooseKind(n, values[0].Kind, values[len(values)-1].Kind)
	}
	passNames(n, values)
	if f.graded() {
		n.Unit = args[0].Unit
	}
	noteDependence(n)
	if n.Kind == Condition && f.op == term.WindowHas && args[tubeSubject].Kind != Text {
		return withinTube(n)
	}
	return n
}

// finishValues brings the values among a call's arguments to the units that it needs, and
// gives the call its own.
func (c *checker) finishValues(n *Node, values []*Node) {
	switch f := n.Function; {
	case f.op == term.Table:
		c.table(n)
		return
	case f.Name == "convert":
		c.convert(n)
		return
	case f.op >= term.WindowLow && f.op <= term.WindowHas:
		c.tube(n)
		return
	case f.op == term.If:
		spellTogether(values)
	case f.op == term.Abs:
		values[0] = c.distance(values[0])
	case f.op == term.Sampled || f.looksAhead():
		c.needSamples(n, values[0])
	}
	c.result(n, values)
	for i := range n.Args {
		if n.Function.argument(i).isValue() {
			n.Args[i], values = values[0], values[1:]
		}
	}
}

func (c *checker) argument(f *Function, takes argument, e *syntax.Expr) *Node {
	switch takes {
	case aCondition:
		return c.condition(e)
	case aWindow:
		n := c.time(e)
		if n.Time < 0 || n.Time == 0 && !f.selects() {
			return c.failf(n, "%s looks back, so this time must be at least 1 %s", f.Name, c.Tick)
		}
		return n
	case aLead:
		n := c.time(e)
		if n.Time < 0 {
			return c.failf(n, "this time cannot be negative")
		}
		return n
	case aFrequency:
		return c.frequency(e)
	case anOrder:
		return c.order(e)
	case aStart, anEnd:
		return c.time(e)
	case aPercentage:
		n, number := c.exactIn(e, "%", "a percentage")
		if number != nil && (number.Sign() < 0 || number.Cmp(big.NewRat(100, 1)) > 0) {
			return c.failf(n, "this must be from 0 to 100, as in percentile(x, 95)")
		}
		return n
	case aState:
		return c.state(e)
	case aPoint:
		n, _ := c.exactNumber(e)
		return n
	case aText:
		if e.Op == syntax.Words || e.Op == syntax.Name {
			if n, _ := c.exact(e); n.Kind == Text || c.failed {
				return n
			}
		}
		return c.failf(c.wrap(e), "expected a text in quotes, as in %s", f.Usage)
	}
	if f.texts {
		return c.value(e)
	}
	return c.number(e)
}

func (c *checker) state(e *syntax.Expr) *Node {
	n := c.node(e, State)
	n.Op, n.Name, n.Index = syntax.Words, e.Text, slices.Index(c.States, e.Text)
	if n.Index < 0 || e.Op >= syntax.Call {
		return c.fail(n, unknown("state", e.Range, strings.Trim(n.Written, "`'\""), c.States))
	}
	return n
}

// noteDependence adds what a call depends on by its function, beyond its arguments.
func noteDependence(n *Node) {
	switch f := n.Function; {
	case f.op.SumsUp():
		n.Varies, n.Summed, n.Window = false, true, 0
	case f.op == term.Phase || f.op == term.Elapsed:
		n.Varies, n.Summed = true, true
	case f.selects() && n.Args[0].Constant():
	case f.op.Remembers():
		n.Varies = true
		if i := slices.Index(f.takes, aLead); i >= 0 {
			n.Lead = min(n.Lead+n.Args[i].Time, signal.MaxTime)
		}
		if window := n.window(); window != nil && f.op != term.Lowpass { // a time constant is no window
			n.Window = min(n.Window+window.Time, signal.MaxTime)
		}
	}
}

// window is the argument of a call that says how far it looks back, or nil.
func (n *Node) window() *Node {
	if i := slices.Index(n.Function.takes, aWindow); i >= 0 {
		return n.Args[i]
	}
	return nil
}

// chooseKind sets the kind of a call that gives one of two values.
func (c *checker) chooseKind(n *Node, a, b Kind) {
	switch {
	case a == b:
		n.Kind = a
	case a == NumberOrText || b == NumberOrText:
		n.Kind = NumberOrText
	case a == Text || b == Text:
		c.failf(n, "both values must be numbers, or both texts")
	}
}

// resolve finds the function that a call means. Where a summary and a running term have
// the same form, as integral(x) does, it is the summary wherever that may stand.
func (c *checker) resolve(call *syntax.Expr) (*Function, *syntax.Error) {
	var usages []string
	var found, misplaced *Function
	for _, f := range functionsCalled[call.Text] {
		switch usable := f.UsableAt(c.level); {
		case usable && f.accepts(len(call.Args)) && (f.op != term.CountSince || isCondition(call.Args[1])):
			found = f
		case usable:
			usages = append(usages, f.Usage)
		case misplaced == nil || f.accepts(len(call.Args)):
			misplaced = f
		}
	}
	switch {
	case found != nil:
		return found, nil
	case misplaced == nil && len(usages) == 0:
		return nil, c.unknownFunction(call)
	case misplaced != nil && misplaced.op == term.Elapsed:
		return nil, call.Errorf("elapsed() is about a turn, and so can only stand in the claim of a requirement")
	case misplaced != nil && c.level == OverEvent && (len(usages) == 0 || misplaced.accepts(len(call.Args))):
		return nil, c.notSummedUp(call, misplaced.Condition)
	case len(usages) > 0:
		return nil, call.Errorf("wrong number of arguments: write %s%s", strings.Join(slices.Compact(usages), " or "), overTime[call.Text])
	case c.level == withinEventSummary:
		return nil, call.Errorf("%s sums up the whole event, and cannot stand within another call that does", misplaced.Usage)
	case misplaced.op == term.Phase:
		return nil, call.Errorf("%s is about an event, and so can only stand in a measure", misplaced.Usage)
	}
	return nil, call.Errorf("%s sums up an event or a turn, and so can only stand in a measure or in the claim of a requirement", misplaced.Usage)
}

// overTime ends the message for those who expect min and max to look back.
var overTime = map[string]string{"min": "; over time, write lowest(x, time)", "max": "; over time, write highest(x, time)"}

// synonyms are what other tools call our functions.
var synonyms = map[string]string{
	"avg": "mean", "average": "mean", "stdev": "std", "stddev": "std", "ln": "log", "sum": "integral", "integrate": "integral",
	"diff": "rate", "derivative": "rate", "prev": "previous", "isnan": "missing", "historically": "always", "quantile": "percentile",
}

func (c *checker) unknownFunction(call *syntax.Expr) *syntax.Error {
	if c.quiet() {
		return call.Errorf("unknown function %s", call.Text)
	}
	if written := call.Of(c.text); call.Text == "v" || call.Text == "i" { // as a circuit simulator names its channels
		err := call.Errorf("unknown function %s; a channel of this name needs backquotes: %s", call.Text, QuoteName(written))
		err.Suggestion = QuoteName(written)
		return err
	}
	var names []string
	for _, f := range Functions {
		if f.UsableAt(c.level) && !slices.Contains(names, f.Name) {
			names = append(names, f.Name)
		}
	}
	err := unknown("function", call.Range, call.Text, names)
	if meant := synonyms[call.Text]; slices.Contains(names, meant) {
		err = call.Errorf("unknown function %s; did you mean %s?", call.Text, meant)
		err.Suggestion = meant
	}
	if err.Suggestion != "" {
		written := call.Of(c.text)
		err.Suggestion += written[strings.Index(written, "("):]
	}
	return err
}

// notSummedUp is the error for a part of a measure that varies within the event.
func (c *checker) notSummedUp(e *syntax.Expr, isCondition bool) *syntax.Error {
	text := e.Of(c.text)
	if isCondition {
		return e.Errorf("%s varies within the event: sum it up, as in duration(%s)", text, text)
	}
	return e.Errorf("%s varies within the event: sum it up, as in max(%s) or mean(%s)", text, text, text)
}

func isCondition(e *syntax.Expr) bool {
	e = e.Bare()
	return e.Op >= syntax.Less || e.Op == syntax.Call && IsConditionFunction(e.Text)
}
