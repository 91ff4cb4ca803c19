// Package learn makes a small, readable pattern from examples in a log.
//
// The log is read on an even grid, in the channels that do something in the first
// example (grid.go). Then there are four steps.
//
//  1. Correlation finds the places that look like the example, at any length and height within
//     reason, and their mean is taken as the shape (search.go). A distance cannot be read or
//     edited, so it only says what the pattern should find.
//  2. The shape is cut into straight pieces, and those that rise or fall are its moves (moves.go).
//     The most distinctive get a state that holds for a moment: "the signal has just risen by 3". The
//     states between say how long the next move may take. Flags and texts begin a new state where they
//     change (model.go). Each state gets bounds on how the signal may change in it (bounds.go).
//  3. All bounds give way in proportion to one tolerance, so each place in the log needs some least
//     tolerance to match (need.go). Only the bounds that tell the places of step 1 from the rest
//     are switched on, and the tolerance is put between the two (calibrate.go, fit.go).
//  4. The other examples move single bounds (teach.go). The pattern is written (write.go), and the
//     matcher confirms it on every example.
package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// MaxExamples is the most examples of each kind.
const MaxExamples = 200

// Examples are stretches of one log.
type Examples struct {
	// Like are to be found. The first gives the pattern its shape; the others may be events of an earlier pattern.
	Like []signal.Span
	// Unlike are not to be found.
	Unlike []signal.Span
	// Channels are those that the pattern may use, by their index. Nil is all.
	Channels []int
}

// ConflictError says that no pattern of this kind suits two of the examples.
type ConflictError struct {
	// Like is a right example. Unlike is a wrong one that cannot be told from it
	// or, with BothRight, a right one that has another shape.
	Like, Unlike signal.Span
	BothRight    bool
	Tick         signal.Tick
}

func (e *ConflictError) Error() string {
	if e.BothRight {
		return fmt.Sprintf("the right examples at %s and at %s differ too much for one pattern: leave one out, and learn a second pattern from it",
			describe(e.Tick, e.Like), describe(e.Tick, e.Unlike))
	}
	return fmt.Sprintf("the wrong example at %s cannot be told from the right one at %s: leave one out, or add a channel in which they differ",
		describe(e.Tick, e.Unlike), describe(e.Tick, e.Like))
}

func describe(tick signal.Tick, s signal.Span) string {
	return tick.Format(s.From) + ".." + tick.Format(s.To) + " s"
}

// Learn makes a pattern of at most eight states that has an event at each of
// e.Like and at none of e.Unlike. If it finds none, the error is a [*ConflictError].
func Learn(ctx context.Context, log *signal.Log, e Examples) (*pattern.Pattern, error) {
	e, err := e.within(log)
	if err != nil {
		return nil, err
	}
	p, err := e.learn(ctx, log, true)
	if err != nil && ctx.Err() == nil {
		// The example may be unlike its lookalikes in just the way that the other examples are about.
		p, err = e.learn(ctx, log, false)
	}
	return p, err
}

// learn takes the shape from the first example or, with average, from the mean of all that looks like it.
func (e Examples) learn(ctx context.Context, log *signal.Log, average bool) (_ *pattern.Pattern, err error) {
	r := &reading{ctx: ctx}
	defer func() { err = cmp.Or(r.err, err) }()
	g, err := newGrid(r, log, e.Like[0], e.Channels)
	if err != nil {
		return nil, err
	}
	selected := g.trimmed(e.Like[0])
	if selected != e.Like[0] {
		if closer, err := newGrid(r, log, selected, e.Channels); err == nil {
			g = closer
		}
	}
	example := g.cells(selected)
	sample := g.sample(example)
	typical, found, err := g.search(ctx, example, sample, average)
	if err != nil {
		return nil, err
	}
	g.adopt(typical, found)
	l := newTraining(g.fit(ctx, typical, found, sample), e, found)
	if err := l.teach(ctx); err != nil {
		return nil, err
	}
	if r.err != nil {
		return nil, r.err
	}
	return l.confirm(ctx, log)
}

// within clips the examples to the log, and checks them.
func (e Examples) within(log *signal.Log) (Examples, error) {
	switch {
	case len(e.Like) == 0:
		return e, errors.New("there is no example to learn from: select a stretch of the log")
	case max(len(e.Like), len(e.Unlike)) > MaxExamples:
		return e, fmt.Errorf("there are more than the limit of %d right or wrong examples", MaxExamples)
	}
	e.Like, e.Unlike = slices.Clone(e.Like), slices.Clone(e.Unlike)
	for _, spans := range [][]signal.Span{e.Like, e.Unlike} {
		for i, span := range spans {
			spans[i] = span.Clip(log.Span)
			if spans[i].Length() <= 0 {
				return e, fmt.Errorf("the example at %s is empty or outside the log, which covers %s", describe(log.Tick, span), describe(log.Tick, log.Span))
			}
		}
	}
	return e, nil
}

// confirm writes the pattern, and has the matcher confirm it on the examples. The grid
// sees fewer rows than the matcher and rounds times, so the tolerance may need a nudge.
func (l *training) confirm(ctx context.Context, log *signal.Log) (*pattern.Pattern, error) {
	const nudge, tries = 0.02, 25
	var missed, taken *example
	for range tries {
		p := l.write(l.like[0].span)
		program, err := pattern.Compile(p, log.Header, pattern.Options{})
		if err != nil {
			return nil, err
		}
		miss, err := l.firstWith(ctx, program, log, l.like, false)
		if err != nil {
			return nil, err
		}
		take, err := l.firstWith(ctx, program, log, l.unlike, true)
		switch {
		case err != nil:
			return nil, err
		case miss == nil && take == nil:
			return p, nil
		case miss != nil:
			missed, l.tolerance = miss, l.tolerance+nudge
		}
		if take != nil {
			taken, l.tolerance = take, l.tolerance-nudge
		}
		if missed != nil && taken != nil || l.tolerance < 0 {
			break
		}
	}
	switch {
	case taken != nil:
		return nil, l.conflict(cmp.Or(missed, l.like[0]), taken, false)
	case missed != l.like[0]:
		return nil, l.conflict(l.like[0], missed, true)
	}
	return nil, fmt.Errorf("no pattern of this kind fits the example at %s: select a stretch with more rows in it", describe(log.Tick, missed.span))
}

// firstWith is the first of some examples that has an event or, if found is false, that has none.
func (l *training) firstWith(ctx context.Context, program *pattern.Program, log *signal.Log, examples []*example, found bool) (*example, error) {
	for _, e := range examples {
		near := *log
		near.Span = e.around.Clip(log.Span)
		events, err := survey.Events(ctx, program, &near, survey.EventOptions{})
		if err != nil {
			return nil, err
		}
		isIt := func(event survey.Event) bool {
			return 2*event.Span.Clip(e.span).Length() >= min(event.Length(), e.span.Length())
		}
		if slices.ContainsFunc(events, isIt) == found {
			return e, nil
		}
	}
	return nil, nil
}
