package machine

import (
	"context"
	"slices"

	"zonescope/internal/zone"
)

// FeedTrimmed feeds m a track, after a backward pass has switched off each condition
// wherever no run in its location can reach a match or the end of the track.
//
// That changes no match. But a machine that keeps its starts apart pays for every
// run that it begins, and on a noisy signal most of those lead nowhere. The backward
// pass costs next to nothing where they all do. Its work counts as the machine's.
//
// Unless choose is nil, it is given the intervals on the track from which such runs start,
// and is to call [Machine.Allow] for those that it wants.
func (m *Machine) FeedTrimmed(ctx context.Context, track *Track, choose func(starts []zone.Range)) error {
	var starts []zone.Range
	r := m.plan.newRewinder(track, zone.Always)
	trimmed, at := *track, len(track.holds)
	trimmed.holds = slices.Clone(track.holds)
	for piece, holds := range track.backward {
		r.cross(piece, holds)
		if piece.To == track.span.To {
			r.leaveLater()
		}
		if err := r.fire(ctx); err != nil {
			return err
		}
		if m.Budget > 0 && m.meter.work+r.meter.work > m.Budget {
			return ErrBudget
		}
		if choose != nil {
			starts = r.appendStarts(starts)
		}
		at -= track.locations
		for location := range holds {
			trimmed.holds[at+location] = holds[location] && len(r.goals[location].states) > 0
		}
	}
	m.meter.work += r.meter.work
	if choose != nil {
		slices.Reverse(starts) // nearly in order, which makes the union quick
		choose(zone.Union(starts))
	}
	return trimmed.feed(ctx, m)
}
