package search

import (
	"context"
	"errors"
	"math"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
)

// maxSplits is how often a range of starts may be halved.
const maxSplits = 8

// part is some of a query's starts, and what is known of them.
//
// Under a least duration neither an earlier nor a later start is always better,
// so every one that noise makes must be kept. A part for which that gets slow is
// halved. Its halves are then tried only if it has a run of any duration, which is
// quick to find out.
type part struct {
	Query
	ceiling float64 // no run has a better grade
	hope    float64 // once halved: a run of some duration has this grade
	splits  int
	halves  []*part
}

// reached says that a query has a run of at least some grade.
type reached struct {
	Query
	grade float64
}

// reach looks for a run of p with a grade of at least threshold. If there is
// none, it lowers the ceiling.
func (s *Searcher) reach(ctx context.Context, p *part, threshold float64) (*reached, error) {
	if threshold > p.ceiling {
		return nil, nil
	}
	if p.halves != nil {
		return s.reachInHalves(ctx, p, threshold)
	}
	t := trial{Query: p.Query, threshold: threshold}
	if s.anyShorter != nil && len(p.Starts) == 1 && p.splits < maxSplits {
		t.patience = 1 + p.splits/2
	}
	result, err := s.try(ctx, s.machine, t)
	switch {
	case errors.Is(err, machine.ErrBudget):
		s.halve(p)
		return s.reachInHalves(ctx, p, threshold)
	case err != nil:
		return nil, err
	case result.match == nil:
		p.ceiling = result.below
		return nil, nil
	}
	return &reached{p.Query, min(result.above, p.ceiling)}, nil
}

func (s *Searcher) reachInHalves(ctx context.Context, p *part, threshold float64) (*reached, error) {
	if threshold > p.hope {
		result, err := s.try(ctx, s.anyShorter, trial{Query: p.Query, threshold: threshold})
		if err != nil || result.match == nil {
			p.ceiling = result.below
			return nil, err
		}
		p.hope = result.above
	}
	ceiling := math.Inf(-1)
	for _, half := range p.halves {
		half.ceiling = min(half.ceiling, p.ceiling)
		if found, err := s.reach(ctx, half, threshold); found != nil || err != nil {
			return found, err
		}
		ceiling = max(ceiling, half.ceiling)
	}
	p.ceiling = ceiling
	return nil, nil
}

func (s *Searcher) halve(p *part) {
	p.hope = math.Inf(-1)
	starts := p.Starts[0]
	middle := starts.From() + (starts.To()-starts.From())/2
	for _, side := range []zone.Range{{Lo: zone.Unbounded, Hi: zone.Below(middle)}, {Lo: zone.AtMost(-middle), Hi: zone.Unbounded}} {
		half := starts.Meet(side)
		if ends := p.Ends.Meet(half.Plus(s.duration)); !half.Empty() && !ends.Empty() {
			p.halves = append(p.halves, &part{Query: Query{[]zone.Range{half}, ends}, ceiling: p.ceiling, splits: p.splits + 1})
		}
	}
}
