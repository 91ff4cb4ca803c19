package source

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/stamp"
)

// axis is the time line that all tables of a file share.
type axis struct {
	tick      signal.Tick
	zero      stamp.Instant // the earliest of the clocks' zeros
	span      signal.Span
	lastStamp signal.Time
	rows      int
	ends      map[*clock]signal.Time
	// stamps has each clock's stamps. Those of a grid are made when first needed.
	stamps map[*clock]func() []signal.Time
}

func newAxis(clocks []*clock) (*axis, error) {
	a := &axis{
		span: signal.Span{From: signal.MaxTime, To: -signal.MaxTime}, lastStamp: -signal.MaxTime,
		ends: map[*clock]signal.Time{}, stamps: map[*clock]func() []signal.Time{},
	}
	clocks = slices.DeleteFunc(slices.Clone(clocks), func(c *clock) bool { return c.len() == 0 })
	for _, c := range clocks {
		if c.zero != (stamp.Instant{}) && (a.zero == stamp.Instant{} || compare(c.zero, a.zero) < 0) {
			a.zero = c.zero
		}
	}
	if err := a.chooseTick(clocks); err != nil {
		return nil, err
	}
	twins := map[outline]*clock{}
	for _, c := range clocks {
		a.add(c, twins)
	}
	if a.span.To <= a.span.From {
		return nil, errors.New("a log needs two rows with different times, and this file has fewer")
	}
	return a, nil
}

// offset is what the axis reads when the clock reads 0.
func (a *axis) offset(c *clock) stamp.Instant {
	if c.zero == (stamp.Instant{}) {
		return stamp.Instant{}
	}
	return c.zero.Sub(a.zero)
}

func (a *axis) chooseTick(clocks []*clock) error {
	if slices.ContainsFunc(clocks, (*clock).dense) {
		a.tick = signal.Femtosecond
	}
	for _, c := range clocks {
		for _, moment := range []stamp.Instant{c.at(0), c.finish()} {
			moment = moment.Add(a.offset(c))
			for !within(moment, int64(signal.MaxTime/a.tick.PerSecond())) {
				if a.tick == signal.Nanosecond {
					return fmt.Errorf("%s reaches %v: %w; if those are not seconds, set --time-unit", c.label, moment, signal.ErrTimeRange)
				}
				a.tick--
			}
		}
	}
	return nil
}

// ticks converts a moment that [axis.chooseTick] has made room for.
func (a *axis) ticks(moment stamp.Instant) signal.Time {
	ticks, _ := moment.Ticks(a.tick)
	return ticks
}

// outline is what clocks with the same stamps have in common.
type outline struct {
	grid        bool
	rows        int
	first, last signal.Time
}

// add puts a clock on the axis. Writers often give each channel a clock of its
// own; where twins has one with the same stamps, they are kept and counted once.
func (a *axis) add(c *clock, twins map[outline]*clock) {
	offset, rows := a.offset(c), c.len()
	at := func(i int) signal.Time { return a.ticks(c.at(i).Add(offset)) }
	shape := outline{c.grid != nil, rows, at(0), at(rows - 1)}
	end := a.ticks(c.finish().Add(offset))
	a.span = signal.Span{From: min(a.span.From, shape.first), To: max(a.span.To, end)}
	a.lastStamp, a.ends[c] = max(a.lastStamp, shape.last), end

	stamps := sync.OnceValue(func() []signal.Time {
		stamps := make([]signal.Time, rows)
		for i := range stamps {
			stamps[i] = at(i)
		}
		return stamps
	})
	if c.grid == nil {
		stamps()
		c.moments = nil
	}
	if twin := twins[shape]; twin != nil && (shape.grid || slices.Equal(a.stamps[twin](), stamps())) {
		a.stamps[c] = a.stamps[twin]
		return
	}
	a.stamps[c], twins[shape] = stamps, c
	a.rows += rows
}

// overhang explains a log of which a quarter or more lies after its last stamp, or is "".
func (a *axis) overhang(channels []channel) string {
	const fewRows = 100 // in a log of fewer, any last row is a good part of it
	if a.rows < fewRows || a.span.To-a.lastStamp < max(a.span.Length()/4, 1) {
		return ""
	}
	slow := channels[slices.IndexFunc(channels, func(c channel) bool { return a.stamps[c.clock] != nil && a.ends[c.clock] == a.span.To })]
	return fmt.Sprintf("the last sample is at %s s, but that of %s lasts until %s s, and all channels hold their values until then",
		a.tick.Format(a.lastStamp), slow.Name, a.tick.Format(a.span.To))
}

// origin is the wall-clock time of the axis's 0, if that is known.
func (a *axis) origin(zone *time.Location) time.Time {
	if a.zero == (stamp.Instant{}) {
		return time.Time{}
	}
	if zone == nil {
		zone = time.UTC
	}
	return time.Unix(a.zero.Sec, (a.zero.Atto+5e8)/1e9).In(zone)
}
