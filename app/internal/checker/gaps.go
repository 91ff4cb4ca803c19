package checker

import (
	"context"
	"fmt"
	"math"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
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
	for part, err := range column.Parts(ctx, span) {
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

// addGaps adds a span to the gaps of the channels that a program reads.
func addGaps(ctx context.Context, gaps []gap, p *pattern.Program, log *signal.Log, span signal.Span) error {
	for i := range gaps {
		column, err := log.Column(ctx, p.Channels()[i])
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
// that was checked. Nothing can be said of a log in which one never has any, so that is an error.
func describeGaps(gaps []gap, p *pattern.Program, log *signal.Log, span signal.Span) (sentences []string, err error) {
	clock, where := present.NewClock(log.Header, log.Span), "the log"
	if span != log.Span {
		where = "the time checked"
	}
	for i, g := range gaps {
		name := log.Channels[p.Channels()[i]].Name
		if g.total == span.Length() {
			return nil, fmt.Errorf("the channel %q never has a value, so the pattern cannot be checked", name)
		}
		if g.total > 0 {
			sentences = append(sentences, fmt.Sprintf("%s has no value for %s (%s%% of %s), first at %s",
				name, clock.Duration(g.total), present.Digits(100*float64(g.total)/float64(span.Length()), 3), where, clock.Time(g.first, 0)))
		}
	}
	return sentences, nil
}

// RequireValues fails if a channel that the program reads never has a value.
func RequireValues(ctx context.Context, p *pattern.Program, log *signal.Log) error {
	gaps := make([]gap, len(p.Channels()))
	if err := addGaps(ctx, gaps, p, log, log.Span); err != nil {
		return err
	}
	_, err := describeGaps(gaps, p, log, log.Span)
	return err
}
