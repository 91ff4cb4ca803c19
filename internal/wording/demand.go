package wording

import (
	"zonescope/engine/explain"
	"zonescope/engine/match"
)

// Demand is what a check asks of a pattern. The zero value asks nothing, as a search does.
type Demand struct {
	Forbid, Require bool
	// Threshold is the least score of an event, if HasThreshold is set. Otherwise every match is one.
	Threshold    float64
	HasThreshold bool
}

// Judges reports whether a stretch's score tells for or against the log.
func (d Demand) Judges(v *match.Verdict) bool { return (d.Forbid || d.Require) && !v.Semiring.Totals() }

// IsEvent reports whether a stretch scores enough to be an event.
func (d Demand) IsEvent(v *match.Verdict) bool {
	if d.HasThreshold {
		return v.Score >= d.Threshold
	}
	return explain.Matches(v)
}

// Margin is the [Margin] that the check would have if it rested on one stretch.
func (d Demand) Margin(v *match.Verdict) string {
	switch {
	case v.Limit == nil:
		return ""
	case d.Forbid:
		return Margin(d.Threshold-v.Score, v.Limit.Unit)
	}
	return Margin(v.Score-d.Threshold, v.Limit.Unit)
}
