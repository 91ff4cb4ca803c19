package present

import (
	"strings"
	"time"

	"zonescope/engine/signal"
)

// Clock words the times of one log, in the same way for tables, axes, cursors
// and explanations.
type Clock struct {
	tick   signal.Tick
	origin time.Time
	unit   unit
	long   bool // times are given in days, hours, minutes and seconds
	days   bool // the log is longer than a day
}

// longLog is the length, in seconds, from which a count of seconds means little to a reader.
const longLog = 6 * 3600

// NewClock is the clock of a log that covers span. It gives moments in seconds,
// as the command line does, unless the whole log lies within a second of 0, or
// lasts six hours or more.
func NewClock(header signal.Header, span signal.Span) Clock {
	seconds := header.Tick.Seconds(span.Length())
	return Clock{tick: header.Tick, origin: header.Origin, unit: unitAcross(header.Tick, span), long: seconds >= longLog, days: seconds > 86400}
}

// unitAcross is the unit for the times of a span, in which most of them are above 1.
func unitAcross(tick signal.Tick, span signal.Span) unit {
	reach := max(span.To, -span.From)
	if reach < tick.PerSecond() {
		reach = (reach + 2) / 3
	}
	return unitFor(tick, reach)
}

// unit is a second or an SI fraction of it.
type unit struct {
	ticks  signal.Time
	symbol string
}

// unitFor is the largest unit, up to a second, in which size is at least 1.
func unitFor(tick signal.Tick, size signal.Time) unit {
	u := unit{tick.PerSecond(), "s"}
	for _, symbol := range []string{"ms", "µs", "ns", "ps", "fs"} {
		if size == 0 || size >= u.ticks {
			break
		}
		u = unit{u.ticks / 1000, symbol}
	}
	return u
}

func (u unit) format(tick signal.Tick, t signal.Time) string {
	if perSecond := tick.PerSecond() / u.ticks; max(t, -t) <= signal.MaxTime/perSecond {
		return tick.Format(t*perSecond) + " " + u.symbol
	}
	return tick.Format(t) + " s"
}

// Moment prints a time exactly, so that two that differ never look alike:
// "512.304 s", or in a long log "1 d 7 h 4 min 13 s".
func (c Clock) Moment(t signal.Time) string {
	if c.long {
		return c.calendar(t)
	}
	if c.unit.ticks == 0 {
		c.unit = unitFor(c.tick, 0)
	}
	return c.unit.format(c.tick, t)
}

// MomentOn is [Clock.Moment], or the exact time of day if wall is set and the log has one.
func (c Clock) MomentOn(wall bool, t signal.Time) string {
	if wall && c.HasWall() {
		return c.BriefWall(t, 0)
	}
	return c.Moment(t)
}

// Time is [Clock.Moment] for a time whose last digits mean nothing, such as that
// of a moving playhead. It keeps about four digits of detail, the length of the
// stretch under discussion, and every whole second. A detail of 0 keeps all.
func (c Clock) Time(t, detail signal.Time) string {
	return c.Moment(roundTo(t, min(resolution(detail), c.tick.PerSecond())))
}

// Duration prints a length of time exactly, in the units that suit it.
func (c Clock) Duration(d signal.Time) string {
	size := max(d, -d)
	if size/c.tick.PerSecond() >= 3600 {
		return c.calendar(d)
	}
	return unitFor(c.tick, size).format(c.tick, d)
}

// calendar prints a time as days, hours, minutes and seconds, without those that are 0.
func (c Clock) calendar(t signal.Time) string {
	if t < 0 {
		return "-" + c.calendar(-t)
	}
	var parts []string
	minute := 60 * c.tick.PerSecond()
	minutes := t / minute
	for i, count := range []signal.Time{minutes / 1440, minutes / 60 % 24, minutes % 60} {
		if count > 0 {
			parts = append(parts, Number(float64(count))+[]string{" d", " h", " min"}[i])
		}
	}
	if t%minute > 0 {
		parts = append(parts, c.tick.Format(t%minute)+" s")
	}
	if parts == nil {
		return "0"
	}
	return strings.Join(parts, " ")
}

// HasWall reports whether the log has wall-clock time.
func (c Clock) HasWall() bool { return !c.origin.IsZero() }

// Wall prints the date and time of day at t, as finely as [Clock.Time] would. It
// is empty where the log has no wall-clock time.
func (c Clock) Wall(t, detail signal.Time) string {
	return c.wall(t, detail, "2006-01-02 ")
}

// BriefWall is [Clock.Wall] for a table: without the year, and without the day
// in a log that is no longer than one.
func (c Clock) BriefWall(t, detail signal.Time) string {
	if c.days {
		return c.wall(t, detail, "2 Jan ")
	}
	return c.wall(t, detail, "")
}

func (c Clock) wall(t, detail signal.Time, dateLayout string) string {
	if !c.HasWall() {
		return ""
	}
	if !c.hasDate() {
		dateLayout = ""
	}
	step := min(resolution(detail), c.tick.PerSecond())
	return c.wallAt(t).Round(c.tick.Duration(step)).Format(dateLayout + "15:04:05.999999999")
}

func (c Clock) wallAt(t signal.Time) time.Time { return c.origin.Add(c.tick.Duration(t)) }

// hasDate is false for a log stamped with times of day alone.
func (c Clock) hasDate() bool { return c.origin.Year() > 1 }

// resolution is the power of ten that shows four digits of length.
func resolution(length signal.Time) signal.Time {
	step := signal.Time(1)
	for length/step >= 10_000 {
		step *= 10
	}
	return step
}

func roundTo(t, step signal.Time) signal.Time { return floorTo(t+step/2, step) }

func floorTo(t, step signal.Time) signal.Time { return t - (t%step+step)%step }
