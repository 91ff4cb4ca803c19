package can

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/dbc"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// busesOf names the buses of some streams, in order.
func (b *tableMaker) busesOf(streams []*stream) (names []string) {
	var buses []uint16
	for _, s := range streams {
		buses = append(buses, s.bus())
	}
	slices.Sort(buses)
	for _, bus := range slices.Compact(buses) {
		names = append(names, b.busName(bus))
	}
	return names
}

// reportDatabases warns of damaged lines, of a database that is tied to a bus that the log
// lacks, and of one that decodes several buses, where an identifier may mean something else.
func (b *tableMaker) reportDatabases() {
	const mostOffered = 4
	all := b.busesOf(b.streams)
	for _, d := range b.databases {
		if n := len(d.Skipped); n > 0 {
			b.recording.Warn("line %d of %s is not understood and is skipped%s", d.Skipped[0], d.path, andMore(n))
		}
		if !slices.ContainsFunc(all, d.isFor) {
			b.recording.Warn("%s is for the bus %s, but the log has only %s", filepath.Base(d.path), d.bus, guess.List(all))
		}
		own := map[*dbc.Message]bool{}
		for _, m := range d.Messages {
			own[m] = true
		}
		buses := b.busesOf(slices.DeleteFunc(slices.Clone(b.streams), func(s *stream) bool {
			return !slices.ContainsFunc(s.messages, func(m *dbc.Message) bool { return own[m] })
		}))
		if d.bus != "" || len(buses) < 2 || !strings.EqualFold(filepath.Ext(d.path), ".dbc") {
			continue
		}
		var cures []string
		for _, bus := range buses[:min(len(buses), mostOffered)] {
			cures = append(cures, JoinBus(d.path, bus))
		}
		b.recording.Suggest(fmt.Sprintf("%s decodes frames on each of the buses %s: if it is for one of them, say so as in --dbc %s",
			filepath.Base(d.path), guess.List(buses), cures[0]), guess.DBC, cures...)
	}
}

// reportUnknown names the identifiers that no database has. It fails if nothing else is left.
func (b *tableMaker) reportUnknown() error {
	var unknown []string
	var unmarked *dbc.Message
	known, placeholders := false, b.placeholders()
	for _, s := range b.streams {
		switch {
		case !s.ignored:
			known = true
		case len(s.catalog.groups) > 0 && s.isTransport():
		case len(b.catalogs) > 1:
			unknown = append(unknown, s.String()+" on "+b.busName(s.bus()))
		default:
			unknown = append(unknown, s.String())
		}
		if s.ignored && s.extended() && unmarked == nil {
			unmarked = placeholders[groupNumber(s.id())]
		}
	}
	if unmarked != nil {
		b.recording.Warn(`%s has the sender 254, as in J1939, but its DBC file does not say that it is J1939: if so, add the line BA_ "ProtocolType" "J1939"; to that`, unmarked.Name)
	}
	named := guess.List(slices.Compact(unknown))
	switch {
	case !known && !slices.ContainsFunc(b.recording.Tables, func(t source.Table) bool { return t.Rows > 0 }):
		problem := fmt.Sprintf("no DBC file describes any of the log's identifiers (%s): give the --dbc of this bus, or none to see the bytes", named)
		return errors.New(strings.Join(append([]string{problem}, b.recording.Warnings...), "; "))
	case len(unknown) > 0:
		b.recording.Suggest("no DBC file describes the frames of "+named+", which are left out: --dbc can be given several times", guess.DBC)
	}
	return nil
}

// placeholders has, by their group number, the messages that look like J1939 in databases that name no protocol.
func (b *tableMaker) placeholders() map[uint32]*dbc.Message {
	found := map[uint32]*dbc.Message{}
	for _, d := range b.databases {
		for _, m := range d.Messages {
			if d.Protocol == "" && m.Extended && !m.J1939 && sender(m.ID) == nullAddress && groupNumber(m.ID) != 0 {
				found[groupNumber(m.ID)] = m
			}
		}
	}
	return found
}
