// Package fit asks how far a parameter can go before a pattern's last event goes.
//
// A guard gives no margin, so the question is answered by matching again with other
// values. Where the pattern's text shows that the parameter acts one way only,
// bisection finds the limit exactly. Elsewhere a spread of values is tried first, and
// there is a limit only if they show events on one side of it and none on the other.
package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Parameter is one parameter of a pattern, with all the others as they are set.
type Parameter struct {
	Name string
	pattern.Effect

	check   spec.Resolved
	current float64
}

// NewParameter fails unless name is a number or a time that the check's pattern reads.
func NewParameter(check *spec.Resolved, name string) (Parameter, error) {
	q := Parameter{Name: name, Effect: check.File.Pattern.Effect(name, check.Options()), check: *check, current: valueOf(check.Applied(), name)}
	switch names := check.Parameters(); {
	case names == nil:
		return q, fmt.Errorf("the pattern has no parameter %q, nor any other", name)
	case !slices.Contains(names, name):
		return q, fmt.Errorf("the pattern has no parameter %q: it has %s", name, strings.Join(names, ", "))
	case math.IsNaN(q.current):
		return q, fmt.Errorf("%s is neither a number nor a time", name)
	case !q.Loosens && !q.Tightens:
		return q, fmt.Errorf("no condition or guard reads %s, so it changes no event", name)
	}
	return q, nil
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
	q.check.Settings = q.check.With(spec.Settings{Set: map[string]string{name: text}})
	return q
}

// at is the check when the parameter has the value in text.
func (q Parameter) at(text string) *spec.Resolved { return new(q.Given(q.Name, text).check) }

// start starts to look for events with the parameter at the value in text.
func (q Parameter) start(log *signal.Log, text string) (*checker.Running, error) {
	search, err := checker.Start(q.at(text), log.Header, survey.Options{Unscored: true, Stream: true})
	if problems, ok := errors.AsType[pattern.Problems](err); ok {
		err = fmt.Errorf("with %s = %s: %w", q.Name, text, problems) // the value has no place in the file
	}
	return search, err
}

// Count is the number of events when the parameter has a value, in seconds for a time.
func (q Parameter) Count(ctx context.Context, log *signal.Log, value float64) (int, error) {
	return q.count(ctx, log, Text(value), math.MaxInt)
}

// occurs reports whether the log has any event when the parameter has the value in text.
func (q Parameter) occurs(ctx context.Context, log *signal.Log, text string) (bool, error) {
	count, err := q.count(ctx, log, text, 1)
	return count > 0, err
}

// count stops early once it has found enough events.
func (q Parameter) count(ctx context.Context, log *signal.Log, text string, enough int) (count int, err error) {
	search, err := q.start(log, text)
	if err != nil {
		return 0, err
	}
	// The steps double, so an early event is found at once, and a late one at little extra cost.
	const firstRows, mostRows = 1 << 12, 1 << 18
	for rows, until := firstRows, log.Span.From; until < log.Span.To; rows = min(2*rows, mostRows) {
		until, err = search.After(ctx, log, rows)
		if err != nil {
			return 0, err
		}
		events, err := search.Advance(ctx, log, until)
		count += len(events)
		if err != nil || count >= enough {
			return count, err
		}
	}
	events, err := search.Finish(ctx)
	return count + len(events), err
}
