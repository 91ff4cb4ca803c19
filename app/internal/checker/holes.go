package checker

import (
	"context"
	"fmt"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/store"
)

// A requirement runs on a log that has no value in its holes. A pattern keeps the held
// value, so here it learns where it did that.

// Hole is a time in which a channel should have had samples, and has none.
type Hole struct {
	signal.Span
	Channel string
}

// eachHole visits the holes of the pattern's channels within a span, until visit returns false.
func (r *Running) eachHole(ctx context.Context, span signal.Span, visit func(place int, hole signal.Span) bool) error {
	if r.withHoles == nil || r.Monitor != nil || r.Log.Stale != 0 { // then no value is held through a hole
		return nil
	}
	for place, channel := range r.Channels() {
		held, err := r.Log.Column(ctx, channel)
		if err != nil {
			return err
		}
		recorded, err := r.withHoles.Column(ctx, channel)
		if err != nil {
			return err
		}
		if recorded.Len() == held.Len() { // nothing was taken out
			continue
		}
		for hole, err := range store.MarkedHoles(ctx, recorded, span) {
			if err != nil || !visit(place, hole) {
				return err
			}
		}
	}
	return nil
}

// HoleIn is a hole through which a value was held for a pattern's event, or nil.
func (r *Running) HoleIn(ctx context.Context, event signal.Span) (found *Hole, err error) {
	err = r.eachHole(ctx, event, func(place int, hole signal.Span) bool {
		found = &Hole{hole, r.Log.Channels[r.Channels()[place]].Name}
		return false
	})
	return found, err
}

// addHoles counts the holes within some new rows.
func (r *Running) addHoles(ctx context.Context, rows signal.Span) error {
	if r.gaps == nil {
		return nil
	}
	return r.eachHole(ctx, rows, func(place int, hole signal.Span) bool {
		if r.holes == nil {
			r.holes = make([]gap, len(r.gaps))
		}
		r.holes[place].add(hole)
		return true
	})
}

// DescribeHoles has a sentence for each channel whose value a pattern has kept through a hole.
func (r *Running) DescribeHoles() (sentences []string) {
	clock := present.NewClock(r.Log.Header, r.Log.Span)
	for place, g := range r.holes {
		if g.total > 0 {
			sentences = append(sentences, fmt.Sprintf("%s was held through holes of %s in all, first at %s",
				r.Log.Channels[r.Channels()[place]].Name, clock.Duration(g.total), clock.Time(g.first, 0)))
		}
	}
	return sentences
}
