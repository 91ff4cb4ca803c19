package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/semaphore"

	"zonescope/engine/signal"
)

// channel is a column of the log, and its samples once they are decoded.
type channel struct {
	Column
	table  string
	clock  *clock
	lock   *semaphore.Weighted
	series *signal.Series
}

// Open gives the recording a time axis, and its channels unique names.
func (r *Recording) Open(ctx context.Context, o Settings) (*File, error) {
	if err := r.checkSize(); err != nil {
		return nil, err
	}
	channels, clocks, err := r.time(ctx, o)
	if err != nil {
		return nil, err
	}
	var warnings []string
	for _, omission := range r.omissions {
		warnings = append(warnings, omission.String())
	}
	warnings = append(warnings, r.Warnings...)
	if !slices.ContainsFunc(channels, func(c channel) bool { return c.clock.len() > 0 }) {
		return nil, errors.New(strings.Join(append([]string{"the file has no samples that can be read"}, warnings...), "; "))
	}
	axis, err := newAxis(clocks)
	if err != nil {
		return nil, err
	}
	if overhang := axis.overhang(channels); overhang != "" {
		warnings = append(warnings, overhang)
	}
	header := signal.Header{Tick: axis.tick, Origin: axis.origin(r.Zone), Channels: uniquelyNamed(channels, cmp.Or(r.Joiner, "/"))}
	series := func(ctx context.Context, index int) (signal.Series, error) {
		return r.series(ctx, &channels[index], axis, o.Empty != "missing")
	}
	return &File{
		Log:       &signal.Log{Header: header, Span: axis.span, Series: series},
		Rows:      axis.rows,
		LastStamp: axis.lastStamp,
		Decisions: r.decisions(clocks),
		Warnings:  warnings,
		Ranges:    func(ctx context.Context) ([]Range, error) { return r.ranges(ctx, channels) },
	}, nil
}

func (r *Recording) checkSize() error {
	left, cells, channels := MaxRows(r.Size), maxCells(r.Size), 0
	for _, table := range r.Tables {
		// Evenly spaced tables cost nothing until they are used, so they do not add up.
		if table.Rows < 0 || table.Rows > left {
			return TooManyRows(r.Size)
		}
		if table.Grid == nil {
			left -= table.Rows
		}
		if channels += len(table.Columns); channels > MaxChannels {
			return ErrTooManyChannels
		}
		if cells -= table.Rows * int64(len(table.Columns)); cells < 0 {
			return fmt.Errorf("the file claims more than %d values, the limit for its size", maxCells(r.Size))
		}
	}
	return nil
}

func (r *Recording) decisions(clocks []*clock) []Decision {
	decisions := []Decision{{"format", r.Format}}
	var labels, units []string
	for _, c := range clocks {
		labels = append(labels, c.label)
		if c.unit != "" {
			units = append(units, c.unit)
		}
	}
	distinct := func(all []string) string { return list(slices.Compact(slices.Sorted(slices.Values(all)))) }
	decisions = append(decisions, Decision{"time-column", distinct(labels)})
	if len(units) > 0 {
		decisions = append(decisions, Decision{"time-unit", distinct(units)})
	}
	return decisions
}

// uniquelyNamed puts the device or the table before each name that repeats, if
// that tells them apart, and numbers the names that still repeat.
func uniquelyNamed(channels []channel, joiner string) []signal.Channel {
	qualifiers := []func(*channel) string{
		func(c *channel) string { return c.Origin },
		func(c *channel) string { return c.table },
	}
	namesakes := map[string][]*channel{}
	for i := range channels {
		namesakes[channels[i].Name] = append(namesakes[channels[i].Name], &channels[i])
	}
	named := make([]signal.Channel, len(channels))
	prefix := map[*channel]string{}
	for _, group := range namesakes {
		for _, qualifier := range qualifiers {
			if slices.ContainsFunc(group, func(c *channel) bool { return qualifier(c) != qualifier(group[0]) }) {
				for _, c := range group {
					prefix[c] = qualifier(c)
				}
				break
			}
		}
	}
	uses := map[string]int{}
	for i := range channels {
		name := cmp.Or(channels[i].Name, fmt.Sprint("x", i))
		if qualifier := prefix[&channels[i]]; qualifier != "" {
			name = qualifier + joiner + name
		}
		for base := name; uses[name] > 0; {
			uses[base]++
			name = fmt.Sprint(base, "_", uses[base])
		}
		uses[name] = 1
		named[i] = signal.Channel{Name: name, Unit: channels[i].Unit, Kind: channels[i].Kind}
	}
	return named
}

// series decodes a channel once. After a failure, which may be a cancellation, it tries again.
func (r *Recording) series(ctx context.Context, c *channel, axis *axis, hold bool) (signal.Series, error) {
	stamps := axis.stamps[c.clock]
	if stamps == nil {
		return signal.Series{}, nil
	}
	if err := c.lock.Acquire(ctx, 1); err != nil {
		return signal.Series{}, err
	}
	defer c.lock.Release(1)
	if c.series != nil {
		return *c.series, nil
	}
	sink := &valueSink{values: make([]float64, 0, c.clock.rows), indices: map[string]int{}}
	err := r.Decode(ctx, map[int]Sink{c.ID: sink})
	switch {
	case err != nil:
	case sink.size > MaxRead:
		err = ErrTooManyTexts
	case len(sink.values) != c.clock.rows:
		err = Damaged("there are %d values for %d rows", len(sink.values), c.clock.rows)
	}
	if err != nil {
		return signal.Series{}, fmt.Errorf("channel %s: %w", c.Name, err)
	}
	if c.clock.order != nil {
		sink.values = pick(sink.values, c.clock.order)
	}
	if sink.gaps {
		fillGaps(sink.values, hold)
	}
	c.series = &signal.Series{Stamps: stamps(), Values: sink.values, Words: sink.words}
	return *c.series, nil
}

func (r *Recording) ranges(ctx context.Context, channels []channel) ([]Range, error) {
	ranges := make([]Range, len(channels))
	sinks := map[int]Sink{}
	for i := range channels {
		ranges[i] = Range{math.NaN(), math.NaN()}
		if channels[i].Kind != signal.Text {
			sinks[channels[i].ID] = (*rangeSink)(&ranges[i])
		}
	}
	return ranges, r.Decode(ctx, sinks)
}
