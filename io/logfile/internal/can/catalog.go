package can

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/dbc"
)

// tied matches the name of a DBC file that is for one bus alone.
var tied = regexp.MustCompile(`(?i)^(.*\.dbc)@([^/\\]+)$`)

// SplitBus splits the likes of engine.dbc@can0. The bus is empty for a plain path.
func SplitBus(entry string) (path, bus string) {
	if parts := tied.FindStringSubmatch(entry); parts != nil {
		return parts[1], parts[2]
	}
	return entry, ""
}

// JoinBus undoes [SplitBus].
func JoinBus(path, bus string) string {
	if bus == "" {
		return path
	}
	return path + "@" + bus
}

// dbcFile is a database, and the bus that the user has tied it to, if any.
type dbcFile struct {
	*dbc.Database
	path, bus string
}

func loadDatabases(entries []string) (all []*dbcFile, err error) {
	for _, entry := range entries {
		d := &dbcFile{}
		d.path, d.bus = SplitBus(entry)
		d.Database, err = dbc.Load(d.path)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	return all, nil
}

// isFor reports whether the database serves a bus. The user may name can1 by its number alone.
func (d *dbcFile) isFor(bus string) bool {
	return d.bus == "" || strings.EqualFold(d.bus, bus) || d.bus == bus[len(strings.TrimRight(bus, "0123456789")):]
}

// catalog finds the messages of the databases for a bus by the identifier of a frame.
type catalog struct {
	databases []*dbcFile
	exact     map[address][]*dbc.Message // with the bus left 0
	groups    map[uint32][]*dbc.Message  // J1939 messages by their parameter group number
}

// maxRivals bounds the messages that are kept for one identifier.
const maxRivals = 8

// catalogFor makes the catalog of a bus. Buses with the same databases share one.
func (t *Traffic) catalogFor(bus uint16) *catalog {
	databases := slices.DeleteFunc(slices.Clone(t.databases), func(d *dbcFile) bool { return !d.isFor(t.busName(bus)) })
	if i := slices.IndexFunc(t.catalogs, func(c *catalog) bool { return slices.Equal(c.databases, databases) }); i >= 0 {
		return t.catalogs[i]
	}
	c := &catalog{databases: databases, exact: map[address][]*dbc.Message{}, groups: map[uint32][]*dbc.Message{}}
	for _, d := range databases {
		for _, m := range d.Messages {
			c.add(m)
		}
	}
	t.catalogs = append(t.catalogs, c)
	return c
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
