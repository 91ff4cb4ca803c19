package match

import (
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Verdict is the score of one stretch, and why.
type Verdict struct {
	Semiring pattern.Semiring
	Stretch  signal.Span
	Score    float64
	// Run is a best run. It is empty where the score is the semiring's zero.
	// Where a loop makes a total infinite, it is a run through that loop.
	Run []Stay
	// Loop is the edges of a loop that makes a total infinite.
	Loop []int
	// Limit is the comparison that sets a finite worst margin. Where the reason
	// for no run is [Missed] or [Blocked], it is the one that fails, if there is
	// one to blame. Otherwise it is nil.
	Limit *Limit
	// NoRun says why Run is empty.
	NoRun Reason
}

// Stay is the part of a run spent in one location.
type Stay struct {
	Location int
	signal.Span
	Edge   int     // taken to leave
	Weight float64 // the ⊗ of what the stay pays
}

// Limit is a comparison in a location's label, at a moment.
type Limit struct {
	Location int
	At       signal.Time
	pattern.Comparison
}

// Reason says why a stretch has no run.
type Reason uint8

const (
	// HasRun means that there is a run.
	HasRun Reason = iota
	// TooShort means that the guards need a longer stretch: see [Durations].
	TooShort
	// TooLong means that the guards allow no stretch this long.
	TooLong
	// Mistimed means that the guards allow no run of just this length, or none at all.
	Mistimed
	// Blocked means that on every run a condition is false outright or has no value.
	Blocked
	// Missed means that a Boolean score is false for want of margin.
	Missed
)
