package pattern

import "zonescope/engine/signal"

// Automaton is a pattern's structure with every time in ticks. Locations and
// edges have the indices of the pattern's states and transitions.
type Automaton struct {
	Locations []Location
	Edges     []Edge
	Clocks    []string
}

// Location is a compiled [State].
type Location struct {
	Name      string
	Initial   bool
	Accepting bool
	// Free says that it has no condition, so a stay in it costs nothing.
	Free bool
}

// Edge is a compiled [Transition].
type Edge struct {
	From, To int
	Guard    []ClockBound // all must hold
	Reset    []int        // indices into Clocks
}

// ClockBound bounds one clock from above or below. An equality is two of them.
type ClockBound struct {
	Clock  int // index into Clocks
	Limit  signal.Time
	Upper  bool // clock ≤ Limit; otherwise clock ≥ Limit
	Strict bool // the clock may not equal Limit
}
