package checker

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/requirement"
)

// A gap says for how long in all a channel has no value, and when first.
type gap struct{ total, first signal.Time }

func (g *gap) add(span signal.Span) {
	if span.Length() > 0 {
		if g.total == 0 {
			g.first = span.From
		}
		g.total += span.Length()
	}
}

// scan adds the times within span at which a column has no value.
func (g *gap) scan(ctx context.Context, column signal.Column, span signal.Span) error {
	from, missing := span.From, true
	for part, err := range column.Outlines(ctx, span) {
		if err != nil {
			return err
		}
		for i, value := range part.Values {
			if math.IsNaN(value) == missing {
				continue
			}
			if missing {
				g.add(signal.Span{From: from, To: part.Stamps[i]}.Clip(span))
			}
			from, missing = part.Stamps[i], !missing
		}
	}
	if missing {
		g.add(signal.Span{From: from, To: span.To}.Clip(span))
	}
	return nil
}

// addGaps adds a span to the gaps of some channels.
func addGaps(ctx context.Context, gaps []gap, channels []int, log *signal.Log, span signal.Span) error {
	for i := range gaps {
		column, err := log.Column(ctx, channels[i])
		if err != nil {
			return err
		}
		if err := gaps[i].scan(ctx, column, span); err != nil {
			return err
		}
	}
	return nil
}

// describeGaps has a sentence for each channel that lacks a value for some of the span
// that was checked. Nothing can be said of a pattern on a log in which one never has any, so that is an error too.
func describeGaps(gaps []gap, channels []int, log *signal.Log, span signal.Span) (sentences []string, err error) {
	clock, where := present.NewClock(log.Header, log.Span), "the log"
	if span != log.Span {
		where = "the time checked"
	}
	for i, g := range gaps {
		name := log.Channels[channels[i]].Name
		if g.total == span.Length() {
			sentences = append(sentences, name+" never has a value")
			err = cmp.Or(err, fmt.Errorf("the channel %q never has a value, so the pattern cannot be checked", name))
		} else if g.total > 0 {
			sentences = append(sentences, fmt.Sprintf("%s has no value for %s (%s%% of %s), first at %s",
				name, clock.Duration(max(requirement.Round(g.total), 1)), present.Digits(100*float64(g.total)/float64(span.Length()), 3), where, clock.Moment(requirement.Round(g.first))))
		}
	}
	return sentences, err
}

// RequireValues fails if one of some channels never has a value.
func RequireValues(ctx context.Context, channels []int, log *signal.Log) error {
	gaps := make([]gap, len(channels))
	if err := addGaps(ctx, gaps, channels, log, log.Span); err != nil {
		return err
	}
	_, err := describeGaps(gaps, channels, log, log.Span)
	return err
}
