package pattern

import (
	"context"
	"fmt"
	"sync"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/lang/term"
)

// Evaluation makes a channel of an expression such as "abs(v - v_ref)", over a log that
// may grow. The channel has a sample wherever the value changes, and its values are those
// that the pattern's conditions see. Each row is calculated once. It is safe for
// concurrent use.
type Evaluation struct {
	stage       *lang.Stage
	calculation *lang.Calculation

	mutex    sync.Mutex
	gathered signal.Series // by [Evaluation.Extend]
}

// NewEvaluation is ready for the first rows of a log with this header. The expression
// may use p's parameters and named values.
func NewEvaluation(header signal.Header, p *Pattern, o Options, expression string) (*Evaluation, error) {
	c := newCompiler(p, &header, header.Tick, o)
	v, err := c.expression(expression)
	if err != nil {
		return nil, err
	}
	value := c.builder.Value(v)
	if fault := c.builder.TakeFault(); fault != nil {
		return nil, cannotCalculate(expression, fault)
	}
	if len(c.graph.Below([]term.ID{value}, term.Op.Slides)) > 0 && c.checkShape() { // it is read at the labels' stamps too
		c.checkLabels()
		c.labels = c.conditions
	}
	channel := v.Channel()
	channel.Name = expression
	stage := c.builder.NewValueStage(header, c.labelTerms(), value, channel)
	return &Evaluation{stage: stage, calculation: stage.NewCalculation()}, nil
}

// NewEvaluation is [NewEvaluation] with the pattern and the options that p was compiled from.
func (p *Program) NewEvaluation(header signal.Header, expression string) (*Evaluation, error) {
	return NewEvaluation(header, p.pattern, p.options, expression)
}

// Channel describes the result. Its name is the expression.
func (e *Evaluation) Channel() signal.Channel { return e.stage.Header.Channels[0] }

// Sources lists the log's channels that it reads. Callers must not change it.
func (e *Evaluation) Sources() []int { return e.stage.Channels }

// Column is the samples up to a time at least. They need not fit in memory. The log may
// be a longer one at each call, but must keep the rows before the times asked for so far.
// What looks ahead takes each log to be whole, and so starts again with a longer one.
func (e *Evaluation) Column(ctx context.Context, log *signal.Log, until signal.Time) (signal.Column, error) {
	result, err := e.calculation.UpTo(ctx, log, until)
	if err != nil {
		return signal.Column{}, err
	}
	return result.Columns[0], nil
}

// columnSoFar is [Evaluation.Column] for a log that is still growing. It stops just after
// the last stamp, since the next row may come before the end that the log has guessed.
// What looks ahead stops earlier.
func (e *Evaluation) columnSoFar(ctx context.Context, log *signal.Log) (signal.Column, error) {
	last := log.Span.From
	for _, channel := range e.stage.Channels {
		column, err := log.Column(ctx, channel)
		if err != nil {
			return signal.Column{}, err
		}
		if n := len(column.Chunks); n > 0 {
			last = max(last, column.Chunks[n-1].Last)
		}
	}
	column, _, err := e.SoFar(ctx, log, last+1)
	return column, err
}

// SoFar is [Evaluation.Column] for a log that may grow, and whose rows before known are
// final. It says how far the column reaches, which is less if the expression looks ahead.
func (e *Evaluation) SoFar(ctx context.Context, log *signal.Log, known signal.Time) (signal.Column, signal.Time, error) {
	result, err := e.calculation.SoFar(ctx, log, known, known)
	if err != nil {
		return signal.Column{}, 0, err
	}
	return result.Columns[0], result.Until, nil
}

// Extend is columnSoFar, gathered in memory. Later calls only append to the series.
func (e *Evaluation) Extend(ctx context.Context, log *signal.Log) (signal.Series, signal.Channel, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	column, err := e.columnSoFar(ctx, log)
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	all := &e.gathered
	for _, chunk := range column.Chunks {
		if known := len(all.Stamps) - chunk.Offset; known < chunk.Len {
			part, err := chunk.Read()
			if err != nil {
				return signal.Series{}, signal.Channel{}, err
			}
			all.Stamps, all.Values = append(all.Stamps, part.Stamps[known:]...), append(all.Values, part.Values[known:]...)
		}
	}
	all.Words = column.Words
	return *all, e.Channel(), nil
}

// Evaluate is the [Evaluation] of an expression over a whole log, gathered in memory.
func Evaluate(ctx context.Context, log *signal.Log, p *Pattern, o Options, expression string) (signal.Series, signal.Channel, error) {
	e, err := NewEvaluation(log.Header, p, o, expression)
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	column, err := e.Column(ctx, log, log.Span.To)
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	series, err := column.Series(ctx, signal.Always)
	return series, e.Channel(), err
}

// Evaluate is [Evaluate] with the pattern and the options that p was compiled from.
// The log is of the kind that p was compiled for, also if p is [Program.Plain].
func (p *Program) Evaluate(ctx context.Context, log *signal.Log, expression string) (signal.Series, signal.Channel, error) {
	return Evaluate(ctx, log, p.pattern, p.options, expression)
}

// expression checks a value that is no part of the pattern.
func (t *tree) expression(text string) (*lang.Node, error) {
	t.checkParameters()
	if t.errors > 0 {
		return nil, t.problems.Errors()
	}
	t.checkNamedValues() // a faulty one matters only if it is used
	e, err := syntax.Parse(text)
	switch {
	case t.scope.Lookup(lang.NamedValue, text) != nil: // a list of channels has no backquotes
		e = &syntax.Expr{Op: syntax.Channel, Text: text}
	case err != nil:
		return nil, cannotCalculate(text, err)
	case e == nil:
		return nil, cannotCalculate(text, syntax.Range{}.Errorf("the expression is empty"))
	}
	value, faults := t.scope.Value(text, e, lang.AtMoment)
	if len(faults) > 0 {
		return nil, cannotCalculate(text, faults[0])
	}
	return value, nil
}

func cannotCalculate(expression string, fault *syntax.Error) error {
	return fmt.Errorf("cannot calculate %q: %w", expression, fault)
}
