// Package pattern describes timed automata over a log's channels: what people
// write ([Pattern]), what is wrong with it, and what the matcher runs ([Program]).
package pattern

// Pattern is a timed automaton as it was written. Its texts are unparsed, so it
// can hold an unfinished pattern too.
type Pattern struct {
	Name        string
	Description string
	// Params is the list "band = 10, within = 150 s".
	Params      string
	States      []State
	Transitions []Transition
}

// State is a location of the automaton.
type State struct {
	Name string // unique within the pattern
	// Label is the condition on the channels, without braces. Empty is no condition.
	Label     string
	Initial   bool
	Accepting bool
}

// Transition leads from one state to another, both by their index in States.
type Transition struct {
	From, To int
	// Guard is a list of bounds on clocks, without braces.
	Guard string
	// Reset is a list of clocks, without braces.
	Reset string
}
