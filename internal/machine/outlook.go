package machine

import (
	"context"
	"math"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Step is [Machine.Feed] for a caller that makes each piece as long as it can be:
// the piece is not held back.
func (m *Machine) Step(ctx context.Context, piece *pattern.Piece) error {
	if err := m.Feed(ctx, piece); err != nil {
		return err
	}
	return m.step(ctx)
}

// Outlook says what can matter to a machine after its last step. A caller that
// scores worst margins can use it to make one piece of many rows.
type Outlook struct {
	// No run starts before NextStart, and no run under way takes an edge before NextEdge.
	NextStart, NextEdge signal.Time
	// Ceiling is the greatest weight of a run under way. All costs above it are the same to those runs.
	Ceiling float64
}

// Outlook looks ahead from now, where the last step ended.
func (m *Machine) Outlook(now signal.Time) Outlook {
	o := Outlook{NextStart: never, NextEdge: never, Ceiling: math.Inf(-1)}
	if m.nextStart < len(m.Starts) {
		o.NextStart = m.Starts[m.nextStart].From()
	}
	for i := range m.passed {
		list := &m.passed[i]
		if list.resting > 0 {
			o.NextEdge, o.Ceiling = now, max(o.Ceiling, list.states[list.resting-1].ceiling)
		}
		for _, st := range list.states[list.resting:] {
			o.NextEdge = min(o.NextEdge, st.firstChance)
			if st.weight > o.Ceiling {
				o.Ceiling = st.weight
			}
		}
	}
	return o
}

// Prune drops, unreported, the states whose worst margin is already below floor.
func (m *Machine) Prune(floor float64) {
	for i := range m.passed {
		list := &m.passed[i]
		all := list.states
		list.resting = 0
		list.keepResting()
		for _, st := range all {
			if st.weight < floor {
				m.spare = append(m.spare, st)
			} else {
				list.insert(st)
			}
		}
	}
}
