package layout

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/table"
)

// Series gives the samples so far, after [timing.Timeline.Span]. Only a log whose rows
// came in order may take more after that; what was given stays as it is.
func (b *Builder) Series() func(ctx context.Context, channel int) (signal.Series, error) {
	all := make([]func(context.Context) (signal.Series, error), len(b.channels))
	for i, c := range b.channels {
		starts, order := c.track.Starts()
		if c.lock != nil {
			all[i] = func(ctx context.Context) (signal.Series, error) { return c.decode(ctx, starts, order, b.hold) }
			continue
		}
		c.arrange(order, b.hold)
		series := c.series(starts())
		all[i] = func(context.Context) (signal.Series, error) { return series, nil }
	}
	return func(ctx context.Context, channel int) (signal.Series, error) { return all[channel](ctx) }
}

// decode decodes a channel once. After a failure, which may be a cancellation, it tries again.
func (c *channel) decode(ctx context.Context, starts func() []signal.Time, order []int32, hold bool) (signal.Series, error) {
	if err := c.lock.Acquire(ctx, 1); err != nil {
		return signal.Series{}, err
	}
	defer c.lock.Release(1)
	if !c.decoded {
		if err := gather(ctx, []*channel{c}, true); err != nil {
			return signal.Series{}, err
		}
		row, skipped := -1, c.track.skipped
		c.values = slices.DeleteFunc(c.values, func(float64) (skip bool) {
			if row++; len(skipped) > 0 && skipped[0] == row {
				skipped, skip = skipped[1:], true
			}
			return skip
		})
		c.arrange(order, hold)
		c.decoded, c.known = true, nil
	}
	return c.series(starts()), nil
}

// gather reads all cells of some channels of a binary file, in one pass.
func gather(ctx context.Context, channels []*channel, keep bool) error {
	columns := make([]*table.Column, len(channels))
	for i, c := range channels {
		columns[i], c.gathered = c.column, newGathered(keep, c.track.plan.Rows)
	}
	var rows []int
	return channels[0].track.plan.Decoder.Decode(ctx, columns, func(i int, cells table.Cells) {
		for len(rows) < len(cells.Values) {
			rows = append(rows, len(rows))
		}
		channels[i].add(&cells, nil, rows[:len(cells.Values)])
	})
}

// Scan finds the ranges of the channels that have not been decoded, and keeps no samples.
// Nothing else may use the builder or its series meanwhile.
func (b *Builder) Scan(ctx context.Context) error {
	channels := slices.DeleteFunc(slices.Clone(b.channels), func(c *channel) bool { return c.lock == nil || c.decoded || c.Kind == signal.Text })
	if len(channels) == 0 {
		return nil
	}
	return gather(ctx, channels, false)
}

// Undecoded counts the cells that [Builder.Scan] would read.
func (b *Builder) Undecoded() (cells int) {
	for _, c := range b.channels {
		if c.lock != nil {
			cells += c.track.plan.Rows
		}
	}
	return cells
}

// Range is the least and greatest value of a channel. Both are NaN for a text
// channel, and for one that never has a value.
type Range struct{ Min, Max float64 }

// Ranges has an entry for each channel, over the cells that have been read.
func (b *Builder) Ranges() []Range {
	ranges := make([]Range, len(b.channels))
	for i, c := range b.channels {
		if ranges[i] = (Range{min(c.min, c.oddMin), max(c.max, c.oddMax)}); ranges[i].Min > ranges[i].Max || c.Kind == signal.Text {
			ranges[i] = Range{math.NaN(), math.NaN()}
		}
	}
	return ranges
}
