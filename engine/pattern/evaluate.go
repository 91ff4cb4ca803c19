package pattern

import (
	"context"
	"fmt"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/signal"
)

// Evaluate makes a channel of an expression such as "abs(v - v_ref)", which may
// use p's parameters. The series has a sample wherever the value changes.
func Evaluate(ctx context.Context, log *signal.Log, p *Pattern, o Options, expression string) (signal.Series, signal.Channel, error) {
	c := newCompiler(p, &log.Header, log.Tick, o)
	v, err := c.expression(expression)
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	var series signal.Series
	cutter := c.NewCutter(SupInf)
	err = c.cut(ctx, log, log.Span, cutter, func(piece *Piece) bool {
		x, n := cutter.registers[v.term], len(series.Values)
		if n == 0 || differ(x, series.Values[n-1]) {
			series.Stamps, series.Values = append(series.Stamps, piece.From), append(series.Values, x)
		}
		return true
	})
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	if v.kind == signal.Text {
		series.Words = cutter.words.list
	}
	return series, signal.Channel{Name: expression, Unit: v.unit, Kind: v.kind}, nil
}

func (c *compiler) expression(text string) (value, error) {
	if c.defineParameters(); len(c.problems) > 0 {
		return value{}, c.problems
	}
	var v value
	e, err := syntax.Parse(text)
	if e != nil {
		v, err = c.value(e)
	} else if err == nil {
		err = syntax.Range{}.Errorf("the expression is empty")
	}
	if err != nil {
		return v, fmt.Errorf("cannot calculate %q: %w", text, err)
	}
	return v, nil
}
