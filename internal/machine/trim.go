package machine

import (
	"context"
	"errors"

	"zonescope/internal/zone"
)

// Trim switches off each hold of a track in which no run can reach a match or the track's end, as
// far as the intervals can tell. It also gives the starts that are left.
//
// That changes no match. But a machine that keeps its starts apart pays for every
// run that it begins, and on a noisy signal most of those lead nowhere.
func (p *Plan) Trim(ctx context.Context, track *Track) (*Track, []zone.Range, error) {
	m := p.borrowIntervals()
	defer m.giveBack()
	m.used = make([][]bool, len(track.columns))
	for location, column := range track.columns {
		m.used[location] = make([]bool, len(track.holds[column]))
	}
	if err := m.backward(ctx, Stays, track, zone.Always, zone.Always, true); errors.Is(err, ErrBudget) {
		return track, []zone.Range{zone.During(track.span)}, nil
	} else if err != nil {
		return nil, nil, err
	}
	trimmed := NewTrack(OwnColumns(len(track.columns)), track.span.From, track.Threshold)
	trimmed.span = track.span
	for location, used := range m.used {
		for i, hold := range track.holds[track.columns[location]] {
			// A run that is in the first hold has entered it before the track began.
			if used[len(used)-1-i] || hold.From <= track.span.From {
				trimmed.holds[location] = append(trimmed.holds[location], hold)
			}
		}
	}
	return trimmed, m.starts(), nil
}
