// Package channellist has what the window gives the list in ui/channels beside a log's own
// channels. It is apart from that package so that it is free to change.
package channellist

import "fyne.io/fyne/v2"

// Deriver keeps derived channels. A definition is written as "power = u * i".
type Deriver interface {
	// CanDerive says what is wrong with a definition, if anything.
	CanDerive(definition string) error
	// Derive adds a channel, or replaces the one of that name.
	Derive(definition string)
	Remove(name string)
}

// Derived is a channel that is calculated from the log's.
type Derived struct {
	Name, Unit, Definition string
	// Faulty says that the log cannot give it.
	Faulty bool
}

// Group is the channels that come from one file.
type Group struct {
	Title, About string
	// First is the index of its first channel. It reaches up to that of the next group.
	First int
	// Folded hides its channels until its heading is clicked. A search still finds them.
	Folded bool
	// Menu, unless nil, gives what can be done with the file.
	Menu func() []*fyne.MenuItem
}
