package machine

import (
	"context"
	"slices"

	"zonescope/internal/zone"
)

// Peek hands to report what [Machine.Flush] would report, and leaves m as it was.
// A flush cuts every zone at the end of the last piece, so a live view that
// flushed at each look would get many more zones than one that peeks.
func (m *Machine) Peek(ctx context.Context, report func(*Match)) error {
	fork := m.Fork()
	fork.Report, fork.Visit = report, nil
	if fork.Subsumed != nil {
		fork.Subsumed = func(Subsumption) {}
	}
	return fork.Flush(ctx)
}

// Fork is a machine in the same state as m, which goes on independently of it.
// It has the callbacks of m until the caller replaces them.
func (m *Machine) Fork() *Machine {
	fork := *m
	fork.Starts = slices.Clone(m.Starts)
	fork.piece.Costs, fork.lastCosts = slices.Clone(m.piece.Costs), slices.Clone(m.lastCosts)
	fork.waiting, fork.removed, fork.spare, fork.scratch = nil, nil, nil, m.scratch.Clone()
	fork.boxes, fork.replayed = zone.NewBoxes(m.plan.now+1), nil
	fork.passed = slices.Clone(m.passed)
	for i := range fork.passed {
		list := &fork.passed[i]
		list.states = slices.Clone(list.states)
		for j, st := range list.states {
			list.states[j] = new(*st)
			list.states[j].zone = st.zone.Clone()
		}
	}
	return &fork
}
