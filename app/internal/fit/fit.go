// Package fit asks how far a parameter can go before a pattern's last event goes.
//
// A guard gives no margin, so the question is answered by matching again with other
// values. Where the pattern's text shows that the parameter acts one way only,
// bisection finds the limit exactly. Elsewhere a spread of values is tried first, and
// there is a limit only if they show events on one side of it and none on the other.
package fit

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Parameter is one parameter of a pattern, with all the others as they are set.
type Parameter struct {
	Name string
	pattern.Effect

	pattern   *pattern.Pattern
	options   pattern.Options
	threshold *float64
	current   float64
}

// NewParameter fails unless name is a number or a time that the pattern reads.
// The threshold is the least margin of a match, and may be nil.
func NewParameter(p *pattern.Pattern, o pattern.Options, threshold *float64, name string) (Parameter, error) {
	q := Parameter{Name: name, Effect: p.Effect(name, o), pattern: p, options: o, threshold: threshold}
	if !slices.ContainsFunc(p.Parameters(), func(d pattern.Parameter) bool { return d.Name == name }) {
		return q, fmt.Errorf("the pattern has no parameter %q%s", name, listParameters(p))
	}
	for _, set := range slices.Sorted(maps.Keys(o.Set)) {
		p = p.WithParameter(set, o.Set[set])
	}
	switch q.current = valueOf(p, name); {
	case math.IsNaN(q.current):
		return q, fmt.Errorf("%s is neither a number nor a time", name)
	case !q.Loosens && !q.Tightens:
		return q, fmt.Errorf("no condition or guard reads %s, so it changes no event", name)
	}
	return q, nil
}

func listParameters(p *pattern.Pattern) string {
	var names []string
	for _, d := range p.Parameters() {
		names = append(names, d.Name)
	}
	if names == nil {
		return ", nor any other"
	}
	return ": it has " + strings.Join(names, ", ")
}

func valueOf(p *pattern.Pattern, name string) float64 {
	for _, d := range p.Parameters() {
		if d.Name == name {
			return d.Value
		}
	}
	return math.NaN()
}

// OneWay reports whether the pattern's text shows that the parameter acts one way only.
func (q Parameter) OneWay() bool { return q.Loosens != q.Tightens }

// Given is q with another parameter set to the value in text.
func (q Parameter) Given(name, text string) Parameter {
	q.options.Set = maps.Clone(q.options.Set)
	if q.options.Set == nil {
		q.options.Set = map[string]string{}
	}
	q.options.Set[name] = text
	return q
}

func (q Parameter) compile(log *signal.Log, text string) (*pattern.Program, error) {
	return pattern.Compile(q.pattern, log.Header, q.Given(q.Name, text).options)
}

// occurs reports whether the log has any event when the parameter has the value in text.
func (q Parameter) occurs(ctx context.Context, log *signal.Log, text string) (bool, error) {
	program, err := q.compile(log, text)
	if err != nil {
		return false, fmt.Errorf("with %s = %s: %w", q.Name, text, err)
	}
	count, err := q.count(ctx, program, log, 1)
	return count > 0, err
}

// Count is the number of events when the parameter has a value, in seconds for a time.
func (q Parameter) Count(ctx context.Context, log *signal.Log, value float64) (int, error) {
	program, err := q.compile(log, Text(value))
	if err != nil {
		return 0, err
	}
	return q.count(ctx, program, log, math.MaxInt)
}

// count stops early once it has found enough events.
func (q Parameter) count(ctx context.Context, p *pattern.Program, log *signal.Log, enough int) (count int, err error) {
	s, err := survey.New(p, log.Header, survey.Options{Threshold: q.threshold, Unscored: true})
	if err != nil {
		return 0, err
	}
	rows := 0
	for _, channel := range p.Channels() {
		if series, err := log.Series(ctx, channel); err == nil { // the survey will meet an error too
			rows = max(rows, len(series.Stamps))
		}
	}
	// The parts double, so an early event is found at once, and a late one at little extra cost.
	const firstRows = 4096
	for part := max(log.Span.Length()/signal.Time(rows/firstRows+1), 1); part < log.Span.Length() && count < enough; part *= 2 {
		if err := s.Advance(ctx, log, log.Span.From+part); err != nil {
			return 0, err
		}
		events, err := s.Decided(ctx)
		if count += len(events); err != nil {
			return 0, err
		}
	}
	if count >= enough {
		return count, nil
	}
	if err := s.Advance(ctx, log, log.Span.To); err != nil {
		return 0, err
	}
	events, err := s.Finish(ctx)
	return count + len(events), err
}
