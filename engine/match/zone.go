package match

import (
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/machine"
	"zonescope/internal/zone"
)

// Interval is the times from Lo to Hi. An open end is left out.
type Interval struct {
	Lo, Hi         signal.Time
	LoOpen, HiOpen bool
}

// Contains reports whether t lies in the interval.
func (i Interval) Contains(t signal.Time) bool { return !i.bounds().Meet(zone.At(t)).Empty() }

// Empty reports whether no time lies in the interval.
func (i Interval) Empty() bool { return i.bounds().Empty() }

func (i Interval) bounds() zone.Range {
	return zone.Range{Lo: zone.Limit(-i.Lo, i.LoOpen), Hi: zone.Limit(i.Hi, i.HiOpen)}
}

func interval(r zone.Range) Interval { return Interval{r.From(), r.To(), r.Lo.Strict(), r.Hi.Strict()} }

// Region is the stretches [t, t') whose start, end and duration all lie in its intervals.
type Region struct{ Start, End, Duration Interval }

// Contains reports whether a stretch lies in the region.
func (r Region) Contains(stretch signal.Span) bool {
	return r.Start.Contains(stretch.From) && r.End.Contains(stretch.To) && r.Duration.Contains(stretch.Length())
}

// Zone is a part of the matching function. The score of a stretch is the ⊕ of
// the scores of the zones that contain it, and the semiring's zero where none does.
type Zone struct {
	Region
	Score float64
}

// Durations holds the length of every stretch on which the guards allow a run.
// Hi is [signal.MaxTime] where they set no limit.
func Durations(p *pattern.Program) Interval {
	return interval(machine.Durations(&p.Automaton).Meet(zone.Until(signal.MaxTime)))
}
