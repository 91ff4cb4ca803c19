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

// eachHole visits the holes of some channels within a span, until visit returns false. The
// two logs are those of a [logfile.File].
func eachHole(ctx context.Context, log, recorded *signal.Log, channels []int, span signal.Span, visit func(place int, hole signal.Span) bool) error {
	if recorded == nil || log.Stale != 0 { // then no value is held through a hole
		return nil
	}
	for place, channel := range channels {
		held, err := log.Column(ctx, channel)
		if err != nil {
			return err
		}
		masked, err := recorded.Column(ctx, channel)
		if err != nil {
			return err
		}
		if masked.Len() == held.Len() { // nothing was taken out
			continue
		}
		for hole, err := range store.MarkedHoles(ctx, masked, span) {
			if err != nil || !visit(place, hole) {
				return err
			}
		}
	}
	return nil
}

// HoleIn is a hole within a span through which a log holds the value of one of some channels, or nil.
func HoleIn(ctx context.Context, log, recorded *signal.Log, channels []int, span signal.Span) (found *Hole, err error) {
	err = eachHole(ctx, log, recorded, channels, span, func(place int, hole signal.Span) bool {
		found = &Hole{hole, log.Channels[channels[place]].Name}
		return false
	})
	return found, err
}

// HoleIn is [HoleIn] for an event of the pattern.
func (r *Running) HoleIn(ctx context.Context, event signal.Span) (*Hole, error) {
	return HoleIn(ctx, r.Log, r.withHoles, r.Channels(), event)
}

// addHoles counts the holes within some new rows.
func (r *Running) addHoles(ctx context.Context, rows signal.Span) error {
	if r.gaps == nil || r.Monitor != nil {
		return nil
	}
	return eachHole(ctx, r.Log, r.withHoles, r.Channels(), rows, func(place int, hole signal.Span) bool {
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
