package patternfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile/internal/dot"
)

// Format is f's text, in UTF-8, with the least changes that make it say p. The
// IDs in p say which statements are whose; with IDs from elsewhere, or none, the
// text is still right, only less like f's. States and transitions keep their
// place in the text, so their order may not be p's.
func (f *File) Format(p *pattern.Pattern) []byte {
	text, err := f.rewrite(p)
	if err != nil { // a fault of ours, which must not cost anyone their pattern
		text, _ = New().rewrite(p)
	}
	return []byte(text)
}

// rewrite works in steps and reads the text again after each. So no step has to
// foresee what defaults and subgraphs make of the changes before it.
func (d *document) rewrite(p *pattern.Pattern) (string, *dot.Error) {
	t := newTarget(d, p)
	steps := []struct {
		edit   func(*editor)
		rounds int // at most; a step ends when it finds nothing to change
	}{{t.split, dot.MaxDepth}, {t.restructure, 1}, {t.declare, 1}, {t.setAttributes, 1 + max(len(graphFields), len(stateFields))}}
	for _, step := range steps {
		for range step.rounds {
			e := newEditor(d)
			if step.edit(e); len(e.edits) == 0 {
				break
			}
			var err *dot.Error
			if d, err = read(e.result(), budget{math.MaxInt, math.MaxInt}); err != nil {
				return "", err
			}
		}
	}
	return d.text, nil
}

// target is the pattern that a text is to say, and how it relates to the first text.
type target struct {
	*pattern.Pattern
	// names gives the new name of each node that stays, by its old one.
	names map[string]string
	// heirs gives the transition that each edge becomes, by its old ends and its
	// place among the edges between those. An edge that goes has none.
	heirs map[edgeKey]*pattern.Transition
}

// edgeKey names an edge in a way that outlasts the splitting of statements.
type edgeKey struct {
	from, to string
	nth      int
}

// keysOf names the transitions of p.
func keysOf(p *pattern.Pattern) []edgeKey {
	keys, seen := make([]edgeKey, len(p.Transitions)), map[edgeKey]int{}
	for i, t := range p.Transitions {
		pair := edgeKey{from: p.States[t.From].Name, to: p.States[t.To].Name}
		keys[i] = edgeKey{pair.from, pair.to, seen[pair]}
		seen[pair]++
	}
	return keys
}

func newTarget(d *document, p *pattern.Pattern) *target {
	t := &target{p.Clone(), map[string]string{}, map[edgeKey]*pattern.Transition{}}
	taken := map[string]bool{}
	for i := range t.States {
		state := &t.States[i]
		written := dot.Writable(state.Name)
		state.Name = written
		for n := 2; taken[state.Name]; n++ { // to DOT, two of one name would be one
			state.Name = fmt.Sprintf("%s_%d", written, n)
		}
		taken[state.Name] = true
		if state.ID >= 1 && state.ID <= len(d.nodes) {
			if _, claimed := t.names[d.nodes[state.ID-1].name]; !claimed {
				t.names[d.nodes[state.ID-1].name] = state.Name
			}
		}
	}
	// The transitions go into the order that they will have in the text.
	claimed := map[int]bool{}
	for i := range t.Transitions {
		id := &t.Transitions[i].ID
		if *id < 1 || *id > len(d.edges) || claimed[*id] {
			*id = math.MaxInt
		}
		claimed[*id] = true
	}
	slices.SortStableFunc(t.Transitions, func(a, b pattern.Transition) int { return cmp.Compare(a.ID, b.ID) })
	old := keysOf(d.pattern)
	for i, transition := range t.Transitions {
		if transition.ID != math.MaxInt {
			t.heirs[old[transition.ID-1]] = &t.Transitions[i]
		}
	}
	return t
}
