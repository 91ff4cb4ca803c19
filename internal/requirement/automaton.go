package requirement

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// automaton is a line or a drawn pattern, whose conditions are calculated apart from it.
// They are the arguments of its formula.
type automaton struct {
	// program reads the grade of each condition as a channel, and header lists those.
	program *pattern.Program
	header  signal.Header
	plan    *machine.Plan
	// closed reverses the runs that are accepted, and open those that are under way.
	closed, open reversed
	// conditionOf has, for each location, the index of its condition.
	conditionOf []int
	// longest is the length of the longest match, or forever. Within enough, any run that
	// can still end in a match can do so.
	longest, enough signal.Time
}

// reversed is a [machine.Reversed] with the index of each location's condition.
type reversed struct {
	plan        *machine.Plan
	conditionOf []int
}

// matches is the formula for the matches of a line. In a claim, a last step with a longest
// length must then cease.
func (c *compiler) matches(step *syntax.Step, inClaim bool) *formula {
	f := formula{op: matches, args: []*formula{c.condition(nil)}, words: c.readLine(step, inClaim)}
	var p *pattern.Pattern
	var o pattern.Options
	var err error
	if step.Kind == syntax.Drawn {
		p, o, err = c.drawn(step, &f)
	} else {
		var line *pattern.Line
		line, err = pattern.ParseLine(c.relabel(step, inClaim, &f), c.parameterList())
		if err == nil {
			p = line.Pattern
		}
	}
	if err == nil {
		f.automaton, err = newAutomaton(p, o, c.scope.Tick, len(f.args))
	}
	if err != nil {
		if len(c.errors) == 0 { // or else it may only follow from those
			c.report(step.Errorf("%s", err))
		}
		f.automaton = &automaton{}
	}
	return newFormula(f)
}

// gradeLabel is the label that reads the grade of a condition, by its index.
func gradeLabel(index int) string { return fmt.Sprintf("`%d` >= 0", index) }

// addCondition makes a formula one of f's arguments, and gives the label for it.
func addCondition(f, condition *formula) string {
	f.args = append(f.args, condition)
	return gradeLabel(len(f.args) - 1)
}

// relabel writes a line again with its conditions replaced by their grades, which it adds to f.
func (c *compiler) relabel(step *syntax.Step, endsClaim bool, f *formula) string {
	parts := func(separator string) string {
		var texts []string
		for i, part := range step.Parts {
			texts = append(texts, c.relabel(part, endsClaim && (step.Kind == syntax.Choice || i == len(step.Parts)-1), f))
		}
		return "[" + strings.Join(texts, separator) + "]"
	}
	switch {
	case step.Kind == syntax.Sequence:
		return parts(" then ")
	case step.Kind == syntax.Choice:
		return parts(" | ")
	case step.Kind == syntax.Stay && step.Condition == nil:
		return "anything"
	case step.Kind == syntax.Stay:
		return addCondition(f, c.condition(step.Condition))
	case step.Kind == syntax.Length:
		c.length(step)
	}
	for _, count := range []*syntax.Expr{step.Least, step.Most} {
		if count != nil && step.Kind == syntax.Repeat {
			n, _, faults := c.scope.Number(c.Text, count)
			c.report(faults...)
			c.uses = append(c.uses, use{c.scope, n, false, lang.Rising | lang.Falling})
		}
	}
	if !endsClaim || !mustCease(step) {
		return c.relabel(step.Parts[0], false, f) + " " + step.Of(c.Text)
	}
	condition := c.under(lang.Rising|lang.Falling, func() *formula { return c.condition(step.Parts[0].Condition) })
	return fmt.Sprintf("[%s %s then %s]", addCondition(f, condition), step.Of(c.Text), addCondition(f, negation(condition)))
}

