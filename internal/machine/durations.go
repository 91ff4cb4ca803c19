package machine

import (
	"context"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// durationsBudget is some milliseconds of work; only a tight loop needs more.
const durationsBudget = 2_000_000

// Durations holds the length of every run that the guards of a allow. It is
// tight, unless a loop makes runs longer than all limits together.
func Durations(a *pattern.Automaton) zone.Range {
	horizon := signal.Time(1)
	for _, e := range a.Edges {
		for _, bound := range e.Guard {
			horizon = min(horizon+max(bound.Limit, 0), signal.MaxTime)
		}
	}
	found := zone.Range{Lo: zone.Below(-horizon), Hi: zone.Below(0)}
	m := New(NewPlan(a, zone.Always), Config{
		Semiring: pattern.Boolean,
		Starts:   []zone.Range{zone.At(0)},
		Budget:   durationsBudget,
		Report:   func(match *Match) { found = found.Hull(match.Duration) },
	})
	free := pattern.Piece{Span: signal.Span{To: horizon}, Costs: slices.Repeat([]float64{pattern.Boolean.One()}, len(a.Locations))}
	if m.Feed(context.Background(), &free) != nil || m.Flush(context.Background()) != nil {
		return zone.Range{Lo: zone.Below(0), Hi: zone.Unbounded}
	}
	if !m.Finished() {
		found.Hi = zone.Unbounded
	}
	return found
}
