package machine

import (
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Phases is, for each location, the times at which some match from starts to ends
// is in it. Those are the states that are both reachable, which a forward pass
// finds, and co-reachable, which a backward pass finds.
func (p *Plan) Phases(ctx context.Context, track *Track, starts []zone.Range, ends zone.Range) ([][]signal.Span, error) {
	type visit struct {
		piece    signal.Time // where it begins
		location int
		zone     zone.Matrix
	}
	var visits []visit
	err := track.Play(ctx, New(p, Config{
		Semiring: pattern.Boolean, Starts: starts, EndsOnly: true, Report: func(*Match) {},
		Visit: func(piece signal.Span, location int, z zone.Matrix) {
			visits = append(visits, visit{piece.From, location, z.Clone()})
		},
	}))
	if err != nil {
		return nil, err
	}

	found := make([][]zone.Range, len(p.locations))
	r := p.newRewinder(track, ends)
	for piece, holds := range track.backward {
		r.cross(piece, holds)
		if err := r.fire(ctx); err != nil {
			return nil, err
		}
		for ; len(visits) > 0 && visits[len(visits)-1].piece == piece.From; visits = visits[:len(visits)-1] {
			v := visits[len(visits)-1]
			for _, g := range r.goals[v.location].states {
				r.scratch.Set(v.zone)
				if r.scratch.Intersect(g.zone, p.now+1) {
					times := r.scratch.Range(p.now)
					found[v.location] = append(found[v.location], zone.During(signal.Span{From: times.From(), To: times.To()}))
				}
			}
		}
	}

	phases := make([][]signal.Span, len(found))
	for location, ranges := range found {
		for _, times := range zone.Union(ranges) {
			if !times.Empty() {
				phases[location] = append(phases[location], signal.Span{From: times.From(), To: times.To()})
			}
		}
	}
	return phases, nil
}