// drawn opens the pattern that a step names, and replaces its conditions as relabel does.
func (c *compiler) drawn(step *syntax.Step, f *formula) (*pattern.Pattern, pattern.Options, error) {
	if c.options.Pattern == nil {
		return nil, pattern.Options{}, errors.New("no pattern can be opened here")
	}
	original, err := c.options.Pattern(step.Condition.Text)
	if err != nil {
		return nil, pattern.Options{}, err
	}
	p, own := original.Clone(), original.Parameters()
	o := pattern.Options{Set: maps.Clone(c.options.Set)}
	maps.DeleteFunc(o.Set, func(name, _ string) bool {
		return !slices.ContainsFunc(own, func(p pattern.Parameter) bool { return p.Name == name })
	})

	scope := &lang.Scope{Header: c.scope.Header, Tick: c.scope.Tick, Bind: c.options.Bind, Curves: c.options.Curves, Derived: c.options.Derived}
	c.scopes = append(c.scopes, scope)
	faults, _ := scope.DefineParameters(p.Params, o.Set)
	scope.DefineValues(strings.Trim(c.options.Let+","+p.Let, ", \n"))
	for _, d := range scope.Parameters { // what the guards make of them is not looked into
		c.uses = append(c.uses, use{scope, &lang.Node{Definition: d}, false, lang.Rising | lang.Falling})
	}
	for i, state := range p.States {
		e, err := syntax.Parse(state.Label)
		faults = append(faults, err)
		if e != nil {
			n, more := scope.Condition(state.Label, e, lang.AtMoment)
			faults = append(faults, more...)
			p.States[i].Label = addCondition(f, c.leafFormula(scope, n, step.Range))
		}
	}
	c.reportAt(step.Range, "in this pattern: ", faults...)
	p.Let, p.Measure = "", ""
	return p, o, nil
}

func newAutomaton(p *pattern.Pattern, o pattern.Options, tick signal.Tick, conditions int) (*automaton, error) {
	a := &automaton{header: signal.Header{Tick: tick}, enough: 1}
	indexOf := map[string]int{} // a state with no label has the first condition, which is "anything"
	for i := range conditions {
		a.header.Channels, indexOf[gradeLabel(i)] = append(a.header.Channels, signal.Channel{Name: strconv.Itoa(i)}), i
	}
	for _, state := range p.States {
		a.conditionOf = append(a.conditionOf, indexOf[state.Label])
	}
	program, err := pattern.Compile(p, a.header, o)
	if err != nil {
		return nil, err
	}
	durations := machine.Durations(&program.Automaton)
	a.program, a.plan, a.longest = program, machine.NewPlan(&program.Automaton, durations), forever
	if durations.Hi != zone.Unbounded {
		a.longest = durations.To()
	}
	for _, edge := range program.Edges {
		a.enough++
		for _, bound := range edge.Guard {
			if !bound.Upper {
				a.enough = min(a.enough+max(bound.Limit, 0), signal.MaxTime)
			}
		}
	}
	a.closed, err = a.reverse(false)
	if err == nil {
		a.open, err = a.reverse(true)
	}
	return a, err
}

func (a *automaton) reverse(open bool) (reversed, error) {
	r, err := machine.Reverse(&a.program.Automaton, open)
	conditionOf := make([]int, len(r.Locations))
	for own, location := range r.Locations {
		conditionOf[own] = a.conditionOf[location]
	}
	return reversed{r.Plan, conditionOf}, err
}

// linePattern is [Sentence.Line].
func (c *compiler) linePattern(claim *syntax.Clause) *pattern.Pattern {
	for claim.Keyword != "" {
		claim = claim.Claim
	}
	step := claim.Line
	if step.Kind == syntax.Stay || step.Kind == syntax.Length && step.Most == nil && step.Parts[0].Kind == syntax.Stay || len(c.errors) > 0 {
		return nil
	}
	if step.Kind == syntax.Drawn {
		p, _ := c.options.Pattern(step.Condition.Text) // it has just been opened without an error
		return p
	}
	line, err := pattern.ParseLine(claim.Of(c.Text), c.parameterList())
	if err != nil { // it says something that only a requirement can
		return nil
	}
	line.Pattern.Let = c.options.Let
	return line.Pattern
}
