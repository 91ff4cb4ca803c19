package table

import (
	"fmt"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/stamp"
)

// timeline turns the stamps of one axis, as they are written, into times that run on.
type timeline struct {
	*layout.Axis
	durations, join bool

	count       int64
	offset      stamp.Instant // from wraps and joins; with durations, their sum
	last        stamp.Instant
	started     bool
	rose        bool
	gap, widest stamp.Instant // the last and the widest step forward
	wraps       int
	joins       occurrences
}

// extent is what the tick of a log depends on.
type extent struct {
	lo, hi, finest stamp.Instant // finest is the smallest step, or zero
	known          bool
}

func (e *extent) include(t stamp.Instant) {
	if !e.known {
		e.lo, e.hi, e.known = t, t, true
	} else if e.hi.Before(t) {
		e.hi = t
	} else if t.Before(e.lo) {
		e.lo = t
	}
}

func (e *extent) includeStep(step stamp.Instant) {
	const halfFemtosecond = 500
	if step.Sec == 0 && step.Atto >= halfFemtosecond && (step.Atto < e.finest.Atto || e.finest.Atto == 0) {
		e.finest = step
	}
}

// advance adjusts the stamps in place.
func (t *timeline) advance(stamps []stamp.Instant, lines []int, e *extent) error {
	for i, at := range stamps {
		if len(t.Parts) == 0 {
			if t.count++; at != unstamped {
				at = t.Start.Add(t.Step.Times(t.count - 1))
			}
		}
		switch {
		case at == unstamped:
			continue
		case t.durations && at.Sec < 0:
			return fmt.Errorf("line %d has the negative duration %s", lines[i], at)
		case t.durations:
			e.includeStep(at)
			at, t.offset = t.offset, t.offset.Add(at)
			e.include(t.offset)
		case t.started:
			at = t.follow(at.Add(t.offset), lines[i], e)
		}
		e.include(at)
		stamps[i], t.last, t.started = at, at, true
	}
	return nil
}

// follow places a stamp after the one before it.
func (t *timeline) follow(at stamp.Instant, line int, e *extent) stamp.Instant {
	step := at.Sub(t.last)
	if step.Sec < 0 || t.Wrap != 0 && !t.rose {
		shift := t.mend(step, line)
		t.offset, at, step = t.offset.Add(shift), at.Add(shift), step.Add(shift)
	}
	if (stamp.Instant{}).Before(step) {
		if t.gap, t.rose = step, true; t.widest.Before(step) {
			t.widest = step
		}
	}
	e.includeStep(step.Abs())
	return at
}

// mend is what to add to a stamp, and all after it, where the clock has passed
// midnight or the parts of a log are to be joined.
func (t *timeline) mend(step stamp.Instant, line int) stamp.Instant {
	if t.Wrap != 0 {
		// A clock that was set back, or a log that starts anew, does not land just past the wrap.
		near := max(t.Wrap/24, 2*t.widest.Sec)
		if t.Absolute || !t.rose {
			near = max(near, t.Wrap/4)
		}
		switch beyond := t.Wrap - step.Abs().Sec; {
		case beyond <= 0 || beyond > near:
		case step.Sec < 0:
			t.wraps++
			return stamp.Instant{Sec: t.Wrap}
		case t.Absolute: // newest first
			t.wraps++
			return stamp.Instant{Sec: -t.Wrap}
		}
	}
	if step.Sec >= 0 || !t.join {
		return stamp.Instant{}
	}
	t.joins.note(line, "", 1)
	return t.gap.Sub(step)
}

// tick is a nanosecond, unless stamps lie under a microsecond apart: then it is the finest that fits.
func (e *extent) tick(absolute bool) signal.Tick {
	const microsecond = 1e12
	if e.finest.Atto == 0 || e.finest.Atto >= microsecond {
		return signal.Nanosecond
	}
	reach := e.hi.Sub(e.lo)
	for _, end := range []stamp.Instant{e.lo.Abs(), e.hi.Abs()} {
		if !absolute && reach.Before(end) {
			reach = end
		}
	}
	for _, tick := range []signal.Tick{signal.Femtosecond, signal.Picosecond} {
		if _, fits := reach.Ticks(tick); fits {
			return tick
		}
	}
	return signal.Nanosecond
}
