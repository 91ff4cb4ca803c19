package match

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/internal/machine"
	"zonescope/engine/internal/zone"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// explainNoRun finds out whether the guards or the conditions are at fault.
func (s scorer) explainNoRun(ctx context.Context) error {
	allowed, length := machine.Durations(&s.program.Automaton), zone.At(s.Stretch.Length())
	switch {
	case allowed.Empty():
		s.NoRun = Mistimed
	case length.Lo > allowed.Lo:
		s.NoRun = TooShort
	case length.Hi > allowed.Hi:
		s.NoRun = TooLong
	default:
		return s.findObstacle(ctx)
	}
	return nil
}

// findObstacle follows the runs that could last just as long as the stretch, and
// blames the condition that stops the last of them.
func (s scorer) findObstacle(ctx context.Context) error {
	s.NoRun = Mistimed
	config := machine.Config{
		Semiring: pattern.Boolean, Starts: []zone.Range{zone.At(s.Stretch.From)}, EndsOnly: true,
		Report: func(*machine.Match) { s.NoRun = Blocked },
	}
	m := machine.New(machine.NewPlan(&s.program.Automaton, zone.At(s.Stretch.Length())), config)
	free := machine.NewTrack(len(s.program.Locations), s.Stretch.From)
	free.Append(&pattern.Piece{Span: s.Stretch, Costs: make([]float64, len(s.program.Locations))}, 0)
	if err := free.Play(ctx, m); err != nil || s.NoRun == Mistimed {
		return err
	}
	m.Reset(config)
	location, at, err := s.lastStopped(ctx, m)
	if err != nil || location < 0 {
		return err
	}
	return s.blame(ctx, location, at)
}

// lastStopped is the last location and time at which a run is stopped by its
// condition; failing that, one that no run could enter. It is -1 if there is none.
func (s scorer) lastStopped(ctx context.Context, m *machine.Machine) (location int, at signal.Time, err error) {
	location, stopped := -1, false
	cut := pattern.Piece{Costs: make([]float64, len(s.program.Locations))}
	readErr := s.program.Grades(ctx, s.log, s.Stretch, func(piece *pattern.Piece) bool {
		cut.Span = piece.Span
		for l, grade := range piece.Costs {
			if cut.Costs[l] = pattern.Boolean.One(); grade == pattern.Boolean.Zero() {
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
			if m.Occupied(l) || piece.From == s.Stretch.From && s.program.Locations[l].Initial {
				location, at, stopped = l, piece.From, true
			} else if !stopped && s.isNext(m, l) {
				location, at = l, piece.From
			}
		}
		return true
	})
	return location, at, cmp.Or(err, readErr)
}

// isNext reports whether an edge leads to location from one that is initial or occupied.
func (s scorer) isNext(m *machine.Machine, location int) bool {
	return slices.ContainsFunc(s.program.Edges, func(e pattern.Edge) bool {
		return e.To == location && (m.Occupied(e.From) || s.program.Locations[e.From].Initial)
	})
}
