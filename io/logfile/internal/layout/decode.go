package layout

import (
	"context"
	"math"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/table"
)

// The channels of a binary file get no cells from the batches, which only bring their
// stamps. They are decoded when they are needed.

// readRows is the rows of a binary table that have been read. It stays as it is while more are.
type readRows struct {
	count     int
	stamps    Lazy[*store.Stamps]
	unstamped signal.Column // its stamps are the numbers of the rows that have none
}

func (k *track) readRows() (rows readRows, err error) {
	if k.stamps == nil {
		if tick := k.line.Tick(); k.grid == nil {
			k.grid = Once(func(ctx context.Context) (*store.Stamps, error) { return k.gridStamps(ctx, tick) })
		}
		return readRows{count: k.plan.Rows, stamps: k.grid}, nil
	}
	stamps := *k.stamps
	rows = readRows{count: k.read, stamps: func(context.Context) (*store.Stamps, error) { return &stamps, nil }}
	if k.unstamped != nil {
		rows.unstamped, err = k.unstamped.Column()
	}
	return rows, err
}

// gridStamps works out the stamps of evenly spaced rows.
func (k *track) gridStamps(ctx context.Context, tick signal.Tick) (*store.Stamps, error) {
	stamps, some := &store.Stamps{}, make([]signal.Time, min(k.plan.Rows, store.ChunkRows))
	for from := 0; from < k.plan.Rows; from += len(some) {
		some = some[:min(len(some), k.plan.Rows-from)]
		k.GridStamps(from, some, tick)
		if err := stamps.Append(some...); err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return stamps, nil
}

// undecoded is a column that decodes the channel when it is first read. That may be on
// any goroutine, so it works on a copy of the channel.
func (c *channel) undecoded() (Lazy[signal.Column], error) {
	place, blank := c.track.Placement(), c.origin
	rows, err := c.track.readRows()
	return Once(func(ctx context.Context) (signal.Column, error) {
		own := &channel{origin: blank}
		if err := decode(ctx, []*channel{own}, []readRows{rows}, true); err != nil {
			return signal.Column{}, err
		}
		samples, err := own.writer.Column()
		if err != nil {
			return signal.Column{}, err
		}
		return arrange(ctx, samples, place)
	}), err
}

// decode reads the cells of some channels in one pass. Rows has an entry for each.
func decode(ctx context.Context, channels []*channel, rows []readRows, keep bool) error {
	columns, most := make([]*table.Column, len(channels)), 0
	for i, c := range channels {
		columns[i], c.gathered, most = c.column, newGathered(), max(most, rows[i].count)
		if keep {
			stamps, err := rows[i].stamps(ctx)
			if err != nil {
				return err
			}
			c.writer = stamps.NewWriter()
		}
	}
	if most == 0 {
		return nil
	}
	var stamped []int
	var scratch []float64
	done := make([]int, len(channels))
	return channels[0].track.plan.Decoder.Decode(ctx, columns, most, func(i int, cells table.Cells) error {
		from := done[i]
		done[i] += len(cells.Values)
		unstamped, err := rows[i].unstamped.Series(ctx, signal.Span{From: signal.Time(from), To: signal.Time(done[i])})
		if err != nil {
			return err
		}
		stamped = stamped[:0]
		next := unstamped.Index(signal.Time(from-1)) + 1
		for row := range cells.Values {
			if next < len(unstamped.Stamps) && unstamped.Stamps[next] == signal.Time(from+row) {
				next++
			} else {
				stamped = append(stamped, row)
			}
		}
		return channels[i].add(&cells, nil, stamped, &scratch)
	})
}

// DecodeExpected stores the channels of a binary file that [Reading.Expect] names, after [timing.Timeline.Span].
func (b *Builder) DecodeExpected(ctx context.Context) error {
	if b.Expect == nil || b.Undecoded() == 0 {
		return nil
	}
	expected := b.expected()
	return b.decodeWhere(ctx, true, func(i int) bool { return expected[i] })
}

// Scan finds the ranges of the channels that have not been decoded, and keeps no samples.
func (b *Builder) Scan(ctx context.Context) error {
	return b.decodeWhere(ctx, false, func(i int) bool { return b.channels[i].Kind != signal.Text })
}

func (b *Builder) decodeWhere(ctx context.Context, keep bool, wanted func(channel int) bool) error {
	var channels []*channel
	var rows []readRows
	for i, c := range b.channels {
		if c.track.plan.isLazy() && c.writer == nil && wanted(i) {
			read, err := c.track.readRows()
			if err != nil {
				return err
			}
			channels, rows = append(channels, c), append(rows, read)
		}
	}
	return decode(ctx, channels, rows, keep)
}

// Undecoded counts the cells of the channels that are decoded when they are needed.
func (b *Builder) Undecoded() (cells int) {
	for _, c := range b.channels {
		if c.track.plan.isLazy() {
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
		ranges[i] = Range{min(c.min, c.oddMin), max(c.max, c.oddMax)}
		if ranges[i].Min > ranges[i].Max || c.Kind == signal.Text {
			ranges[i] = Range{math.NaN(), math.NaN()}
		}
	}
	return ranges
}
