package match

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// diagnosis fills in the verdict on a stretch that has no run.
type diagnosis struct {
	program *pattern.Program
	log     *signal.Log
	*Verdict
}

// explainNoRun finds out whether the guards or the conditions are at fault.
func (d diagnosis) explainNoRun(ctx context.Context) error {
	allowed, length := machine.Durations(&d.program.Automaton), zone.At(d.Stretch.Length())
	switch {
	case allowed.Empty():
		d.NoRun = Mistimed
	case length.Lo > allowed.Lo:
		d.NoRun = TooShort
	case length.Hi > allowed.Hi:
		d.NoRun = TooLong
	default:
		return d.findObstacle(ctx)
	}
	return nil
}

// findObstacle follows the runs that could last just as long as the stretch, and
// blames the condition that stops the last of them.
func (d diagnosis) findObstacle(ctx context.Context) error {
	d.NoRun = Mistimed
	config := machine.Config{
		Semiring: pattern.Boolean, Starts: []zone.Range{zone.At(d.Stretch.From)}, EndsOnly: true,
		Report: func(*machine.Match) { d.NoRun = Blocked },
	}
	m := machine.New(machine.NewPlan(&d.program.Automaton, zone.At(d.Stretch.Length())), config)
	free := machine.NewTrack(make([]int, len(d.program.Locations)), d.Stretch.From, 0)
	free.Append([]signal.Time{d.Stretch.To}, [][]float64{{0}})
	if err := free.Play(ctx, m); err != nil || d.NoRun == Mistimed {
		return err
	}
	m.Reset(config)
	location, at, err := d.lastStopped(ctx, m)
	if err != nil || location < 0 {
		return err
	}
	comparison, ok, err := d.program.Deciding(ctx, d.log, location, at)
	if ok {
		d.Limit = &Limit{location, at, comparison}
	}
	return err
}

// lastStopped is the last location and time at which a run is stopped by its
// condition; failing that, one that no run could enter. It is -1 if there is none.
func (d diagnosis) lastStopped(ctx context.Context, m *machine.Machine) (location int, at signal.Time, err error) {
	location, stopped := -1, false
	cut := pattern.Piece{Costs: make([]float64, len(d.program.Locations))}
	readErr := d.program.Grades(ctx, d.log, d.Stretch, func(piece *pattern.Piece) bool {
		cut.Span = piece.Span
		for l, grade := range piece.Costs {
			cut.Costs[l] = pattern.Boolean.One()
			if grade == pattern.Boolean.Zero() {
				cut.Costs[l] = grade
			}
		}
		if err = m.Feed(ctx, &cut); err != nil || m.Finished() {
			return false
		}
		for l, cost := range cut.Costs {
			if cost > 0 || m.Reached() != piece.From {
				continue
			}
			if m.Occupied(l) || piece.From == d.Stretch.From && d.program.Locations[l].Initial {
				location, at, stopped = l, piece.From, true
			} else if !stopped && d.isNext(m, l) {
				location, at = l, piece.From
			}
		}
		return true
	})
	return location, at, cmp.Or(err, readErr)
}

// isNext reports whether an edge leads to location from one that is initial or occupied.
func (d diagnosis) isNext(m *machine.Machine, location int) bool {
	return slices.ContainsFunc(d.program.Edges, func(e pattern.Edge) bool {
		return e.To == location && (m.Occupied(e.From) || d.program.Locations[e.From].Initial)
	})
}
