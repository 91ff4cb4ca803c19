package timing

import (
	"cmp"
	"fmt"
	"time"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// clock turns the stamps of one axis, as they are written, into times that run on.
type clock struct {
	*Axis
	plan                  *Plan
	durations, ends, join bool

	count       int64
	offset      stamp.Instant // from wraps and joins; with durations, their sum
	last        stamp.Instant
	started     bool
	rose        bool
	gap, widest stamp.Instant // the last and the widest step forward
	finest      int64         // the smallest step under a second, in attoseconds, or 0
	lo, hi      stamp.Instant
	// base is the stamp from which ticks are counted: for a wall clock, the earliest of the first batch.
	base    stamp.Instant
	wraps   int
	packing packing
	marked  bool // a negative whole number has come after stamps that were none
	joins   guess.Occurrences
}

func (c *clock) include(t stamp.Instant) {
	if !c.started {
		c.lo, c.hi, c.started = t, t, true
	} else if c.hi.Before(t) {
		c.hi = t
	} else if t.Before(c.lo) {
		c.lo = t
	}
}

func (c *clock) includeStep(step stamp.Instant) {
	const halfFemtosecond = 500
	if step.Sec == 0 && step.Atto >= halfFemtosecond && (step.Atto < c.finest || c.finest == 0) {
		c.finest = step.Atto
	}
}

// advance adjusts the stamps in place.
func (c *clock) advance(stamps []stamp.Instant, places []int) error {
	fresh := !c.started
	for i, at := range stamps {
		if len(c.Parts) == 0 {
			c.count++
			if at != table.Unstamped {
				at = c.onGrid(c.count - 1)
			}
		}
		if c.mayBePacked && !c.packing.impossible && at != table.Unstamped {
			c.packing.add(at)
		}
		switch {
		case at == table.Unstamped && c.started && c.plan.SharesStamps:
			at = c.last
		case at == table.Unstamped:
			continue
		case c.durations && at.Sec < 0:
			return fmt.Errorf("%s %d has the negative duration %s", c.plan.Place, places[i], at)
		case c.durations:
			c.includeStep(at)
			at, c.offset = c.offset, c.offset.Add(at)
			c.include(c.offset)
		case c.started:
			c.marked = c.marked || at.Sec < 0 && at.Atto == 0 && c.lo.Sec >= 0
			at = c.follow(at.Add(c.offset), places[i])
		}
		c.include(at)
		stamps[i], c.last = at, at
	}
	if fresh && c.Absolute {
		c.base = c.lo
	} else if fresh && c.ends {
		c.includeStep(c.lo)
	}
	return nil
}

func (c *clock) onGrid(row int64) stamp.Instant { return c.Start.Add(c.Step.Times(row)) }

// follow places a stamp after the one before it.
func (c *clock) follow(at stamp.Instant, place int) stamp.Instant {
	step := at.Sub(c.last)
	if step.Sec < 0 || c.Wrap != 0 && !c.rose {
		shift := c.mend(step, place)
		c.offset, at, step = c.offset.Add(shift), at.Add(shift), step.Add(shift)
	}
	if (stamp.Instant{}).Before(step) {
		c.gap, c.rose = step, true
		if c.widest.Before(step) {
			c.widest = step
		}
	}
	c.includeStep(step.Abs())
	return at
}

// mend is what to add to a stamp, and all after it, where the clock has passed
// midnight or the parts of a log are to be joined.
func (c *clock) mend(step stamp.Instant, place int) stamp.Instant {
	if c.Wrap != 0 {
		// A clock that was set back, or a log that starts anew, does not land just past the wrap.
		near := max(c.Wrap/24, 2*c.widest.Sec)
		if c.Absolute || !c.rose {
			near = max(near, c.Wrap/4)
		}
		switch beyond := c.Wrap - step.Abs().Sec; {
		case beyond <= 0 || beyond > near:
		case step.Sec < 0:
			c.wraps++
			return stamp.Instant{Sec: c.Wrap}
		case c.Absolute: // newest first
			c.wraps++
			return stamp.Instant{Sec: -c.Wrap}
		}
	}
	if step.Sec >= 0 || !c.join {
		return stamp.Instant{}
	}
	c.joins.Note(place, "")
	return c.gap.Sub(step)
}

// wall gives two wall-clock times, if the clock knows them: that at which it counts
// 0 ticks, and the one that it would have as the log's time 0.
func (c *clock) wall() (base, zero stamp.Instant, known bool) {
	if c.Absolute {
		return c.base, c.lo, c.started
	}
	return c.plan.Zero, c.plan.Zero, c.started && c.plan.Zero != stamp.Instant{}
}

func (c *clock) origin(t stamp.Instant) time.Time {
	zone := cmp.Or(c.plan.Zone, time.UTC)
	if c.Zone != 0 {
		zone = time.FixedZone("", int(c.Zone))
	}
	moment := time.Unix(t.Sec, (t.Atto+5e8)/1e9).In(zone)
	if c.Absolute && (!c.Dated || c.yearless) {
		return time.Date(0, 1, 1, moment.Hour(), moment.Minute(), moment.Second(), moment.Nanosecond(), zone)
	}
	return moment
}
