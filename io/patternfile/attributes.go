package patternfile

import (
	"strings"

	"zonescope/io/patternfile/internal/dot"
)

// setAttributes makes the text's attributes match the target. The earlier steps have given the text
// the target's nodes and edges, and a statement of its own to each whose attributes differ.
func (t *target) setAttributes(e *editor) {
	if name, written := e.graph.Name, dot.Name(t.Name); written != dot.Name(e.pattern.Name) {
		if len(name.Parts) == 0 {
			written = " " + written
		}
		e.replace(name.Range, written)
	}
	added := setFields(e, graphFields, e.settings, e.pattern, t.Pattern)
	for i := range added {
		added[i] += ";"
	}
	e.addStatements(0, added)
	for i, state := range t.States {
		at := e.byName[state.Name]
		e.addAttributes(e.nodes[at].last, setFields(e, stateFields, e.nodes[at].settings, &e.pattern.States[at], &t.States[i]))
	}
	index := map[edgeKey]int{}
	for i, key := range keysOf(e.pattern) {
		index[key] = i
	}
	for i, key := range keysOf(t.Pattern) {
		at := index[key]
		own := e.edges[at].statements
		e.addAttributes(own[len(own)-1], setFields(e, transitionFields, e.edges[at].settings, &e.pattern.Transitions[at], &t.Transitions[i]))
	}
}

// setFields edits the attributes that belong to one element alone, and returns those that
// have to be added. It removes at most one attribute a round, and none in a round that
// adds any, so that no two edits touch the same comma or bracket.
func setFields[T any](e *editor, fields []field[T], current settings, have, want *T) (added []string) {
	var unneeded *setting
	for _, f := range fields {
		switch s := current[f.key]; {
		case f.write(have) == f.write(want):
		case s == nil || s.shared():
			added = append(added, f.key+"="+f.write(want))
		case f.unset(want) && !s.overrides:
			unneeded = s
		default:
			e.replace(s.Value.Range, f.write(want))
		}
	}
	if unneeded != nil && len(added) == 0 {
		e.remove(unneeded.Removal)
	}
	return added
}

// shared reports whether other nodes or edges may have the setting too.
func (s *setting) shared() bool {
	return !s.in.Simple() && s.in.Kind != dot.Assignment && s.in.Kind != dot.GraphAttributes
}

func (e *editor) addAttributes(s *dot.Statement, attributes []string) {
	if len(attributes) == 0 {
		return
	}
	switch list := strings.Join(attributes, ", "); {
	case len(s.Attributes) > 0:
		e.insert(s.Attributes[len(s.Attributes)-1].Value.End, ", "+list)
	case s.Lists.Start < s.Lists.End:
		e.insert(s.Lists.End-1, list)
	default:
		e.insert(s.Lists.End, " ["+list+"]")
	}
}
