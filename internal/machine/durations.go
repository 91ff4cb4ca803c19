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

// LeastTimes gives for each location a time that must pass between the start of a run and its
// stay there, and one that must pass between that stay and its end. They heed only the lengths of single stays.
func (p *Plan) LeastTimes() (before, after []signal.Time) {
	return p.forward.leastTimes(len(p.locations)), p.backward.leastTimes(len(p.locations))
}

// leastTimes is how soon after its start a run can enter each location.
func (g *stayGraph) leastTimes(locations int) []signal.Time {
	nodes, entered := slices.Repeat([]signal.Time{signal.MaxTime}, len(g.leaving)), slices.Repeat([]signal.Time{signal.MaxTime}, locations)
	nodes[g.first] = 0
	for todo := []int{g.first}; len(todo) > 0; todo = todo[1:] {
		for _, i := range g.leaving[todo[0]] {
			s := &g.stays[i]
			entered[s.location] = min(entered[s.location], nodes[s.from])
			if left := nodes[s.from] + s.length.From(); left < nodes[s.to] {
				nodes[s.to], todo = left, append(todo, s.to)
			}
		}
	}
	return entered
}
