package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// Side is where, seen from a limit, the values with events lie.
type Side string

// The sides. It is Unknown where the values that were tried all gave the same answer.
const (
	Unknown Side = ""
	Below   Side = "below"
	Above   Side = "above"
)

// Limit is the value of a parameter at which the last event goes.
type Limit struct {
	Events Side
	// Never and Always say that there is no limit: no value gives an event, or every value does.
	Never, Always bool
	// Value is in seconds for a time, and Text is its exact decimal.
	Value float64
	Text  string
	// Inclusive says that there is still an event at the value itself.
	Inclusive bool
	// Untested says that the log has no case of a requirement, at any value that was tried.
	Untested bool
	// Undecided counts the cases of a requirement that the nearest value that passes leaves undecided.
	Undecided int

	inside string // the nearest value that has an event
}

// Exists reports whether the limit has a value.
func (l Limit) Exists() bool { return !l.Never && !l.Always }

// BothWaysError says that a parameter does not act one way only.
type BothWaysError struct{ Name, Evidence string }

func (e *BothWaysError) Error() string {
	return fmt.Sprintf("%s does not act one way only, so it has no limit: %s", e.Name, e.Evidence)
}

// Limit finds the parameter's limit on one log. Progress, if not nil, takes the share done.
func (q Parameter) Limit(ctx context.Context, log *signal.Log, progress func(float64)) (Limit, error) {
	s := &search{Parameter: q, scale: q.scale(log), log: log, from: log.Span.From, progress: progress, undecided: map[int64]int{}}
	if err := s.try(ctx, s.first, s.last); err != nil {
		return Limit{}, err
	}
	if !q.OneWay() {
		reach, err := q.Reach(ctx, log)
		if err != nil {
			return Limit{}, err
		}
		if err := s.tryValues(ctx, slices.Concat(reach.Steps(spreadSteps), s.multiples())); err != nil {
			return Limit{}, err
		}
	}
	for {
		i := s.change(0)
		if i < 0 {
			return Limit{Events: q.side(), Never: !s.trials[0].occurs, Always: s.trials[0].occurs, Untested: q.OfRequirement() && !s.tested}, nil
		}
		lo, hi := s.trials[i], s.trials[i+1]
		if lo.position+1 == hi.position {
			return s.confirm(ctx, lo, hi)
		}
		if err := s.try(ctx, between(lo.position, hi.position)); err != nil {
			return Limit{}, err
		}
	}
}

// between is the middle of two positions, whose sum might overflow.
func between(a, b int64) int64 { return a>>1 + b>>1 + a&b&1 }

// spreadSteps is the number of even steps in which a range is tried.
const spreadSteps = 24

func (q Parameter) side() Side {
	switch {
	case !q.OneWay():
		return Unknown
	case q.Loosens:
		return Above
	}
	return Below
}

// A search holds what is known of one parameter on one log.
type search struct {
	Parameter
	scale
	log      *signal.Log
	from     signal.Time // no later trial has a match that starts earlier
	trials   []trial     // by position
	progress func(float64)

	// Of a requirement: whether any trial had a case, and the undecided cases of each that passed.
	tested    bool
	undecided map[int64]int
}

type trial struct {
	position int64
	occurs   bool
}

func (s *search) mostTrials() int {
	const bisection = 2 + 64 // both ends, and a trial for each bit
	if s.OneWay() {
		return bisection
	}
	return bisection + 2*spreadSteps + len(s.multiples())
}

// multiples lie round the value that the user chose, from a thousandth to a thousand times it.
func (s *search) multiples() (values []float64) {
	for factor := 1e-3; factor < 2e3; factor *= 10 {
		size := Rounded(cmp.Or(math.Abs(s.current), 1) * factor)
		values = append(values, size, 3*size, -size)
	}
	return values
}

func (s *search) tryValues(ctx context.Context, values []float64) error {
	for _, value := range values {
		if err := s.try(ctx, min(max(s.position(value), s.first), s.last)); err != nil {
			return err
		}
	}
	return nil
}

// try fails as soon as the trials show that events come and go more than once.
func (s *search) try(ctx context.Context, positions ...int64) error {
	for _, position := range positions {
		i, known := slices.BinarySearchFunc(s.trials, position, func(t trial, p int64) int { return cmp.Compare(t.position, p) })
		if known {
			continue
		}
		occurs, err := s.occurs(ctx, position)
		if err != nil {
			return err
		}
		s.trials = slices.Insert(s.trials, i, trial{position, occurs})
		if s.progress != nil {
			s.progress(float64(len(s.trials)) / float64(s.mostTrials()))
		}
		if first := s.change(0); first >= 0 && s.change(first+1) >= 0 {
			return s.bothWays(s.trials[first+1])
		}
	}
	return nil
}

