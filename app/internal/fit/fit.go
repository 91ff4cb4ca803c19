// Package fit asks how far a parameter can go before a pattern's last event goes.
//
// A guard gives no margin, so the question is answered by matching again with other
// values. Where the pattern's text shows that the parameter acts one way only,
// bisection finds the limit exactly. Elsewhere a spread of values is tried first, and
// there is a limit only if they show events on one side of it and none on the other.
//
// For a requirement, a verdict that is failed or undecided takes the place of the events.
// Its log must be the one that [checker.LogFor] gives.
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
	"zonescope/internal/lang/unit"
)

// Parameter is one parameter of a check, with all the others as they are set.
type Parameter struct {
	Name string
	pattern.Effect

	check   spec.Resolved
	current float64
	// Unit is that of its values, if the pattern gives it one: s for any time.
	Unit string
}

// NewParameter fails unless name is a number or a time that the check reads.
func NewParameter(check *spec.Resolved, name string) (Parameter, error) {
	q := Parameter{Name: name, check: *check, current: valueOf(check.ParameterValues(), name)}
	if q.OfRequirement() { // what loosens it gives fewer failures
		q.Effect = check.Requirement.Effect(name)
		q.Loosens, q.Tightens = q.Tightens, q.Loosens
	} else {
		q.Effect = check.File.Pattern.Effect(name, check.Options())
	}
	for _, d := range check.ParameterValues() {
		if d.Name == name && unit.IsTime(d.Unit) {
			q.Unit = "s"
		} else if d.Name == name {
			q.Unit = d.Unit
		}
	}
	switch names := check.Parameters(); {
	case names == nil:
		return q, fmt.Errorf("the %s has no parameter %q, nor any other", check.Demand.Noun(), name)
	case !slices.Contains(names, name):
		return q, fmt.Errorf("the %s has no parameter %q: it has %s", check.Demand.Noun(), name, strings.Join(names, ", "))
	case math.IsNaN(q.current):
		return q, fmt.Errorf("%s is neither a number nor a time", name)
	case !q.Loosens && !q.Tightens:
		return q, fmt.Errorf("no condition or guard reads %s, so it changes no event", name)
	}
	return q, nil
}

// OfRequirement reports whether the parameter is a requirement's, and not a pattern's.
func (q Parameter) OfRequirement() bool { return q.check.Requirement != nil }

func valueOf(parameters []pattern.Parameter, name string) float64 {
	for _, d := range parameters {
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
func (q Parameter) at(text string) *spec.Resolved {
	return new(q.Given(q.Name, strings.TrimSpace(text+" "+q.Unit)).check)
}

// Count is the number of events, or of failed cases, when the parameter has a value, in seconds for a time.
func (q Parameter) Count(ctx context.Context, log *signal.Log, value float64) (count int, err error) {
	if q.OfRequirement() {
		result, err := q.judge(ctx, log, Text(value), false)
		return result.Failed, err
	}
	running, err := q.start(log, Text(value), log.Span.From)
	if err != nil {
		return 0, err
	}
	err = run(ctx, running, log, log.Span.From, func(events []survey.Event) bool {
		count += len(events)
		return true
	})
	return count, err
}

// start readies the check from a time on, with the value in text for the parameter.
func (q Parameter) start(log *signal.Log, text string, from signal.Time) (*checker.Running, error) {
	running, err := checker.Start(q.at(text), log.Header, survey.Options{Span: signal.Span{From: from, To: log.Span.To}, Unscored: true, Stream: true})
	if problems, ok := errors.AsType[pattern.Problems](err); ok {
		return nil, fmt.Errorf("with %s = %s: %w", q.Name, text, problems) // the value has no place in the file
	}
	return running, err
}

// run takes a check through a log from a time on, and calls step after each part of it, until that returns false.
func run(ctx context.Context, running *checker.Running, log *signal.Log, from signal.Time, step func([]survey.Event) bool) (err error) {
	running.End = log.Span.To
	// The steps double, so an early event is found at once, and a late one at little extra cost.
	const firstRows, mostRows = 1 << 12, 1 << 18
	for rows, until := firstRows, from; until < log.Span.To; rows = min(2*rows, mostRows) {
		until, err = running.After(ctx, log, rows)
		if err != nil {
			return err
		}
		events, err := running.Advance(ctx, log, until)
		if err != nil || !step(events) {
			return err
		}
	}
	events, err := running.Finish(ctx)
	step(events)
	return err
}
