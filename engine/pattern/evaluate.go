package pattern

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/pattern/internal/term"
	"zonescope/engine/signal"
)

// Evaluate makes a channel of an expression such as "abs(v - v_ref)", which may
// use p's parameters and named values. The series has a sample wherever the value
// changes, and its values are those that p's conditions see.
func Evaluate(ctx context.Context, log *signal.Log, p *Pattern, o Options, expression string) (signal.Series, signal.Channel, error) {
	e, err := NewEvaluation(log.Header, p, o, expression)
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	return e.upTo(ctx, log, log.Span.To)
}

// Evaluation is [Evaluate] for a log that grows: each row is calculated once. It is safe for concurrent use.
type Evaluation struct {
	program *Program
	channel signal.Channel
	result  term.ID

	mutex   sync.Mutex
	terms   *Terms
	machine *term.Machine
	reached signal.Time
	series  signal.Series
}

// NewEvaluation is ready for the first rows of a log with this header.
func NewEvaluation(header signal.Header, p *Pattern, o Options, expression string) (*Evaluation, error) {
	c := newCompiler(p, &header, header.Tick, o)
	v, err := c.expression(expression)
	if err != nil {
		return nil, err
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
	return &Evaluation{
		program: c.Program, channel: signal.Channel{Name: expression, Unit: v.unit, Kind: v.kind}, result: v.term,
		terms: c.NewTerms(), machine: c.graph.Compile(c.Tick, wanted, c.columns, nil).NewMachine(), reached: -signal.MaxTime,
	}, nil
}

// Extend takes in the rows that the log has gained, and gives the series so far,
// to which later calls only append. It stops just after the last stamp, since the
// next row may come before the end that the log has guessed.
func (e *Evaluation) Extend(ctx context.Context, log *signal.Log) (signal.Series, signal.Channel, error) {
	end := log.Span.From
	for _, channel := range e.program.channels {
		series, err := log.Series(ctx, channel)
		if err != nil {
			return signal.Series{}, signal.Channel{}, err
		}
		if n := len(series.Stamps); n > 0 {
			end = max(end, series.Stamps[n-1])
		}
	}
	return e.upTo(ctx, log, end+1)
}

func (e *Evaluation) upTo(ctx context.Context, log *signal.Log, end signal.Time) (signal.Series, signal.Channel, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.series.Stamps == nil {
		if err := e.reserve(ctx, log); err != nil {
			return signal.Series{}, signal.Channel{}, err
		}
	}
	record := func(row *signal.Row) bool {
		e.machine.Enter(row)
		appendChange(&e.series, row.From, e.machine.Registers[e.result])
		e.reached = row.To
		return true
	}
	err := eachRow(ctx, log, e.program.channels, signal.Span{From: e.reached, To: end}, func(row *signal.Row) bool { return e.terms.Feed(row, record) })
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	if e.channel.Kind == signal.Text {
		e.series.Words = slices.Clone(e.machine.Words())
	}
	return e.series, e.channel, nil
}

// reserve makes room for a sample at every row of the densest channel. Growing to
// that size step by step would leave as much again as garbage.
func (e *Evaluation) reserve(ctx context.Context, log *signal.Log) error {
	for _, channel := range e.program.channels {
		series, err := log.Series(ctx, channel)
		if err != nil {
			return err
		}
		rows := len(series.Stamps)
		e.series.Stamps, e.series.Values = slices.Grow(e.series.Stamps, rows), slices.Grow(e.series.Values, rows)
	}
	return nil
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
