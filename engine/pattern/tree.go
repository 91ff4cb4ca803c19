package pattern

import (
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// The most problems of each kind that are listed.
const (
	maxErrors   = lang.MaxFaults
	maxWarnings = 100
)

// tree is a pattern with its texts parsed and checked. The compiler reads it, and so does
// every question about a pattern, which may be unfinished and may have no log yet.
type tree struct {
	source *Pattern
	given  Options
	scope  *lang.Scope

	conditions []*lang.Node // for each state; nil where it has none
	guards     [][]bound    // for each transition
	resets     [][]*syntax.Expr
	timers     numbering[string] // all that the guards and resets name
	formulas   []formula         // the measures

	problems         Problems
	errors, warnings int  // also those past the limits
	muted            bool // a list could not be parsed, so later errors may only follow from that
	faultyGuard      bool
}

func newTree(p *Pattern, header *signal.Header, tick signal.Tick, o Options) *tree {
	scope := &lang.Scope{Header: header, Tick: tick, Bind: o.Bind, Curves: o.Curves, Derived: o.Derived}
	for _, state := range p.States {
		scope.States = append(scope.States, state.Name)
	}
	return &tree{source: p, given: o, scope: scope}
}

// checked is the tree of p for any log.
func (p *Pattern) checked(o Options) *tree {
	t := newTree(p, nil, signal.Nanosecond, o)
	t.checkTexts()
	return t
}

// checkTexts checks every text, and reports whether the lists of names could be parsed.
func (t *tree) checkTexts() bool {
	t.checkParameters()
	t.checkNamedValues()
	t.checkLabels()
	t.checkTransitions()
	t.checkMeasures()
	return !t.muted
}

func (t *tree) checkParameters() {
	faults, parsed := t.scope.DefineParameters(t.source.Params, t.given.Set)
	t.report(Params, 0, faults...)
	t.muted = !parsed
	for _, d := range t.scope.Parameters {
		was, fixed := t.source.Fixed[d.Name]
		d.Used = d.Used || fixed
		if fixed && d.Float() != was {
			t.report(Params, 0, d.Place.Errorf("%s must stay %g here, as it decided how many states the one-line pattern has: "+
				"give the line again with the new value", d.Name, was))
		}
	}
}

func (t *tree) checkNamedValues() {
	faults, parsed := t.scope.DefineValues(t.source.Let)
	t.report(NamedValues, 0, faults...)
	t.muted = t.muted || !parsed
}

func (t *tree) checkLabels() {
	t.conditions = make([]*lang.Node, len(t.source.States))
	for i, state := range t.source.States {
		e, err := syntax.Parse(state.Label)
		faults := lang.Faults{err}
		if e != nil {
			t.conditions[i], faults = t.scope.Condition(state.Label, e, lang.AtMoment)
		}
		t.report(StateLabel, i, faults...)
	}
}

// valuesOf lists the values of some definitions.
func valuesOf(definitions []*lang.Definition) (values []*lang.Node) {
	for _, d := range definitions {
		values = append(values, d.Value)
	}
	return values
}

// channelNames is [Pattern.Channels].
func (t *tree) channelNames() []string {
	return lang.ChannelNames(slices.Concat(t.conditions, valuesOf(t.scope.Values), valuesOf(t.scope.Measures))...)
}

// add lists a problem, unless there are too many of its like already.
func (t *tree) add(p Problem) {
	if t.muted {
		return
	}
	count, limit := &t.errors, maxErrors
	if p.Warning {
		count, limit = &t.warnings, maxWarnings
	}
	*count++
	if *count <= limit {
		t.problems = append(t.problems, p)
	}
}

func (t *tree) errorf(place Place, format string, args ...any) {
	t.add(Problem{Place: place, Message: fmt.Sprintf(format, args...)})
}

func (t *tree) warnf(kind Kind, place Place, format string, args ...any) {
	t.add(Problem{Warning: true, Kind: kind, Place: place, Message: fmt.Sprintf(format, args...)})
}

func (t *tree) warnOfUnits(p Problem) {
	p.Warning, p.Kind = true, DoubtfulUnit
	t.add(p)
}

// report records faults against a text of the pattern. It passes over nil, and those that
// were reported where a name was defined. It also records the warnings about that text.
func (t *tree) report(part Part, index int, faults ...*syntax.Error) {
	for _, w := range t.scope.TakeWarnings() {
		t.warnOfUnits(Problem{Place: placeOf(part, index, w.Range), Message: w.Message, Suggestion: w.Suggestion})
	}
	for _, err := range faults {
		if err != nil && !err.Repeats {
			t.add(Problem{Place: placeOf(part, index, err.Range), Message: err.Message, Suggestion: err.Suggestion})
		}
	}
}

func placeOf(part Part, index int, r syntax.Range) Place {
	return Place{part, index, r.Start, r.End - r.Start}
}
