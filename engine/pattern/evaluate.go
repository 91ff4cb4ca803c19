package pattern

import (
	"context"
	"fmt"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

// Evaluate makes a channel of an expression such as "abs(v - v_ref)", which may
// use p's parameters and named values. The series has a sample wherever the value
// changes, and its values are those that p's conditions see.
func Evaluate(ctx context.Context, log *signal.Log, p *Pattern, o Options, expression string) (signal.Series, signal.Channel, error) {
	c := newCompiler(p, &log.Header, log.Tick, o)
	v, err := c.expression(expression)
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	wanted := []term.ID{v.term}
	var sampled []term.ID
	if len(c.graph.Below(wanted, term.Op.Slides)) > 0 && c.checkShape() {
		for state := range p.States { // a faulty label only adds no stamps
			c.labels = append(c.labels, c.label(state))
		}
		sampled = c.graph.Below(c.labelTerms(), isChannel)
	}
	c.link(sampled, wanted)

	var series signal.Series
	machine := c.graph.Compile(c.Tick, wanted, c.columns, nil).NewMachine()
	err = c.plainRows(ctx, log, log.Span, func(row *signal.Row) bool {
		machine.Enter(row)
		appendChange(&series, row.From, machine.Registers[v.term])
		return true
	})
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	if v.kind == signal.Text {
		series.Words = machine.Words()
	}
	return series, signal.Channel{Name: expression, Unit: v.unit, Kind: v.kind}, nil
}

// Evaluate is [Evaluate] with the pattern and the options that p was compiled from.
// The log is of the kind that p was compiled for, also if p is [Program.Plain].
func (p *Program) Evaluate(ctx context.Context, log *signal.Log, expression string) (signal.Series, signal.Channel, error) {
	return Evaluate(ctx, log, p.pattern, p.options, expression)
}

func (c *compiler) expression(text string) (value, error) {
	if c.defineParameters(); len(c.problems) > 0 {
		return value{}, c.problems
	}
	c.defineNamedValues() // a faulty one matters only if it is used
	c.errors = 0
	s := &scope{compiler: c, text: text}
	var v value
	e, err := syntax.Parse(text)
	if c.named[text] != nil { // a list of channels has no backquotes
		e, err = &syntax.Expr{Op: syntax.Channel, Text: text}, nil
	}
	if e != nil {
		v, err = s.value(e)
	} else if err == nil {
		err = syntax.Range{}.Errorf("the expression is empty")
	}
	if faults := s.faultsWith(err); len(faults) > 0 {
		return v, fmt.Errorf("cannot calculate %q: %w", text, faults[0])
	}
	return v, nil
}
