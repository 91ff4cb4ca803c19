package machine

import (
	"context"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Track is a Boolean signal: for each location, when its condition holds. It
// stores only the changes, which are few even where rows are many.
type Track struct {
	span    signal.Span
	holds   []bool // at the end
	changes []change
}

type change struct {
	at       signal.Time
	location int
}

// NewTrack makes a track on which no condition holds.
func NewTrack(locations int, span signal.Span) *Track {
	return &Track{span: span, holds: make([]bool, locations)}
}

// Set says whether a location's condition holds from at on. Calls come in the order of time.
func (t *Track) Set(at signal.Time, location int, holds bool) {
	if t.holds[location] != holds {
		t.holds[location] = holds
		t.changes = append(t.changes, change{at, location})
	}
}

// Holds reports whether a location's condition holds as last set.
func (t *Track) Holds(location int) bool { return t.holds[location] }

// Changes is how often some condition changes.
func (t *Track) Changes() int { return len(t.changes) }

// Play feeds the track to m, and flushes it.
func (t *Track) Play(ctx context.Context, m *Machine) error {
	piece := pattern.Piece{Span: signal.Span{To: t.span.From}, Costs: make([]float64, len(t.holds))}
	for i := range piece.Costs {
		piece.Costs[i] = pattern.Boolean.Zero()
	}
	for next := 0; piece.To < t.span.To; {
		piece.Span = signal.Span{From: piece.To, To: t.span.To}
		for ; next < len(t.changes) && t.changes[next].at == piece.From; next++ {
			cost := &piece.Costs[t.changes[next].location]
			*cost = -*cost
		}
		if next < len(t.changes) {
			piece.To = t.changes[next].at
		}
		if err := m.Feed(ctx, &piece); err != nil {
			return err
		}
	}
	return m.Flush(ctx)
}

// backward yields the track's pieces from the last to the first.
func (t *Track) backward(yield func(signal.Span, []bool) bool) {
	holds := append([]bool(nil), t.holds...)
	next := len(t.changes) - 1
	for end := t.span.To; end > t.span.From; {
		start := t.span.From
		if next >= 0 {
			start = t.changes[next].at
		}
		if !yield(signal.Span{From: start, To: end}, holds) {
			return
		}
		for end = start; next >= 0 && t.changes[next].at == end; next-- {
			holds[t.changes[next].location] = !holds[t.changes[next].location]
		}
	}
}
