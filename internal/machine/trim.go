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
func (m *Machine) FeedTrimmed(ctx context.Context, track *Track) error {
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
		at -= track.locations
		for location := range holds {
			trimmed.holds[at+location] = holds[location] && len(r.goals[location].states) > 0
		}
	}
	m.meter.work += r.meter.work
	return trimmed.feed(ctx, m)
}
