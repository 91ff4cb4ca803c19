package batch

import (
	"context"
	"fmt"
	"math"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
)

// A gap is for how long a channel has no value, and when first.
type gap struct{ total, first signal.Time }

func (g *gap) add(span signal.Span) {
	if span.Length() > 0 {
		if g.total == 0 {
			g.first = span.From
		}
		g.total += span.Length()
	}
}

// gaps has the gap of each channel of a log, by its index.
type gaps map[int]gap

// addRow counts the part of a row that lies within span.
func (gs gaps) addRow(channels []int, row *signal.Row, span signal.Span) {
	for i, value := range row.Values {
		if math.IsNaN(value) {
			g := gs[channels[i]]
			g.add(clip(row.Span, span))
			gs[channels[i]] = g
		}
	}
}

// gapsOf measures, within span, the channels of a log in memory that p reads.
func gapsOf(ctx context.Context, p *pattern.Program, log *signal.Log, span signal.Span) (gaps, error) {
	found := gaps{}
	for _, channel := range p.Channels() {
		series, err := log.Series(ctx, channel)
		if err != nil {
			return nil, err
		}
		found[channel] = valueless(series, span)
	}
	return found, nil
}

func valueless(series signal.Series, span signal.Span) (g gap) {
	from, value := span.From, math.NaN()
	for i, stamp := range series.Stamps {
		if math.IsNaN(value) {
			g.add(clip(signal.Span{From: from, To: stamp}, span))
		}
		from, value = stamp, series.Values[i]
	}
	if math.IsNaN(value) {
		g.add(clip(signal.Span{From: from, To: span.To}, span))
	}
	return g
}

// describe says for how long within span each channel that p reads has no value.
// Nothing can be said of a log in which one never has any, so that is an error.
func (gs gaps) describe(p *pattern.Program, log *signal.Log, span signal.Span) (sentences []string, err error) {
	clock, where := present.NewClock(log.Header, log.Span), "the log"
	if span != log.Span {
		where = "the time checked"
	}
	for _, channel := range p.Channels() {
		name, g := log.Channels[channel].Name, gs[channel]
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

// RequireValues fails if a channel that p reads never has a value.
func RequireValues(ctx context.Context, p *pattern.Program, log *signal.Log) error {
	found, err := gapsOf(ctx, p, log, log.Span)
	if err == nil {
		_, err = found.describe(p, log, log.Span)
	}
	return err
}
