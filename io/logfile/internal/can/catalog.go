package can

import (
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/dbc"
)

// catalog finds the messages of some databases by the identifier of a frame.
type catalog struct {
	exact    map[address][]*dbc.Message // on bus 0, as a database does not say which bus it is for
	groups   map[uint32][]*dbc.Message  // J1939 messages by their parameter group number
	warnings []string
}

// maxRivals bounds the messages that are kept for one identifier.
const maxRivals = 8

// loadCatalog returns nil if there are no paths.
func loadCatalog(paths []string) (*catalog, error) {
	if len(paths) == 0 {
		return nil, nil
	}
	c := &catalog{exact: map[address][]*dbc.Message{}, groups: map[uint32][]*dbc.Message{}}
	for _, path := range paths {
		database, err := dbc.Load(path)
		if err != nil {
			return nil, err
		}
		if n := len(database.Skipped); n > 0 {
			c.warnings = append(c.warnings, fmt.Sprintf("line %d of %s is not understood and is skipped%s", database.Skipped[0], path, andMore(n)))
		}
		for _, m := range database.Messages {
			c.add(m)
		}
	}
	return c, nil
}

// andMore ends a sentence about the first of n lines.
func andMore(n int) string {
	if n == 1 {
		return ""
	}
	return fmt.Sprintf(", and so are %d more", n-1)
}

// add keeps a message unless it is known already: databases often overlap.
func (c *catalog) add(m *dbc.Message) {
	a := addressOf(0, m.ID, m.Extended)
	rivals := c.exact[a]
	if len(m.Signals) == 0 || len(rivals) == maxRivals || slices.ContainsFunc(rivals, m.Equal) {
		return
	}
	c.exact[a] = append(rivals, m)
	if m.J1939 {
		c.groups[groupNumber(m.ID)] = append(c.groups[groupNumber(m.ID)], m)
	}
}

// find returns the messages with the very identifier. Failing that, it returns the
// J1939 message of the same parameter group whose addresses fit best.
func (c *catalog) find(a address) []*dbc.Message {
	if exact := c.exact[addressOf(0, a.id(), a.extended())]; exact != nil || !a.extended() {
		return exact
	}
	group := c.groups[groupNumber(a.id())]
	if group == nil {
		return nil
	}
	fit := func(m *dbc.Message) (points int) {
		if sender(m.ID) == sender(a.id()) {
			points += 4
		} else if sender(m.ID) == nullAddress {
			points += 2
		}
		if receiver(m.ID) == receiver(a.id()) {
			points++
		}
		return points
	}
	best := slices.MaxFunc(group, func(m, n *dbc.Message) int { return fit(m) - fit(n) })
	return c.exact[addressOf(0, best.ID, true)]
}
