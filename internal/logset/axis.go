package logset

import (
	"errors"
	"slices"
	"time"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile"
)

// rescale counts a time in another tick. One that does not fit comes out beyond [signal.MaxTime].
func rescale(t signal.Time, from, to signal.Tick) signal.Time {
	if to >= from {
		factor := to.PerSecond() / from.PerSecond()
		limit := signal.MaxTime/factor + 1
		return min(max(t, -limit), limit) * factor
	}
	factor := from.PerSecond() / to.PerSecond()
	if t < 0 {
		return (t - factor/2) / factor
	}
	return (t + factor/2) / factor
}

func rescaleSpan(s signal.Span, from, to signal.Tick) signal.Span {
	return signal.Span{From: rescale(s.From, from, to), To: rescale(s.To, from, to)}
}

func shiftSpan(s signal.Span, by signal.Time) signal.Span {
	return signal.Span{From: s.From + by, To: s.To + by}
}

func movedSpans(spans []signal.Span, from, to signal.Tick, by signal.Time) (moved []signal.Span) {
	for _, s := range spans {
		moved = append(moved, shiftSpan(rescaleSpan(s, from, to), by))
	}
	return moved
}

func fits(s signal.Span) bool { return max(s.To, -s.From, s.Length()) <= signal.MaxTime }

// inFinestTick calls try with ever coarser ticks, for as long as the times do not fit.
func inFinestTick(tick *signal.Tick, coarsest signal.Tick, try func(signal.Tick) error) error {
	for {
		err := try(*tick)
		if !errors.Is(err, signal.ErrTimeRange) || *tick == coarsest {
			return err
		}
		*tick--
	}
}

// isOfDay reports whether a file is stamped with times of day, and has no date.
func isOfDay(origin time.Time) bool { return !origin.IsZero() && origin.Year() == 0 }

// originAmongClocks is that of a part whose logger writes times of day. By
// itself, a clock that starts just after midnight is taken for elapsed time.
func originAmongClocks(origin time.Time, report *logfile.Report) time.Time {
	if origin.IsZero() && slices.Contains(report.Decisions, logfile.Decision{Name: "time-unit", Value: "h:mm:ss"}) {
		return time.Date(0, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return origin
}

// dateOffset is how much later one file's time 0 is than another's, if both state that. Of
// two times of day without a date, it takes the pair that lies closest to near.
func dateOffset(origin, base time.Time, near time.Duration, tick signal.Tick) (offset signal.Time, dated bool) {
	const day = 24 * time.Hour
	if origin.IsZero() || base.IsZero() || isOfDay(origin) != isOfDay(base) {
		return 0, false
	}
	later := origin.Sub(base)
	if isOfDay(origin) {
		later += (near - later).Round(day)
	}
	return rescale(signal.Time(later), signal.Nanosecond, tick), true
}

// moved is a column in another tick, with a shift added to its stamps.
func moved(c signal.Column, from, to signal.Tick, by signal.Time) signal.Column {
	if from != to {
		c = changed(c, func(s *signal.Series) {
			s.Stamps = slices.Clone(s.Stamps)
			for i, stamp := range s.Stamps {
				s.Stamps[i] = rescale(stamp, from, to)
			}
		})
		for i, chunk := range c.Chunks {
			c.Chunks[i].First, c.Chunks[i].Last = rescale(chunk.First, from, to), rescale(chunk.Last, from, to)
		}
	}
	return store.Shift(c, by)
}

// changed is a column whose chunks pass through a function whenever they are read.
func changed(c signal.Column, change func(*signal.Series)) signal.Column {
	c.Chunks = slices.Clone(c.Chunks)
	for i, chunk := range c.Chunks {
		c.Chunks[i].Outline = signal.Outline{}
		c.Chunks[i].Read = func() (signal.Series, error) {
			s, err := chunk.Read()
			change(&s)
			return s, err
		}
	}
	return c
}

// blankFrom is a column that has no value from a time on.
func blankFrom(t signal.Time) signal.Column {
	return signal.Series{Stamps: []signal.Time{t}, Values: []float64{store.Blank()}}.Column()
}

// concat joins columns that follow each other in time. It has the words of the first.
func concat(columns ...signal.Column) signal.Column {
	all := signal.Column{Words: columns[0].Words}
	for _, c := range columns {
		for _, chunk := range c.Chunks {
			chunk.Offset = all.Len()
			all.Chunks = append(all.Chunks, chunk)
		}
	}
	return all
}
