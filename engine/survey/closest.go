package survey

import (
	"context"
	"errors"
	"math"

	"zonescope/engine/internal/search"
	"zonescope/engine/internal/zone"
	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// closest is the stretch with the best worst margin, among those that start before from.
type closest struct {
	from    signal.Time
	verdict *match.Verdict
	grade   float64
	// err says that the search was too complex. It has been given up, so that the
	// search for events can go on.
	err error
}

// search takes in the stretches that start before until and end by end.
func (c *closest) search(ctx context.Context, s *subject, until, end signal.Time) error {
	starts, floor := signal.Span{From: c.from, To: until}, search.AnyMargin
	c.from = max(c.from, until)
	if starts.Length() <= 0 || c.err != nil {
		return nil
	}
	if c.verdict != nil {
		floor = math.Nextafter(c.grade, math.Inf(1))
	}
	query := search.Query{Starts: []zone.Range{zone.During(starts)}, Ends: zone.Until(end)}
	found, err := search.New(s.program, s.log, zone.Always).BestMargin(ctx, query, floor)
	if found != nil && err == nil {
		c.grade, c.verdict = found.Weight, match.VerdictOf(found, pattern.SupInf)
	}
	if errors.Is(err, match.ErrTooComplex) {
		c.verdict, c.err, c.from = nil, err, signal.MaxTime
		return nil
	}
	return err
}