// occurs reports whether the log has any event with the value at a position.
//
// Bisection goes on only with stricter values than one that has events. If the parameter
// acts one way, their matches are among this one's, so the rows before its first event
// need no second look. The shortest events do not cover all matches, and give no such bound.
func (s *search) occurs(ctx context.Context, position int64) (occurs bool, err error) {
	if s.OfRequirement() {
		return s.misses(ctx, position)
	}
	running, err := s.start(s.log, s.text(position), s.from)
	if err != nil {
		return false, err
	}
	// On a noisy log one event may last to the end, so the first steps also look at those
	// under way. That reads all the rows that are still open, which later steps could not afford.
	const earlySteps = 4
	var steps int
	var lookErr error
	err = run(ctx, running, s.log, s.from, func(events []survey.Event) bool {
		steps++
		if len(events) > 0 && s.OneWay() && s.check.Applied().Events != pattern.Shortest {
			s.from = events[0].From
		}
		if len(events) == 0 && steps <= earlySteps {
			events, lookErr = running.Survey.UnderWay(ctx)
		}
		occurs = len(events) > 0
		return !occurs && lookErr == nil
	})
	return occurs, cmp.Or(err, lookErr)
}

// change is the first trial, from an index on, whose answer differs from the next one's, or -1.
func (s *search) change(from int) int {
	for i := from; i+1 < len(s.trials); i++ {
		if s.trials[i].occurs != s.trials[i+1].occurs {
			return i
		}
	}
	return -1
}

func (s *search) bothWays(middle trial) error {
	evidence := "there is no event at %s, but there are some at lower and at higher values"
	if middle.occurs {
		evidence = "there are events at %s, and they go both when it is lowered and when it is raised"
	}
	if s.OfRequirement() {
		evidence = "the log passes at %s, but at neither a lower nor a higher value"
		if middle.occurs {
			evidence = "the log does not pass at %s, but it does at a lower and at a higher value"
		}
	}
	value := Text(Rounded(s.value(middle.position)))
	if s.time {
		value += " s"
	}
	return &BothWaysError{s.Name, fmt.Sprintf(evidence, value)}
}

// confirm makes a limit of two neighbours with different answers. Unless the
// parameter is known to act one way, it first tries more values on both sides.
func (s *search) confirm(ctx context.Context, lo, hi trial) (Limit, error) {
	if !s.OneWay() {
		value := s.value(lo.position)
		if err := s.tryValues(ctx, Range{value / 8, 2 * value}.Steps(spreadSteps)); err != nil {
			return Limit{}, err
		}
	}
	limit := Limit{Events: Above}
	with, without := hi, lo
	if lo.occurs {
		limit.Events, with, without = Below, lo, hi
	}
	chosen := s.reported(with, without)
	limit.inside, limit.Undecided = s.text(with.position), s.undecided[without.position]
	limit.Value, limit.Text, limit.Inclusive = s.value(chosen.position), s.text(chosen.position), chosen.occurs
	return limit, nil
}

// reported picks which of two neighbouring values to give as the limit: the one with an
// event, or the one without. For a strict comparison it is the one without. Otherwise it is
// the one with, unless the other is far rounder, as 3 s is beside 2.999999999 s. That
// happens because a state must last at least a tick. For a requirement it is the one that
// passes, unless the other is far rounder.
func (s *search) reported(with, without trial) trial {
	a, b := s.digits(with.position), s.digits(without.position)
	switch {
	case s.OfRequirement() && (a < b-2 || a == 0 && !s.time):
		return with
	case s.OfRequirement():
		return without
	case s.Strict && (s.time || a >= b-1): // of floats, rounding can make the included one the round one
		return without
	case b < a-2, b == 0 && !s.time:
		return without
	}
	return with
}

// Overall is the limit of a campaign: the value at which the last event of all its logs goes.
func (q Parameter) Overall(limits []Limit) (Limit, error) {
	if len(limits) > 0 && !slices.ContainsFunc(limits, func(l Limit) bool { return !l.Untested }) {
		return Limit{}, errors.New("no log tests the requirement, so there is nothing to fit")
	}
	overall := Limit{Never: true}
	var side Side
	for _, limit := range limits {
		side = cmp.Or(side, limit.Events)
		if limit.Events != Unknown && limit.Events != side {
			return Limit{}, &BothWaysError{q.Name, "on some logs the events go when it is raised, and on others when it is lowered"}
		}
		if limit.beyond(overall) {
			overall = limit
		}
	}
	overall.Events = side
	return overall, nil
}

// beyond reports whether l has events at some value at which other has none.
func (l Limit) beyond(other Limit) bool {
	switch {
	case l.Never || other.Always:
		return false
	case l.Always || other.Never:
		return true
	case l.Value == other.Value:
		return l.Inclusive
	}
	return (l.Value > other.Value) == (l.Events == Below)
}
