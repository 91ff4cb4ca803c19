package survey

import (
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// follower is a Boolean matcher that keeps up with a growing track. It tells runs
// apart only by what they can still do, so it holds few states.
type follower struct {
	machine *machine.Machine
	at      signal.Time // where the part of the track that it has read ends
}

// newFollower follows the runs from starts, or all runs if that is nil.
func newFollower(plan *machine.Plan, starts []zone.Range) *follower {
	config := machine.Config{Semiring: pattern.Boolean, Starts: starts, EndsOnly: true, Report: func(*machine.Match) {}}
	return &follower{machine.New(plan, config), -signal.MaxTime}
}

// read takes what is new on the track. If the track has dropped a part that the
// follower never read, no run from there is still under way, and it starts over.
func (f *follower) read(ctx context.Context, track *machine.Track) error {
	if f.at < track.Span().From {
		f.machine.Reset(f.machine.Config)
	}
	unread := track.From(f.at)
	f.at = unread.Span().To
	return unread.Play(ctx, f.machine)
}

// alive marks the locations that a run is in at the end of the track.
func (f *follower) alive(ctx context.Context, track *machine.Track, alive []bool) error {
	err := f.read(ctx, track)
	for location := range alive {
		alive[location] = f.machine.Occupied(location)
	}
	return err
}
