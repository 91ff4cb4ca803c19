package match

import (
	"context"
	"fmt"

	"zonescope/engine/internal/search"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Score is the exact score of a stretch of the log, with a best run.
func Score(ctx context.Context, p *pattern.Program, log *signal.Log, stretch signal.Span, o Options) (*Verdict, error) {
	if stretch.From >= stretch.To || stretch.From < log.Span.From || stretch.To > log.Span.To {
		at := log.Tick.Format
		return nil, fmt.Errorf("there is no stretch from %s s to %s s: it must end after it starts, within the log's %s s to %s s",
			at(stretch.From), at(stretch.To), at(log.Span.From), at(log.Span.To))
	}
	// The search reads ahead, which must not have the terms calculated to the log's end.
	p, log, err := p.PlainOver(ctx, log, stretch.To)
	if err != nil {
		return nil, err
	}
	searcher, query := search.New(p, log, zone.Always), search.Exactly(stretch)
	var best *search.Found
	if o.Semiring.Totals() {
		best, err = searcher.BestTotal(ctx, query, o.Semiring)
	} else {
		best, err = searcher.BestMargin(ctx, query, search.AnyMargin)
	}
	if err != nil {
		return nil, err
	}
	if best != nil {
		return VerdictOf(best, o.Semiring), nil
	}
	d := diagnosis{p, log, &Verdict{Semiring: o.Semiring, Stretch: stretch, Score: o.Semiring.Zero()}}
	if err := d.explainNoRun(ctx); err != nil {
		return nil, err
	}
	return d.Verdict, nil
}

// VerdictOf is the verdict on a run that the engine's own search has found, or
// nil for no run. Other programs use [Score].
func VerdictOf(found *search.Found, s pattern.Semiring) *Verdict {
	if found == nil {
		return nil
	}
	v := &Verdict{Semiring: s, Stretch: found.Stretch(), Loop: found.Loop, Limit: (*Limit)(found.Limit)}
	score := func(total float64) float64 { return total }
	switch {
	case s == pattern.SupInf:
		score = search.Margin
	case s == pattern.Boolean && found.Weight < 0:
		v.Score, v.NoRun = s.Zero(), Missed
		return v
	case s == pattern.Boolean:
		v.Limit, score = nil, func(float64) float64 { return s.One() }
	}
	v.Score, v.Run = score(found.Weight), make([]Stay, len(found.Stays))
	for i, stay := range found.Stays {
		stay.Weight = score(stay.Weight)
		v.Run[i] = Stay(stay)
	}
	return v
}
