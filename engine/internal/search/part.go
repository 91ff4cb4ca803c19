package search

import (
	"context"
	"math"

	"zonescope/internal/zone"
)

// maxSplits is how often a range of starts may be halved. A cell of the widest
// map is then down to a few rows.
const maxSplits = 8

// part is some of a query's starts, and what a bisection has learnt of them.
//
// A cell of the map asks for a least duration. Neither an earlier nor a later start
// is then always better, and where the start also sets another clock, its gaps cannot
// be filled. A part for which a pass gets slow is halved. Its halves are then tried
// only if it has a run of any duration, which is quick to find out.
type part struct {
	Query
	ceiling     float64 // no run has a better grade
	anyDuration float64 // once halved: a grade that some run has, if its duration is ignored
	splits      int
	halves      []*part
}

// reached says that a query has a run of at least some grade. The zero value says that there is none.
type reached struct {
	Query
	grade float64
}

// reach looks for a run of p with a grade of at least floor. If there is none, it
// lowers the ceiling.
func (s *Searcher) reach(ctx context.Context, p *part, floor float64) (reached, error) {
	if floor > p.ceiling {
		return reached{}, nil
	}
	if p.halves != nil {
		return s.reachInHalves(ctx, p, floor)
	}
	trial := pass{Query: p.Query, floor: floor}
	if s.anyShorter != nil && len(p.Starts) == 1 && p.splits < maxSplits {
		trial.budgets = 1 + p.splits/2 // a small part has less to gain from being halved
	}
	switch err := s.run(ctx, s.matcher, &trial); {
	case err != nil:
		return reached{}, err
	case trial.gaveUp:
		s.halve(p)
		return s.reachInHalves(ctx, p, floor)
	case !trial.found:
		p.ceiling = trial.below
		return reached{}, nil
	}
	return reached{s.around(&trial), min(trial.above, p.ceiling)}, nil
}

// around is the part of a pass's query that holds the match it has found. Tracing a
// run is slow where there are many starts, and a least duration leaves few to each end.
func (s *Searcher) around(p *pass) Query {
	q := Query{Starts: p.Starts, Ends: p.Ends.Meet(p.match.End)}
	if s.anyShorter != nil && len(q.Starts) == 1 {
		q.Starts = []zone.Range{q.Starts[0].Meet(q.Ends.Minus(s.duration))}
	}
	return q
}

func (s *Searcher) reachInHalves(ctx context.Context, p *part, floor float64) (reached, error) {
	if floor > p.anyDuration {
		trial := pass{Query: p.Query, floor: floor}
		if err := s.run(ctx, s.anyShorter, &trial); err != nil || !trial.found {
			p.ceiling = trial.below
			return reached{}, err
		}
		p.anyDuration = trial.above
	}
	ceiling := math.Inf(-1)
	for _, half := range p.halves {
		half.ceiling = min(half.ceiling, p.ceiling)
		if found, err := s.reach(ctx, half, floor); found.Starts != nil || err != nil {
			return found, err
		}
		ceiling = max(ceiling, half.ceiling)
	}
	p.ceiling = ceiling
	return reached{}, nil
}

func (s *Searcher) halve(p *part) {
	p.anyDuration = math.Inf(-1)
	starts := p.Starts[0]
	later := zone.Since(starts.From() + (starts.To()-starts.From())/2)
	for _, side := range []zone.Range{later.Before(), later} {
		half := starts.Meet(side)
		if ends := p.Ends.Meet(half.Plus(s.duration)); !half.Empty() && !ends.Empty() {
			p.halves = append(p.halves, &part{Query: Query{Starts: []zone.Range{half}, Ends: ends}, ceiling: p.ceiling, splits: p.splits + 1})
		}
	}
}
