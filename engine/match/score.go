package match

import (
	"context"
	"fmt"
	"math"

	"zonescope/engine/internal/search"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Score is the exact score of a stretch of the log, with a best run.
func Score(ctx context.Context, p *pattern.Program, log *signal.Log, stretch signal.Span, o Options) (*Verdict, error) {
	if stretch.From >= stretch.To || stretch.From < log.Span.From || stretch.To > log.Span.To {
		at := log.Tick.Format
		return nil, fmt.Errorf("there is no stretch from %s s to %s s: it must end after it starts, within the log's %s s to %s s",
			at(stretch.From), at(stretch.To), at(log.Span.From), at(log.Span.To))
	}
	s := scorer{p, log, &Verdict{Semiring: o.Semiring, Stretch: stretch, Score: o.Semiring.Zero()}}
	if err := s.score(ctx); err != nil {
		return nil, err
	}
	return s.Verdict, nil
}

// scorer fills in a verdict.
type scorer struct {
	program *pattern.Program
	log     *signal.Log
	*Verdict
}

func (s scorer) score(ctx context.Context) error {
	best, err := s.search(ctx)
	if err != nil {
		return err
	}
	if best == nil {
		return s.explainNoRun(ctx)
	}
	s.Score, s.Loop = best.Weight, best.Loop
	for i, edge := range best.Edges {
		span := signal.Span{From: best.Times[i], To: best.Times[i+1]}
		s.Run = append(s.Run, Stay{s.program.Edges[edge].From, span, edge, s.Semiring.One()})
	}
	if s.Semiring.Totals() {
		return s.program.Pieces(ctx, s.log, s.Stretch, s.Semiring, s.charger(func(int, signal.Time, float64) {}))
	}
	if err := s.findLimit(ctx); err != nil {
		return err
	}
	s.fromGrades()
	return nil
}

func (s scorer) search(ctx context.Context) (*search.Found, error) {
	searcher, query := search.New(s.program, s.log, zone.Always), search.Exactly(s.Stretch)
	if s.Semiring.Totals() {
		return searcher.BestTotal(ctx, query, s.Semiring)
	}
	return searcher.BestMargin(ctx, query, search.AnyMargin)
}

// charger takes the stretch's pieces and adds their costs to the stays that
// overlap them. It tells paid of each payment.
func (s scorer) charger(paid func(location int, at signal.Time, cost float64)) func(*pattern.Piece) bool {
	stays := s.Run
	return func(piece *pattern.Piece) bool {
		for stays[0].To <= piece.From {
			stays = stays[1:]
		}
		for i := 0; i < len(stays) && stays[i].From < piece.To; i++ {
			if stay := &stays[i]; !piece.Continues || stay.From >= piece.From {
				stay.Weight = s.Semiring.Times(stay.Weight, piece.Costs[stay.Location])
				paid(stay.Location, max(stay.From, piece.From), piece.Costs[stay.Location])
			}
		}
		return true
	}
}

// findLimit weighs the run in grades, and finds where it first pays its worst.
func (s scorer) findLimit(ctx context.Context) error {
	location, moment, worst := 0, signal.Time(0), math.Inf(1)
	err := s.program.Grades(ctx, s.log, s.Stretch, s.charger(func(l int, at signal.Time, cost float64) {
		if cost < worst {
			location, moment, worst = l, at, cost
		}
	}))
	if err != nil || math.IsInf(worst, 1) {
		return err
	}
	return s.blame(ctx, location, moment)
}

func (s scorer) blame(ctx context.Context, location int, at signal.Time) error {
	comparison, ok, err := s.program.Deciding(ctx, s.log, location, at)
	if ok {
		s.Limit = &Limit{location, at, comparison}
	}
	return err
}

// fromGrades turns the verdict's grades into scores of its semiring.
func (s scorer) fromGrades() {
	convert := search.Margin
	if s.Semiring == pattern.Boolean {
		if s.Score < 0 {
			s.Score, s.Run, s.NoRun = s.Semiring.Zero(), nil, Missed
			return
		}
		s.Limit, convert = nil, func(float64) float64 { return s.Semiring.One() }
	}
	s.Score = convert(s.Score)
	for i := range s.Run {
		s.Run[i].Weight = convert(s.Run[i].Weight)
	}
}
