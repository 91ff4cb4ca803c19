package survey

import (
	"context"
	"math"

	"zonescope/engine/internal/machine"
	"zonescope/engine/pattern"
)

// cut reads the log once and gives each band its track, or nil if that changes
// more often than is allowed.
func (d *drawing) cut(ctx context.Context, bands ladder) ([]*machine.Track, error) {
	type trigger struct {
		on, off float64
		changes int
	}
	// While a location's grade stays in [from, to), no band switches.
	type calm struct{ from, to float64 }

	tracks, triggers := make([]*machine.Track, len(bands)), make([]trigger, len(bands))
	for i, b := range bands {
		tracks[i] = machine.NewTrack(len(d.program.Locations), d.read)
		triggers[i] = trigger{b.on(), b.off(), b.allowed.changes}
	}
	calms := make([]calm, len(d.program.Locations))
	return tracks, d.program.Grades(ctx, d.log, d.read, func(piece *pattern.Piece) bool {
		for location, grade := range piece.Costs {
			c := &calms[location]
			if grade >= c.from && (grade < c.to || math.IsNaN(c.to)) {
				continue
			}
			*c = calm{math.Inf(-1), math.NaN()} // NaN is no upper end, as +∞ is a grade
			for i, track := range tracks {
				if track == nil {
					continue
				}
				t := triggers[i]
				holds := grade >= t.on || grade >= t.off && track.Holds(location)
				if track.Set(piece.From, location, holds); track.Changes() > t.changes {
					tracks[i] = nil
				} else if holds {
					c.from = max(c.from, t.off)
				} else if !(c.to <= t.on) {
					c.to = t.on
				}
			}
		}
		return true
	})
}
