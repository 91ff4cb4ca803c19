package survey

import (
	"context"
	"errors"
	"math"

	"zonescope/engine/internal/search"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// closest is the stretch with the best worst margin, so far.
type closest struct {
	from    signal.Time // no earlier start can give a closer one
	verdict *match.Verdict
	grade   float64
	// err says that the search was too complex. It has been given up, so that the
	// search for events can go on.
	err error
}

// floor is the least grade that would be closer.
func (c *closest) floor() float64 {
	if c.verdict == nil {
		return search.AnyMargin
	}
	return math.Nextafter(c.grade, math.Inf(1))
}

// advance takes in the stretches that end by a time, and moves from on to the first
// start that may yet give a closer one.
func (c *closest) advance(ctx context.Context, s *subject, end signal.Time) error {
	if err := c.search(ctx, s, end); err != nil || c.err != nil {
		return err
	}
	track, err := machine.Cut(ctx, s.program, s.log, signal.Span{From: max(c.from, end-s.longest), To: end}, c.floor())
	if err != nil {
		return err
	}
	open, err := s.openStarts(ctx, track)
	c.from = end
	if len(open) > 0 {
		c.from = open[0].From()
	}
	return c.giveUpOn(err)
}

// giveUpOn keeps an error that says that the search is too complex, and passes any other on.
func (c *closest) giveUpOn(err error) error {
	if !errors.Is(err, match.ErrTooComplex) {
		return err
	}
	c.verdict, c.err, c.from = nil, err, signal.MaxTime
	return nil
}

// search takes in the stretches that end by a time.
func (c *closest) search(ctx context.Context, s *subject, end signal.Time) error {
	starts := signal.Span{From: c.from, To: end}
	if starts.Length() <= 0 {
		return nil
	}
	query := search.Query{Starts: []zone.Range{zone.During(starts)}, Ends: zone.Until(end)}
	found, err := search.New(s.program, s.log, zone.Always).BestMargin(ctx, query, c.floor())
	if found != nil && err == nil {
		c.grade, c.verdict = found.Weight, match.VerdictOf(found, pattern.SupInf)
	}
	return c.giveUpOn(err)
}
